//! The interpreter's store.

use aam_monads::{Addr, IdSet, Marks, Owned};
use rustc_hash::FxHashMap;

use super::{Flags, StoreLayer, or_tell};

/// One cell to an address, collected when it has doubled.
pub struct Slab<V> {
    cells: Vec<Option<V>>,
    frames: FxHashMap<Addr, IdSet>,
    /// How many more cells, or their like, may be made before the next collection.
    credit: isize,
}

/// Few enough that short-lived cells stay in the processor's cache.
const LEAST_CREDIT: usize = 1 << 16;

impl<V> Default for Slab<V> {
    fn default() -> Self {
        Slab { cells: Vec::new(), frames: FxHashMap::default(), credit: LEAST_CREDIT as isize }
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
    fn read(&mut self, addr: Addr, _: bool, lacking: impl FnOnce()) -> Option<&V> {
        or_tell(self.cells.get(addr.index()).and_then(Option::as_ref), lacking)
    }

    #[inline(always)]
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, _: Flags) -> Option<&'a V> {
        self.credit -= 1;
        self.put(addr, value.cloned());
        value
    }

    #[inline]
    fn update<'a>(&'a mut self, addr: Addr, value: &'a V, _: bool, _: Flags) -> Option<&'a V> {
        self.put(addr, Some(value.clone()));
        Some(value)
    }

    #[inline]
    fn lacks(&self, addr: Addr) -> bool {
        !matches!(self.cells.get(addr.index()), Some(Some(_)))
    }

    #[inline]
    fn is_single(&self, _: bool) -> bool {
        true
    }

    fn frames(&mut self, addr: Addr) -> IdSet {
        self.frames.get(&addr).cloned().unwrap_or_default()
    }

    fn add_frames(&mut self, addr: Addr, frames: &IdSet) {
        self.frames.insert(addr, frames.clone());
    }

    #[inline]
    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        match self.cells.get(addr.index()) {
            Some(Some(value)) => (Some(value), None),
            _ => (None, self.frames.get(&addr)),
        }
    }

    /// A step counts as a cell, since it may have pushed a frame.
    #[inline]
    fn is_due(&mut self) -> bool {
        self.credit -= 1;
        self.credit < 0
    }

    fn modify(&mut self, addr: Addr, change: &mut dyn FnMut(&mut V)) {
        self.cells.get_mut(addr.index()).into_iter().flatten().for_each(change);
    }

    fn retain(&mut self, live: &Marks, bytes: usize, _: impl FnMut(Addr)) -> usize {
        live.each_absent(0..self.cells.len() as u32, |id| self.cells[id as usize] = None);
        self.frames.retain(|addr, _| live.contains(addr.0));
        // A sweep costs as much as the slab is long, even if little of it is live.
        let kept = live.count() + bytes / size_of::<Option<V>>();
        self.credit = kept.max(self.cells.len() / 2).max(LEAST_CREDIT) as isize;
        bytes + live.count() * size_of::<V>()
    }

    fn charge(&mut self, bytes: usize) {
        self.credit -= (bytes / size_of::<Option<V>>()) as isize;
    }

    fn sweep_within(&mut self, bytes: usize) {
        let cells = (bytes / size_of::<Option<V>>()).max(LEAST_CREDIT);
        self.credit = self.credit.min(cells.try_into().unwrap_or(isize::MAX));
    }

    fn addresses(&self) -> Vec<Addr> {
        let values = (0..).zip(&self.cells).filter(|(_, cell)| cell.is_some());
        values.map(|(id, _)| Addr(id)).chain(self.frames.keys().copied()).collect()
    }
}
