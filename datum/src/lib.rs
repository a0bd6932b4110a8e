//! Scheme's numbers and written data, and the reader.

mod data;
mod number;
mod source;

pub use data::{Data, Datum, DatumId};
pub use number::{MAX_EXACT_BITS, Number, NumberError};
pub use source::{FileId, Position, Source, Span};

/// An interned name.
pub type Symbol = symbol_table::GlobalSymbol;
