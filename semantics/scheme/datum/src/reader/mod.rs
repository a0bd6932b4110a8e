//! Text to data.

mod atoms;
mod blame;
mod lexer;
mod parser;

use crate::{Data, DatumId, FileId, MAX_SOURCE_BYTES, Source, Span, source};
use lexer::Lexer;
use parser::Parser;

/// The most lists, vectors and prefixes that may be open at once.
pub const MAX_NESTING: usize = 100_000;

/// Text that is no datum, or that is past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ReadError {
    /// What is wrong.
    pub message: String,
    /// Where the cause most likely is.
    pub span: Span,
    /// Whether the text may be well formed, but is past a stated limit.
    pub is_limit: bool,
}

impl ReadError {
    fn syntax(span: Span, message: impl Into<String>) -> Self {
        ReadError { message: message.into(), span, is_limit: false }
    }

    fn limit(span: Span, message: String) -> Self {
        ReadError { message, span, is_limit: true }
    }

    fn too_long(file: FileId) -> Self {
        ReadError::limit(Span { file, start: 0, end: 0 }, source::too_long())
    }
}

/// Reads every datum of a source into `data`.
///
/// A list after a dot is joined to the list before it, unless it has a label: `(a . (b))` is read
/// as `(a b)`, and `(a . ,b)` as `(a unquote b)`.
///
/// ```
/// use aam_datum::{Data, Datum, FileId, Source, read_all};
///
/// let mut data = Data::default();
/// let forms = read_all(&Source::new("a.scm", "(f . (x)) 'y"), FileId(0), false, &mut data)?;
/// assert!(matches!(&data[forms[0]], Datum::List(items, None) if items.len() == 2));
/// assert_eq!(data.span(forms[1]).start, 10);
/// # Ok::<(), aam_datum::ReadError>(())
/// ```
pub fn read_all(
    source: &Source,
    file: FileId,
    fold_case: bool,
    data: &mut Data,
) -> Result<Vec<DatumId>, ReadError> {
    if source.text().len() > MAX_SOURCE_BYTES {
        return Err(ReadError::too_long(file));
    }
    let mut lexer = Lexer::new(source.text(), file, fold_case);
    let mut parser = Parser::new(&mut lexer, data);
    std::iter::from_fn(|| parser.datum().transpose()).collect()
}

/// Reads one datum at a time from text that may still be arriving, as `read` does on a port.
///
/// ```
/// use aam_datum::{Data, Reader, Reading};
///
/// let (mut reader, mut data) = (Reader::default(), Data::default());
/// assert_eq!(reader.read("(a b", false, &mut data)?, Reading::NeedsMore);
/// let reading = reader.read("(a b) c", false, &mut data)?;
/// assert!(matches!(reading, Reading::Datum { consumed: 5, .. }));
/// # Ok::<(), aam_datum::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reader {
    fold_case: bool,
}

/// What a [`Reader`] finds at the start of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A datum.
    Datum {
        /// The datum.
        id: DatumId,
        /// The bytes up to its end.
        consumed: usize,
    },
    /// The input is at its end, and holds nothing but blanks and comments.
    End,
    /// The answer depends on text that has not arrived. Nothing is consumed.
    NeedsMore,
}

impl Reader {
    /// A reader that starts as if after `#!fold-case`, or not.
    pub fn new(fold_case: bool) -> Self {
        Reader { fold_case }
    }

    /// Reads the first datum of `text`; `at_end` says that no more text will follow.
    ///
    /// After [`Reading::NeedsMore`], call again with the same text and more. Each call starts
    /// over, so add all that is at hand, not a character at a time. Spans are offsets in `text`.
    pub fn read(
        &mut self,
        text: &str,
        at_end: bool,
        data: &mut Data,
    ) -> Result<Reading, ReadError> {
        let within_limit = &text[..text.floor_char_boundary(MAX_SOURCE_BYTES)];
        let mut lexer = Lexer::new(within_limit, FileId::default(), self.fold_case);
        let nodes = data.len();
        let datum = Parser::new(&mut lexer, data).datum();
        if lexer.starved && within_limit.len() < text.len() {
            return Err(ReadError::too_long(FileId::default()));
        }
        if lexer.starved && !at_end {
            data.truncate(nodes);
            return Ok(Reading::NeedsMore);
        }
        self.fold_case = lexer.fold_case;
        Ok(datum?.map_or(Reading::End, |id| Reading::Datum { id, consumed: lexer.offset }))
    }
}
