//! The tokens that are data by themselves: numbers, symbols, booleans, characters and strings.

use super::ReadError;
use super::lexer::{Lexer, is_delimiter};
use crate::{Datum, MAX_EXACT_BITS, Number};

/// A few bytes such as `#e1e999999` make a large number. All that a text's numbers may take beyond
/// what their digits would is bounded, so that reading stays linear.
const MAX_EXPANDED_BITS: u64 = 8 * MAX_EXACT_BITS;

const CHARACTER_NAMES: [(&str, char); 16] = [
    ("alarm", '\x07'),
    ("altmode", '\x1b'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("esc", '\x1b'),
    ("escape", '\x1b'),
    ("linefeed", '\n'),
    ("newline", '\n'),
    ("nul", '\0'),
    ("null", '\0'),
    ("page", '\x0c'),
    ("return", '\r'),
    ("rubout", '\x7f'),
    ("space", ' '),
    ("tab", '\t'),
    ("vtab", '\x0b'),
];

impl Lexer<'_> {
    pub(super) fn number_or_symbol(&mut self, word: &str) -> Result<Datum, ReadError> {
        if word.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.'))
            && let Some(number) = self.number(word)?
        {
            return Ok(number);
        }
        self.refuse_stray_characters(word)?;
        Ok(Datum::Symbol(if self.fold_case { fold(word).into() } else { word.into() }))
    }

    fn number(&mut self, word: &str) -> Result<Option<Datum>, ReadError> {
        let number = Number::parse(word, 10);
        let number = number.map_err(|error| ReadError::limit(self.here(), error.to_string()))?;
        let bits = number.as_ref().map_or(0, Number::heap_bits);
        self.number_bits += bits.saturating_sub(8 * word.len() as u64);
        if self.number_bits > MAX_EXPANDED_BITS {
            let message = format!(
                "exact numbers written with an exponent pass their joint limit of \
                 {MAX_EXPANDED_BITS} bits"
            );
            return Err(ReadError::limit(self.here(), message));
        }
        Ok(number.map(Datum::Number))
    }

    fn refuse_stray_characters(&self, word: &str) -> Result<(), ReadError> {
        let stray = |c: char| c.is_control() || ('‘'..='‟').contains(&c);
        let Some((at, c)) = word.char_indices().find(|(_, c)| stray(*c)) else { return Ok(()) };
        let message = match c {
            '‘'..='‛' => curly_quote(c, '\''),
            '“'..='‟' => curly_quote(c, '"'),
            _ => format!("the control character U+{:04X} stands outside a string", c as u32),
        };
        let start = self.start + at;
        Err(ReadError::syntax(self.span(start, start + c.len_utf8()), message))
    }

    /// A boolean, a number with a prefix, or a marker of Guile or MIT Scheme, which is a symbol.
    pub(super) fn hash_word(&mut self, word: &str) -> Result<Datum, ReadError> {
        let lower = word.to_ascii_lowercase();
        let problem = match lower.as_bytes() {
            b"#t" | b"#true" => return Ok(Datum::Bool(true)),
            b"#f" | b"#false" => return Ok(Datum::Bool(false)),
            [_, b'b' | b'o' | b'd' | b'x' | b'e' | b'i', ..] => match self.number(word)? {
                Some(number) => return Ok(number),
                None => "is not a well-formed number",
            },
            [_, b':', _, ..] | b"#!optional" | b"#!rest" => return self.number_or_symbol(word),
            b"#lang" => "may only come before the program",
            b"#u8" => "must be followed at once by `(`",
            _ => "is not R7RS syntax",
        };
        self.refuse_stray_characters(word)?;
        Err(self.error(format!("`{}` {problem}", excerpt(word))))
    }

    /// What follows `#\`.
    pub(super) fn character(&mut self) -> Result<char, ReadError> {
        let first = self.bump().ok_or_else(|| self.error("a character must follow `#\\`"))?;
        if is_delimiter(first) {
            return Ok(first);
        }
        let name = &self.word()[2..];
        if name.len() == first.len_utf8() {
            return Ok(first);
        }
        let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let found = named.map(|(_, c)| *c).or_else(|| scalar(name.strip_prefix(['x', 'X'])?));
        found.ok_or_else(|| self.error(format!("`#\\{}` names no character", excerpt(name))))
    }

    /// The contents of a string, or of a symbol between bars, after its opening mark.
    pub(super) fn quoted(&mut self, mark: char) -> Result<String, ReadError> {
        let mut contents = String::new();
        loop {
            contents += self.take_while(|c| c != mark && c != '\\');
            match self.bump() {
                Some('\\') if self.peek().is_some() => contents.extend(self.escape()?),
                Some('\\') | None => return Err(self.unterminated(mark)),
                Some(_) => break,
            }
        }
        let glued = self.text[self.offset..].starts_with(|c| !is_delimiter(c));
        if glued && mark == '"' && self.text[self.start..self.offset].contains('\n') {
            self.runaway_string.get_or_insert(self.start);
        }
        Ok(contents)
    }

    /// What follows a backslash: a character, or none for a line that is continued.
    fn escape(&mut self) -> Result<Option<char>, ReadError> {
        let start = self.offset - 1;
        let is_space = |c| matches!(c, ' ' | '\t');
        let spaced = !self.take_while(is_space).is_empty();
        let escaped = match self.bump() {
            Some(end @ ('\n' | '\r')) => {
                if end == '\r' {
                    self.eat('\n');
                }
                self.take_while(is_space);
                return Ok(None);
            }
            _ if spaced => Err("a backslash and blanks must end their line"),
            Some('x' | 'X') => scalar(self.take_while(|c| c.is_ascii_hexdigit()))
                .filter(|_| self.eat(';'))
                .ok_or("`\\x` takes the hexadecimal code of a character and a `;`, as in `\\x41;`"),
            letter => letter
                .and_then(mnemonic)
                .ok_or("there is no such escape; a backslash itself is written `\\\\`"),
        };
        escaped.map(Some).map_err(|why| ReadError::syntax(self.span(start, self.offset), why))
    }

    /// One missing quote turns every later string inside out, so the last is seldom the cause.
    fn unterminated(&self, mark: char) -> ReadError {
        let start = self.runaway_string.filter(|_| mark == '"').unwrap_or(self.start);
        let line = self.text[start..].lines().next().unwrap_or("");
        let message = match line.chars().find(|c| ('“'..='‟').contains(c)) {
            _ if mark == '|' => "this symbol is never closed by `|`".into(),
            Some(c) => format!("this string is never closed: {}", curly_quote(c, '"')),
            None => "this string is never closed by `\"`".into(),
        };
        ReadError::syntax(self.span(start, start + 1), message)
    }
}

fn mnemonic(letter: char) -> Option<char> {
    Some(match letter {
        '"' | '\\' | '|' | '\'' => letter,
        '0' => '\0',
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        _ => return None,
    })
}

fn scalar(hex: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(hex, 16).ok().filter(|_| !hex.starts_with('+'))?)
}

/// Going by way of upper case folds `ß` and a final sigma, which lower case alone leaves.
fn fold(word: &str) -> String {
    word.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

fn curly_quote(curly: char, straight: char) -> String {
    format!("{curly} is a curly quote, as pasted from a PDF or a word processor; type {straight}")
}

fn excerpt(word: &str) -> String {
    word.char_indices().nth(40).map_or_else(|| word.into(), |(at, _)| format!("{}...", &word[..at]))
}
