//! Lists whose length may not be known.

use std::rc::Rc;

use aam_monads::{Lattice, Tracer};
use smallvec::SmallVec;

use crate::{Field, Trace};

/// A set of lists, such as the arguments or the results of a call: a value for each of the first
/// places, one for all later places, and a least length. Collect one from its values.
///
/// ```
/// # use aam_domains::*;
/// # use aam_monads::Lattice;
/// let mut lists = Sequence::from_iter([Interval::of(1)]);
/// lists.join(&Sequence::from_iter([Interval::of(2), Interval::of(5)]));
/// assert_eq!(lists.get(0).value, Interval::from(1..=2));
/// assert!(lists.get(1).may_be_absent && lists.known().is_none());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sequence<V>(Option<Rc<Places<V>>>);

/// A last place that may be absent differs from `rest`, so that equal sets look equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Places<V> {
    first: SmallVec<[V; 3]>,
    /// Bottom, if no list is longer than `first`.
    rest: V,
    least: usize,
}

/// Widening lets a sequence grow to so many places.
const MOST_PLACES: usize = 8;

impl<V> Places<V> {
    fn at(&self, index: usize) -> &V {
        self.first.get(index).unwrap_or(&self.rest)
    }
}

impl<V: Lattice + Eq> Sequence<V> {
    #[inline]
    fn new(mut first: SmallVec<[V; 3]>, rest: V, least: usize) -> Self {
        while first.len() > least && first.last() == Some(&rest) {
            first.pop();
        }
        Sequence(Some(Rc::new(Places { first, rest, least })))
    }

    /// The lists of any length whose members are in `value`.
    pub fn any_number_of(value: V) -> Self {
        Sequence::new(SmallVec::new(), value, 0)
    }

    /// The values, if all its lists have one length.
    #[inline]
    pub fn known(&self) -> Option<&[V]> {
        let Places { first, rest, least } = &**self.0.as_ref()?;
        (first.len() == *least && *rest == V::default()).then_some(first)
    }

    /// What is at a place, counted from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Field<V> {
        let Some(places) = &self.0 else { return Field::default() };
        Field { value: places.at(index).clone(), may_be_absent: index >= places.least }
    }

    /// The join of all places.
    pub fn members(&self) -> V {
        let Some(places) = &self.0 else { return V::default() };
        let mut all = places.rest.clone();
        for value in &places.first {
            all.join(value);
        }
        all
    }

    /// The lists without their first `count` members. A shorter list becomes empty.
    pub fn skip(&self, count: usize) -> Self {
        let Some(places) = &self.0 else { return Sequence(None) };
        let first = places.first.iter().skip(count).cloned().collect();
        Sequence::new(first, places.rest.clone(), places.least.saturating_sub(count))
    }

    /// The lists with these values in front.
    pub fn after(&self, values: impl IntoIterator<Item = V>) -> Self {
        let Some(places) = &self.0 else { return Sequence(None) };
        let mut first = SmallVec::from_iter(values);
        let least = first.len() + places.least;
        first.extend(places.first.iter().cloned());
        Sequence::new(first, places.rest.clone(), least)
    }

    fn merge(&mut self, other: &Self, most: usize, merge: fn(&mut V, &V) -> bool) -> bool {
        if other.leq(self) {
            return false;
        }
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else {
            self.clone_from(other);
            return true;
        };
        let length = theirs.first.len().min(most).max(ours.first.len());
        let merged = |index| {
            let mut value = ours.at(index).clone();
            merge(&mut value, theirs.at(index));
            value
        };
        let mut rest = merged(usize::MAX);
        for value in theirs.first.iter().skip(length) {
            merge(&mut rest, value);
        }
        *self =
            Sequence::new((0..length).map(merged).collect(), rest, ours.least.min(theirs.least));
        true
    }
}

impl<V: Lattice + Eq> FromIterator<V> for Sequence<V> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let first = SmallVec::from_iter(values);
        Sequence(Some(Rc::new(Places { least: first.len(), first, rest: V::default() })))
    }
}

impl<V: Lattice + Eq> Lattice for Sequence<V> {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        other.0.is_some() && self.merge(other, usize::MAX, V::join)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        other.0.is_some() && self.merge(other, MOST_PLACES, V::widen)
    }

    fn leq(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return self.0.is_none() };
        let mut places = 0..=ours.first.len().max(theirs.first.len());
        Rc::ptr_eq(ours, theirs)
            || ours.least >= theirs.least
                && places.all(|index| ours.at(index).leq(theirs.at(index)))
    }
}

impl<V: Trace> Trace for Sequence<V> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(places) = &self.0 {
            places.first.iter().chain([&places.rest]).for_each(|value| value.trace(tracer));
        }
    }
}
