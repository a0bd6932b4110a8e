//! The store that all states share.

use aam_monads::{Addr, IdSet, Lattice, Table};

use super::{Collect, Slot, StoreLayer};
use crate::machine::Marks;

/// It counts nothing: it is the store of every moment at once, so no update can be strong.
impl<V: Lattice + PartialEq> StoreLayer<V> for Table<Slot<V>> {
    const COLLECT: Collect = Collect::AtTheEnd;

    #[inline]
    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        self.read(addr.0).value()
    }

    #[inline]
    fn init(&mut self, addr: Addr, value: Option<&V>, _: bool) -> bool {
        value.is_some_and(|value| self.update(addr, value))
    }

    #[inline]
    fn update(&mut self, addr: Addr, value: &V) -> bool {
        self.grow(addr.0, |slot| slot.value.widen(value))
    }

    fn copy(&mut self, from: Addr, to: Addr, _: bool) {
        let value = self.read(from.0).value.clone();
        self.update(to, &value);
    }

    fn is_single(&mut self, _: Addr) -> bool {
        false
    }

    #[inline]
    fn stacks(&mut self, addr: Addr) -> IdSet {
        self.read(addr.0).stacks.clone()
    }

    #[inline]
    fn add_stacks(&mut self, addr: Addr, stacks: &IdSet) {
        self.grow(addr.0, |slot| slot.stacks.join(stacks));
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        Table::peek(self, addr.0).map(|slot| (&slot.value, &slot.stacks)).unzip()
    }

    fn retain(&mut self, live: &Marks, _: usize) {
        Table::retain(self, |id| live.contains(id));
    }

    fn size(&self) -> Option<usize> {
        Some(self.values().filter(|slot| **slot != Slot::default()).count())
    }
}
