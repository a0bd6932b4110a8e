//! Places in the source, as reports and diagnostics give them.

use std::fmt;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use monadic_aam::Program;
use monadic_aam::datum::{Source, Span};
use serde::Serialize;

use crate::escape::{shortened, visible};

pub fn source_of(program: &Program, span: Span) -> &Source {
    &program.sources()[span.file.0 as usize]
}

pub fn text_of(program: &Program, span: Span) -> &str {
    &source_of(program, span).text()[span.start as usize..span.end as usize]
}

/// The path without `.` and, as far as its text allows, `..`.
pub fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}

/// The start of what is written at a span, on one line.
pub fn excerpt(program: &Program, span: Span) -> String {
    let words = text_of(program, span).split_whitespace();
    shortened(words.flat_map(|word| " ".chars().chain(word.chars())).skip(1), 40)
}

/// The start of a span, with the name of its file unless that is the main one.
#[derive(Clone, Copy, Serialize)]
pub struct Place<'p> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'p str>,
    line: u32,
    column: u32,
}

impl<'p> Place<'p> {
    pub fn of(program: &'p Program, span: Span) -> Self {
        let source = source_of(program, span);
        let position = source.position(span.start);
        let file = (span.file.0 != 0).then(|| source.name());
        Place { file, line: position.line, column: position.column }
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.map(|file| format!("{file}:")).unwrap_or_default();
        f.pad(&format!("{file}{}:{}", self.line, self.column))
    }
}

/// A span that outlives its program. The end is just past its last character.
#[derive(Clone, Serialize)]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// There is none for a place far into a very long line.
    #[serde(skip)]
    pub quoted: Option<Quoted>,
}

/// A span's first line, safe to show.
#[derive(Clone)]
pub struct Quoted {
    pub text: String,
    pub marked: Range<usize>,
}

/// The most bytes that are quoted on each side of a span's start.
const REACH: usize = 2_000;

impl Location {
    /// A key by which to compare and sort locations.
    pub fn key(&self) -> (&str, [u32; 4]) {
        (&self.file, [self.line, self.column, self.end_line, self.end_column])
    }

    pub fn within(program: &Program, span: Span) -> Self {
        Location::new(source_of(program, span), span)
    }

    pub fn new(source: &Source, span: Span) -> Self {
        let quoted = quote(source.text(), span.start as usize, span.end as usize);
        Location { quoted, ..Location::bare(source, span) }
    }

    /// A location that does not keep its line of source, since it will never be quoted.
    pub fn bare(source: &Source, span: Span) -> Self {
        let [from, to] = [span.start, span.end].map(|offset| source.position(offset));
        Location {
            file: source.name().to_owned(),
            line: from.line,
            column: from.column,
            end_line: to.line,
            end_column: to.column,
            quoted: None,
        }
    }
}

fn quote(text: &str, start: usize, end: usize) -> Option<Quoted> {
    let first = text.ceil_char_boundary(start.saturating_sub(REACH));
    let before = match text[first..start].rsplit_once('\n') {
        Some((_, line)) => line,
        None => (first == 0).then(|| &text[..start])?,
    };
    let after = text[start..text.floor_char_boundary(start + REACH)].split('\n').next()?;
    let (marked, after) = after.split_at(after.len().min(end - start));
    let [before, marked, after] = [before, marked, after].map(visible);
    let range = before.len()..before.len() + marked.len();
    Some(Quoted { text: before + &marked + &after, marked: range })
}
