//! Bounded sets.

use std::fmt;

use aam_monads::Lattice;
use smallvec::SmallVec;

use crate::{Trace, Truths};

/// A set of at most `N` known members, or else any `T` at all.
///
/// It is for plain data. A set that has forgotten its members could not keep an address or a closure
/// alive: use [`Objects`](crate::Objects) and [`Closures`](crate::Closures) for those.
///
/// ```
/// # use {aam_domains::Set, aam_monads::Lattice};
/// let mut letters = Set::<char, 2>::from_iter(['a']);
/// letters.join(&Set::from_iter(['b']));
/// assert_eq!(letters.known(), Some(&['a', 'b'][..]));
/// letters.join(&Set::from_iter(['c']));
/// assert_eq!(letters.known(), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<T, const N: usize>(Option<SmallVec<[T; 1]>>);

impl<T, const N: usize> Default for Set<T, N> {
    #[inline]
    fn default() -> Self {
        Set(Some(SmallVec::new()))
    }
}

impl<T: Clone + Ord, const N: usize> Set<T, N> {
    /// Any `T`.
    pub fn any() -> Self {
        Set(None)
    }

    /// Just this.
    #[inline]
    pub fn of(member: T) -> Self {
        Set((N > 0).then(|| SmallVec::from_buf([member])))
    }

    /// The members in order, if they are known.
    #[inline]
    pub fn known(&self) -> Option<&[T]> {
        self.0.as_deref()
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.known().is_some_and(<[T]>::is_empty)
    }

    /// Whether this may be a member.
    pub fn contains(&self, member: &T) -> bool {
        self.known().is_none_or(|members| members.binary_search(member).is_ok())
    }

    /// Whether a member of one set can be equal to a member of the other, and whether it can differ.
    pub fn equals(&self, other: &Self) -> Truths {
        match (self.known(), other.known()) {
            _ if self.is_empty() || other.is_empty() => Truths::default(),
            (Some(ours), Some(theirs)) => {
                let can_differ = ours.len() > 1 || ours != theirs;
                Truths::new(ours.iter().any(|member| other.contains(member)), can_differ)
            }
            _ => Truths::ANY,
        }
    }

    fn insert(&mut self, member: &T) -> bool {
        let Some(members) = &mut self.0 else { return false };
        match members.binary_search(member) {
            Ok(_) => return false,
            Err(place) if members.len() < N => members.insert(place, member.clone()),
            Err(_) => self.0 = None,
        }
        true
    }
}

impl<T: Clone + Ord, const N: usize> FromIterator<T> for Set<T, N> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Set::default();
        for member in members {
            set.insert(&member);
        }
        set
    }
}

impl<T: Clone + Ord, const N: usize> Lattice for Set<T, N> {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        match other.known() {
            Some(members) => members.iter().fold(false, |grew, member| self.insert(member) | grew),
            None => self.0.take().is_some(),
        }
    }

    fn coarsened(&self) -> Option<Self> {
        self.known().is_some_and(|members| !members.is_empty()).then(Set::any)
    }
}

impl<T, const N: usize> Trace for Set<T, N> {}

impl<T: fmt::Debug, const N: usize> fmt::Display for Set<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_deref() {
            None => f.write_str("any"),
            Some([]) => f.write_str("∅"),
            Some([only]) => write!(f, "{only:?}"),
            Some(members) => f.debug_set().entries(members).finish(),
        }
    }
}
