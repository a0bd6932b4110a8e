//! Trigonometry, and the parts of a complex number.

use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex64;

use super::Number::{self, Complex, Float, Int};
use super::Result;

impl Number {
    pub(super) fn lift(&self, real: fn(f64) -> f64, complex: fn(Complex64) -> Complex64) -> Number {
        match self {
            Complex(z) => Number::complex(complex(**z)),
            _ => Float(real(self.to_f64())),
        }
    }

    /// `sin`.
    pub fn sin(&self) -> Number {
        if *self == Int(0) { Int(0) } else { self.lift(f64::sin, Complex64::sin) }
    }

    /// `cos`.
    pub fn cos(&self) -> Number {
        if *self == Int(0) { Int(1) } else { self.lift(f64::cos, Complex64::cos) }
    }

    /// `tan`.
    pub fn tan(&self) -> Number {
        if *self == Int(0) { Int(0) } else { self.lift(f64::tan, Complex64::tan) }
    }

    /// `asin`.
    pub fn asin(&self) -> Number {
        match self.beyond_unit() {
            Some(x) => Number::complex(Complex64::new(FRAC_PI_2, -x.abs().acosh()) * x.signum()),
            None if *self == Int(0) => Int(0),
            None => self.lift(f64::asin, Complex64::asin),
        }
    }

    /// `acos`.
    pub fn acos(&self) -> Number {
        match self.beyond_unit() {
            Some(x) if x > 0.0 => Number::complex(Complex64::new(0.0, x.acosh())),
            Some(x) => Number::complex(Complex64::new(PI, -(-x).acosh())),
            None if *self == Int(1) => Int(0),
            None => self.lift(f64::acos, Complex64::acos),
        }
    }

    /// The value of a real that is the sine of no real.
    fn beyond_unit(&self) -> Option<f64> {
        Some(self.to_f64()).filter(|x| self.is_real() && x.abs() > 1.0)
    }

    /// `atan` of one argument.
    pub fn atan(&self) -> Number {
        if *self == Int(0) { Int(0) } else { self.lift(f64::atan, Complex64::atan) }
    }

    /// `atan` of two arguments: the angle of the point at this height above `x`.
    pub fn atan2(&self, x: &Number) -> Result {
        let both = [self.real()?, x.real()?];
        if both.iter().any(|n| n.is_beyond_floats())
            && both.iter().all(|n| n.is_finite() && !n.is_zero())
        {
            let slope = self.divide(&x.magnitude())?.to_f64();
            return Ok(Float(slope.atan2(if x.is_negative() { -1.0 } else { 1.0 })));
        }
        Ok(Float(self.to_f64_keeping_class().atan2(x.to_f64_keeping_class())))
    }

    /// `make-rectangular`. The result is real only for an exact zero as the imaginary part.
    pub fn rectangular(real: &Number, imaginary: &Number) -> Result {
        Ok(match (real.real()?, imaginary.real()?) {
            (_, Int(0)) => real.clone(),
            _ => Number::complex(Complex64::new(real.to_f64(), imaginary.to_f64())),
        })
    }

    /// `make-polar`. The result is real only if an argument is an exact zero.
    pub fn polar(magnitude: &Number, angle: &Number) -> Result {
        Ok(match (magnitude.real()?, angle.real()?) {
            (Int(0), _) | (_, Int(0)) => magnitude.clone(),
            _ => magnitude.multiply(&Number::complex(Complex64::cis(angle.to_f64())))?,
        })
    }

    /// `real-part`.
    pub fn real_part(&self) -> Number {
        if let Complex(z) = self { Float(z.re) } else { self.clone() }
    }

    /// `imag-part`.
    pub fn imaginary_part(&self) -> Number {
        if let Complex(z) = self { Float(z.im) } else { Int(0) }
    }

    /// `magnitude`.
    pub fn magnitude(&self) -> Number {
        match self {
            Complex(z) => Float(z.norm()),
            Float(x) => Float(x.abs()),
            _ if self.is_negative() => self.negate(),
            _ => self.clone(),
        }
    }

    /// `angle`.
    pub fn angle(&self) -> Number {
        Float(self.to_complex().arg())
    }
}
