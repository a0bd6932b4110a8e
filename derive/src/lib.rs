//! The derives of `Lattice` and `Trace`. Use them from `aam-analyses` or `monadic-aam`, which export
//! each beside its trait.

mod input;
mod lattice;
mod trace;

use proc_macro::TokenStream;
use syn::{DeriveInput, Error, parse_macro_input};

/// Makes a struct or an enum of lattices a lattice. The type must also be `Clone` and `Default`.
///
/// A struct is the product of its fields. In an enum the `#[default]` variant is bottom, two values
/// of one variant join field by field, and an attribute says how different variants join.
///
/// | attribute | on | means |
/// |---|---|---|
/// | `#[lattice(union)]` | a struct | A concrete value is in just one field. It implements `Split` too. |
/// | `#[lattice(shape)]` | a struct's field | This is the `Shape` of `HoldsShape`. Add `key_limit = 1000` to set its bound. |
/// | `#[lattice(top)]` | a variant with no fields | Different variants join to this one. It keeps no address or closure alive. |
/// | `#[lattice(chain)]` | an enum | Each variant covers all values of those before it. |
///
/// ```
/// use aam_analyses::Lattice;
/// use aam_analyses::domain::{Closures, Interval, Numeric, Trace};
///
/// #[derive(Clone, Default, Lattice, Trace)]
/// struct Value<N> { number: N, closures: Closures, file: File }
///
/// #[derive(Clone, Debug, Default, PartialEq, Lattice, Trace)]
/// enum File {
///     #[default]
///     None,
///     Open { position: Interval },
///     Closed,
///     #[lattice(top)]
///     Any,
/// }
///
/// let mut file = File::Open { position: Interval::of(0) };
/// file.join(&File::Open { position: Interval::of(8) });
/// assert_eq!(file, File::Open { position: Interval::from(0..=8) });
/// file.join(&File::Closed);
/// assert_eq!(file, File::Any);
/// ```
#[proc_macro_derive(Lattice, attributes(lattice))]
pub fn derive_lattice(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    lattice::derive(&input).unwrap_or_else(Error::into_compile_error).into()
}

/// Traces each field of a struct or an enum. `#[trace(skip)]` leaves out a field of plain data, which
/// must hold no address and no closure.
///
/// ```
/// use aam_analyses::domain::Trace;
/// use aam_analyses::{Addr, Tracer};
///
/// #[derive(Trace)]
/// enum Value { Nil, Pair(Addr, Addr), Time(#[trace(skip)] std::time::Duration) }
///
/// let mut tracer = Tracer::default();
/// Value::Pair(Addr(1), Addr(2)).trace(&mut tracer);
/// assert_eq!(tracer.addrs, [Addr(1), Addr(2)]);
/// ```
#[proc_macro_derive(Trace, attributes(trace))]
pub fn derive_trace(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    trace::derive(&input).unwrap_or_else(Error::into_compile_error).into()
}
