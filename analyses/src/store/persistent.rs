//! The store of one path, or of one program point.

use std::ops::DerefMut;

use aam_monads::{Addr, Flowing, IdMap, IdSet, Keyed, Lattice};

use super::{Slot, StoreLayer};
use crate::machine::Marks;

pub type Persistent<V> = IdMap<Slot<V>>;

/// A layer that gives each branch its own copy of the store.
pub trait Copied: DerefMut {}

impl<V> Copied for Keyed<Persistent<V>> {}
impl<V> Copied for Flowing<Persistent<V>> {}

/// Changes a slot; the flag says whether it was there. An unchanged store stays shared.
fn change<V: Lattice + Eq>(
    store: &mut Persistent<V>,
    addr: Addr,
    change: impl FnOnce(&mut Slot<V>, bool) -> bool,
) -> bool {
    let old = store.get(addr.0);
    let mut slot = old.cloned().unwrap_or_default();
    let gained = change(&mut slot, old.is_some());
    if old != Some(&slot) {
        store.insert(addr.0, slot);
    }
    gained
}

impl<V: Lattice + Eq, L: Copied<Target = Persistent<V>>> StoreLayer<V> for L {
    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        self.get(addr.0)?.value()
    }

    fn init(&mut self, addr: Addr, value: Option<&V>, counting: bool) -> bool {
        change(self, addr, |slot, present| {
            slot.many = present || !counting;
            value.is_some_and(|value| slot.value.widen(value))
        })
    }

    fn update(&mut self, addr: Addr, value: &V) -> bool {
        change(self, addr, |slot, _| {
            if slot.many {
                return slot.value.widen(value);
            }
            slot.value = value.clone();
            true
        })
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
        change(self, addr, |slot, _| slot.stacks.join(stacks));
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        self.get(addr.0).map(|slot| (&slot.value, &slot.stacks)).unzip()
    }

    fn retain(&mut self, live: &Marks, _: usize) {
        IdMap::retain(self, |id| live.contains(id));
    }
}
