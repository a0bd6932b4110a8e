//! Stores. Which one a machine has depends on where `Store` stands in its stack.

mod path;
mod persistent;
mod shared;
mod slab;
mod slot;
mod values;

use aam_monads::{Addr, IdSet, Marks, StateId};
pub use path::PathStore;
pub use persistent::{Persistent, first_growth};
pub use shared::SharedStore;
pub use slab::Slab;
pub use slot::Flags;
use slot::Slot;
pub use values::{PathValue, PointValue, SharedValue};

/// An address holds a value, and the ids of frames.
///
/// A method that writes gives what a log of the address's values should add.
pub trait StoreLayer<V> {
    /// Whether all states share the store, so that it can be swept only at the fixed point.
    const IS_SHARED: bool = false;

    /// Whether each path or program point has a copy of its own.
    #[inline]
    fn is_copied(&self) -> bool {
        false
    }

    /// That copy, as this branch has it.
    #[inline(always)]
    fn copy(&mut self) -> Option<&mut Persistent<V>> {
        None
    }

    /// For the store of a program point, the state that is being stepped.
    #[inline]
    fn source(&self) -> Option<StateId> {
        None
    }

    /// As [`IdMap::has_grown`](aam_monads::IdMap::has_grown), for the [copy](StoreLayer::copy).
    fn has_grown(&self, _: &Persistent<V>, _: impl FnMut(u32, Option<&Slot<V>>) -> bool) -> bool {
        false
    }

    /// An address that this step has made grow in a shared store, or that this branch would make grow
    /// in the store of the state `target`.
    fn growth(&self, _target: Option<StateId>) -> Option<Addr> {
        None
    }

    /// Makes room for the addresses of so many labels.
    fn reserve(&mut self, _labels: usize) {}

    /// The value at an address. With `delta`, it may be just what the state has not had: see
    /// [`aam_monads::Table::read_delta`]. `lacking` is called if the store [lacks](StoreLayer::lacks)
    /// the address.
    fn read(&mut self, addr: Addr, delta: bool, lacking: impl FnOnce()) -> Option<&V>;

    /// As [`aam_monads::Heap::fetch_all`], if the store has a quicker way than to read each address.
    #[inline]
    fn read_all(&mut self, _: &IdSet, _: u32, _: &dyn Fn(u32) -> Option<Addr>) -> Option<&V> {
        None
    }

    /// The value and the frames at an address, without depending on them.
    fn peek(&self, addr: Addr) -> (Option<&V>, Option<&IdSet>);

    /// Whether the address may have been collected.
    fn lacks(&self, addr: Addr) -> bool;

    /// Makes sure that the store does not [lack](StoreLayer::lacks) an address that has no cell yet.
    #[inline]
    fn hold(&mut self, _addr: Addr) {}

    /// Makes one more cell at an address.
    fn init<'a>(&'a mut self, addr: Addr, value: Option<&'a V>, flags: Flags) -> Option<&'a V>;

    /// Assigns to one of the cells at an address. `strong` says that there is only one.
    fn update<'a>(
        &'a mut self,
        addr: Addr,
        value: &'a V,
        strong: bool,
        flags: Flags,
    ) -> Option<&'a V>;

    /// Replaces the value at an address that stands for one cell, by a part of it.
    fn refine(&mut self, _addr: Addr, _value: &V) {}

    /// The flags of an address. Only a store that belongs to a path or a program point keeps any.
    #[inline]
    fn flags(&self, _addr: Addr) -> Flags {
        Flags::default()
    }

    /// Whether an address stands for one cell, given what the transformers say.
    fn is_single(&self, claimed: bool) -> bool;

    fn frames(&mut self, addr: Addr) -> IdSet;

    /// The same, or just those that the state has not had.
    #[inline]
    fn frames_delta(&mut self, addr: Addr) -> IdSet {
        self.frames(addr)
    }

    fn add_frames(&mut self, addr: Addr, frames: &IdSet);

    /// For a shared store, the results at an address that its frames have not had: the old frames
    /// with the new results, and the new frames with all.
    fn results(&mut self, _addr: Addr) -> Option<[(IdSet, V); 2]> {
        None
    }

    /// Asked after each step: whether it is worth sweeping now.
    fn is_due(&mut self) -> bool;

    /// Changes the value at an address in place, so that it can forget its weak references.
    fn modify(&mut self, addr: Addr, change: &mut dyn FnMut(&mut V));

    /// Drops all but the live addresses, whose values and frames hold `bytes` outside the store, and
    /// tells `dropped` of each that it may be asked for again. Says how many bytes count towards the
    /// heap limit.
    fn retain(&mut self, live: &Marks, bytes: usize, dropped: impl FnMut(Addr)) -> usize;

    /// Counts memory that a new value holds outside the store.
    fn charge(&mut self, _bytes: usize) {}

    /// Asks for the next sweep before so many more bytes are taken.
    fn sweep_within(&mut self, _bytes: usize) {}

    /// The addresses that hold a value or frames.
    fn addresses(&self) -> Vec<Addr>;
}

#[inline(always)]
fn unless_bottom<V: Default + PartialEq>(value: &V) -> Option<&V> {
    (*value != V::default()).then_some(value)
}

#[inline(always)]
fn or_tell<T>(found: Option<T>, lacking: impl FnOnce()) -> Option<T> {
    #[cold]
    #[inline(never)]
    fn tell(lacking: impl FnOnce()) {
        lacking();
    }
    if found.is_none() {
        tell(lacking);
    }
    found
}
