//! From text to tokens.

use super::Parsed;

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub line: usize,
    /// A string has its quotes.
    pub text: &'t str,
}

pub fn tokens(text: &str) -> Parsed<Vec<Token<'_>>> {
    let text = text.trim_start_matches('\u{feff}');
    let mut tokens = Vec::new();
    for (line, line_text) in (1..).zip(text.lines()) {
        let mut rest = line_text.trim_start();
        while !rest.is_empty() && !rest.starts_with("//") {
            let Some(length) = token_length(rest) else {
                return Err(format!("line {line}: the string has no end"));
            };
            tokens.push(Token { line, text: &rest[..length] });
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

/// The length in bytes of the token that starts the text, or `None` if that is an unclosed string.
fn token_length(text: &str) -> Option<usize> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    Some(match first {
        '"' => rest.find('"')? + 2,
        '<' | '>' | '=' | '!' if rest.starts_with('=') => 2,
        _ if is_in_word(first) => text.find(|c| !is_in_word(c)).unwrap_or(text.len()),
        _ => first.len_utf8(),
    })
}
