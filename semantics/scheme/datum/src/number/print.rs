//! Numbers as text. A float gets the fewest digits that read back as itself.

use std::fmt::{self, Write};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::Number::{self, Big, Complex, Float, Int, Ratio};
use super::error::check_radix;
use super::rational::nearest;
use super::{Result, work};

impl Number {
    /// `number->string`, in a radix from 2 to 36. Only radix 10 uses an exponent.
    pub fn to_string_radix(&self, radix: u32) -> Result<String> {
        check_radix(radix)?;
        Ok(InRadix(self, radix).to_string())
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Int(n) => n.fmt(f),
            _ => InRadix(self, 10).fmt(f),
        }
    }
}

struct InRadix<'a>(&'a Number, u32);

impl fmt::Display for InRadix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        work::count(self.0.heap_bits());
        let radix = self.1;
        let digits = |n: &BigInt| n.to_str_radix(radix);
        match self.0 {
            Int(n) if radix == 10 => write!(f, "{n}"),
            Int(n) => f.write_str(&digits(&(*n).into())),
            Big(n) => f.write_str(&digits(n)),
            Ratio(q) => write!(f, "{}/{}", digits(q.numer()), digits(q.denom())),
            Float(x) => float(f, *x, radix),
            Complex(z) => {
                float(f, z.re, radix)?;
                if z.im.is_finite() && z.im.is_sign_positive() {
                    f.write_char('+')?;
                }
                float(f, z.im, radix)?;
                f.write_char('i')
            }
        }
    }
}

fn float(f: &mut fmt::Formatter<'_>, x: f64, radix: u32) -> fmt::Result {
    if x.is_nan() {
        return f.write_str("+nan.0");
    }
    if x.is_infinite() {
        return f.write_str(if x > 0.0 { "+inf.0" } else { "-inf.0" });
    }
    if x.is_sign_negative() {
        f.write_char('-')?;
    }
    if radix == 10 { decimal(f, x.abs()) } else { positional(f, x.abs(), radix) }
}

/// Uses an exponent where Guile does: below a thousandth, and from ten million on if more than
/// three zeros would pad the digits.
fn decimal(f: &mut fmt::Formatter<'_>, x: f64) -> fmt::Result {
    let scientific = shortest(x);
    let (mantissa, exponent) = scientific.split_once('e').ok_or(fmt::Error)?;
    let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
    let digits = mantissa.replace('.', "");
    let padding = exponent + 1 - digits.len() as i32;
    if exponent < -3 || (exponent >= 7 && padding > 3) {
        write!(f, "{mantissa}{}e{exponent}", if digits.len() == 1 { ".0" } else { "" })
    } else if exponent < 0 {
        write!(f, "0.{}{digits}", "0".repeat((-1 - exponent) as usize))
    } else if padding >= 0 {
        write!(f, "{digits}{}.0", "0".repeat(padding as usize))
    } else {
        let (whole, places) = digits.split_at(exponent as usize + 1);
        write!(f, "{whole}.{places}")
    }
}

/// The fewest digits that read back, with an exponent. Where two last digits are equally near,
/// which only a full-length number allows, Rust takes the higher and Guile the even one.
fn shortest(x: f64) -> String {
    let text = format!("{x:e}");
    match text.find('e') {
        Some(length @ 17..) => {
            let even = format!("{x:.0$e}", length - 2);
            if even.parse() == Ok(x) { even } else { text }
        }
        _ => text,
    }
}

fn positional(f: &mut fmt::Formatter<'_>, x: f64, radix: u32) -> fmt::Result {
    let exact = BigRational::from_float(x).ok_or(fmt::Error)?;
    let mut scale = BigInt::one();
    let mut places = 0;
    loop {
        scale *= radix;
        places += 1;
        let scaled = nearest(&(exact.numer() * &scale), exact.denom());
        if BigRational::new_raw(scaled.clone(), scale.clone()).to_f64() == Some(x) {
            let digits = format!("{:0>1$}", scaled.to_str_radix(radix), places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            return write!(f, "{whole}.{fraction}");
        }
    }
}
