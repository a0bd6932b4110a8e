//! The bytes that a string literal stands for. Each `char` of its text is one byte of the source.

/// The inside of `[[...]]`. It has no escapes, and a line break at its start is left out.
pub fn long_string(text: &str) -> Vec<u8> {
    let text = with_plain_line_breaks(text);
    source_bytes(text.strip_prefix('\n').unwrap_or(&text)).collect()
}

/// The inside of `"..."` or `'...'`, unless an escape is malformed.
pub fn quoted_string(text: &str) -> Option<Vec<u8>> {
    let text = with_plain_line_breaks(text);
    let mut bytes = Vec::new();
    let mut rest = text.as_str();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(source_bytes(plain));
        rest = read_escape(escape, &mut bytes)?;
    }
    bytes.extend(source_bytes(rest));
    Some(bytes)
}

/// Reads what follows a backslash, adds its bytes, and gives the text after it.
fn read_escape<'t>(escape: &'t str, bytes: &mut Vec<u8>) -> Option<&'t str> {
    let (first, rest) = escape.split_at_checked(1)?;
    match first {
        "z" => Some(rest.trim_ascii_start()),
        "x" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            bytes.push(u8::from_str_radix(digits, 16).ok()?);
            Some(rest)
        }
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            bytes.extend(character.to_string().bytes());
            Some(rest)
        }
        _ if first.starts_with(|digit: char| digit.is_ascii_digit()) => {
            let length = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
            let (digits, rest) = escape.split_at(length);
            bytes.push(digits.parse().ok()?);
            Some(rest)
        }
        _ => {
            bytes.push(single_escape(first)?);
            Some(rest)
        }
    }
}

fn single_escape(character: &str) -> Option<u8> {
    match character {
        "a" => Some(0x07),
        "b" => Some(0x08),
        "f" => Some(0x0c),
        "n" | "\n" => Some(b'\n'),
        "r" => Some(b'\r'),
        "t" => Some(b'\t'),
        "v" => Some(0x0b),
        "\\" => Some(b'\\'),
        "\"" => Some(b'"'),
        "'" => Some(b'\''),
        _ => None,
    }
}

fn with_plain_line_breaks(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn source_bytes(text: &str) -> impl Iterator<Item = u8> {
    text.chars().map(|character| character as u8)
}
