//! Big integers and fractions under the size limit.
//!
//! The operators of `BigRational` are not used: they reduce by a gcd that removes one bit at a
//! time, which takes minutes near the limit, and they compare by recursion.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Number::{self, Big, Complex, Float, Int, Ratio};
use super::gcd::gcd;
use super::{MAX_EXACT_BITS, NumberError, Result, work};

impl Number {
    pub(super) fn integer(n: BigInt) -> Result {
        check_bits(n.bits())?;
        Ok(Number::within_limit(n))
    }

    /// An integer that is known to be within the limit.
    pub(super) fn within_limit(n: BigInt) -> Number {
        n.to_i64().map_or_else(|| Big(Arc::new(n)), Int)
    }

    /// The quotient of two integers that have no common factor, the second of them not zero.
    pub(super) fn coprime(numerator: BigInt, denominator: BigInt) -> Result {
        if denominator.is_negative() {
            return Number::coprime(-numerator, -denominator);
        }
        if denominator.is_one() || numerator.is_zero() {
            return Number::integer(numerator);
        }
        check_bits(numerator.bits().max(denominator.bits()))?;
        Ok(Ratio(Arc::new(BigRational::new_raw(numerator, denominator))))
    }

    pub(super) fn reduced(numerator: &BigInt, denominator: &BigInt) -> Result {
        if denominator.is_zero() {
            return Err(NumberError::DivisionByZero);
        }
        let (numerator, denominator) = cancel(numerator, denominator)?;
        Number::coprime(numerator, denominator)
    }

    pub(super) fn big(&self) -> Result<Cow<'_, BigInt>> {
        work::count(self.heap_bits());
        match self {
            Int(n) => Ok(Cow::Owned((*n).into())),
            Big(n) => Ok(Cow::Borrowed(n)),
            _ => Err(NumberError::NotExactInteger),
        }
    }

    /// The exact value of a rational number, be it a float.
    pub(super) fn fraction(&self) -> Result<Cow<'_, BigRational>> {
        work::count(self.heap_bits());
        match self {
            Int(_) | Big(_) => Ok(Cow::Owned(self.big()?.into_owned().into())),
            Ratio(q) => Ok(Cow::Borrowed(q)),
            Float(x) => BigRational::from_float(*x).map(Cow::Owned).ok_or(NumberError::NotRational),
            Complex(_) => Err(NumberError::NotRational),
        }
    }
}

/// Refuses a result of so many bits if it is too large, and else counts the work of making it.
pub(super) fn check_bits(bits: u64) -> Result<()> {
    if bits > MAX_EXACT_BITS {
        return Err(NumberError::TooLarge);
    }
    work::count(bits);
    Ok(())
}

pub(super) fn product(a: &BigInt, b: &BigInt) -> Result<BigInt> {
    check_bits((a.bits() + b.bits()).saturating_sub(1))?;
    Ok(a * b)
}

pub(super) fn power(base: &BigInt, exponent: u64) -> Result<BigInt> {
    check_bits((log2(base) * exponent as f64) as u64)?;
    Ok(num_traits::Pow::pow(base, exponent))
}

/// The logarithm of the magnitude, which may be beyond the range of a float.
pub(super) fn log2(n: &BigInt) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    (n.magnitude() >> dropped).to_f64().map_or(f64::NAN, f64::log2) + dropped as f64
}

pub(super) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// Only a factor that the denominators share can divide the sum's numerator as well.
pub(super) fn add(a: &BigRational, b: &BigRational) -> Result {
    let shared = gcd(a.denom(), b.denom())?;
    let (only_a, only_b) = (a.denom() / &shared, b.denom() / &shared);
    let unshared = product(&only_a, &only_b)?;
    let sum = product(a.numer(), &only_b)? + product(b.numer(), &only_a)?;
    let (sum, shared) = cancel(&sum, &shared)?;
    Number::coprime(sum, product(&unshared, &shared)?)
}

pub(super) fn multiply(a: &BigRational, b: &BigRational) -> Result {
    if a.denom() == b.denom() {
        return Number::coprime(product(a.numer(), b.numer())?, product(a.denom(), b.denom())?);
    }
    let (above_a, below_b) = cancel(a.numer(), b.denom())?;
    let (above_b, below_a) = cancel(b.numer(), a.denom())?;
    Number::coprime(product(&above_a, &above_b)?, product(&below_a, &below_b)?)
}

fn cancel(a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt)> {
    let common = gcd(a, b)?;
    Ok((a / &common, b / &common))
}

/// The largest integer whose square is at most `n`, which is not negative.
///
/// The root of the upper half of the bits is right in nearly half the bits of the root, and one step
/// of Newton's method doubles that. `BigInt::sqrt` takes every step at full length, which is twenty
/// times as slow near the size limit.
pub(super) fn floor_sqrt(n: &BigInt) -> BigInt {
    if n.bits() < 4096 {
        return n.sqrt();
    }
    let dropped = n.bits() / 4 - 1;
    let estimate = floor_sqrt(&(n >> (2 * dropped))) << dropped;
    // Newton's step never ends below the root, and here it ends at most one above.
    let root: BigInt = (n / &estimate + estimate) >> 1;
    if &root * &root > *n { root - 1 } else { root }
}
