//! Abstractions of numbers. Each makes a whole value domain: the rest of it is inherited.

mod chosen;
mod constants;
mod intervals;
mod sign;
mod signs;
mod types;

use std::hash::Hash;

use aam_analyses::Lattice;
use aam_datum::Number;
use aam_primitives::{Arithmetic, Relation};
pub use constants::Constants;
pub use intervals::Intervals;
pub use sign::Sign;
pub use signs::Signs;

/// An abstraction of Scheme's numbers, exact, inexact and complex.
///
/// Only [`any`](Numbers::any) and [`of`](Numbers::of) are required; each other method adds
/// precision. Every method must be monotone, and cover all that the concrete operation can do.
///
/// If `Num` has unbounded height, give it a [`widen`](Lattice::widen). That ends every analysis but
/// one that collects or counts a store for each path, which needs [`coarsened`](Lattice::coarsened) too.
///
/// ```
/// # use aam_analyses::prelude::*;
/// # use {aam_datum::Number, aam_scheme::parse, aam_scheme_analysis::Numbers};
/// /// Knows whether a constant is a small integer.
/// #[derive(Clone)]
/// struct Small;
///
/// impl Numbers for Small {
///     type Num = Flat<bool>;
///
///     fn any(&self) -> Flat<bool> {
///         Flat::Top
///     }
///
///     fn of(&self, number: &Number) -> Flat<bool> {
///         Flat::Exactly(matches!(number, Number::Int(-128..=127)))
///     }
///
///     fn describe(&self, a: &Flat<bool>) -> Option<String> {
///         (*a == Flat::Exactly(true)).then(|| "small".into())
///     }
/// }
///
/// let program = parse("(if (read) 1 2)").unwrap();
/// let report = <Runner>::new().numbers(Small).analyze(&program).unwrap();
/// assert_eq!(report.result()[0].to_string(), "number (small)");
/// ```
pub trait Numbers: Clone {
    /// A set of numbers.
    type Num: Lattice + Eq + Hash;

    /// All numbers.
    fn any(&self) -> Self::Num;

    /// A set with a number that the program's text holds.
    fn of(&self, number: &Number) -> Self::Num;

    /// A set with a number that a primitive has made from constants.
    fn computed(&self, number: &Number) -> Self::Num {
        self.of(number)
    }

    /// The exact integers from zero, as lengths are.
    fn count(&self) -> Self::Num {
        self.any()
    }

    /// The results of an operation; `None` if it always fails.
    fn arithmetic(&self, _op: Arithmetic, _a: &Self::Num, _b: &Self::Num) -> Option<Self::Num> {
        Some(self.any())
    }

    /// The absolute values.
    fn abs(&self, _a: &Self::Num) -> Self::Num {
        self.any()
    }

    /// Whether the relation can hold, and whether it can fail to.
    fn compare(&self, _relation: Relation, _a: &Self::Num, _b: &Self::Num) -> [bool; 2] {
        [true, true]
    }

    /// The number, if the set has just one. Pure primitives are then run on it.
    fn constant(&self, _a: &Self::Num) -> Option<Number> {
        None
    }

    /// What reports say of the set, such as `positive`.
    fn describe(&self, _a: &Self::Num) -> Option<String> {
        None
    }

    /// Whether the domain tells symbols apart, and characters too.
    fn keeps_names(&self) -> bool {
        false
    }
}
