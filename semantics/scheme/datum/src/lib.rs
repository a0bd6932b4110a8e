//! Scheme's numbers and written data, and the reader.

mod data;
mod decode;
mod number;
mod reader;
mod source;

pub use data::{Data, Datum, DatumId};
pub use decode::DecodeError;
pub use number::{MAX_EXACT_BITS, Number, NumberError};
pub use reader::{MAX_NESTING, ReadError, Reader, Reading, read_all};
pub use source::{FileId, MAX_SOURCE_BYTES, Position, Source, Span};

/// An interned name.
pub type Symbol = symbol_table::GlobalSymbol;
