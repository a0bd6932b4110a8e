//! The numeric tower.

mod arithmetic;
mod error;
mod exact;
mod gcd;
mod integer;
mod parse;
mod power;
mod print;
mod rational;
mod transcendental;
mod work;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub use error::{MAX_EXACT_BITS, NumberError};

type Result<T = Number> = std::result::Result<T, NumberError>;

/// A Scheme number. `==` and `Hash` are `eqv?`.
///
/// A number has one representation, which is why the boxed variants cannot be built directly.
/// Numbers that are not real are always inexact.
///
/// ```
/// use aam_datum::Number;
///
/// let third = Number::from(2).divide(&Number::from(6))?;
/// assert_eq!(third.to_string(), "1/3");
/// assert_eq!(third.multiply(&Number::from(3))?, Number::Int(1));
/// # Ok::<(), aam_datum::NumberError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Number {
    /// An exact integer that fits a machine word.
    Int(i64),
    /// An inexact real.
    Float(f64),
    /// An exact integer that does not fit a machine word.
    #[non_exhaustive]
    Big(Arc<BigInt>),
    /// A fraction in lowest terms, with a denominator above 1.
    #[non_exhaustive]
    Ratio(Arc<BigRational>),
    /// A number with an inexact imaginary part, which may be zero.
    #[non_exhaustive]
    Complex(Arc<Complex64>),
}

use Number::{Big, Complex, Float, Int, Ratio};

impl Number {
    /// `exact?`.
    #[inline]
    pub fn is_exact(&self) -> bool {
        !matches!(self, Float(_) | Complex(_))
    }

    /// `real?`.
    #[inline]
    pub fn is_real(&self) -> bool {
        !matches!(self, Complex(_))
    }

    /// `rational?`.
    pub fn is_rational(&self) -> bool {
        self.is_real() && self.is_finite()
    }

    /// `integer?`, which holds of `2.0` too.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match self {
            Float(x) => x.fract() == 0.0,
            _ => self.is_exact_integer(),
        }
    }

    /// `exact-integer?`.
    #[inline]
    pub fn is_exact_integer(&self) -> bool {
        matches!(self, Int(_) | Big(_))
    }

    /// `zero?`.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.equals(&Int(0))
    }

    /// `finite?`: whether neither part is an infinity or a NaN.
    pub fn is_finite(&self) -> bool {
        !self.has_inexact_part(|x| !x.is_finite())
    }

    /// `infinite?`: whether either part is an infinity.
    pub fn is_infinite(&self) -> bool {
        self.has_inexact_part(f64::is_infinite)
    }

    /// `nan?`: whether either part is a NaN.
    pub fn is_nan(&self) -> bool {
        self.has_inexact_part(f64::is_nan)
    }

    fn has_inexact_part(&self, test: fn(f64) -> bool) -> bool {
        match self {
            Float(x) => test(*x),
            Complex(z) => test(z.re) || test(z.im),
            _ => false,
        }
    }

    /// The float nearest to the real part.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self {
            Int(n) => *n as f64,
            Float(x) => *x,
            Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Ratio(q) => q.to_f64().unwrap_or(f64::NAN),
            Complex(z) => z.re,
        }
    }

    /// Whether it is exact, and too large or too small for any float to be near it.
    fn is_beyond_floats(&self) -> bool {
        self.heap_bits() > 1000 && !self.to_f64().is_normal()
    }

    /// The nearest float that is finite if the number is, and zero only if the number is.
    fn to_f64_keeping_class(&self) -> f64 {
        match self.is_beyond_floats() {
            true if self.is_negative() => -self.negate().to_f64_keeping_class(),
            true => self.to_f64().clamp(f64::from_bits(1), f64::MAX),
            false => self.to_f64(),
        }
    }

    fn to_complex(&self) -> Complex64 {
        match self {
            Complex(z) => **z,
            _ => self.to_f64().into(),
        }
    }

    fn complex(z: Complex64) -> Number {
        Complex(Arc::new(z))
    }

    /// This reference's part of the bytes that the number holds outside itself, so that a sum over
    /// all references counts them once.
    #[inline]
    pub fn heap_share(&self) -> usize {
        let share = |own: usize, holders: usize| {
            (size_of::<[usize; 2]>() + own + self.heap_bits() as usize / 8) / holders
        };
        match self {
            Int(_) | Float(_) => 0,
            Big(n) => share(size_of::<BigInt>(), Arc::strong_count(n)),
            Ratio(q) => share(size_of::<BigRational>(), Arc::strong_count(q)),
            Complex(z) => share(size_of::<Complex64>(), Arc::strong_count(z)),
        }
    }

    /// The bits of a big integer or of both parts of a fraction; 0 for any other number.
    pub(crate) fn heap_bits(&self) -> u64 {
        match self {
            Big(n) => n.bits(),
            Ratio(q) => q.numer().bits() + q.denom().bits(),
            _ => 0,
        }
    }

    /// The order of two numbers, or `None` if either is a NaN or is not real.
    ///
    /// Nothing is rounded on the way, so the order is transitive across exactness.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            _ => self.compare_mixed(other),
        }
    }

    fn compare_mixed(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Complex(_), _) | (_, Complex(_)) => None,
            (Float(x), Int(n)) if n.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                x.partial_cmp(&(*n as f64))
            }
            (Float(x), _) if !x.is_finite() => x.partial_cmp(&0.0),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Big(a), Int(_)) if a.is_negative() => Some(Ordering::Less),
            (Big(_), Int(_)) => Some(Ordering::Greater),
            (_, Float(_)) | (Int(_), Big(_)) => other.compare(self).map(Ordering::reverse),
            _ => Some(exact::compare(&*self.fraction().ok()?, &*other.fraction().ok()?)),
        }
    }

    /// `=`, which ignores exactness and takes numbers that are not real.
    #[inline]
    pub fn equals(&self, other: &Number) -> bool {
        match self.compare(other) {
            Some(order) => order.is_eq(),
            None => self.equals_by_parts(other),
        }
    }

    fn equals_by_parts(&self, other: &Number) -> bool {
        let same =
            |part: fn(&Number) -> Number| part(self).compare(&part(other)) == Some(Ordering::Equal);
        same(Number::real_part) && same(Number::imaginary_part)
    }
}

/// What `eqv?` sees of a float: the sign of a zero, but not the payload of a NaN.
fn identity(x: f64) -> u64 {
    if x.is_nan() { f64::NAN } else { x }.to_bits()
}

// Fractions go by their parts here, since their own `Eq` and `Hash` recurse as deep as their
// continued fraction is long.
impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Number) -> bool {
        match (self, other) {
            (Int(a), Int(b)) => a == b,
            (Float(a), Float(b)) => identity(*a) == identity(*b),
            (Big(a), Big(b)) => a == b,
            (Ratio(a), Ratio(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Complex(a), Complex(b)) => [a.re, a.im].map(identity) == [b.re, b.im].map(identity),
            _ => false,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Int(n) => n.hash(state),
            Float(x) => identity(*x).hash(state),
            Big(n) => n.hash(state),
            Ratio(q) => (q.numer(), q.denom()).hash(state),
            Complex(z) => [z.re, z.im].map(identity).hash(state),
        }
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(n: i64) -> Self {
        Int(n)
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(x: f64) -> Self {
        Float(x)
    }
}
