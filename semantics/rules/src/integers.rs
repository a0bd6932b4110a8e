//! The built-in integers, as a run and as an analysis know them.

use std::cmp::Ordering;
use std::fmt;

use aam_analyses::{Lattice, ValuesChoice};
use aam_domains::{Comparison, Interval, Numeric, Operation, Overflow, Sign, Truths};

/// The integers with some signs. It is a [`Sign`] that fills a machine word, as each variant of a
/// term must in order to be passed in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Integers(u64);

fn bit(sign: Ordering) -> u64 {
    1 << (sign as i8 + 1)
}

impl Integers {
    fn new(sign: Sign) -> Self {
        Integers(sign.iter().map(bit).sum())
    }

    fn sign(self) -> Sign {
        Sign::any().iter().filter(|&sign| self.0 & bit(sign) != 0).collect()
    }

    pub fn any() -> Self {
        Integers::new(Sign::any())
    }

    /// Those with the sign of one.
    pub fn like(n: i64) -> Self {
        Integers(bit(n.cmp(&0)))
    }

    pub fn contains(self, n: i64) -> bool {
        self.0 & Integers::like(n).0 != 0
    }

    pub fn join(self, other: Self) -> Self {
        Integers(self.0 | other.0)
    }
}

impl fmt::Display for Integers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self == Integers::any() {
            true => f.write_str("#<integer>"),
            false => write!(f, "#<{}>", self.sign()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Exact(i64),
    Among(Integers),
}

impl Number {
    fn sign(self) -> Sign {
        match self {
            Number::Exact(n) => Sign::of(n),
            Number::Among(some) => some.sign(),
        }
    }

    fn hull(self) -> Interval {
        match self {
            Number::Exact(n) => Interval::of(n),
            Number::Among(some) => some.sign().hull(),
        }
    }

    fn with_sign(sign: Sign) -> Number {
        sign.constant().map_or(Number::Among(Integers::new(sign)), Number::Exact)
    }

    pub fn compare(self, comparison: Comparison, other: Number) -> Truths {
        match (self, other, comparison) {
            (Number::Exact(a), Number::Exact(b), _) => Truths::of(comparison.holds(a.cmp(&b))),
            (.., Comparison::Equal) if self.sign().meet(&other.sign()).is_empty() => {
                Truths::of(false)
            }
            _ => self.hull().compare(comparison, &other.hull()),
        }
    }

    /// What is left when it is known to differ from `n`.
    pub fn without(self, n: i64) -> Number {
        match self {
            Number::Among(some) if n == 0 => {
                Number::with_sign(some.sign().refine(Comparison::NotEqual, &Sign::of(0)))
            }
            _ => self,
        }
    }
}

/// How much is kept of what the rules compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    /// Finitely many values. The control of a state is never joined, so no widening could do this.
    Finite(ValuesChoice),
}

/// Under `--values constants`, results up to this size are kept.
const LARGEST_CONSTANT: i128 = 16;

impl Precision {
    /// What is kept of a result. A run keeps nothing that needs over 64 bits.
    pub fn keep(self, n: i128) -> Option<Number> {
        Some(match self {
            Precision::Exact => Number::Exact(n.try_into().ok()?),
            Precision::Finite(ValuesChoice::Constants) if n.abs() <= LARGEST_CONSTANT => {
                Number::Exact(n as i64)
            }
            Precision::Finite(_) => self.keep_sign(Sign::of(n.signum() as i64)),
        })
    }

    fn keep_sign(self, sign: Sign) -> Number {
        match self {
            Precision::Finite(ValuesChoice::Types) => Number::Among(Integers::any()),
            _ => Number::with_sign(sign),
        }
    }

    /// The result if there can be one, and whether the operation can divide by zero.
    pub fn apply(self, operation: Operation, a: Number, b: Number) -> (Option<Number>, bool) {
        if let (Number::Exact(a), Number::Exact(b)) = (a, b) {
            let exact = operation.on(a, b);
            return (exact.and_then(|n| self.keep(n)), exact.is_none());
        }
        let mut all = Sign::default();
        let mut may_fail = false;
        // The hull of the integers that are not zero would have zero in it.
        let parts =
            |n: Number| n.sign().iter().map(move |it| Sign::from_iter([it]).hull().meet(&n.hull()));
        for (a, b) in parts(a).flat_map(|a| parts(b).map(move |b| (a, b))) {
            let applied = a.apply(operation, &b, Overflow::Unbounded);
            all.join(&Sign::within(applied.value));
            may_fail |= applied.may_fail;
        }
        ((!all.is_empty()).then(|| self.keep_sign(all)), may_fail)
    }
}
