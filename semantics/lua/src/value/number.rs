//! Reading, converting and ordering known numbers.

use std::cmp::Ordering;

use super::atom::Atom;
use super::float::hexadecimal_float;
use super::text::{lossy, trim_spaces};

/// Reads a numeral, as Lua does in a program and in a string.
pub fn parse_number(bytes: &[u8]) -> Option<Atom> {
    let numeral = lossy(trim_spaces(bytes)).to_ascii_lowercase();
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
    if numeral.contains(['.', 'p']) {
        return Some(Atom::float(sign as f64 * hexadecimal_float(numeral)?));
    }
    // A hexadecimal integer that is too long wraps around.
    let mut integer = None;
    for digit in numeral.chars() {
        integer = Some(integer.unwrap_or(0i64) << 4 | i64::from(digit.to_digit(16)?));
    }
    Some(Atom::Int(integer?.wrapping_mul(sign)))
}

/// C's `ldexp`. The power itself may be too large or too small for a float, so it comes in steps. The
/// odd step is first, so that only the last can round.
pub fn times_power_of_two(float: f64, exponent: i64) -> f64 {
    const STEP: i64 = 900;
    let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
    let exponent = exponent.clamp(-3 * STEP, 3 * STEP);
    let mut product = float * power(exponent % STEP);
    for _ in 0..exponent.abs() / STEP {
        product *= power(STEP * exponent.signum());
    }
    product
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
