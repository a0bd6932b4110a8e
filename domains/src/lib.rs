//! Abstract value domains, and ways to combine them. Nothing here knows a language.
//!
//! An author declares what a value is, and `#[derive(Lattice, Trace)]` gives it its join, widening and
//! tracing.
//!
//! | for | use |
//! |---|---|
//! | integers | a [`Numeric`]: [`Exact`], [`Constant`], [`Set`], [`Sign`], [`Parity`], [`Congruence`], [`Interval`], [`Thresholded`] |
//! | floating-point numbers | [`Floats`] |
//! | text | [`Strings`] |
//! | truth values | [`Truths`] |
//! | where data has come from | [`Taint`] |
//! | procedures | [`Closures`] |
//! | records, tables and objects | [`Objects`], with a [`Shape`] |
//! | the `enum` of an interpreter's values | [`Atoms`] |
//! | maps with keys of any kind, and lists of arguments | [`Dictionary`], [`Sequence`] |
//! | arrays, and their bounds | [`List`] |
//! | any plain data | [`Set`] |
//! | combining | a pair, [a derive](derive@Lattice) or [`lattice!`] for a product, [`Reduced`], [`Sum`], [`Lift`], [`Map`] |

// The derives name this crate by its own name.
extern crate self as aam_domains;

mod atoms;
mod dictionary;
mod floats;
mod list;
mod map;
mod numeric;
mod objects;
mod product;
mod sequence;
mod set;
mod shape;
mod strings;
mod sum;
mod taint;
mod trace;
mod tree;
mod truths;

pub use aam_derive::{Lattice, Trace};
pub use atoms::{Atom, Atoms};
pub use dictionary::Dictionary;
pub use floats::Floats;
pub use list::{Element, List};
pub use map::Map;
pub use numeric::{
    Applied, Comparison, Congruence, Constant, Exact, Interval, Numeric, Operation, Overflow,
    Parity, Reduce, Reduced, Sign, Thresholded, Thresholds,
};
pub use objects::{Field, Objects};
pub use sequence::Sequence;
pub use set::Set;
pub use shape::{HoldsShape, Shape};
pub use strings::Strings;
pub use sum::{Lift, Sum};
pub use taint::Taint;
pub use trace::{Closures, Trace};
pub use truths::Truths;

/// What the expansions of [`lattice!`] and of the derives refer to.
#[doc(hidden)]
pub mod __macro {
    pub use aam_monads::{Lattice, Split, Tracer};

    /// Gives a derive the type of a shape's keys.
    #[diagnostic::on_unimplemented(message = "`#[lattice(shape)]` needs a `Shape`, not `{Self}`")]
    pub trait IsShape {
        type Key;
    }

    impl<K: Ord> IsShape for crate::Shape<K> {
        type Key = K;
    }

    /// The macro can name a field, but not its type.
    pub const fn has_finite_height<S, F: Lattice>(_field: fn(&S) -> &F) -> bool {
        F::FINITE_HEIGHT
    }
}
