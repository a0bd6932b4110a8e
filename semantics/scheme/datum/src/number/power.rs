//! Powers, square roots and logarithms, also of exact numbers beyond the range of a float.

use std::f64::consts::{LN_2, PI};

use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::Number::{self, Complex, Float, Int};
use super::{NumberError, Result, exact, work};

impl Number {
    /// `expt`. The result is exact if the base is and the exponent is an exact integer, and for
    /// the exponent 0 of any base but an inexact zero.
    pub fn expt(&self, exponent: &Number) -> Result {
        if exponent.is_exact_integer() {
            let base = if exponent.is_negative() { Int(1).divide(self)? } else { self.clone() };
            return base.natural_power(&exponent.magnitude());
        }
        if self.is_real() && exponent.is_real() && (!self.is_negative() || exponent.is_integer()) {
            let y = exponent.to_f64_keeping_class();
            return Ok(Float(match self.log2_beyond_floats() {
                Some(log) if self.is_negative() && !exponent.is_even()? => -(log * y).exp2(),
                Some(log) => (log * y).exp2(),
                None => self.to_f64().powf(y),
            }));
        }
        if exponent.is_integer() {
            return Ok(self.expt(&exponent.to_exact()?)?.to_inexact());
        }
        match self.is_zero() {
            true if exponent.is_zero() => Ok(Float(1.0)),
            true if exponent.to_f64_keeping_class() > 0.0 => Ok(Float(0.0)),
            true => Err(NumberError::DivisionByZero),
            false => Ok(self.log().multiply(exponent)?.exp()),
        }
    }

    fn natural_power(&self, exponent: &Number) -> Result {
        match (self, exponent) {
            (_, Int(0)) => Ok(Int(1).exact_if(self.is_exact() || !self.is_zero())),
            (Int(-1), _) if exponent.is_even()? => Ok(Int(1)),
            (Int(-1..=1), _) => Ok(self.clone()),
            (Int(base), Int(n @ 0..64)) if let Some(power) = base.checked_pow(*n as u32) => {
                Ok(Int(power))
            }
            (Float(_) | Complex(_), _) => self.power_by_squaring(exponent),
            _ => {
                let n = exponent.big()?.to_u64().ok_or(NumberError::TooLarge)?;
                let base = self.fraction()?;
                Number::coprime(exact::power(base.numer(), n)?, exact::power(base.denom(), n)?)
            }
        }
    }

    /// Unlike `powf`, this keeps the parity of any exponent, and rounds as other Schemes do.
    fn power_by_squaring(&self, exponent: &Number) -> Result {
        let exponent = exponent.big()?;
        let (mut result, mut square) = (Int(1), self.clone());
        for bit in 0..exponent.bits() {
            work::charge(0)?;
            if exponent.bit(bit) {
                result = result.multiply(&square)?;
            }
            square = square.multiply(&square)?;
        }
        Ok(result)
    }

    /// `sqrt`, which is exact for the square of an exact number.
    pub fn sqrt(&self) -> Number {
        match self {
            Complex(z) => Number::complex(z.sqrt()),
            _ if self.is_negative() => {
                Number::complex(Complex64::new(0.0, self.negate().sqrt().to_f64()))
            }
            Float(x) => Float(x.sqrt()),
            Int(n) if n.isqrt().pow(2) == *n => Int(n.isqrt()),
            Int(n) => Float((*n as f64).sqrt()),
            _ => self.big_sqrt().unwrap_or(Float(f64::NAN)),
        }
    }

    fn big_sqrt(&self) -> Result {
        let q = self.fraction()?;
        let (above, below) = (exact::floor_sqrt(q.numer()), exact::floor_sqrt(q.denom()));
        if &above * &above == *q.numer() && &below * &below == *q.denom() {
            return Number::coprime(above, below);
        }
        if self.to_f64().is_normal() {
            return Ok(Float(self.to_f64().sqrt()));
        }
        // Scaled so that the roots, which are cut to integers, have more bits than a float.
        let [above, below] = [q.numer(), q.denom()].map(|part| exact::floor_sqrt(&(part << 128u8)));
        Ok(Float(num_rational::BigRational::new_raw(above, below).to_f64().unwrap_or(f64::NAN)))
    }

    /// `exp`.
    pub fn exp(&self) -> Number {
        self.lift(f64::exp, Complex64::exp)
    }

    /// `log` of one argument: the natural logarithm.
    pub fn log(&self) -> Number {
        if let Complex(z) = self {
            return Number::complex(z.ln());
        }
        let log = self.log2_beyond_floats().map_or_else(|| self.to_f64().abs().ln(), |x| x * LN_2);
        if self.is_negative() { Number::complex(Complex64::new(log, PI)) } else { Float(log) }
    }

    /// The logarithm of the magnitude of an exact number that no float is near to.
    fn log2_beyond_floats(&self) -> Option<f64> {
        if !self.is_beyond_floats() {
            return None;
        }
        let q = self.fraction().ok()?;
        Some(exact::log2(q.numer()) - exact::log2(q.denom()))
    }
}
