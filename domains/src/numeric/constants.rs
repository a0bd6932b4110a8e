//! Known integers.

use std::fmt;

use aam_monads::{Flat, Lattice};

use super::{Comparison, Interval, Numeric, Operation};
use crate::{Set, Trace};

/// Constant propagation: one known integer, or any.
pub type Constant = Set<i64, 1>;

/// The concrete integers, for an interpreter: each operation on two of them gives just its result.
///
/// It has a bottom and a top too, so that it fits in a struct of lattices. Unlike [`Constant`] it is
/// never [coarsened](Lattice::coarsened), so a search on a store for each path stays exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exact(Flat<i64>);

impl Lattice for Exact {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.0.join(&other.0)
    }
}

impl Numeric for Exact {
    fn within(range: Interval) -> Self {
        let other = if range.is_empty() { Flat::Bottom } else { Flat::Top };
        Exact(range.constant().map_or(other, Flat::Exactly))
    }

    fn hull(&self) -> Interval {
        match self.0 {
            Flat::Bottom => Interval::default(),
            Flat::Exactly(number) => Interval::of(number),
            Flat::Top => Interval::any(),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        Self::within(self.hull().meet(&other.hull()))
    }

    #[inline]
    fn of(number: i64) -> Self {
        Exact(Flat::Exactly(number))
    }

    #[inline]
    fn constant(&self) -> Option<i64> {
        if let Flat::Exactly(number) = self.0 { Some(number) } else { None }
    }
}

impl Trace for Exact {}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Constant::within(self.hull()).fmt(f)
    }
}

impl<const N: usize> Numeric for Set<i64, N> {
    fn within(range: Interval) -> Self {
        match range.low().zip(range.high()) {
            Some((low, high)) => (low..=high).take(N + 1).collect(),
            None if range.is_empty() => Set::default(),
            None => Set::any(),
        }
    }

    fn hull(&self) -> Interval {
        match self.known() {
            Some([]) => Interval::default(),
            Some(members) => Interval::from(members[0]..=members[members.len() - 1]),
            None => Interval::any(),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        let Some(members) = self.known() else { return other.clone() };
        members.iter().copied().filter(|member| Set::contains(other, member)).collect()
    }

    fn compute(&self, operation: Operation, other: &Self) -> Self {
        let Some((ours, theirs)) = self.known().zip(other.known()) else {
            return Self::within(self.hull().compute(operation, &other.hull()));
        };
        let results =
            ours.iter().flat_map(|&a| theirs.iter().filter_map(move |&b| operation.on(a, b)));
        results.map(i64::try_from).collect::<Result<_, _>>().unwrap_or_else(|_| Set::any())
    }

    fn clip(&self, range: Interval) -> Interval {
        let Some(members) = self.known() else { return range };
        let mut all = Interval::default();
        for &member in members.iter() {
            all.join(&range.meet(&Interval::of(member)));
        }
        all
    }

    fn refine(&self, comparison: Comparison, other: &Self) -> Self {
        let Some(members) = self.known() else {
            let range = Self::within(Interval::any().refine(comparison, &other.hull()));
            return if comparison == Comparison::Equal { other.clone() } else { range };
        };
        let agrees = |a: &i64| match other.known() {
            Some(theirs) => theirs.iter().any(|b| comparison.holds(a.cmp(b))),
            None => true,
        };
        members.iter().copied().filter(agrees).collect()
    }

    #[inline]
    fn of(number: i64) -> Self {
        Set::of(number)
    }
}
