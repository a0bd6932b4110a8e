//! Mistakes in a file, with their places.

use std::fmt;
use std::ops::Range;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error { message: message.into(), span: self.range(), help: None, is_limit: false }
    }
}

/// Something that is wrong at a place in a text: a file of rules, or a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text at which it is wrong.
    pub span: Range<usize>,
    /// How to mend it.
    pub help: Option<String>,
    /// Whether the text may be right, but passes a limit.
    pub is_limit: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The line and the column at which the error starts in its text. Both count from 1.
    pub fn position(&self, text: &str) -> (usize, usize) {
        let before = text.get(..self.span.start).unwrap_or(text).trim_start_matches('\u{feff}');
        let before = before.replace("\r\n", "\n");
        let mut lines = before.split(['\r', '\n']);
        (lines.clone().count(), lines.next_back().map_or(0, |line| line.chars().count()) + 1)
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Error { help: Some(help.into()), ..self }
    }

    pub(crate) fn at_limit(self) -> Self {
        Error { is_limit: true, ..self }
    }

    /// Offers the known name that is nearest to an unknown one, if any is near.
    pub(crate) fn suggesting<'a>(self, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let near = known.filter(|it| name.len() < 100 && it.len().abs_diff(name.len()) < 3);
        let nearest = near.map(|it| (strsim::osa_distance(name, it), it)).min();
        match nearest.filter(|&(distance, _)| distance <= name.len().div_ceil(3).min(2)) {
            Some((1.., nearest)) => self.with_help(format!("did you mean `{nearest}`?")),
            _ => self,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// "1 field" or "2 fields".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Runs one level of a recursion whose depth the input decides, on a stack that grows on the heap.
#[inline(always)]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, level)
}
