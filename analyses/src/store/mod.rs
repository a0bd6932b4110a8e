//! Stores. Which one a machine has depends on where `Store` stands in its stack.

mod persistent;
mod shared;
mod slab;
mod slot;

use aam_monads::{Addr, IdSet};
pub use persistent::Persistent;
pub use slab::Slab;
pub use slot::Slot;

use crate::machine::Marks;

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

    fn fetch(&mut self, addr: Addr) -> Option<&V>;

    /// Makes one more cell at an address. Says whether the address may have gained a value.
    fn init(&mut self, addr: Addr, value: Option<&V>, counting: bool) -> bool;

    /// Assigns. Says whether the address may have gained a value.
    fn update(&mut self, addr: Addr, value: &V) -> bool;

    /// Makes a cell at `to` with the value at `from`.
    fn copy(&mut self, from: Addr, to: Addr, counting: bool);

    fn is_single(&mut self, addr: Addr) -> bool;

    fn stacks(&mut self, addr: Addr) -> IdSet;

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
