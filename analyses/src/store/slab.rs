//! The interpreter's store.

use aam_monads::{Addr, IdSet, Marks, Owned};
use rustc_hash::FxHashMap;

use super::StoreLayer;

/// One cell to an address, collected when it has doubled.
pub struct Slab<V> {
    cells: Vec<Option<V>>,
    stacks: FxHashMap<Addr, IdSet>,
    /// How many more cells, or their like, may be made before the next collection.
    credit: isize,
}

/// Few enough that short-lived cells stay in the processor's cache.
const LEAST_CREDIT: usize = 1 << 16;

impl<V> Default for Slab<V> {
    fn default() -> Self {
        Slab { cells: Vec::new(), stacks: FxHashMap::default(), credit: LEAST_CREDIT as isize }
    }
}

impl<V> Slab<V> {
    #[inline(always)]
    fn put(&mut self, addr: Addr, value: Option<V>) {
        match self.cells.get_mut(addr.index()) {
            Some(cell) => *cell = value,
            None => self.grow(addr, value),
        }
    }

    #[inline(never)]
    fn grow(&mut self, addr: Addr, value: Option<V>) {
        self.cells.resize_with(addr.index(), || None);
        self.cells.push(value);
    }
}

impl<V: Clone> StoreLayer<V> for Owned<Slab<V>> {
    #[inline(always)]
    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        self.cells.get(addr.index())?.as_ref()
    }

    #[inline(always)]
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, _: bool) -> Option<&'a V> {
        self.credit -= 1;
        self.put(addr, value.cloned());
        value
    }

    #[inline]
    fn update<'a>(&'a mut self, addr: Addr, value: &'a V) -> Option<&'a V> {
        self.put(addr, Some(value.clone()));
        Some(value)
    }

    fn copy(&mut self, from: Addr, to: Addr, _: bool) {
        let value = self.fetch(from).cloned();
        self.put(to, value);
    }

    fn is_single(&mut self, _: Addr) -> bool {
        true
    }

    fn stacks(&mut self, addr: Addr) -> IdSet {
        self.stacks.get(&addr).cloned().unwrap_or_default()
    }

    fn add_stacks(&mut self, addr: Addr, stacks: &IdSet) {
        self.stacks.insert(addr, stacks.clone());
    }

    #[inline]
    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        match self.cells.get(addr.index()) {
            Some(Some(value)) => (Some(value), None),
            _ => (None, self.stacks.get(&addr)),
        }
    }

    /// A step counts as a cell, since it may have pushed a frame.
    #[inline]
    fn is_due(&mut self) -> bool {
        self.credit -= 1;
        self.credit < 0
    }

    fn retain(&mut self, live: &Marks, bytes: usize) {
        for (_, cell) in (0..).zip(&mut self.cells).filter(|(id, _)| !live.contains(*id)) {
            *cell = None;
        }
        self.stacks.retain(|addr, _| live.contains(addr.0));
        // A sweep costs as much as the slab is long, even if little of it is live.
        let kept = live.count() + bytes / size_of::<Option<V>>();
        self.credit = kept.max(self.cells.len() / 2).max(LEAST_CREDIT) as isize;
    }

    fn charge(&mut self, bytes: usize) {
        self.credit -= (bytes / size_of::<Option<V>>()) as isize;
    }
}
