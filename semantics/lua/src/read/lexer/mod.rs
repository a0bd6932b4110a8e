//! From bytes to tokens.

mod string;

use std::fmt::Display;
use std::rc::Rc;
use std::str;

use crate::syntax::SyntaxError;
use crate::value::{Atom, lossy, parse_number};

pub type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Default, PartialEq)]
pub enum Token<'s> {
    Name(&'s str),
    /// A keyword, an operator or a punctuation mark.
    Symbol(&'s str),
    /// A numeral or a string.
    Literal(Atom),
    /// A byte that starts no token.
    Stray,
    #[default]
    End,
}

#[derive(Clone)]
pub struct Lexer<'s> {
    chunk: Rc<str>,
    source: &'s [u8],
    /// Where the latest token starts.
    start: usize,
    position: usize,
    /// The line of `position`.
    pub line: usize,
}

/// Lua skips a byte-order mark at the start of a file, and then a line that starts with `#`.
pub fn without_file_header(source: &[u8]) -> &[u8] {
    let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    if !source.starts_with(b"#") {
        return source;
    }
    &source[source.iter().take_while(|&&byte| byte != b'\n').count()..]
}

impl<'s> Lexer<'s> {
    pub fn new(chunk: Rc<str>, source: &'s [u8]) -> Self {
        Lexer { chunk, source, start: 0, position: 0, line: 1 }
    }

    pub fn next_token(&mut self) -> Parsed<Token<'s>> {
        self.skip_space_and_comments()?;
        self.start = self.position;
        match self.rest() {
            [] => Ok(Token::End),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Ok(self.word()),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.numeral(),
            [quote @ (b'"' | b'\''), ..] => self.quoted_string(*quote).map(string_token),
            [b'[', b'[' | b'=', ..] => self.long_string().map(string_token),
            _ => Ok(self.punctuation()),
        }
    }

    fn skip_space_and_comments(&mut self) -> Parsed<()> {
        loop {
            self.skip_space();
            if !self.rest().starts_with(b"--") {
                return Ok(());
            }
            self.position += 2;
            match self.opening_long_bracket() {
                Some(level) => {
                    self.long_text(level, "comment")?;
                }
                None => self.skip_while(|byte| !matches!(byte, b'\n' | b'\r')),
            }
        }
    }

    fn skip_space(&mut self) {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c));
            if !self.take_line_break() {
                return;
            }
        }
    }

    fn take_line_break(&mut self) -> bool {
        self.position += match self.rest() {
            [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
            [b'\n' | b'\r', ..] => 1,
            _ => return false,
        };
        self.line += 1;
        true
    }

    fn word(&mut self) -> Token<'s> {
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        match self.ascii_text() {
            word @ ("and" | "break" | "do" | "else" | "elseif" | "end" | "false" | "for"
            | "function" | "goto" | "if" | "in" | "local" | "nil" | "not" | "or"
            | "repeat" | "return" | "then" | "true" | "until" | "while") => Token::Symbol(word),
            name => Token::Name(name),
        }
    }

    /// Takes all that looks like a numeral, and only then checks it. So `1..2` and `3x` are errors.
    fn numeral(&mut self) -> Parsed<Token<'s>> {
        self.take(b".");
        let is_hexadecimal = self.take(b"0") && self.take(b"xX");
        let exponent_marks = if is_hexadecimal { b"pP" } else { b"eE" };
        loop {
            if self.take(exponent_marks) {
                self.take(b"+-");
            } else if !self.take(b"0123456789.abcdefABCDEF") {
                break;
            }
        }
        if self.peek().is_some_and(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            self.position += 1;
        }
        match parse_number(self.text()) {
            Some(number) => Ok(Token::Literal(number)),
            None => self.error_near("malformed number"),
        }
    }

    fn punctuation(&mut self) -> Token<'s> {
        self.position += match self.rest() {
            [b'.', b'.', b'.', ..] => 3,
            [b'=' | b'~' | b'<' | b'>', b'=', ..] => 2,
            [first @ (b'.' | b':' | b'/' | b'<' | b'>'), second, ..] if first == second => 2,
            _ => 1,
        };
        if self.source[self.start].is_ascii_punctuation() {
            Token::Symbol(self.ascii_text())
        } else {
            Token::Stray
        }
    }

    fn rest(&self) -> &'s [u8] {
        &self.source[self.position..]
    }

    fn peek(&self) -> Option<u8> {
        self.source.get(self.position).copied()
    }

    /// Takes the next byte if it is one of these.
    fn take(&mut self, bytes: &[u8]) -> bool {
        let is_there = self.peek().is_some_and(|byte| bytes.contains(&byte));
        self.position += usize::from(is_there);
        is_there
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&test) {
            self.position += 1;
        }
    }

    /// The text of the latest token, or as much of it as has been read.
    fn text(&self) -> &'s [u8] {
        &self.source[self.start..self.position]
    }

    fn ascii_text(&self) -> &'s str {
        str::from_utf8(self.text()).expect("words, numerals and punctuation are ASCII")
    }

    pub fn error<T>(&self, message: impl Display) -> Parsed<T> {
        let message = message.to_string();
        Err(SyntaxError { chunk: self.chunk.clone(), line: self.line, message })
    }

    /// An error that shows the latest token.
    pub fn error_near<T>(&self, message: impl Display) -> Parsed<T> {
        match self.text() {
            [] => self.error(format_args!("{message} near <eof>")),
            [byte @ 0x80..=0xff] => self.error(format_args!("{message} near '<\\{byte}>'")),
            text => self.error(format_args!("{message} near '{}'", printable(text))),
        }
    }
}

fn string_token<'s>(bytes: Vec<u8>) -> Token<'s> {
    Token::Literal(Atom::string(bytes))
}

/// Writes control characters as numbers, so that a terminal does not obey them.
pub fn printable(text: &[u8]) -> String {
    let mut shown = String::new();
    for character in lossy(text).chars() {
        if character.is_control() {
            shown += &format!("<\\{}>", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}
