//! Places in the source, as reports and diagnostics give them.

use std::fmt;
use std::ops::Range;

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

/// The start of what is written at a span, on one line.
pub fn excerpt(program: &Program, span: Span) -> String {
    let words = text_of(program, span).split_whitespace();
    shortened(words.flat_map(|word| " ".chars().chain(word.chars())).skip(1), 40)
}

/// The start of a span. The main file goes without saying.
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
    #[serde(skip)]
    pub quoted: Quoted,
}

/// A span's first line, safe to show.
#[derive(Clone)]
pub struct Quoted {
    pub text: String,
    pub marked: Range<usize>,
    /// Whether the line is so long that its start is left out.
    pub is_cut: bool,
}

/// The most bytes that are quoted on each side of a span's start.
const REACH: usize = 300;

impl Location {
    pub fn within(program: &Program, span: Span) -> Self {
        Location::new(source_of(program, span), span)
    }

    pub fn new(source: &Source, span: Span) -> Self {
        let (text, start) = (source.text(), span.start as usize);
        let before = &text[text.ceil_char_boundary(start.saturating_sub(REACH))..start];
        let after = &text[start..text.floor_char_boundary(start + REACH)];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let (marked, after) = after.split_at(after.len().min(span.end as usize - start));
        let [from, to] = [span.start, span.end].map(|offset| source.position(offset));
        let is_cut = before.chars().count() + 1 < from.column as usize;
        let [before, marked, after] = [before, marked, after].map(visible);
        let range = before.len()..before.len() + marked.len();
        Location {
            file: source.name().to_owned(),
            line: from.line,
            column: from.column,
            end_line: to.line,
            end_column: to.column,
            quoted: Quoted { text: before + &marked + &after, marked: range, is_cut },
        }
    }
}
