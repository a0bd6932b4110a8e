//! Sets of floating-point numbers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use aam_monads::Lattice;

use crate::{Applied, Comparison, Interval, Numeric, Trace, Truths};

/// The least positive float.
const TINY: f64 = f64::from_bits(1);

/// Within each of these ranges all floats have one sign, and all or none are zero, or infinite.
const CLASSES: [(f64, f64); 6] = [
    (f64::NEG_INFINITY, f64::NEG_INFINITY),
    (f64::MIN, -TINY),
    (-0.0, -0.0),
    (0.0, 0.0),
    (TINY, f64::MAX),
    (f64::INFINITY, f64::INFINITY),
];

const THRESHOLDS: [f64; 8] =
    [f64::NEG_INFINITY, f64::MIN, -1.0, -0.0, 0.0, 1.0, f64::MAX, f64::INFINITY];

/// A range of `f64`s, and whether NaN is possible. Infinities are members like any other, and `-0.0`
/// lies just below `0.0`. All NaNs count as one.
///
/// Its operators cover those of IEEE 754, rounding to nearest. On single numbers they give just the
/// result, so it serves a concrete run too. A bound that keeps moving is widened to the next of
/// ±0, ±1, the largest finite floats and the infinities.
///
/// ```
/// # use aam_domains::*;
/// let divisor = Floats::between(0.0, 4.0);
/// assert_eq!(Floats::of(1.0) / divisor, Floats::between(0.25, f64::INFINITY));
/// assert!((divisor / divisor).may_be_nan());
/// let positive = divisor.refine(Comparison::Greater, &Floats::of(0.0), true);
/// assert!(!(positive / positive).may_be_nan());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Floats {
    /// Neither bound is NaN, and they are in the order of [`f64::total_cmp`].
    range: Option<(f64, f64)>,
    nan: bool,
}

/// Unlike `<=`, it puts `-0.0` below `0.0`.
fn is_at_most(a: f64, b: f64) -> bool {
    a.total_cmp(&b).is_le()
}

fn lesser(a: f64, b: f64) -> f64 {
    if is_at_most(a, b) { a } else { b }
}

fn greater(a: f64, b: f64) -> f64 {
    if is_at_most(a, b) { b } else { a }
}

impl Floats {
    /// Just NaN.
    pub const NAN: Floats = Floats { range: None, nan: true };

    /// Any float, NaN included.
    pub fn any() -> Self {
        Floats { range: Some((f64::NEG_INFINITY, f64::INFINITY)), nan: true }
    }

    /// Just this one.
    #[inline]
    pub fn of(number: f64) -> Self {
        if number.is_nan() {
            Floats::NAN
        } else {
            Floats { range: Some((number, number)), nan: false }
        }
    }

    /// The floats from `low` to `high`, without NaN. If a bound is NaN, it is any float.
    pub fn between(low: f64, high: f64) -> Self {
        if low.is_nan() || high.is_nan() {
            return Floats::any();
        }
        Floats { range: is_at_most(low, high).then_some((low, high)), nan: false }
    }

    /// The floats that are nearest to these integers.
    pub fn of_integers(integers: &impl Numeric) -> Self {
        let hull = integers.hull();
        if hull.is_empty() {
            return Floats::default();
        }
        let low = hull.low().map_or(f64::NEG_INFINITY, |low| low as f64);
        Floats::between(low, hull.high().map_or(f64::INFINITY, |high| high as f64))
    }

    /// The least and the greatest member, apart from NaN.
    #[inline]
    pub fn bounds(&self) -> Option<(f64, f64)> {
        self.range
    }

    /// Whether it has NaN.
    #[inline]
    pub fn may_be_nan(&self) -> bool {
        self.nan
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.range.is_none() && !self.nan
    }

    /// The member, if it has just one.
    #[inline]
    pub fn constant(&self) -> Option<f64> {
        match self.range {
            None => self.nan.then_some(f64::NAN),
            Some((low, high)) => (!self.nan && low.to_bits() == high.to_bits()).then_some(low),
        }
    }

    /// Whether this may be a member.
    pub fn contains(&self, number: f64) -> bool {
        Floats::of(number).leq(self)
    }

    /// The members that both have.
    pub fn meet(&self, other: &Self) -> Self {
        let both = self.range.zip(other.range);
        let range =
            both.and_then(|((a, b), (c, d))| Floats::between(greater(a, c), lesser(b, d)).range);
        Floats { range, nan: self.nan && other.nan }
    }

    /// The magnitudes.
    pub fn abs(&self) -> Self {
        self.map(f64::abs)
    }

    /// The square roots. That of a negative number is NaN.
    pub fn sqrt(&self) -> Self {
        self.map(f64::sqrt)
    }

    /// The members, rounded down.
    pub fn floor(&self) -> Self {
        self.map(f64::floor)
    }

    /// The members, rounded up.
    pub fn ceil(&self) -> Self {
        self.map(f64::ceil)
    }

    /// The results of any function, such as [`f64::powf`]: exact for single numbers, and otherwise any float.
    pub fn apply(&self, other: &Self, function: impl FnOnce(f64, f64) -> f64) -> Self {
        match self.constant().zip(other.constant()) {
            Some((a, b)) => Floats::of(function(a, b)),
            None if self.is_empty() || other.is_empty() => Floats::default(),
            None => Floats::any(),
        }
    }

    /// The members as integers, rounded towards zero. That fails for NaN, and outside `i64`.
    pub fn truncated<N: Numeric>(&self) -> Applied<N> {
        let fitting = Floats::between(i64::MIN as f64, (i64::MAX as f64).next_down());
        let value = match self.meet(&fitting).range {
            Some((low, high)) => N::within(Interval::from(low as i64..=high as i64)),
            None => N::default(),
        };
        Applied { value, may_fail: !self.leq(&fitting) }
    }

    /// Whether the comparison can hold of a member of each set, and whether it can fail. The two zeros
    /// are equal, and of NaN only `NotEqual` holds.
    pub fn compare(&self, comparison: Comparison, other: &Self) -> Truths {
        let can = |outcome| !self.refine(comparison, other, outcome).is_empty();
        Truths::new(can(true), can(false))
    }

    /// Keeps the members for which the comparison can have this outcome, with a member of `other` on its
    /// right. It takes the outcome because, with NaN, `a < b` and `a >= b` can both fail.
    pub fn refine(&self, comparison: Comparison, other: &Self, outcome: bool) -> Self {
        let nan_agrees = outcome == (comparison == Comparison::NotEqual);
        if other.nan && nan_agrees {
            return *self;
        }
        let Some((low, high)) = other.range else { return Floats::default() };
        // A bound that is zero is equal to both zeros.
        let low_end = |bound: f64| if bound == 0.0 { -0.0 } else { bound };
        let high_end = |bound: f64| if bound == 0.0 { 0.0 } else { bound };
        let part = |low, high| self.meet(&Floats::between(low, high));
        let nothing = Floats::default();
        let below = if high == f64::NEG_INFINITY {
            nothing
        } else {
            part(f64::NEG_INFINITY, high.next_down())
        };
        let above = if low == f64::INFINITY { nothing } else { part(low.next_up(), f64::INFINITY) };
        let mut kept = match if outcome { comparison } else { !comparison } {
            Comparison::Less => below,
            Comparison::LessOrEqual => part(f64::NEG_INFINITY, high_end(high)),
            Comparison::Equal => part(low_end(low), high_end(high)),
            Comparison::GreaterOrEqual => part(low_end(low), f64::INFINITY),
            Comparison::Greater => above,
            Comparison::NotEqual => {
                let mut both = below;
                both.join(&above);
                both
            }
        };
        kept.nan = self.nan && nan_agrees;
        kept
    }

    /// The part of its range in each of the [`CLASSES`].
    fn parts(self) -> impl Iterator<Item = (f64, f64)> {
        CLASSES
            .into_iter()
            .filter_map(move |(low, high)| self.meet(&Floats::between(low, high)).range)
    }

    /// Within each class, the function must be monotone or always NaN.
    fn map(&self, function: fn(f64) -> f64) -> Self {
        let mut all = Floats { range: None, nan: self.nan };
        for (low, high) in self.parts() {
            all.join(&Floats::of(function(low)));
            all.join(&Floats::of(function(high)));
        }
        all
    }

    /// Joins the results for each pair of parts. The operation must give NaN for NaN.
    #[inline]
    fn combine(
        self,
        other: Self,
        operation: fn(f64, f64) -> f64,
        on_parts: impl Fn((f64, f64), (f64, f64)) -> Floats,
    ) -> Self {
        if self.is_empty() || other.is_empty() {
            return Floats::default();
        }
        if let Some((a, b)) = self.constant().zip(other.constant()) {
            return Floats::of(operation(a, b));
        }
        let mut all = Floats { range: None, nan: self.nan || other.nan };
        for ours in self.parts() {
            for theirs in other.parts() {
                all.join(&on_parts(ours, theirs));
            }
        }
        all
    }

    /// For each pair of classes, the operation must be monotone in each operand or always NaN.
    #[inline]
    fn monotone(self, other: Self, operation: fn(f64, f64) -> f64) -> Self {
        self.combine(other, operation, |ours, theirs| corners(operation, ours, theirs))
    }

    /// Moves each bound outwards to a threshold.
    fn rounded(&self) -> Self {
        let below = |low| THRESHOLDS.into_iter().rfind(|&limit| is_at_most(limit, low));
        let above = |high| THRESHOLDS.into_iter().find(|&limit| is_at_most(high, limit));
        Floats { range: self.range.and_then(|(low, high)| below(low).zip(above(high))), ..*self }
    }

    fn bits(&self) -> (Option<(u64, u64)>, bool) {
        (self.range.map(|(low, high)| (low.to_bits(), high.to_bits())), self.nan)
    }
}

/// Rounding is monotone too, so the rounded results at the corners bound all the rounded results.
fn corners(operation: fn(f64, f64) -> f64, (a, b): (f64, f64), (c, d): (f64, f64)) -> Floats {
    let mut all = Floats::default();
    for (x, y) in [(a, c), (a, d), (b, c), (b, d)] {
        all.join(&Floats::of(operation(x, y)));
    }
    all
}

/// The remainders of two ranges, each within one class.
fn remainders((a, b): (f64, f64), (c, d): (f64, f64)) -> Floats {
    let dividend = a.abs().max(b.abs());
    let (least, most) = (c.abs().min(d.abs()), c.abs().max(d.abs()));
    // In these cases the result is the dividend, or NaN.
    if dividend < least || dividend.is_infinite() || most == 0.0 {
        return corners(f64::rem, (a, b), (c, d));
    }
    let magnitudes = Floats::between(0.0, dividend.min(most.next_down()));
    if a < 0.0 { -magnitudes } else { magnitudes }
}

impl Add for Floats {
    type Output = Floats;

    #[inline]
    fn add(self, other: Floats) -> Floats {
        self.monotone(other, f64::add)
    }
}

impl Sub for Floats {
    type Output = Floats;

    #[inline]
    fn sub(self, other: Floats) -> Floats {
        self.monotone(other, f64::sub)
    }
}

impl Mul for Floats {
    type Output = Floats;

    #[inline]
    fn mul(self, other: Floats) -> Floats {
        self.monotone(other, f64::mul)
    }
}

impl Div for Floats {
    type Output = Floats;

    #[inline]
    fn div(self, other: Floats) -> Floats {
        self.monotone(other, f64::div)
    }
}

/// The remainder has the sign of the dividend, as that of C's `fmod` has.
impl Rem for Floats {
    type Output = Floats;

    #[inline]
    fn rem(self, other: Floats) -> Floats {
        self.combine(other, f64::rem, remainders)
    }
}

impl Neg for Floats {
    type Output = Floats;

    #[inline]
    fn neg(self) -> Floats {
        Floats { range: self.range.map(|(low, high)| (-high, -low)), ..self }
    }
}

impl Lattice for Floats {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        let old = *self;
        self.nan |= other.nan;
        self.range = match (self.range, other.range) {
            (Some((a, b)), Some((c, d))) => Some((lesser(a, c), greater(b, d))),
            (ours, theirs) => ours.or(theirs),
        };
        *self != old
    }

    fn widen(&mut self, other: &Self) -> bool {
        let mut more = *other;
        if let (Some((a, b)), Some((c, d))) = (self.range, other.range)
            && let Some((low, high)) = other.rounded().range
        {
            let low = if is_at_most(a, c) { a } else { low };
            let high = if is_at_most(d, b) { b } else { high };
            more.range = Some((low, high));
        }
        self.join(&more)
    }

    fn coarsened(&self) -> Option<Self> {
        Some(self.rounded()).filter(|rounded| rounded != self)
    }
}

/// Two sets are equal if they have the same members. For the language's `==`, use [`Floats::compare`].
impl PartialEq for Floats {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Floats {}

impl Hash for Floats {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

impl Trace for Floats {}

impl fmt::Display for Floats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.range {
            None => return f.write_str(if self.nan { "NaN" } else { "∅" }),
            Some((low, high)) if low.to_bits() == high.to_bits() => write!(f, "{low:?}")?,
            Some((low, high)) => write!(f, "[{low:?}, {high:?}]")?,
        }
        if self.nan { f.write_str(" or NaN") } else { Ok(()) }
    }
}
