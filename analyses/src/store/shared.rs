//! The store that all states share.

use aam_monads::{Addr, IdSet, Lattice, Marks, Table};

use super::{Collect, StoreLayer, unless_bottom};

/// By address, a value and stacks. It counts nothing: it is the store of every moment at once, so
/// no update can be strong.
pub type SharedStore<V> = Table<(V, IdSet)>;

impl<V: Lattice + PartialEq> StoreLayer<V> for SharedStore<V> {
    const COLLECT: Collect = Collect::AtTheEnd;

    fn reserve(&mut self, labels: usize) {
        Table::reserve(self, labels);
    }

    #[inline(always)]
    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        unless_bottom(&self.read(addr.0).0)
    }

    #[inline(always)]
    fn fetch_new(&mut self, addr: Addr) -> Option<&V> {
        let ((value, _), _) = self.read_news(addr.0);
        unless_bottom(value)
    }

    #[inline(always)]
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, _: bool) -> Option<&'a V> {
        self.update(addr, value?)
    }

    #[inline]
    fn update<'a>(&'a mut self, addr: Addr, value: &'a V) -> Option<&'a V> {
        self.grow(addr.0, |(value, _)| value, value)
    }

    fn copy(&mut self, from: Addr, to: Addr, _: bool) {
        let value = self.read(from.0).0.clone();
        self.update(to, &value);
    }

    fn is_single(&mut self, _: Addr) -> bool {
        false
    }

    #[inline]
    fn stacks(&mut self, addr: Addr) -> IdSet {
        self.read(addr.0).1.clone()
    }

    #[inline]
    fn new_stacks(&mut self, addr: Addr) -> IdSet {
        let ((_, stacks), _) = self.read_news(addr.0);
        stacks.clone()
    }

    #[inline(always)]
    fn results(&mut self, addr: Addr) -> Option<[(IdSet, V); 2]> {
        let (slot, is_news) = self.read_news(addr.0);
        let (value, frames) = slot.clone();
        if !is_news {
            return Some([Default::default(), (frames, value)]);
        }
        let (all_values, all_frames) = Table::peek(self, addr.0)?;
        let old = if value == V::default() { IdSet::default() } else { all_frames.clone() };
        Some([(old, value), (frames, all_values.clone())])
    }

    #[inline(always)]
    fn add_stacks(&mut self, addr: Addr, stacks: &IdSet) {
        self.grow(addr.0, |(_, stacks)| stacks, stacks);
    }

    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>) {
        Table::peek(self, addr.0).map(|(value, stacks)| (value, stacks)).unzip()
    }

    fn retain(&mut self, live: &Marks, _: usize) {
        Table::retain(self, |id| live.contains(id));
    }

    fn size(&self) -> Option<usize> {
        Some(self.filled())
    }
}
