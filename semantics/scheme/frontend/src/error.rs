//! Why a program could not be compiled.

use std::fmt;

use aam_datum::{DecodeError, ReadError, Source, Span};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a program could not be read or expanded. It displays as `file:line:column: message`.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone, Default)]
struct Details {
    message: String,
    span: Option<Span>,
    file: Option<Source>,
    help: Option<String>,
    is_limit: bool,
    /// Whether that limit is of one form, and leaves room for the others.
    is_local: bool,
}

impl Error {
    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place, in the text of [`Error::file`]. A file that is not text has none.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The file that the place is in, which may be an included file or a library's.
    pub fn file(&self) -> Option<&Source> {
        self.0.file.as_ref()
    }

    /// What might put it right.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Whether the program is past a limit of the front end, rather than malformed.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    pub(crate) fn new(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let details = Details { message: message.into(), span: span.into(), ..Details::default() };
        Error(Box::new(details))
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        Error::new(span, message).at_limit(true)
    }

    pub(crate) fn undecodable(name: &str, error: DecodeError) -> Self {
        let mut error = Error::new(None, error.message).at_limit(error.is_limit);
        error.0.file = Some(Source::new(name, ""));
        error
    }

    pub(crate) fn at_limit(mut self, is_limit: bool) -> Self {
        self.0.is_limit = is_limit;
        self
    }

    pub(crate) fn local(mut self) -> Self {
        self.0.is_local = true;
        self
    }

    /// Whether not even an open program can go on.
    pub(crate) fn is_fatal(&self) -> bool {
        self.0.is_limit && !self.0.is_local
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Takes the file that the span points into.
    pub(crate) fn among(mut self, sources: Vec<Source>) -> Self {
        self.0.file = self.0.span.and_then(|span| sources.into_iter().nth(span.file.0 as usize));
        self.0.span = self.0.span.filter(|_| self.0.file.is_some());
        self
    }
}

/// A part of an [open program](crate::OpenProgram) that could not be found or expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// Where it is named or written.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What might put it right.
    pub help: Option<String>,
    /// Whether it is past a limit of the front end, rather than missing or malformed.
    pub is_limit: bool,
}

impl From<Error> for Gap {
    fn from(Error(details): Error) -> Self {
        let Details { span, message, help, is_limit, .. } = *details;
        Gap { span: span.unwrap_or_default(), message, help, is_limit }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Error::new(error.span, error.message).at_limit(error.is_limit)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            match self.span().map(|span| file.position(span.start)) {
                Some(at) => write!(f, "{}:{}:{}: ", file.name(), at.line, at.column)?,
                None => write!(f, "{}: ", file.name())?,
            }
        }
        f.write_str(self.message())
    }
}

/// Leaves out the text of the file, which may be megabytes long.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&format_args!("{self}")).finish()
    }
}

impl std::error::Error for Error {}
