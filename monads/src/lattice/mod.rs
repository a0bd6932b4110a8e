//! Join semilattices.

mod flat;
mod id_map;
mod id_set;
mod marks;
mod order;
mod split;
mod trie;
mod words;

use std::collections::BTreeSet;

pub use flat::Flat;
pub use id_map::IdMap;
pub use id_set::IdSet;
pub use marks::Marks;
pub use split::Split;
pub(crate) use words::Word;

/// A join semilattice whose bottom is its `Default`.
///
/// `join` must be associative, commutative and idempotent, with bottom as its unit. An analysis
/// converges if every chain of [`widen`](Lattice::widen)s ends.
///
/// The order is not `PartialOrd`, which a type may want for sorting.
///
/// ```
/// # use aam_analyses::Lattice;
/// /// The most locks that can be held.
/// #[derive(Clone, Default)]
/// struct Most(u8);
///
/// impl Lattice for Most {
///     const FINITE_HEIGHT: bool = true;
///
///     fn join(&mut self, other: &Most) -> bool {
///         let grows = other.0 > self.0;
///         self.0 = self.0.max(other.0);
///         grows
///     }
/// }
///
/// let mut held = Most(1);
/// assert!(held.join(&Most(2)) && Most(1).leq(&held));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lattice",
    label = "this would be joined across branches",
    note = "a cell under `NondetT` or in `FlowT`, and a value in an analysis's store, grow by join",
    note = "implement `Lattice` for it, wrap it in `Flat` or `BTreeSet`, or move its `StateT` above `NondetT`"
)]
pub trait Lattice: Clone + Default {
    /// Whether [`widen`](Lattice::widen) is just `join`, because no chain of joins goes on for ever.
    /// Saying so spares an analysis the work of putting off widening, and of narrowing.
    const FINITE_HEIGHT: bool = false;

    /// Becomes the least upper bound of the two, and says whether that changed it.
    fn join(&mut self, other: &Self) -> bool;

    /// Becomes some upper bound of the two, and says whether that changed it. An analysis joins
    /// first, and widens a value that keeps growing. A lattice of unbounded height overrides it.
    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.join(other)
    }

    /// Whether this value lies where chains of joins can go on for ever. If it does not, a store that
    /// is asked to widen by it just joins, which is quicker.
    #[inline]
    fn needs_widening(&self) -> bool {
        !Self::FINITE_HEIGHT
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

    /// A value above this one, from some finite set of values; `None` if this one is in that set.
    ///
    /// A store for each path may never join two turns of a loop, so widening cannot end it. It
    /// coarsens what is written to an address that has had many values. By default all values are
    /// kept as they are, and such an analysis ends only if it meets finitely many.
    #[inline]
    fn coarsened(&self) -> Option<Self> {
        None
    }

    /// This value, less any parts that `known` covers. Narrowing keeps just those parts of a loop's
    /// store that the loop changes.
    fn beyond(&self, known: &Self) -> Self {
        if self.leq(known) { Self::default() } else { self.clone() }
    }
}

impl Lattice for () {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, (): &()) -> bool {
        false
    }
}

impl Lattice for bool {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &bool) -> bool {
        let changed = *other && !*self;
        *self |= other;
        changed
    }
}

impl<A: Lattice, B: Lattice> Lattice for (A, B) {
    const FINITE_HEIGHT: bool = A::FINITE_HEIGHT && B::FINITE_HEIGHT;

    #[inline(always)]
    fn join(&mut self, other: &Self) -> bool {
        self.0.join(&other.0) | self.1.join(&other.1)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.0.widen(&other.0) | self.1.widen(&other.1)
    }

    #[inline]
    fn needs_widening(&self) -> bool {
        self.0.needs_widening() || self.1.needs_widening()
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0) && self.1.leq(&other.1)
    }

    fn coarsened(&self) -> Option<Self> {
        match (self.0.coarsened(), self.1.coarsened()) {
            (None, None) => None,
            (a, b) => {
                Some((a.unwrap_or_else(|| self.0.clone()), b.unwrap_or_else(|| self.1.clone())))
            }
        }
    }
}

/// The lattice `A`, lifted over a new bottom.
impl<A: Lattice> Lattice for Option<A> {
    const FINITE_HEIGHT: bool = A::FINITE_HEIGHT;

    fn join(&mut self, other: &Self) -> bool {
        other.as_ref().is_some_and(|more| self.is_none() | self.get_or_insert_default().join(more))
    }

    fn widen(&mut self, other: &Self) -> bool {
        match (self.as_mut(), other) {
            (Some(value), Some(more)) => value.widen(more),
            _ => self.join(other),
        }
    }

    fn coarsened(&self) -> Option<Self> {
        self.as_ref()?.coarsened().map(Some)
    }
}

impl<T: Clone + Ord> Lattice for BTreeSet<T> {
    const FINITE_HEIGHT: bool = true;

    fn join(&mut self, other: &Self) -> bool {
        let grows = !other.is_subset(self);
        if grows {
            self.extend(other.iter().cloned());
        }
        grows
    }

    fn leq(&self, other: &Self) -> bool {
        self.is_subset(other)
    }
}
