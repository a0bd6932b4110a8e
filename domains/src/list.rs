//! Lists with a length.

use aam_monads::{Lattice, Tracer};

use crate::{Comparison, Numeric, Operation, Overflow, Trace, Truths};

/// A set of lists: the join of all their elements, and their lengths, in any [`Numeric`].
///
/// Indices count from 0. An operation that can be out of bounds says so, and its results are those of
/// the cases that are in bounds. It forgets the order of the elements, so it is for analyses alone: a
/// [`Sequence`](crate::Sequence) or a [`Dictionary`](crate::Dictionary) serves a concrete run too.
///
/// ```
/// # use aam_domains::*;
/// let mut list: List<Interval, Interval> = [Interval::of(3), Interval::of(5)].into_iter().collect();
/// list.push(&Interval::of(4));
/// let found = list.get(&Interval::from(0..=2));
/// assert_eq!((found.value, found.in_bounds), (Interval::from(3..=5), Truths::of(true)));
/// assert_eq!(list.get(&Interval::from(0..=3)).in_bounds, Truths::ANY);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct List<V, N> {
    /// It is bottom if no list has an element.
    elements: V,
    /// Widening can add negative numbers, which stand for no list.
    length: N,
}

/// What a read of a [`List`] finds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element<V> {
    /// The values that it can give.
    pub value: V,
    /// Whether the element can be there, and whether it can be missing.
    pub in_bounds: Truths,
}

fn at_least<N: Numeric>(numbers: &N, least: i64) -> N {
    numbers.refine(Comparison::GreaterOrEqual, &N::of(least))
}

fn sum<N: Numeric>(a: &N, b: &N) -> N {
    a.apply(Operation::Add, b, Overflow::Unbounded).value
}

impl<V: Lattice, N: Numeric> List<V, N> {
    /// Just the list with no elements.
    pub fn empty() -> Self {
        List { elements: V::default(), length: N::of(0) }
    }

    /// The lists that have one of these lengths, and whose elements are in `elements`.
    pub fn new(elements: V, length: &N) -> Self {
        let length = at_least(length, 0);
        if !elements.leq(&V::default()) && !at_least(&length, 1).is_empty() {
            List { elements, length }
        } else if length.contains(0) {
            List::empty()
        } else {
            List::default()
        }
    }

    /// The join of all elements.
    #[inline]
    pub fn elements(&self) -> &V {
        &self.elements
    }

    /// The lengths.
    pub fn length(&self) -> N {
        at_least(&self.length, 0)
    }

    /// Keeps the lists of whose length the comparison can hold, with a member of `other` on its right.
    pub fn refine_length(&self, comparison: Comparison, other: &N) -> Self {
        List::new(self.elements.clone(), &self.length.refine(comparison, other))
    }

    /// Whether an index can be within a list, and whether it can be outside.
    pub fn in_bounds(&self, index: &N) -> Truths {
        let length = self.length();
        if length.is_empty() {
            return Truths::default();
        }
        let is_negative = index.compare(Comparison::Less, &N::of(0));
        let is_before_end = at_least(index, 0).compare(Comparison::Less, &length);
        is_before_end | Truths::new(false, is_negative.contains(true))
    }

    /// Reads the element at an index.
    pub fn get(&self, index: &N) -> Element<V> {
        let in_bounds = self.in_bounds(index);
        let value = if in_bounds.contains(true) { self.elements.clone() } else { V::default() };
        Element { value, in_bounds }
    }

    /// Writes the element at an index, and says whether that was in bounds. Only the lists that are
    /// long enough remain. The write replaces the old value if each has just one element.
    pub fn set(&mut self, index: &N, value: &V) -> Truths {
        let in_bounds = self.in_bounds(index);
        let length = self.length.refine(Comparison::Greater, &at_least(index, 0));
        let mut elements = value.clone();
        if length.constant() != Some(1) {
            elements.join(&self.elements);
        }
        *self = List::new(elements, &length);
        in_bounds
    }

    /// Adds an element at the end.
    pub fn push(&mut self, value: &V) {
        *self = self.concat(&List::new(value.clone(), &N::of(1)));
    }

    /// Takes the last element. Only the lists that had one remain.
    pub fn pop(&mut self) -> Element<V> {
        let last = self.get(&N::of(0));
        *self = List::new(self.elements.clone(), &sum(&at_least(&self.length, 1), &N::of(-1)));
        last
    }

    /// A list of this set, followed by one of the other.
    pub fn concat(&self, other: &Self) -> Self {
        let mut elements = self.elements.clone();
        elements.join(&other.elements);
        List::new(elements, &sum(&self.length(), &other.length()))
    }
}

impl<V: Lattice, N: Numeric> FromIterator<V> for List<V, N> {
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let (mut elements, mut length) = (V::default(), 0);
        for value in values {
            elements.join(&value);
            length += 1;
        }
        List::new(elements, &N::of(length))
    }
}

impl<V: Lattice, N: Numeric> Lattice for List<V, N> {
    const FINITE_HEIGHT: bool = V::FINITE_HEIGHT && N::FINITE_HEIGHT;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.elements.join(&other.elements) | self.length.join(&other.length)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.elements.widen(&other.elements) | self.length.widen(&other.length)
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.elements.leq(&other.elements) && self.length.leq(&other.length)
    }

    fn coarsened(&self) -> Option<Self> {
        let (elements, length) = (self.elements.clone(), self.length.clone()).coarsened()?;
        Some(List { elements, length })
    }
}

impl<V: Trace, N> Trace for List<V, N> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.elements.trace(tracer);
    }
}
