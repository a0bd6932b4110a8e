//! The store of one path, or of one program point.

use std::ops::DerefMut;

use aam_monads::{Addr, Flowing, IdMap, IdSet, Keyed, Lattice, Marks};

use super::{Slot, StoreLayer, unless_bottom};

pub type Persistent<V> = IdMap<Slot<V>>;

/// A layer that gives each branch its own copy of the store.
pub trait Copied: DerefMut {}

impl<V> Copied for Keyed<Persistent<V>> {}
impl<V> Copied for Flowing<Persistent<V>> {}

/// Changes a slot; the flag says whether it was there. An unchanged store stays shared.
fn change<V: Lattice + Eq>(
    store: &mut Persistent<V>,
    addr: Addr,
    change: impl FnOnce(&mut Slot<V>, bool),
) {
    let old = store.get(addr.0);
    let mut slot = old.cloned().unwrap_or_default();
    change(&mut slot, old.is_some());
    if old != Some(&slot) {
        store.insert(addr.0, slot);
    }
}

impl<V: Lattice + Eq, L: Copied<Target = Persistent<V>>> StoreLayer<V> for L {
    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        unless_bottom(&self.get(addr.0)?.value)
    }

    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, counting: bool) -> Option<&'a V> {
        change(self, addr, |slot, present| {
            slot.many = present || !counting;
            value.map(|value| slot.value.widen(value));
        });
        value
    }

    fn update<'a>(&'a mut self, addr: Addr, value: &'a V) -> Option<&'a V> {
        change(self, addr, |slot, _| {
            if slot.many {
                slot.value.widen(value);
            } else {
                slot.value = value.clone();
            }
        });
        Some(value)
    }

    fn copy(&mut self, from: Addr, to: Addr, counting: bool) {
        let value = self.fetch(from).cloned();
        self.init(to, value.as_ref(), counting);
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        self.get(addr.0).is_none_or(|slot| !slot.many)
    }

    fn stacks(&mut self, addr: Addr) -> IdSet {
        self.get(addr.0).map(|slot| slot.stacks.clone()).unwrap_or_default()
    }

    fn add_stacks(&mut self, addr: Addr, stacks: &IdSet) {
        change(self, addr, |slot, _| _ = slot.stacks.join(stacks));
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        self.get(addr.0).map(|slot| (&slot.value, &slot.stacks)).unzip()
    }

    fn retain(&mut self, live: &Marks, _: usize) {
        IdMap::retain(self, |id| live.contains(id));
    }
}
