//! Join semilattices.

mod flat;
mod id_map;
mod id_set;
mod marks;
mod words;

use std::collections::BTreeSet;

pub use flat::Flat;
pub use id_map::IdMap;
pub use id_set::IdSet;
pub use marks::Marks;

/// A join semilattice whose bottom is its `Default`.
///
/// `join` must be associative, commutative and idempotent, with bottom as its unit. An analysis
/// converges if every chain of [`widen`](Lattice::widen)s ends.
///
/// The order is not `PartialOrd`, which a type may want for sorting.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lattice",
    label = "this would be joined across branches",
    note = "a cell under `NondetT` or in `FlowT`, and a value in an analysis's store, grow by join",
    note = "implement `Lattice` for it, wrap it in `Flat` or `BTreeSet`, or move its `StateT` above `NondetT`"
)]
pub trait Lattice: Clone + Default {
    /// Becomes the least upper bound of the two, and says whether that changed it.
    fn join(&mut self, other: &Self) -> bool;

    /// Becomes some upper bound of the two, and says whether that changed it. Every join that can
    /// be part of a cycle is made this way. A lattice of unbounded height overrides it.
    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.join(other)
    }

    /// Widens, and if that changes it, gives what it has gained: a value whose join with the old one
    /// is the new one. The less that is, the less work is done again.
    #[inline]
    fn gain(&mut self, other: &Self) -> Option<Self> {
        self.widen(other).then(|| self.clone())
    }

    /// Whether `other` covers this.
    fn leq(&self, other: &Self) -> bool {
        !other.clone().join(self)
    }
}

impl Lattice for () {
    #[inline]
    fn join(&mut self, (): &()) -> bool {
        false
    }
}

impl Lattice for bool {
    #[inline]
    fn join(&mut self, other: &bool) -> bool {
        let changed = *other && !*self;
        *self |= other;
        changed
    }
}

impl<A: Lattice, B: Lattice> Lattice for (A, B) {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.0.join(&other.0) | self.1.join(&other.1)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.0.widen(&other.0) | self.1.widen(&other.1)
    }
}

impl<T: Clone + Ord> Lattice for BTreeSet<T> {
    fn join(&mut self, other: &Self) -> bool {
        let before = self.len();
        self.extend(other.iter().cloned());
        self.len() > before
    }

    fn leq(&self, other: &Self) -> bool {
        self.is_subset(other)
    }
}
