//! What the store of a path or a program point holds at one address.

use aam_monads::{IdSet, Lattice};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slot<V> {
    pub value: V,
    pub stacks: IdSet,
    /// Whether the address may stand for more than one cell.
    pub many: bool,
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
