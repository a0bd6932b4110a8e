//! Signs.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

use aam_monads::Lattice;

use super::{Interval, Numeric, Operation};
use crate::Trace;

/// A set of signs: negative, zero and positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sign(u8);

fn bit(sign: Ordering) -> u8 {
    1 << (sign as i8 + 1)
}

fn range(sign: Ordering) -> Interval {
    match sign {
        Less => Interval::from(..0),
        Equal => Interval::of(0),
        Greater => Interval::from(1..),
    }
}

impl Sign {
    /// The signs, each as the order of its integers to zero.
    pub fn iter(self) -> impl Iterator<Item = Ordering> {
        [Less, Equal, Greater].into_iter().filter(move |&sign| self.0 & bit(sign) != 0)
    }
}

impl FromIterator<Ordering> for Sign {
    fn from_iter<I: IntoIterator<Item = Ordering>>(signs: I) -> Self {
        Sign(signs.into_iter().fold(0, |bits, sign| bits | bit(sign)))
    }
}

impl Lattice for Sign {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        let grew = other.0 & !self.0 != 0;
        self.0 |= other.0;
        grew
    }
}

impl Numeric for Sign {
    fn within(interval: Interval) -> Self {
        Sign(7).iter().filter(|&sign| !range(sign).meet(&interval).is_empty()).collect()
    }

    fn hull(&self) -> Interval {
        let mut all = Interval::default();
        for sign in self.iter() {
            all.join(&range(sign));
        }
        all
    }

    fn meet(&self, other: &Self) -> Self {
        Sign(self.0 & other.0)
    }

    /// Each pair of signs is taken by itself, so that two numbers that are not zero have no product
    /// that is.
    fn compute(&self, operation: Operation, other: &Self) -> Self {
        let pairs = self.iter().flat_map(|a| other.iter().map(move |b| (range(a), range(b))));
        pairs.flat_map(|(a, b)| Sign::within(a.compute(operation, &b)).iter()).collect()
    }
}

impl Trace for Sign {}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |sign| ["negative", "zero", "positive"][(sign as i8 + 1) as usize];
        let words: Vec<&str> = self.iter().map(word).collect();
        f.write_str(&if words.is_empty() { "∅".to_owned() } else { words.join(" or ") })
    }
}
