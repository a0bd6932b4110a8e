//! A set of Scheme's numbers, in terms of the domains that serve any language.

use aam_analyses::Lattice;
use aam_analyses::domain::{self, Comparison, Interval, Numeric, Operation};
use aam_primitives::{Arithmetic, Relation};

/// What [`Signs`](crate::Signs) and [`Intervals`](crate::Intervals) know of a number: it is exact with
/// one of some signs, or it is inexact, or it is an exact integer in a range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sign {
    pub(super) exact: domain::Sign,
    pub(super) inexact: bool,
    /// The extremes of `i32` are infinite. Every analysis that is chosen at run time has this in each
    /// of its values, so it is kept small.
    range: Option<[i32; 2]>,
}

impl Sign {
    pub(super) fn new(exact: domain::Sign, inexact: bool, integers: Interval) -> Self {
        let bound = |bound: Option<i64>, infinite: i32, outwards: i32| {
            bound.map_or(infinite, |bound| match i32::try_from(bound) {
                Ok(small) if small != !infinite => small,
                _ if (bound < 0) == (infinite < 0) => infinite,
                _ => !infinite + outwards,
            })
        };
        let range = [bound(integers.low(), i32::MIN, -1), bound(integers.high(), i32::MAX, 1)];
        Sign { exact, inexact, range: (!integers.is_empty()).then_some(range) }
    }

    pub(super) fn integers(self) -> Interval {
        match self.range.map(|range| range.map(i64::from)) {
            None => Interval::default(),
            Some([MIN, MAX]) => Interval::any(),
            Some([MIN, high]) => Interval::from(..=high),
            Some([low, MAX]) => Interval::from(low..),
            Some([low, high]) => Interval::from(low..=high),
        }
    }

    #[inline(never)]
    fn merge(&mut self, other: &Sign, merge: fn(&mut Interval, &Interval) -> bool) -> bool {
        let grew = self.exact.join(&other.exact) | self.inexact.join(&other.inexact);
        if other.range.is_none() || other.range == self.range {
            return grew;
        }
        let (before, mut integers) = (self.range, self.integers());
        merge(&mut integers, &other.integers());
        *self = Sign::new(self.exact, self.inexact, integers);
        grew || self.range != before
    }
}

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

impl Lattice for Sign {
    #[inline]
    fn join(&mut self, other: &Sign) -> bool {
        self != other && self.merge(other, Interval::join)
    }

    #[inline]
    fn widen(&mut self, other: &Sign) -> bool {
        self != other && self.merge(other, Interval::widen)
    }

    #[inline]
    fn needs_widening(&self) -> bool {
        self.range.is_some()
    }

    #[inline]
    fn coarsened(&self) -> Option<Sign> {
        self.range?;
        Some(Sign::new(self.exact, self.inexact, self.integers().coarsened()?))
            .filter(|it| it != self)
    }
}

/// The operation on integers; `None` for `/`, which makes fractions.
pub(super) fn operation(op: Arithmetic) -> Option<Operation> {
    Some(match op {
        Arithmetic::Add => Operation::Add,
        Arithmetic::Subtract => Operation::Subtract,
        Arithmetic::Multiply => Operation::Multiply,
        Arithmetic::Min => Operation::Min,
        Arithmetic::Max => Operation::Max,
        Arithmetic::Quotient => Operation::Quotient,
        Arithmetic::Remainder => Operation::Remainder,
        Arithmetic::Modulo => Operation::Modulo,
        _ => return None,
    })
}

/// Whether the relation can hold, and whether it can fail to.
pub(super) fn compare<N: Numeric>(relation: Relation, a: &N, b: &N) -> [bool; 2] {
    let comparison = match relation {
        Relation::Less => Comparison::Less,
        Relation::LessOrEqual => Comparison::LessOrEqual,
        Relation::Equal => Comparison::Equal,
        Relation::GreaterOrEqual => Comparison::GreaterOrEqual,
        Relation::Greater => Comparison::Greater,
    };
    let truths = a.compare(comparison, b);
    [true, false].map(|truth| truths.contains(truth))
}
