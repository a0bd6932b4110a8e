//! The flat lattice.

use crate::Lattice;

/// Nothing, one known thing, or anything.
///
/// ```
/// # use aam_analyses::{Flat, Lattice};
/// let mut x = Flat::Exactly(1);
/// assert!(!x.join(&Flat::Exactly(1)));
/// assert!(x.join(&Flat::Exactly(2)));
/// assert_eq!(x, Flat::Top);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Flat<T> {
    /// Nothing yet.
    #[default]
    Bottom,
    /// Just this.
    Exactly(T),
    /// More than one thing.
    Top,
}

impl<T: Clone + Eq> Lattice for Flat<T> {
    const FINITE_HEIGHT: bool = true;

    #[inline(always)]
    fn join(&mut self, other: &Self) -> bool {
        let grows = !other.leq(self);
        if grows {
            self.rise(other);
        }
        grows
    }

    #[inline(always)]
    fn leq(&self, other: &Self) -> bool {
        match (self, other) {
            (Flat::Bottom, _) | (_, Flat::Top) => true,
            (Flat::Exactly(a), Flat::Exactly(b)) => a == b,
            _ => false,
        }
    }
}

impl<T: Clone> Flat<T> {
    fn rise(&mut self, other: &Self) {
        *self = if let Flat::Bottom = self { other.clone() } else { Flat::Top };
    }
}
