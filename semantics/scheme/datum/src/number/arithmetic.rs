//! The four operations and their kin. An inexact operand makes the result inexact.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{Num, Zero};

use super::Number::{self, Big, Complex, Float, Int, Ratio};
use super::{NumberError, Result, exact};

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operation {
    #[inline(always)]
    fn inexact<T: Num>(self, a: T, b: T) -> T {
        match self {
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide => a / b,
        }
    }

    #[inline(always)]
    fn word(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Operation::Add => a.checked_add(b),
            Operation::Subtract => a.checked_sub(b),
            Operation::Multiply => a.checked_mul(b),
            Operation::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
        }
    }

    #[inline(always)]
    fn apply(self, a: &Number, b: &Number) -> Result {
        match (a, b) {
            (Int(x), Int(y)) if let Some(n) = self.word(*x, *y) => Ok(Int(n)),
            (Float(x), Float(y)) => Ok(Float(self.inexact(*x, *y))),
            _ => self.mixed(a, b),
        }
    }

    fn mixed(self, a: &Number, b: &Number) -> Result {
        match (a, b) {
            (_, Int(0)) if self == Operation::Divide => Err(NumberError::DivisionByZero),
            (Int(0), _) if self == Operation::Subtract => Ok(b.negate()),
            _ if a.is_exact() != b.is_exact() && (a.is_beyond_floats() || b.is_beyond_floats()) => {
                self.beyond_floats(a, b)
            }
            (Complex(_), _) | (_, Complex(_)) => Ok(Number::complex(self.complex(a, b))),
            (Float(_), _) | (_, Float(_)) => Ok(Float(self.inexact(a.to_f64(), b.to_f64()))),
            (Ratio(_), _) | (_, Ratio(_)) => self.fractions(a, b),
            _ => self.integers(a, b),
        }
    }

    /// One operand is inexact, and rounding the other would make it an infinity or a zero.
    #[cold]
    fn beyond_floats(self, a: &Number, b: &Number) -> Result {
        let is_sum = matches!(self, Operation::Add | Operation::Subtract);
        let inexact = if a.is_exact() { b } else { a };
        if let Complex(z) = inexact {
            if self == Operation::Divide && a.is_exact() {
                return a.multiply(&Int(1).divide(b)?);
            }
            let part = |x: f64, exact: &Number| match a.is_exact() {
                true => self.mixed(exact, &Float(x)),
                false => self.mixed(&Float(x), exact),
            };
            let exact = if a.is_exact() { a } else { b };
            let imaginary = part(z.im, if is_sum { &Int(0) } else { exact })?;
            return Number::rectangular(&part(z.re, exact)?, &imaginary);
        }
        if inexact.is_finite() && (is_sum || !inexact.is_zero()) {
            return Ok(self.apply(&a.to_exact()?, &b.to_exact()?)?.to_inexact());
        }
        Ok(Float(self.inexact(a.to_f64_keeping_class(), b.to_f64_keeping_class())))
    }

    fn integers(self, a: &Number, b: &Number) -> Result {
        let (a, b) = (&*a.big()?, &*b.big()?);
        match self {
            Operation::Add => Number::integer(a + b),
            Operation::Subtract => Number::integer(a - b),
            Operation::Multiply => Number::integer(exact::product(a, b)?),
            Operation::Divide => Number::reduced(a, b),
        }
    }

    fn fractions(self, a: &Number, b: &Number) -> Result {
        let (a, b) = (&*a.fraction()?, &*b.fraction()?);
        match self {
            Operation::Add => exact::add(a, b),
            Operation::Subtract => exact::add(a, &-b),
            Operation::Multiply => exact::multiply(a, b),
            Operation::Divide => exact::multiply(a, &b.recip()),
        }
    }

    /// A real factor scales each part: its absent imaginary part must not meet an infinity.
    fn complex(self, a: &Number, b: &Number) -> Complex64 {
        let (x, y) = (a.to_complex(), b.to_complex());
        match self {
            Operation::Multiply if a.is_real() => y * x.re,
            Operation::Multiply if b.is_real() => x * y.re,
            Operation::Divide if b.is_real() || y.is_zero() => x / y.re,
            Operation::Divide => divide_complex(x, y),
            _ => self.inexact(x, y),
        }
    }
}

/// Smith's method, which squares neither part of the divisor and so does not overflow early.
fn divide_complex(x: Complex64, y: Complex64) -> Complex64 {
    let turn = |z: Complex64| Complex64::new(z.im, -z.re);
    let (x, y) = if y.re.abs() < y.im.abs() { (turn(x), turn(y)) } else { (x, y) };
    let slope = y.im / y.re;
    Complex64::new(x.re + x.im * slope, x.im - x.re * slope) / (y.re + y.im * slope)
}

impl Number {
    /// `+`.
    #[inline]
    pub fn add(&self, other: &Number) -> Result {
        Operation::Add.apply(self, other)
    }

    /// `-`.
    #[inline]
    pub fn subtract(&self, other: &Number) -> Result {
        Operation::Subtract.apply(self, other)
    }

    /// `*`.
    #[inline]
    pub fn multiply(&self, other: &Number) -> Result {
        Operation::Multiply.apply(self, other)
    }

    /// `/`. An exact zero is refused as a divisor; an inexact one gives an infinity or a NaN.
    #[inline]
    pub fn divide(&self, other: &Number) -> Result {
        Operation::Divide.apply(self, other)
    }

    /// `-` of one argument.
    pub fn negate(&self) -> Number {
        match self {
            Int(n) => n.checked_neg().map_or_else(|| Number::within_limit(-BigInt::from(*n)), Int),
            Float(x) => Float(-x),
            Big(n) => Number::within_limit(-&**n),
            Ratio(q) => Ratio((-&**q).into()),
            Complex(z) => Number::complex(-**z),
        }
    }

    /// `abs`.
    pub fn abs(&self) -> Result {
        Ok(self.real()?.magnitude())
    }

    /// `min`. A NaN wins over any number.
    pub fn min(&self, other: &Number) -> Result {
        self.extreme(other, Ordering::Less)
    }

    /// `max`. A NaN wins over any number.
    pub fn max(&self, other: &Number) -> Result {
        self.extreme(other, Ordering::Greater)
    }

    fn extreme(&self, other: &Number, wanted: Ordering) -> Result {
        let winner = match other.real()?.compare(self.real()?) {
            None => return Ok(Float(f64::NAN)),
            Some(order) if order == wanted => other,
            Some(_) => self,
        };
        Ok(winner.clone().exact_if(self.is_exact() && other.is_exact()))
    }

    pub(super) fn real(&self) -> Result<&Number> {
        if self.is_real() { Ok(self) } else { Err(NumberError::NotReal) }
    }

    pub(super) fn is_negative(&self) -> bool {
        self.compare(&Int(0)) == Some(Ordering::Less)
    }
}
