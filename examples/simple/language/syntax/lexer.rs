//! Text to tokens.

use super::{Error, Position};

/// A word, a number or a symbol; or, with no text, the end.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub position: Position,
}

const SYMBOLS: &str = ":= <= >= != < > = + - * / % ^ ( ) [ ] { } , ;";

const KEYWORDS: &str = "acquire and else false for function global if local lock mark not or \
                        print release return spawn true while";

impl Token<'_> {
    pub fn is_name(self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && !KEYWORDS.split(' ').any(|keyword| keyword == self.text)
    }

    pub fn unexpected<T>(self, expected: &str) -> Result<T, Error> {
        self.position.error(match self.text {
            "" => format!("expected {expected}, found the end"),
            text => format!("expected {expected}, found `{text}`"),
        })
    }
}

pub fn tokens(source: &str) -> Result<Vec<Token<'_>>, Error> {
    let mut tokens = Vec::new();
    let mut position = Position { line: 1, column: 1 };
    for (line, mut rest) in (1..).zip(source.lines()) {
        position = Position { line, column: 1 };
        while let Some(first) = rest.chars().next()
            && !rest.starts_with("//")
        {
            let passed = if first.is_whitespace() {
                &rest[..first.len_utf8()]
            } else if let Some(text) = first_token(rest) {
                tokens.push(Token { text, position });
                text
            } else {
                return position.error(format!("unexpected {first:?}"));
            };
            position.column += passed.chars().count();
            rest = &rest[passed.len()..];
        }
    }
    tokens.push(Token { text: "", position });
    Ok(tokens)
}

/// The word, the number or the symbol that starts the text.
fn first_token(text: &str) -> Option<&str> {
    let word_length = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    if word_length > 0 {
        return Some(&text[..word_length]);
    }
    SYMBOLS.split(' ').find(|symbol| text.starts_with(symbol))
}
