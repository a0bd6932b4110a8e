//! S-expressions, and their reader.

use std::fmt;
use std::rc::Rc;

use crate::error::{Result, Span, deeper};

/// The most bytes in a file of rules, and in a program: 16 MiB.
pub const MAX_BYTES: usize = 16 << 20;

/// The most brackets that may be open at once.
pub const MAX_NESTING: usize = 2000;

#[derive(Clone, Debug)]
pub(crate) struct Sexp {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// A name; or a string, with its quotes.
    Word(Rc<str>),
    Integer(i64),
    Boolean(bool),
    List(Rc<[Sexp]>),
}

impl Sexp {
    pub fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind { Some(word) } else { None }
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    pub fn list(&self) -> Option<&[Sexp]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    /// The word at the head of a list, and the other items.
    pub fn form(&self) -> Option<(&str, &[Sexp])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.word()?, rest))
    }

    /// The `x` of `(head x)`.
    pub fn under(&self, head: &str) -> Option<&Sexp> {
        match self.form()? {
            (word, [inner]) if word == head => Some(inner),
            _ => None,
        }
    }

    /// Itself and all that is in it, in no particular order.
    pub fn parts(&self) -> impl Iterator<Item = &Sexp> {
        let mut left = vec![self];
        std::iter::from_fn(move || {
            left.pop().inspect(|sexp| left.extend(sexp.list().unwrap_or_default()))
        })
    }

    /// Its start, for a message.
    pub fn excerpt(&self) -> String {
        let text = self.to_string();
        match text.char_indices().nth(60) {
            Some((cut, _)) => format!("`{}…`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Word(word) => f.write_str(word),
            Kind::Integer(n) => write!(f, "{n}"),
            Kind::Boolean(truth) => f.write_str(if *truth { "#t" } else { "#f" }),
            Kind::List(items) => deeper(|| {
                f.write_str("(")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { " " })?;
                }
                f.write_str(")")
            }),
        }
    }
}

pub(crate) fn read_all(text: &str) -> Result<Vec<Sexp>> {
    if text.len() > MAX_BYTES {
        let message = format!("the text passes the limit on size, {} MiB", MAX_BYTES >> 20);
        return Err(Span::default().error(message).at_limit());
    }
    let at = text.len() - text.trim_start_matches('\u{feff}').len();
    let (mut reader, mut all) = (Reader { text, at }, Vec::new());
    while let Some(next) = reader.peek(0)? {
        if is_closing(next) {
            return Err(reader.here().error(format!("this `{next}` closes nothing")));
        }
        all.push(reader.sexp(0)?);
    }
    Ok(all)
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
}

fn is_closing(c: char) -> bool {
    matches!(c, ')' | ']' | '}')
}

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.at as u32 }
    }

    /// The next character.
    fn here(&self) -> Span {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        Span { start: self.at as u32, end: (self.at + width) as u32 }
    }

    /// The next character that is in no space and no comment.
    fn peek(&mut self, depth: usize) -> Result<Option<char>> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if self.rest().starts_with(';') {
                self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
            } else if self.rest().starts_with("#|") {
                self.block_comment()?;
            } else if self.rest().starts_with("#;") {
                self.prefixed(2, depth)?;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    fn block_comment(&mut self) -> Result<()> {
        let (start, mut open) = (self.here(), 0);
        loop {
            let (change, width) = match self.text.as_bytes()[self.at..] {
                [b'#', b'|', ..] => (1, 2),
                [b'|', b'#', ..] => (-1, 2),
                [] => return Err(start.error("this comment has no `|#` to end it")),
                _ => (0, 1),
            };
            open += change;
            self.at += width;
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn nested<T>(&mut self, depth: usize, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if depth == MAX_NESTING {
            let message = format!("the text passes the limit on nesting, {MAX_NESTING} levels");
            return Err(self.here().error(message).at_limit());
        }
        deeper(|| inner(self))
    }

    /// What follows a prefix of so many bytes.
    fn prefixed(&mut self, width: usize, depth: usize) -> Result<Sexp> {
        self.nested(depth, |this| {
            this.at += width;
            let prefix = this.since(this.at - width);
            match this.peek(depth + 1)? {
                Some(next) if !is_closing(next) => this.sexp(depth + 1),
                _ => Err(prefix.error(format!("nothing follows `{}`", &this.text[prefix.range()]))),
            }
        })
    }

    fn sexp(&mut self, depth: usize) -> Result<Sexp> {
        let (start, first) = (self.at, self.here());
        let kind = match self.text.as_bytes()[start] {
            b'(' => self.nested(depth, |this| this.list(')', depth))?,
            b'[' => self.nested(depth, |this| this.list(']', depth))?,
            b'{' => self.nested(depth, |this| this.list('}', depth))?,
            prefix @ (b'\'' | b',') => {
                let name = if prefix == b',' { "unquote" } else { "quote" };
                let head = Sexp { span: first, kind: Kind::Word(name.into()) };
                Kind::List([head, self.prefixed(1, depth)?].into())
            }
            b'"' => self.string()?,
            _ => self.atom()?,
        };
        Ok(Sexp { span: self.since(start), kind })
    }

    fn list(&mut self, closing: char, depth: usize) -> Result<Kind> {
        let (opening, mut items) = (self.here(), Vec::new());
        self.at += 1;
        loop {
            match self.peek(depth + 1)? {
                None => return Err(opening.error(format!("this has no `{closing}` to close it"))),
                Some(next) if next == closing => break,
                Some(next) if is_closing(next) => {
                    return Err(self.here().error(format!("expected `{closing}`, found `{next}`")));
                }
                Some(_) => items.push(self.sexp(depth + 1)?),
            }
        }
        self.at += 1;
        Ok(Kind::List(items.into()))
    }

    fn string(&mut self) -> Result<Kind> {
        let mut is_escaped = true;
        let end = self.rest().find(|c| {
            let was_escaped = is_escaped;
            is_escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        });
        let end = end.ok_or_else(|| self.here().error("this string has no `\"` to end it"))?;
        let word = self.rest()[..=end].replace("\r\n", "\n").replace('\r', "\n");
        self.at += end + 1;
        Ok(Kind::Word(word.into()))
    }

    fn atom(&mut self) -> Result<Kind> {
        let ends = |c: char| c.is_whitespace() || "()[]{}\";,".contains(c);
        let (start, rest) = (self.at, self.rest());
        let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
        self.at += word.len();
        let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
        match word {
            "#t" | "#true" => Ok(Kind::Boolean(true)),
            "#f" | "#false" => Ok(Kind::Boolean(false)),
            _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                let too_large = |_| self.since(start).error("this integer needs over 64 bits");
                word.parse().map(Kind::Integer).map_err(too_large)
            }
            _ if word.contains(char::is_control) => {
                Err(self.since(start).error("a name cannot hold a control character"))
            }
            _ => Ok(Kind::Word(word.into())),
        }
    }
}
