//! Text from the user's program stays text, wherever it is shown.

/// Whether a terminal would obey the character, or it would reorder the text around it.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// A name or a message, with each unsafe character written as a Scheme escape.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            safe += &format!("\\x{:x};", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}

/// Source text, with one visible character for each unsafe one, so that columns stay as they are.
pub fn visible(source: &str) -> String {
    let picture = |c: char| match c {
        '\t' | '\n' => c,
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(c)).unwrap_or(c),
        _ if is_unsafe(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    source.chars().map(picture).collect()
}

/// Text for an HTML element or a quoted attribute.
pub fn html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// At most so many characters, the last of them an ellipsis if there were more.
pub fn shortened(text: impl IntoIterator<Item = char>, most: usize) -> String {
    let mut chars: Vec<char> = text.into_iter().take(most + 1).collect();
    if chars.len() > most {
        chars.splice(most - 1.., ['…']);
    }
    chars.into_iter().collect()
}
