//! `string.format`, on arguments that `library.lua` has already passed through `__tostring`.

use super::arguments::{Arguments, Failure, Fallible};
use crate::value::{Atom, Notation, unsigned_digits};

pub fn format(arguments: Arguments) -> Fallible<Atom> {
    let template = arguments.bytes(0)?;
    let mut rest = &template[..];
    let mut output = Vec::new();
    let mut index = 0;
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        output.extend(&rest[..percent]);
        rest = &rest[percent + 1..];
        let conversion = Conversion::read(&mut rest);
        if conversion.letter != b'%' {
            index += 1;
        }
        let converted = conversion.convert(arguments, index)?;
        output.extend(conversion.lay_out(converted));
    }
    output.extend(rest);
    Ok(Atom::string(output))
}

/// What follows a `%`, such as `-8.3f`.
struct Conversion<'a> {
    flags: &'a [u8],
    width: usize,
    precision: Option<usize>,
    letter: u8,
}

/// An argument as text. The zeros that pad a number go between its two parts.
struct Converted {
    /// A sign, or the mark of a base.
    prefix: &'static str,
    body: Vec<u8>,
}

impl<'a> Conversion<'a> {
    /// Takes a conversion from the front of `rest`.
    fn read(rest: &mut &'a [u8]) -> Self {
        let flags = take_while(rest, 5, |byte| b"-+ #0".contains(byte));
        let width = take_number(rest);
        let has_precision = !take_while(rest, 1, |byte| *byte == b'.').is_empty();
        let precision = has_precision.then(|| take_number(rest));
        let letter = rest.split_off_first().copied().unwrap_or(0);
        Conversion { flags, width, precision, letter }
    }

    fn has_flag(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn convert(&self, arguments: Arguments, index: usize) -> Fallible<Converted> {
        let digits = self.precision.unwrap_or(1);
        match self.letter.to_ascii_lowercase() {
            b'%' => Ok(Converted { prefix: "", body: vec![b'%'] }),
            b'c' => Ok(Converted { prefix: "", body: vec![arguments.int(index)? as u8] }),
            b'd' | b'i' => {
                let integer = arguments.int(index)?;
                Ok(self.signed(integer < 0, format!("{:0digits$}", integer.unsigned_abs())))
            }
            b'o' => Ok(self.in_base("0", format!("{:0digits$o}", arguments.int(index)?))),
            b'x' => Ok(self.in_base("0x", format!("{:0digits$x}", arguments.int(index)?))),
            b'e' => Ok(self.float(arguments.float(index)?, Notation::Scientific)),
            b'f' => Ok(self.float(arguments.float(index)?, Notation::Fixed)),
            b'g' => {
                let notation = Notation::General { keeps_zeros: self.has_flag(b'#') };
                Ok(self.float(arguments.float(index)?, notation))
            }
            b's' if let Some(text) = arguments.any(index)?.to_text() => {
                let length = text.len().min(self.precision.unwrap_or(usize::MAX));
                Ok(Converted { prefix: "", body: text[..length].to_vec() })
            }
            b'a' | b'p' | b'q' => Err(Failure::Unsupported),
            _ => {
                let letter = char::from(self.letter);
                Err(Failure::Error(format!("invalid conversion '%{letter}' to 'format'")))
            }
        }
    }

    fn float(&self, float: f64, notation: Notation) -> Converted {
        let digits = unsigned_digits(float, notation, self.precision.unwrap_or(6));
        self.signed(float.is_sign_negative(), digits)
    }

    fn signed(&self, is_negative: bool, digits: String) -> Converted {
        let prefix = if is_negative {
            "-"
        } else if self.has_flag(b'+') {
            "+"
        } else if self.has_flag(b' ') {
            " "
        } else {
            ""
        };
        Converted { prefix, body: digits.into_bytes() }
    }

    fn in_base(&self, mark: &'static str, digits: String) -> Converted {
        let prefix = if self.has_flag(b'#') { mark } else { "" };
        Converted { prefix, body: digits.into_bytes() }
    }

    /// Pads the text to the width, and puts it in capitals if the letter is one.
    fn lay_out(&self, Converted { prefix, body }: Converted) -> Vec<u8> {
        let prefix = prefix.as_bytes();
        let padding = |byte| vec![byte; self.width.saturating_sub(prefix.len() + body.len())];
        let mut text = if self.has_flag(b'-') {
            [prefix, &body, &padding(b' ')].concat()
        } else if self.has_flag(b'0') {
            [prefix, &padding(b'0'), &body].concat()
        } else {
            [&padding(b' '), prefix, &body].concat()
        };
        if self.letter.is_ascii_uppercase() {
            text.make_ascii_uppercase();
        }
        text
    }
}

/// Takes up to `most` bytes that pass a test from the front of `rest`.
fn take_while<'a>(rest: &mut &'a [u8], most: usize, test: impl Fn(&u8) -> bool) -> &'a [u8] {
    let length = rest.iter().take(most).take_while(|byte| test(byte)).count();
    let (taken, after) = rest.split_at(length);
    *rest = after;
    taken
}

/// Lua allows two digits in a width or a precision. None at all mean 0.
fn take_number(rest: &mut &[u8]) -> usize {
    let digits = take_while(rest, 2, u8::is_ascii_digit);
    digits.iter().fold(0, |number, digit| 10 * number + usize::from(digit - b'0'))
}
