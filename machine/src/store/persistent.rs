//! The store of one path, or of one program point.

use std::ops::DerefMut;

use aam_monads::{Addr, Flowing, IdMap, IdSet, Lattice, Marks, StateId};

use super::{Flags, PointValue, Slot, StoreLayer, or_tell, unless_bottom};

pub type Persistent<V> = IdMap<Slot<V>>;

/// How a value comes into a cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Merge {
    /// It is joined to what is there.
    Weak,
    /// It replaces what is there.
    Strong,
    /// It is the part of what is there that has passed a test.
    Refined,
}

/// A layer that gives each branch its own copy of the store.
pub trait Copied: DerefMut<Target = Persistent<Self::Val>> {
    type Val;

    /// Changes a copy of what an address holds.
    fn merge(&mut self, addr: Addr, merge: Merge, cell: &mut Self::Val, value: &Self::Val);

    /// As [`StoreLayer::source`].
    fn source(&self) -> Option<StateId> {
        None
    }

    /// The store that a state has, if it is kept apart from the state.
    fn at(&self, _state: StateId) -> Option<&Persistent<Self::Val>> {
        None
    }
}

/// The first address at which `more` has something that `known` lacks.
pub fn first_growth<V: PointValue>(known: &Persistent<V>, more: &Persistent<V>) -> Option<Addr> {
    if more.leq(known) {
        return None;
    }
    let mut slots = more.iter();
    let (id, _) = slots.find(|&(id, slot)| known.get(id).is_none_or(|old| !slot.leq(old)))?;
    Some(Addr(id))
}

/// It need not widen here, since it does where a cycle of states closes.
impl<V: Lattice> Copied for Flowing<Persistent<V>> {
    type Val = V;

    #[inline]
    fn merge(&mut self, _: Addr, merge: Merge, cell: &mut V, value: &V) {
        match merge {
            Merge::Weak => {
                cell.join(value);
            }
            Merge::Strong | Merge::Refined => cell.clone_from(value),
        }
    }

    fn source(&self) -> Option<StateId> {
        Flowing::source(self)
    }

    fn at(&self, state: StateId) -> Option<&Persistent<V>> {
        Flowing::at(self, state)
    }
}

/// Changes a slot. A store that this leaves as it was stays shared with its copies.
fn change<V: Lattice + Eq, L: Copied<Val = V>>(
    store: &mut L,
    addr: Addr,
    change: impl FnOnce(&mut L, &mut Slot<V>),
) {
    let mut slot = store.get(addr.0).cloned().unwrap_or_default();
    change(store, &mut slot);
    if store.get(addr.0) != Some(&slot) {
        store.insert(addr.0, slot);
    }
}

impl<V: PointValue, L: Copied<Val = V>> StoreLayer<V> for L {
    #[inline]
    fn is_copied(&self) -> bool {
        true
    }

    #[inline(always)]
    fn copy(&mut self) -> Option<&mut Persistent<V>> {
        Some(self)
    }

    fn source(&self) -> Option<StateId> {
        Copied::source(self)
    }

    fn growth(&self, target: Option<StateId>) -> Option<Addr> {
        first_growth(self.at(target?)?, self)
    }

    fn has_grown(
        &self,
        old: &Persistent<V>,
        matters: impl FnMut(u32, Option<&Slot<V>>) -> bool,
    ) -> bool {
        IdMap::has_grown(self, old, matters)
    }

    fn read(&mut self, addr: Addr, _: bool, lacking: impl FnOnce()) -> Option<&V> {
        unless_bottom(&or_tell(self.get(addr.0), lacking)?.value)
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        self.get(addr.0).map(|slot| (&slot.value, &slot.frames)).unzip()
    }

    fn lacks(&self, addr: Addr) -> bool {
        self.get(addr.0).is_none()
    }

    fn hold(&mut self, addr: Addr) {
        if self.lacks(addr) {
            self.insert(addr.0, Slot::default());
        }
    }

    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, flags: Flags) -> Option<&'a V> {
        change(self, addr, |store, slot| {
            slot.flags |= flags;
            if let Some(value) = value {
                store.merge(addr, Merge::Weak, &mut slot.value, value);
            }
        });
        value
    }

    fn update<'a>(
        &'a mut self,
        addr: Addr,
        value: &'a V,
        strong: bool,
        flags: Flags,
    ) -> Option<&'a V> {
        change(self, addr, |store, slot| {
            slot.flags |= flags;
            store.merge(
                addr,
                if strong { Merge::Strong } else { Merge::Weak },
                &mut slot.value,
                value,
            );
        });
        Some(value)
    }

    fn refine(&mut self, addr: Addr, value: &V) {
        change(self, addr, |store, slot| store.merge(addr, Merge::Refined, &mut slot.value, value));
    }

    fn flags(&self, addr: Addr) -> Flags {
        self.get(addr.0).map(|slot| slot.flags).unwrap_or_default()
    }

    fn is_single(&self, claimed: bool) -> bool {
        claimed
    }

    fn frames(&mut self, addr: Addr) -> IdSet {
        self.get(addr.0).map(|slot| slot.frames.clone()).unwrap_or_default()
    }

    fn add_frames(&mut self, addr: Addr, frames: &IdSet) {
        change(self, addr, |_, slot| {
            slot.frames.join(frames);
        });
    }

    fn is_due(&mut self) -> bool {
        true
    }

    fn modify(&mut self, addr: Addr, modify: &mut dyn FnMut(&mut V)) {
        change(self, addr, |_, slot| modify(&mut slot.value));
    }

    fn retain(&mut self, live: &Marks, _: usize, mut dropped: impl FnMut(Addr)) -> usize {
        self.retain_marked(live, |id| dropped(Addr(id)));
        0
    }

    fn addresses(&self) -> Vec<Addr> {
        let in_use = |slot: &Slot<V>| slot.value != V::default() || !slot.frames.is_empty();
        self.iter().filter(|(_, slot)| in_use(slot)).map(|(id, _)| Addr(id)).collect()
    }
}
