//! Text to tokens: punctuation, comments and directives.

use super::ReadError;
use crate::{Datum, FileId, Span};

pub(super) enum Token {
    Atom(Datum),
    Open(Bracket),
    Close(char),
    Dot,
    /// `'` and its kin, with the name of the form that it stands for.
    Abbreviation(&'static str),
    DatumComment,
    Label(u64),
    Reference(u64),
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracket {
    Round,
    Square,
    Vector,
    Bytes,
}

impl Bracket {
    pub(super) fn closer(self) -> char {
        if self == Bracket::Square { ']' } else { ')' }
    }
}

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) fold_case: bool,
    /// Whether the lexer has looked past the end, so that more text could change what it found.
    pub(super) starved: bool,
    /// The bits in all the big numbers so far.
    pub(super) number_bits: u64,
    /// The start of the first string that looks as if it ran on to the next one's opening quote.
    pub(super) runaway_string: Option<usize>,
    file: FileId,
    /// Where the token in hand starts.
    pub(super) start: usize,
    in_header: bool,
}

pub(super) fn is_delimiter(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '"' | ';' | '|') || is_blank(c)
}

/// Editors leave zero-width spaces behind, and joining files leaves byte-order marks.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, file: FileId, fold_case: bool) -> Self {
        Lexer {
            text,
            offset: 0,
            fold_case,
            starved: false,
            number_bits: 0,
            runaway_string: None,
            file,
            start: 0,
            in_header: true,
        }
    }

    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    /// The place of the token in hand, as far as it has been read.
    pub(super) fn here(&self) -> Span {
        self.span(self.start, self.offset)
    }

    pub(super) fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::syntax(self.here(), message)
    }

    pub(super) fn peek(&mut self) -> Option<char> {
        let next = self.text[self.offset..].chars().next();
        self.starved |= next.is_none();
        next
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.offset += c.len_utf8())
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.bump().is_some()
    }

    pub(super) fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.find(|c| !test(c)).unwrap_or(rest.len());
        self.starved |= length == rest.len();
        self.offset += length;
        &rest[..length]
    }

    /// Reads on to the next delimiter, and returns the token from its start.
    pub(super) fn word(&mut self) -> &'a str {
        self.take_while(|c| !is_delimiter(c));
        &self.text[self.start..self.offset]
    }

    pub(super) fn token(&mut self) -> Result<Token, ReadError> {
        loop {
            self.take_while(is_blank);
            self.start = self.offset;
            if let Some(token) = self.token_or_comment()? {
                self.in_header = false;
                return Ok(token);
            }
        }
    }

    fn token_or_comment(&mut self) -> Result<Option<Token>, ReadError> {
        Ok(Some(match self.bump() {
            None => Token::End,
            Some('(') => Token::Open(Bracket::Round),
            Some('[') => Token::Open(Bracket::Square),
            Some(closer @ (')' | ']')) => Token::Close(closer),
            Some('\'') => Token::Abbreviation("quote"),
            Some('`') => Token::Abbreviation("quasiquote"),
            Some(',') if self.eat('@') => Token::Abbreviation("unquote-splicing"),
            Some(',') => Token::Abbreviation("unquote"),
            Some('"') => Token::Atom(Datum::String(self.quoted('"')?.into())),
            Some('|') => Token::Atom(Datum::Symbol(self.quoted('|')?.into())),
            Some('#') => return self.after_hash(),
            Some(';') => {
                self.skip_line();
                return Ok(None);
            }
            Some(_) => match self.word() {
                "." => Token::Dot,
                word => Token::Atom(self.number_or_symbol(word)?),
            },
        }))
    }

    fn after_hash(&mut self) -> Result<Option<Token>, ReadError> {
        Ok(Some(match self.peek() {
            Some('(') if self.eat('(') => Token::Open(Bracket::Vector),
            Some(';') if self.eat(';') => Token::DatumComment,
            Some('\\') if self.eat('\\') => Token::Atom(Datum::Char(self.character()?)),
            Some('0'..='9') => self.label()?,
            Some('\'') if self.eat('\'') => Token::Abbreviation("syntax"),
            Some('`') if self.eat('`') => Token::Abbreviation("quasisyntax"),
            Some(',') if self.eat(',') => {
                Token::Abbreviation(if self.eat('@') { "unsyntax-splicing" } else { "unsyntax" })
            }
            Some('|') if self.eat('|') => return self.skip_block_comment().map(|()| None),
            _ => match self.word() {
                word if (word.eq_ignore_ascii_case("#u8") || word == "#vu8") && self.eat('(') => {
                    Token::Open(Bracket::Bytes)
                }
                word if self.directive(word) => return Ok(None),
                word => Token::Atom(self.hash_word(word)?),
            },
        }))
    }

    fn label(&mut self) -> Result<Token, ReadError> {
        let number = self.take_while(|c| c.is_ascii_digit()).parse();
        match (number, self.bump()) {
            (Ok(number), Some('=')) => Ok(Token::Label(number)),
            (Ok(number), Some('#')) => Ok(Token::Reference(number)),
            (Ok(n), _) => Err(self.error(format!("a datum label is written `#{n}=` or `#{n}#`"))),
            (Err(_), _) => Err(self.error("this datum label has too many digits")),
        }
    }

    /// Obeys the word, if it is one that stands for no datum.
    fn directive(&mut self, word: &str) -> bool {
        match word.to_ascii_lowercase().as_str() {
            "#!fold-case" => self.fold_case = true,
            "#!no-fold-case" => self.fold_case = false,
            "#!r6rs" | "#!r7rs" => {}
            "#lang" if self.in_header => self.skip_line(),
            _ if self.start == 0 && (word == "#!" || word.starts_with("#!/")) => {
                self.skip_shebang()
            }
            _ => return false,
        }
        true
    }

    /// The header of a Guile script goes on for a few lines, up to a line of `!#`.
    fn skip_shebang(&mut self) {
        self.skip_line();
        let mut end = self.offset;
        for line in self.text[self.offset..].split_inclusive('\n').take(5) {
            end += line.len();
            if line.trim() == "!#" {
                self.offset = end;
                return;
            }
        }
    }

    fn skip_line(&mut self) {
        self.take_while(|c| !matches!(c, '\n' | '\r'));
    }

    fn skip_block_comment(&mut self) -> Result<(), ReadError> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.bump() {
                Some('|') if self.eat('#') => depth -= 1,
                Some('#') if self.eat('|') => depth += 1,
                Some(_) => {}
                None => {
                    let opener = self.span(self.start, self.start + 2);
                    return Err(ReadError::syntax(opener, "this comment is never closed by `|#`"));
                }
            }
        }
        Ok(())
    }
}
