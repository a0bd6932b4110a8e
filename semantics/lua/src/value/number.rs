//! Reading, converting and ordering known numbers.

use std::cmp::Ordering;

use super::atom::Atom;
use super::text::lossy;

/// Reads a numeral, as Lua does in a program and in a string.
pub fn parse_number(bytes: &[u8]) -> Option<Atom> {
    let numeral = lossy(bytes.trim_ascii()).to_ascii_lowercase();
    let unsigned = numeral.strip_prefix(['-', '+']).unwrap_or(&numeral);
    if let Some(hexadecimal) = unsigned.strip_prefix("0x") {
        let sign = if numeral.starts_with('-') { -1 } else { 1 };
        return parse_hexadecimal(sign, hexadecimal);
    }
    if let Ok(integer) = numeral.parse() {
        return Some(Atom::Int(integer));
    }
    // Rust reads `inf` and `nan` as floats, and Lua does not.
    if numeral.contains('n') {
        return None;
    }
    numeral.parse().ok().map(Atom::float)
}

/// Reads what follows `0x`, such as `ff` or `1.8p3`.
fn parse_hexadecimal(sign: i64, numeral: &str) -> Option<Atom> {
    let (mantissa, exponent) = numeral.split_once('p').unwrap_or((numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16));
    let digits: Vec<u32> = digits.collect::<Option<_>>()?;
    if digits.is_empty() {
        return None;
    }
    if whole == numeral {
        // A hexadecimal integer that is too long wraps around.
        let integer = digits.iter().fold(0i64, |sum, &digit| sum << 4 | i64::from(digit));
        return Some(Atom::Int(integer.wrapping_mul(sign)));
    }
    let mantissa = digits.iter().fold(0.0, |sum, &digit| sum * 16.0 + f64::from(digit));
    let exponent = f64::from(exponent.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64;
    Some(Atom::float(sign as f64 * mantissa * exponent.exp2()))
}

/// The conversions also read a string as a numeral, as Lua's do. A wildcard converts to nothing.
impl Atom {
    pub fn to_number(&self) -> Option<Atom> {
        match self {
            Atom::Int(_) | Atom::Float(_) => Some(self.clone()),
            Atom::Str(_, bytes) => parse_number(bytes),
            _ => None,
        }
    }

    pub fn to_float(&self) -> Option<f64> {
        match *self {
            Atom::Int(integer) => Some(integer as f64),
            Atom::Float(bits) => Some(f64::from_bits(bits)),
            _ => self.to_number()?.to_float(),
        }
    }

    /// The integer that is exactly equal to it.
    pub fn to_int(&self) -> Option<i64> {
        match *self {
            Atom::Int(integer) => Some(integer),
            Atom::Float(bits) => {
                let float = f64::from_bits(bits);
                if float.fract() == 0.0 { i64::try_from(float as i128).ok() } else { None }
            }
            _ => self.to_number()?.to_int(),
        }
    }

    pub fn is_nan(&self) -> bool {
        matches!(*self, Atom::Float(bits) if f64::from_bits(bits).is_nan())
    }

    /// Lua's order of two known numbers, or of two known strings.
    pub fn compare(&self, other: &Atom) -> Option<Ordering> {
        match (self, other) {
            (Atom::Int(a), Atom::Int(b)) => Some(a.cmp(b)),
            (Atom::Str(_, a), Atom::Str(_, b)) => Some(a.cmp(b)),
            (&Atom::Float(a), &Atom::Float(b)) => f64::from_bits(a).partial_cmp(&f64::from_bits(b)),
            (&Atom::Int(a), &Atom::Float(b)) => compare_exactly(a, f64::from_bits(b)),
            (Atom::Float(_), Atom::Int(_)) => other.compare(self).map(Ordering::reverse),
            _ => None,
        }
    }
}

/// A large integer may round to a float that it does not equal, so a tie is settled on integers.
fn compare_exactly(integer: i64, float: f64) -> Option<Ordering> {
    let rounded = (integer as f64).partial_cmp(&float)?;
    Some(rounded.then(i128::from(integer).cmp(&(float as i128))))
}
