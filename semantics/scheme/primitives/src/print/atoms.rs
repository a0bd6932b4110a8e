//! Characters, strings, symbols and bytevectors, written so that `read` gives them back.

use std::fmt::{self, Write};

use aam_datum::Number;

const CHARACTER_NAMES: [(char, &str); 9] = [
    ('\0', "null"),
    ('\x07', "alarm"),
    ('\x08', "backspace"),
    ('\t', "tab"),
    ('\n', "newline"),
    ('\r', "return"),
    ('\x1b', "escape"),
    (' ', "space"),
    ('\x7f', "delete"),
];

fn is_invisible(c: char) -> bool {
    c.is_control() || c.is_whitespace() || c == '\u{feff}'
}

pub(super) fn character(c: char, out: &mut dyn Write) -> fmt::Result {
    match CHARACTER_NAMES.iter().find(|(named, _)| *named == c) {
        Some((_, name)) => write!(out, "#\\{name}"),
        None if is_invisible(c) => write!(out, "#\\x{:x}", u32::from(c)),
        None => write!(out, "#\\{c}"),
    }
}

pub(super) fn quoted(
    quote: char,
    chars: impl Iterator<Item = char>,
    out: &mut dyn Write,
) -> fmt::Result {
    out.write_char(quote)?;
    for c in chars {
        match c {
            '\x07' => out.write_str("\\a"),
            '\x08' => out.write_str("\\b"),
            '\t' => out.write_str("\\t"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            _ if c == quote || c == '\\' => write!(out, "\\{c}"),
            _ if c != ' ' && is_invisible(c) => write!(out, "\\x{:x};", u32::from(c)),
            _ => out.write_char(c),
        }?;
    }
    out.write_char(quote)
}

pub(super) fn symbol(name: &str, out: &mut dyn Write) -> fmt::Result {
    let delimits = |c| is_invisible(c) || "()[]{}\"';`,|\\".contains(c);
    let is_number = !matches!(Number::parse(name, 10), Ok(None));
    if is_number || matches!(name, "" | ".") || name.starts_with('#') || name.contains(delimits) {
        return quoted('|', name.chars(), out);
    }
    out.write_str(name)
}

pub(super) fn bytevector(bytes: &[u8], out: &mut dyn Write) -> fmt::Result {
    out.write_str("#u8(")?;
    for (index, byte) in bytes.iter().enumerate() {
        write!(out, "{}{byte}", if index == 0 { "" } else { " " })?;
    }
    out.write_char(')')
}
