//! Errors about brackets, which show far from their cause.

use super::ReadError;
use super::lexer::{Bracket, Lexer, Token, is_blank};
use crate::Span;

pub(super) fn spelling<'a>(lexer: &Lexer<'a>, span: Span) -> &'a str {
    &lexer.text[span.start as usize..span.end as usize]
}

fn line_of(lexer: &Lexer, offset: usize) -> usize {
    lexer.text[..offset].matches('\n').count() + 1
}

pub(super) fn mismatched(lexer: &Lexer, opener: Span, bracket: Bracket, found: char) -> ReadError {
    lexer.error(format!(
        "expected `{}` to close the `{}` on line {}, but found `{found}`",
        bracket.closer(),
        spelling(lexer, opener),
        line_of(lexer, opener.start as usize),
    ))
}

/// An open bracket, and how it is laid out.
#[derive(Clone, Copy)]
struct Opener {
    span: Span,
    column: usize,
    /// Whether its items are expected to its right. Those of `(f (lambda (x)` hang to the left of
    /// `(lambda` in many a tidy program, but not those of a line's first list or of bindings.
    bounds_items: bool,
}

/// Blames the bracket that most likely lacks its partner, inside an outermost one that is open at
/// the end of the text.
///
/// A list that lacks its closer takes its parent's, and so on outward, so counting always blames
/// the outermost. Indentation tells better: the first list to hold a line that is not indented
/// past it was meant to end before that line.
pub(super) fn unclosed(original: &Lexer, outermost: Span) -> ReadError {
    let mut lexer = Lexer::new(original.text, outermost.file, false);
    let mut cursor = Cursor::default();
    let mut open: Vec<Opener> = Vec::new();
    let mut after_opener = false;
    let mut outdented = None;
    lexer.offset = outermost.start as usize;
    while let Ok(token) = lexer.token() {
        cursor.advance(lexer.text, lexer.start);
        match token {
            Token::End => break,
            Token::Close(_) => drop(open.pop()),
            Token::Open(_) => {
                if let Some(parent) = open.last_mut() {
                    parent.bounds_items |= after_opener;
                    let outside = cursor.column <= parent.column && parent.bounds_items;
                    if cursor.starts_line && (outside || cursor.column == 0) {
                        outdented = Some(line_of(&lexer, lexer.start));
                        break;
                    }
                }
                let (column, bounds_items) = (cursor.column, cursor.starts_line);
                open.push(Opener { span: lexer.here(), column, bounds_items });
            }
            _ => {}
        }
        after_opener = matches!(token, Token::Open(_));
    }
    let span = open.last().map_or(outermost, |opener| opener.span);
    let opener = spelling(original, span);
    let mut message = format!("this `{opener}` is never closed");
    if let Some(line) = outdented {
        message += &format!("; by the indentation, it should end before line {line}");
    }
    ReadError::syntax(span, message)
}

/// The column of an offset that only moves forward, as an editor shows it.
struct Cursor {
    offset: usize,
    column: usize,
    starts_line: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Cursor { offset: 0, column: 0, starts_line: true }
    }
}

impl Cursor {
    fn advance(&mut self, text: &str, offset: usize) {
        for c in text[self.offset..offset].chars() {
            self.starts_line = c == '\n' || (self.starts_line && is_blank(c));
            self.column = match c {
                '\n' => 0,
                '\t' => (self.column + 1).next_multiple_of(8),
                _ => self.column + 1,
            };
        }
        self.offset = offset;
    }
}
