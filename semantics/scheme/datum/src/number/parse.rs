//! Text as numbers. The whole syntax is checked before any value is computed.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Number::{self, Float, Int};
use super::error::check_radix;
use super::{NumberError, Result, exact};

const EXPONENT_MARKS: [char; 10] = ['e', 's', 'f', 'd', 'l', 'E', 'S', 'F', 'D', 'L'];

impl Number {
    /// `string->number`: the number that the whole text spells, if it spells one. The radix, from
    /// 2 to 36, yields to a prefix such as `#x`.
    ///
    /// ```
    /// use aam_datum::Number;
    ///
    /// assert_eq!(Number::parse("#xff", 10), Ok(Some(Number::Int(255))));
    /// assert_eq!(Number::parse("1+", 10), Ok(None));
    /// assert!(Number::parse("#e1e999999999", 10).is_err_and(|error| error.is_limit()));
    /// ```
    pub fn parse(text: &str, radix: u32) -> Result<Option<Number>> {
        check_radix(radix)?;
        if let Ok(n) = i64::from_str_radix(text, radix) {
            return Ok(Some(Int(n)));
        }
        let number = prefixes(text, radix).and_then(|(style, body)| style.complex(body));
        match number {
            Some(Err(NumberError::DivisionByZero)) => Ok(None),
            _ => number.transpose(),
        }
    }
}

/// What the prefixes ask for.
#[derive(Clone, Copy)]
struct Style {
    radix: u32,
    exact: Option<bool>,
}

/// A real number as it is written, without its sign.
enum Magnitude<'a> {
    Special(f64),
    Fraction { above: &'a str, below: &'a str },
    Positional { whole: &'a str, places: Option<&'a str>, exponent: Option<i64> },
}

struct Real<'a> {
    negative: bool,
    magnitude: Magnitude<'a>,
}

fn prefixes(mut text: &str, default_radix: u32) -> Option<(Style, &str)> {
    let (mut radix, mut exact) = (None, None);
    while let [b'#', letter, ..] = text.as_bytes() {
        let repeated = match letter.to_ascii_lowercase() {
            b'b' => radix.replace(2).is_some(),
            b'o' => radix.replace(8).is_some(),
            b'd' => radix.replace(10).is_some(),
            b'x' => radix.replace(16).is_some(),
            b'e' => exact.replace(true).is_some(),
            b'i' => exact.replace(false).is_some(),
            _ => return None,
        };
        if repeated {
            return None;
        }
        text = &text[2..];
    }
    Some((Style { radix: radix.unwrap_or(default_radix), exact }, text))
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

impl Style {
    fn complex(self, text: &str) -> Option<Result> {
        if let Some(real) = self.real(text) {
            return Some(self.value(real));
        }
        let (first, second, join): (_, _, fn(&Number, &Number) -> Result) =
            match text.split_once('@') {
                Some((magnitude, angle)) => (magnitude, angle, Number::polar),
                None => {
                    let (real, imaginary) = self.split_parts(text.strip_suffix(['i', 'I'])?)?;
                    (real, imaginary, Number::rectangular)
                }
            };
        let (first, second) = (self.real(first)?, self.real(second)?);
        Some(self.value(first).and_then(|first| join(&first, &self.value(second)?)))
    }

    /// Splits at the sign of the imaginary part, and fills in the digits that may be left out.
    fn split_parts(self, text: &str) -> Option<(&str, &str)> {
        let in_exponent = |at: usize| self.radix == 10 && text[..at].ends_with(EXPONENT_MARKS);
        let (at, _) = text.rmatch_indices(['+', '-']).find(|(at, _)| !in_exponent(*at))?;
        let imaginary = match &text[at..] {
            "+" => "1",
            "-" => "-1",
            digits => digits,
        };
        Some((if at == 0 { "0" } else { &text[..at] }, imaginary))
    }

    fn real(self, text: &str) -> Option<Real<'_>> {
        let (negative, body) = split_sign(text);
        let special = |name: &str| {
            body.len() < text.len() && self.exact != Some(true) && body.eq_ignore_ascii_case(name)
        };
        let magnitude = if special("inf.0") {
            Magnitude::Special(f64::INFINITY)
        } else if special("nan.0") {
            Magnitude::Special(f64::NAN)
        } else if let Some((above, below)) = body.split_once('/') {
            (self.are_digits(above, "") && self.are_digits(below, ""))
                .then_some(Magnitude::Fraction { above, below })?
        } else {
            self.positional(body)?
        };
        Some(Real { negative, magnitude })
    }

    fn positional(self, text: &str) -> Option<Magnitude<'_>> {
        let (mantissa, exponent) = match text.split_once(EXPONENT_MARKS) {
            Some((mantissa, power)) if self.radix == 10 => (mantissa, Some(exponent(power)?)),
            _ => (text, None),
        };
        let (whole, places) =
            mantissa.split_once('.').map_or((mantissa, None), |(a, b)| (a, Some(b)));
        self.are_digits(whole, places.unwrap_or("")).then_some(Magnitude::Positional {
            whole,
            places,
            exponent,
        })
    }

    /// Whether the two texts together are some digits, and then perhaps the `#` with which R5RS
    /// writes a digit that is not known.
    fn are_digits(self, first: &str, second: &str) -> bool {
        let mut chars = first.chars().chain(second.chars()).peekable();
        chars.peek().is_some_and(|c| c.is_digit(self.radix))
            && chars.skip_while(|c| c.is_digit(self.radix)).all(|c| c == '#')
    }

    fn value(self, real: Real) -> Result {
        let magnitude = match real.magnitude {
            Magnitude::Special(x) => Float(x),
            Magnitude::Fraction { above, below } => {
                let exact = self.exact.unwrap_or(!above.ends_with('#') && !below.ends_with('#'));
                Number::reduced(&self.integer(above)?, &self.integer(below)?)?.exact_if(exact)
            }
            Magnitude::Positional { whole, places, exponent } => {
                let plain = places.is_none() && exponent.is_none() && !whole.ends_with('#');
                let places = places.unwrap_or("");
                let scale = exponent.unwrap_or(0) - places.len() as i64;
                self.scaled(&[whole, places].concat(), scale, self.exact.unwrap_or(plain))?
            }
        };
        Ok(if real.negative { magnitude.negate() } else { magnitude })
    }

    /// The digits, times the radix to the power `scale`.
    fn scaled(self, digits: &str, scale: i64, exact: bool) -> Result {
        if !exact && self.radix == 10 {
            let text = format!("{}e{scale}", digits.replace('#', "0"));
            return Ok(Float(text.parse().unwrap_or(f64::NAN)));
        }
        let digits = self.integer(digits)?;
        let scale = if digits.is_zero() { 0 } else { scale };
        let factor = exact::power(&self.radix.into(), scale.unsigned_abs())?;
        let value = match scale {
            0.. => Number::integer(exact::product(&digits, &factor)?)?,
            _ => Number::reduced(&digits, &factor)?,
        };
        Ok(value.exact_if(exact))
    }

    /// Long runs of digits are halved, since taking them one by one is quadratic.
    fn integer(self, digits: &str) -> Result<BigInt> {
        let digits = digits.trim_start_matches('0');
        let least_bits = digits.len().saturating_sub(1) as f64 * f64::from(self.radix).log2();
        exact::check_bits(least_bits as u64)?;
        if digits.len() <= 512 {
            let values = digits.chars().map(|c| c.to_digit(self.radix).unwrap_or(0));
            return Ok(values.fold(BigInt::zero(), |n, digit| n * self.radix + digit));
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        let shift = exact::power(&self.radix.into(), low.len() as u64)?;
        Ok(self.integer(high)? * shift + self.integer(low)?)
    }
}

/// An exponent, cut to a size that is still far beyond every limit.
fn exponent(text: &str) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size = digits.bytes().fold(0, |n, byte| (n * 10 + i64::from(byte - b'0')).min(1 << 48));
    Some(if negative { -size } else { size })
}
