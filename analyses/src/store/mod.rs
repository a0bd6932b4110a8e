//! Stores. Which one a machine has depends on where `Store` stands in its stack.

mod persistent;
mod shared;
mod slab;
mod slot;

use aam_monads::{Addr, IdSet, Marks};
pub use persistent::Persistent;
pub use shared::SharedStore;
pub use slab::Slab;
use slot::Slot;

/// When a store can be collected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collect {
    /// Between steps, from the roots of the one state that has it.
    EachState,
    /// At the fixed point, from the roots of all states.
    AtTheEnd,
}

/// An address holds a value, and ids of stacks whose meaning is up to the machine's `Calls`.
pub trait StoreLayer<V> {
    const COLLECT: Collect = Collect::EachState;

    /// Makes room for the addresses of so many labels.
    fn reserve(&mut self, _labels: usize) {}

    fn fetch(&mut self, addr: Addr) -> Option<&V>;

    /// The same, or just what the state has not had: see [`Table::read_news`](aam_monads::Table::read_news).
    #[inline(always)]
    fn fetch_new(&mut self, addr: Addr) -> Option<&V> {
        self.fetch(addr)
    }

    /// Makes one more cell at an address. Gives what a log of the address's values should add.
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, counting: bool) -> Option<&'a V>;

    /// Assigns. Gives the same as `init`.
    fn update<'a>(&'a mut self, addr: Addr, value: &'a V) -> Option<&'a V>;

    /// Makes a cell at `to` with the value at `from`.
    fn copy(&mut self, from: Addr, to: Addr, counting: bool);

    fn is_single(&mut self, addr: Addr) -> bool;

    fn stacks(&mut self, addr: Addr) -> IdSet;

    /// As `fetch_new`.
    #[inline]
    fn new_stacks(&mut self, addr: Addr) -> IdSet {
        self.stacks(addr)
    }

    /// For a shared store, the results at an address that its frames have not had: the old frames
    /// with the new results, and the new frames with all.
    fn results(&mut self, _addr: Addr) -> Option<[(IdSet, V); 2]> {
        None
    }

    fn add_stacks(&mut self, addr: Addr, stacks: &IdSet);

    /// The value and the stacks at an address, for the collector.
    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>);

    /// Asked after each step: whether to collect now.
    #[inline]
    fn is_due(&mut self) -> bool {
        Self::COLLECT == Collect::EachState
    }

    /// Drops all but the live addresses, whose values and frames hold `bytes` outside the store.
    fn retain(&mut self, live: &Marks, bytes: usize);

    fn charge(&mut self, _bytes: usize) {}

    /// How many addresses are in use, if there is one store.
    fn size(&self) -> Option<usize> {
        None
    }
}

#[inline(always)]
fn unless_bottom<V: Default + PartialEq>(value: &V) -> Option<&V> {
    (*value != V::default()).then_some(value)
}
