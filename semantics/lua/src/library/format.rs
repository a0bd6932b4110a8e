//! `string.format`, on arguments that `library.lua` has already passed through `__tostring`.

use std::ptr;

use super::arguments::{Arguments, Fallible, error};
use crate::value::{Atom, Notation, lossy, unsigned_digits};

/// The most flags and digits that Lua reads in one conversion.
const MAX_MODIFIERS: usize = 20;

pub fn format(arguments: Arguments) -> Fallible<Atom> {
    let template = arguments.bytes(0)?;
    let mut rest = &template[..];
    let mut output = Vec::new();
    let mut index = 0;
    while let Some((text, conversion)) = Conversion::next(&mut rest) {
        arguments.append(&mut output, text)?;
        if conversion.is_percent() {
            output.push(b'%');
        } else {
            index += 1;
            arguments.append(&mut output, &conversion.convert(arguments, index)?)?;
        }
    }
    arguments.append(&mut output, rest)?;
    Ok(Atom::string(output))
}

/// `format.letter(template, number)` is the letter of the conversion with this number, or is empty.
pub fn letter(arguments: Arguments) -> Fallible<Atom> {
    let template = arguments.bytes(0).unwrap_or_default();
    let mut rest = &template[..];
    let conversions = std::iter::from_fn(|| Some(Conversion::next(&mut rest)?.1));
    let index = (arguments.int(1)? as usize).wrapping_sub(1);
    let found = conversions.filter(|conversion| !conversion.is_percent()).nth(index);
    Ok(Atom::string(found.map(|conversion| conversion.letter).as_slice()))
}

/// What follows a `%`, such as `-8.3f`.
struct Conversion<'a> {
    /// All that stands before the letter.
    modifiers: &'a [u8],
    /// Zero, at the end of the template.
    letter: u8,
}

impl<'a> Conversion<'a> {
    /// Takes the next conversion from `rest`, and the text before it.
    fn next(rest: &mut &'a [u8]) -> Option<(&'a [u8], Self)> {
        let text = &rest[..rest.iter().position(|&byte| byte == b'%')?];
        *rest = &rest[text.len() + 1..];
        let modifiers = take_while(rest, usize::MAX, |byte| b"-+ #.0123456789".contains(byte));
        let letter = rest.split_off_first().copied().unwrap_or(0);
        Some((text, Conversion { modifiers, letter }))
    }

    fn is_percent(&self) -> bool {
        self.letter == b'%' && self.modifiers.is_empty()
    }

    fn text(&self) -> String {
        let letter = Some(self.letter).filter(|&letter| letter != 0);
        lossy(&[b"%", self.modifiers, letter.as_slice()].concat())
    }

    fn convert(&self, arguments: Arguments, index: usize) -> Fallible<Vec<u8>> {
        let Some(argument) = arguments.atoms.get(index) else {
            return Err(arguments.bad(index, "no value"));
        };
        if self.modifiers.len() > MAX_MODIFIERS {
            return error("invalid format (too long)");
        }
        // Lua checks the modifiers of some conversions before the argument, and of others after it.
        let mut text = match self.letter {
            b'c' => self.layout("-")?.padded(&[arguments.int(index)? as u8]),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => self.integer(arguments.int(index)?)?,
            b'a' | b'A' => self.layout("-+ #0.")?.float(arguments.float(index)?, b'a'),
            b'e' | b'E' | b'f' | b'g' | b'G' => {
                let float = arguments.float(index)?;
                self.layout("-+ #0.")?.float(float, self.letter.to_ascii_lowercase())
            }
            b'p' => self.layout("-")?.padded(pointer(arguments, argument)?.as_bytes()),
            b'q' if self.modifiers.is_empty() => literal(arguments, index)?,
            b'q' => return error("specifier '%q' cannot have modifiers"),
            b's' => self.string(arguments, index)?,
            _ => return error(format!("invalid conversion '{}' to 'format'", self.text())),
        };
        if self.letter.is_ascii_uppercase() {
            text.make_ascii_uppercase();
        }
        Ok(text)
    }

    /// Reads the modifiers. `allowed` has the flags that the letter takes, and `.` for a precision.
    fn layout(&self, allowed: &str) -> Fallible<Layout<'a>> {
        let is_allowed = |byte: &u8| allowed.as_bytes().contains(byte);
        let rest = &mut { self.modifiers };
        let flags = take_while(rest, usize::MAX, |byte| *byte != b'.' && is_allowed(byte));
        let width = if rest.starts_with(b"0") { 0 } else { take_number(rest) };
        let point = take_while(rest, 1, |byte| *byte == b'.' && is_allowed(byte));
        let precision = (!point.is_empty()).then(|| take_number(rest));
        if !rest.is_empty() {
            return error(format!("invalid conversion specification: '{}'", self.text()));
        }
        Ok(Layout { flags, width, precision })
    }

    fn integer(&self, integer: i64) -> Fallible<Vec<u8>> {
        let (allowed, mut digits) = match self.letter {
            b'd' | b'i' => ("-+ 0.", integer.unsigned_abs().to_string()),
            b'u' => ("-0.", (integer as u64).to_string()),
            b'o' => ("-#0.", format!("{integer:o}")),
            _ => ("-#0.", format!("{integer:x}")),
        };
        let layout = self.layout(allowed)?;
        // The precision is the least number of digits, and zero needs none.
        let least = layout.precision.unwrap_or(1);
        digits = format!("{:0>least$}", digits.trim_start_matches('0'));
        let prefix = match self.letter {
            b'd' | b'i' => layout.sign(integer < 0),
            b'o' if layout.has(b'#') && !digits.starts_with('0') => "0",
            b'x' | b'X' if layout.has(b'#') && integer != 0 => "0x",
            _ => "",
        };
        Ok(layout.number(prefix, &digits, layout.precision.is_none()))
    }

    fn string(&self, arguments: Arguments, index: usize) -> Fallible<Vec<u8>> {
        let argument = &arguments.atoms[index];
        let text = match argument.to_text() {
            Some(text) => text,
            None => format!("{}: {}", argument.type_of(), pointer(arguments, argument)?)
                .as_bytes()
                .into(),
        };
        let is_valid = self.modifiers.is_empty() || !text.contains(&0);
        arguments.require(is_valid, index, "string contains zeros")?;
        let layout = self.layout("-.")?;
        let length = text.len().min(layout.precision.unwrap_or(usize::MAX));
        arguments.reserve(length)?;
        Ok(layout.padded(&text[..length]))
    }
}

struct Layout<'a> {
    flags: &'a [u8],
    width: usize,
    precision: Option<usize>,
}

impl Layout<'_> {
    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn sign(&self, is_negative: bool) -> &'static str {
        if is_negative {
            "-"
        } else if self.has(b'+') {
            "+"
        } else if self.has(b' ') {
            " "
        } else {
            ""
        }
    }

    fn float(&self, float: f64, letter: u8) -> Vec<u8> {
        let mut prefix = self.sign(float.is_sign_negative()).to_owned();
        let precision = self.precision.unwrap_or(6);
        let mut digits = match letter {
            b'a' if float.is_finite() => {
                prefix.push_str("0x");
                hexadecimal(float, self.precision)
            }
            b'e' => unsigned_digits(float, Notation::Scientific, precision),
            b'f' => unsigned_digits(float, Notation::Fixed, precision),
            _ => {
                unsigned_digits(float, Notation::General { keeps_zeros: self.has(b'#') }, precision)
            }
        };
        if self.has(b'#') && float.is_finite() && !digits.contains('.') {
            digits.insert(digits.find(['e', 'p']).unwrap_or(digits.len()), '.');
        }
        self.number(&prefix, &digits, float.is_finite())
    }

    /// The zeros that pad a number go after its sign, or the mark of its base.
    fn number(&self, prefix: &str, digits: &str, takes_zeros: bool) -> Vec<u8> {
        let has_zeros = takes_zeros && self.has(b'0') && !self.has(b'-');
        let least = if has_zeros { self.width.saturating_sub(prefix.len()) } else { 0 };
        self.padded(format!("{prefix}{digits:0>least$}").as_bytes())
    }

    fn padded(&self, text: &[u8]) -> Vec<u8> {
        let spaces = vec![b' '; self.width.saturating_sub(text.len())];
        if self.has(b'-') { [text, &spaces].concat() } else { [&spaces, text].concat() }
    }
}

/// What `%a` writes for a finite float, after its sign and `0x`.
fn hexadecimal(float: f64, precision: Option<usize>) -> String {
    const FRACTION_DIGITS: usize = 13;
    let bits = float.abs().to_bits();
    let (mantissa, exponent) = match (bits >> 52) as i32 {
        _ if bits == 0 => (0, 0),
        0 => (bits, -1022),
        biased => (bits & ((1 << 52) - 1) | 1 << 52, biased - 1023),
    };
    let needed = FRACTION_DIGITS.saturating_sub(mantissa.trailing_zeros() as usize / 4);
    let precision = precision.unwrap_or(needed);
    let kept = precision.min(FRACTION_DIGITS);
    // The mantissa has 53 bits, so a float divides it exactly.
    let rounded = (mantissa as f64 / 16f64.powi((FRACTION_DIGITS - kept) as i32)).round_ties_even();
    let digits = format!("{:01$x}", rounded as u64, kept + 1);
    let (whole, fraction) = digits.split_at(1);
    let point = if precision == 0 { "" } else { "." };
    format!("{whole}{point}{fraction:0<precision$}p{exponent:+}")
}

/// What `%p` writes. Only a run has addresses.
fn pointer(arguments: Arguments, atom: &Atom) -> Fallible<String> {
    let address = match atom {
        Atom::Nil | Atom::Bool(_) | Atom::Int(_) | Atom::Float(_) => return Ok("(null)".into()),
        Atom::Str(_, bytes) => ptr::from_ref(&**bytes).addr(),
        _ => atom.identity().unwrap_or_default().0 as usize,
    };
    arguments.world()?;
    Ok(format!("0x{address:08x}"))
}

/// What `%q` writes: Lua's text for a value.
fn literal(arguments: Arguments, index: usize) -> Fallible<Vec<u8>> {
    let text = match arguments.atoms[index] {
        Atom::Str(_, ref bytes) => return quoted(arguments, bytes),
        Atom::Int(i64::MIN) => "0x8000000000000000".to_owned(),
        Atom::Float(bits) => {
            let float = f64::from_bits(bits);
            let sign = if float.is_sign_negative() { "-" } else { "" };
            if float.is_nan() {
                "(0/0)".to_owned()
            } else if float.is_infinite() {
                format!("{sign}1e9999")
            } else {
                format!("{sign}0x{}", hexadecimal(float, None))
            }
        }
        ref other => match other.to_text() {
            Some(text) => lossy(&text),
            None => return Err(arguments.bad(index, "value has no literal form")),
        },
    };
    Ok(text.into_bytes())
}

fn quoted(arguments: Arguments, bytes: &[u8]) -> Fallible<Vec<u8>> {
    let mut text = vec![b'"'];
    for (index, &byte) in bytes.iter().enumerate() {
        if matches!(byte, b'"' | b'\\' | b'\n') {
            arguments.append(&mut text, &[b'\\', byte])?;
        } else if byte.is_ascii_control() {
            // A digit that follows must not become part of the escape.
            let digits = if bytes.get(index + 1).is_some_and(u8::is_ascii_digit) { 3 } else { 1 };
            arguments.append(&mut text, format!("\\{byte:0digits$}").as_bytes())?;
        } else {
            arguments.append(&mut text, &[byte])?;
        }
    }
    text.push(b'"');
    Ok(text)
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
