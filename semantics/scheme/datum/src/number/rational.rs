//! Exactness, rounding, and the parts of a fraction.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Number::{self, Complex, Float, Int, Ratio};
use super::{Result, work};

impl Number {
    /// `exact`.
    pub fn to_exact(&self) -> Result {
        match self {
            Float(x) if x.fract() == 0.0 && x.abs() < i64::MAX as f64 => Ok(Int(*x as i64)),
            Complex(z) if z.im == 0.0 => Float(z.re).to_exact(),
            Float(_) | Complex(_) => {
                let (numerator, denominator) = self.fraction()?.into_owned().into_raw();
                Number::coprime(numerator, denominator)
            }
            _ => Ok(self.clone()),
        }
    }

    /// `inexact`.
    #[inline]
    pub fn to_inexact(&self) -> Number {
        if self.is_exact() { Float(self.to_f64()) } else { self.clone() }
    }

    pub(super) fn exact_if(self, exact: bool) -> Number {
        if exact { self } else { self.to_inexact() }
    }

    /// `numerator`.
    pub fn numerator(&self) -> Result {
        Ok(Number::within_limit(self.fraction()?.numer().clone()).exact_if(self.is_exact()))
    }

    /// `denominator`.
    pub fn denominator(&self) -> Result {
        Ok(Number::within_limit(self.fraction()?.denom().clone()).exact_if(self.is_exact()))
    }

    /// `floor`.
    pub fn floor(&self) -> Result {
        self.rounded(f64::floor, BigInt::div_floor)
    }

    /// `ceiling`.
    pub fn ceiling(&self) -> Result {
        self.rounded(f64::ceil, Integer::div_ceil)
    }

    /// `truncate`.
    pub fn truncate(&self) -> Result {
        self.rounded(f64::trunc, |above, below| above / below)
    }

    /// `round`, which takes a half to the even neighbour.
    pub fn round(&self) -> Result {
        self.rounded(f64::round_ties_even, nearest)
    }

    fn rounded(&self, float: fn(f64) -> f64, ratio: fn(&BigInt, &BigInt) -> BigInt) -> Result {
        match self.real()? {
            Float(x) => Ok(Float(float(*x))),
            Ratio(q) => Number::integer(ratio(q.numer(), q.denom())),
            integer => Ok(integer.clone()),
        }
    }

    /// `rationalize`: the simplest fraction that is no further from this number than `tolerance`.
    pub fn rationalize(&self, tolerance: &Number) -> Result {
        let (size, reach) = (self.abs()?, tolerance.abs()?);
        match (size.is_finite(), reach.is_finite()) {
            (true, true) => {}
            (true, false) if !reach.is_nan() => return Ok(Float(0.0)),
            (false, true) => return Ok(self.clone()),
            _ => return Ok(Float(f64::NAN)),
        }
        let (size, reach) = (size.to_exact()?, reach.to_exact()?);
        let (low, high) = (size.subtract(&reach)?, size.add(&reach)?);
        let found = match (low.is_negative(), self.is_negative()) {
            (true, _) => Int(0),
            (false, true) => simplest(&low, &high)?.negate(),
            (false, false) => simplest(&low, &high)?,
        };
        Ok(found.exact_if(self.is_exact() && tolerance.is_exact()))
    }
}

/// The integer nearest to a quotient whose divisor is positive; of two, the even one.
pub(super) fn nearest(above: &BigInt, below: &BigInt) -> BigInt {
    let (floor, rest) = above.div_mod_floor(below);
    let order = (rest * 2u8).cmp(below);
    if order.is_gt() || (order.is_eq() && floor.is_odd()) { floor + 1 } else { floor }
}

/// Follows the continued fractions of two bounds, neither negative, until an integer lies between
/// what is left of them.
fn simplest(low: &Number, high: &Number) -> Result {
    let mut low = low.fraction()?.into_owned().into_raw();
    let mut high = high.fraction()?.into_owned().into_raw();
    let mut previous = (BigInt::zero(), BigInt::one());
    let mut current = (BigInt::one(), BigInt::zero());
    loop {
        work::charge(low.0.bits() + high.0.bits() + current.0.bits())?;
        let (whole, low_rest) = low.0.div_rem(&low.1);
        let high_rest = high.0 - &whole * &high.1;
        let last = low_rest.is_zero() || high_rest >= high.1;
        let term = whole + u8::from(last && !low_rest.is_zero());
        let next = (&term * &current.0 + previous.0, &term * &current.1 + previous.1);
        if last {
            return Number::coprime(next.0, next.1);
        }
        (previous, current) = (current, next);
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
    }
}
