//! The store that all states share.

use aam_monads::{Addr, IdSet, Marks, StateId, Table};

use super::{Flags, SharedValue, StoreLayer, unless_bottom};

/// By address, a value and frames. It is the store of every moment at once, so no update can be
/// strong, and it keeps no flags.
pub type SharedStore<V> = Table<(V, IdSet)>;

impl<V: SharedValue> StoreLayer<V> for SharedStore<V> {
    const IS_SHARED: bool = true;

    fn growth(&self, _: Option<StateId>) -> Option<Addr> {
        self.grown().map(Addr)
    }

    fn reserve(&mut self, labels: usize) {
        Table::reserve(self, labels);
    }

    #[inline(always)]
    fn read(&mut self, addr: Addr, delta: bool, _: impl FnOnce()) -> Option<&V> {
        let (value, _) = if delta { self.read_delta(addr.0).0 } else { Table::read(self, addr.0) };
        unless_bottom(value)
    }

    #[inline]
    fn read_all(
        &mut self,
        ids: &IdSet,
        family: u32,
        address: &dyn Fn(u32) -> Option<Addr>,
    ) -> Option<&V> {
        Table::read_all(self, ids, family, &|id| Some(address(id)?.0)).map(|(value, _)| value)
    }

    #[inline(always)]
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, flags: Flags) -> Option<&'a V> {
        self.update(addr, value?, false, flags)
    }

    #[inline(always)]
    fn update<'a>(&'a mut self, addr: Addr, value: &'a V, _: bool, _: Flags) -> Option<&'a V> {
        self.grow(addr.0, |(value, _)| value, value)
    }

    #[inline]
    fn lacks(&self, _: Addr) -> bool {
        false
    }

    fn is_single(&self, _: bool) -> bool {
        false
    }

    #[inline]
    fn frames(&mut self, addr: Addr) -> IdSet {
        self.read(addr.0).1.clone()
    }

    #[inline]
    fn frames_delta(&mut self, addr: Addr) -> IdSet {
        let ((_, frames), _) = self.read_delta(addr.0);
        frames.clone()
    }

    #[inline(always)]
    fn results(&mut self, addr: Addr) -> Option<[(IdSet, V); 2]> {
        let (slot, is_delta) = self.read_delta(addr.0);
        let (value, frames) = slot.clone();
        if !is_delta {
            return Some([Default::default(), (frames, value)]);
        }
        let (all_values, all_frames) = Table::peek(self, addr.0)?;
        let old = if value == V::default() { IdSet::default() } else { all_frames.clone() };
        Some([(old, value), (frames, all_values.clone())])
    }

    #[inline(always)]
    fn add_frames(&mut self, addr: Addr, frames: &IdSet) {
        self.grow(addr.0, |(_, frames)| frames, frames);
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        Table::peek(self, addr.0).map(|(value, frames)| (value, frames)).unzip()
    }

    #[inline]
    fn is_due(&mut self) -> bool {
        false
    }

    /// A shared store is swept only at the fixed point, so no address is used again.
    fn modify(&mut self, _: Addr, _: &mut dyn FnMut(&mut V)) {}

    fn retain(&mut self, live: &Marks, _: usize, _: impl FnMut(Addr)) -> usize {
        Table::retain(self, |id| live.contains(id));
        0
    }

    fn addresses(&self) -> Vec<Addr> {
        self.ids().map(Addr).collect()
    }
}
