//! What an abstract store holds at one address.

use aam_monads::{IdSet, Lattice};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slot<V> {
    pub value: V,
    pub stacks: IdSet,
    /// Whether the address may stand for more than one cell.
    pub many: bool,
}

impl<V: Default + PartialEq> Slot<V> {
    #[inline]
    pub fn value(&self) -> Option<&V> {
        (self.value != V::default()).then_some(&self.value)
    }
}

impl<V: Lattice> Lattice for Slot<V> {
    fn join(&mut self, other: &Self) -> bool {
        self.value.join(&other.value)
            | self.stacks.join(&other.stacks)
            | self.many.join(&other.many)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.value.widen(&other.value)
            | self.stacks.join(&other.stacks)
            | self.many.join(&other.many)
    }
}
