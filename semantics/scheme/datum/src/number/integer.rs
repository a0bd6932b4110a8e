//! Operations on integers. Those of number theory take inexact integers too.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::Number::{self, Float, Int};
use super::gcd::gcd;
use super::{NumberError, Result, exact};

impl Number {
    /// `quotient`, which rounds toward zero.
    #[inline]
    pub fn quotient(&self, divisor: &Number) -> Result {
        self.division(divisor, |a, b| a / b, |a, b| Ok(a / b))
    }

    /// `remainder`, which has the sign of the dividend.
    #[inline]
    pub fn remainder(&self, divisor: &Number) -> Result {
        self.division(divisor, |a, b| a % b, |a, b| Ok(a % b))
    }

    /// `floor-quotient`.
    #[inline]
    pub fn floor_quotient(&self, divisor: &Number) -> Result {
        self.division(divisor, i64::div_euclid, |a, b| Ok(a.div_floor(b)))
    }

    /// `modulo`, which has the sign of the divisor.
    #[inline]
    pub fn modulo(&self, divisor: &Number) -> Result {
        self.division(divisor, i64::rem_euclid, |a, b| Ok(a.mod_floor(b)))
    }

    /// `word` sees positive divisors alone, for which nothing overflows and Euclid's rounding is
    /// the floor.
    #[inline]
    fn division(
        &self,
        divisor: &Number,
        word: impl Fn(i64, i64) -> i64,
        big: OnIntegers,
    ) -> Result {
        match (self, divisor) {
            (Int(a), Int(b @ 1..)) => Ok(Int(word(*a, *b))),
            _ if divisor.is_zero() => Err(NumberError::DivisionByZero),
            _ => self.on_integers(divisor, big),
        }
    }

    fn on_integers(&self, other: &Number, operation: OnIntegers) -> Result {
        let (a, b) = (self.exact_integer()?, other.exact_integer()?);
        let result = Number::integer(operation(&*a.big()?, &*b.big()?)?)?;
        Ok(result.exact_if(self.is_exact() && other.is_exact()))
    }

    fn exact_integer(&self) -> Result {
        if self.is_integer() { self.to_exact() } else { Err(NumberError::NotInteger) }
    }

    /// `gcd`.
    pub fn gcd(&self, other: &Number) -> Result {
        match (self, other) {
            (Int(a @ 0..), Int(b @ 0..)) => Ok(Int(a.gcd(b))),
            _ => self.on_integers(other, gcd),
        }
    }

    /// `lcm`.
    pub fn lcm(&self, other: &Number) -> Result {
        self.on_integers(other, |a, b| {
            let common = gcd(a, b)?.max(1.into());
            Ok(exact::product(&(a / common), b)?.abs())
        })
    }

    /// `even?`.
    #[inline]
    pub fn is_even(&self) -> Result<bool> {
        match self {
            Int(n) => Ok(n % 2 == 0),
            _ => Ok(self.exact_integer()?.big()?.is_even()),
        }
    }

    /// The largest integer whose square is at most this exact integer.
    pub fn integer_sqrt(&self) -> Result {
        match self {
            Int(n @ 0..) => Ok(Int(n.isqrt())),
            _ if self.is_negative() => Err(NumberError::Negative),
            _ => Number::integer(exact::floor_sqrt(&*self.big()?)),
        }
    }

    /// `bitwise-and` of exact integers, in two's complement.
    #[inline]
    pub fn bitwise_and(&self, other: &Number) -> Result {
        match (self, other) {
            (Int(a), Int(b)) => Ok(Int(a & b)),
            _ => Number::integer(&*self.big()? & &*other.big()?),
        }
    }

    /// `bitwise-ior` of exact integers.
    #[inline]
    pub fn bitwise_or(&self, other: &Number) -> Result {
        match (self, other) {
            (Int(a), Int(b)) => Ok(Int(a | b)),
            _ => Number::integer(&*self.big()? | &*other.big()?),
        }
    }

    /// `bitwise-xor` of exact integers.
    #[inline]
    pub fn bitwise_xor(&self, other: &Number) -> Result {
        match (self, other) {
            (Int(a), Int(b)) => Ok(Int(a ^ b)),
            _ => Number::integer(&*self.big()? ^ &*other.big()?),
        }
    }

    /// `arithmetic-shift`: to the left by an exact integer, or to the right by a negative one.
    pub fn shift(&self, by: &Number) -> Result {
        match (self, by) {
            (Int(n), Int(by @ -63..=0)) => return Ok(Int(n >> -by)),
            (Int(n), Int(by @ 1..=63)) if (n << by) >> by == *n => return Ok(Int(n << by)),
            _ => {}
        }
        let (n, distance) = (self.big()?, by.big()?.magnitude().to_u64().unwrap_or(u64::MAX));
        if by.is_negative() || self.is_zero() {
            return Number::integer(&*n >> distance.min(n.bits()));
        }
        exact::check_bits(n.bits().saturating_add(distance))?;
        Number::integer(&*n << distance)
    }

    /// `bit-count`: the ones of an exact integer, or the zeros of a negative one.
    pub fn bit_count(&self) -> Result {
        Ok(Int(self.unsigned_bits()?.count_ones() as i64))
    }

    /// `integer-length`: how many bits an exact integer needs beside its sign.
    pub fn integer_length(&self) -> Result {
        Ok(Int(self.unsigned_bits()?.bits() as i64))
    }

    /// The bits that differ from the sign.
    fn unsigned_bits(&self) -> Result<BigUint> {
        let n = self.big()?;
        Ok(if n.is_negative() { !&*n } else { n.into_owned() }.into_parts().1)
    }

    /// `bitwise-not` of an exact integer.
    pub fn bitwise_not(&self) -> Result {
        match self {
            Int(n) => Ok(Int(!n)),
            _ => Number::integer(!&*self.big()?),
        }
    }

    /// A number from zero up to this one, which is left out, drawn evenly from a source of random
    /// words. The bound is a float or a positive exact integer, and the result is of its sort.
    pub fn random_below(&self, mut word: impl FnMut() -> u64) -> Result {
        if let Float(bound) = self {
            let unit = (word() >> (64 - f64::MANTISSA_DIGITS)) as f64 * (f64::EPSILON / 2.0);
            return Ok(Float(unit * bound));
        }
        let bound = self.big()?;
        if !bound.is_positive() {
            return Err(NumberError::NotPositive);
        }
        // Spare digits make the bias of the remainder too small to observe.
        let digits = (0..bound.bits() / 32 + 3).map(|_| (word() >> 32) as u32).collect();
        Number::integer(BigInt::from(BigUint::new(digits)) % &*bound)
    }
}

type OnIntegers = fn(&BigInt, &BigInt) -> Result<BigInt>;
