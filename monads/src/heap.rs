//! The names that every language shares, and the store as a value domain sees it.

use crate::{IdSet, Lattice, Marks};

/// A place in a program: a variable, a piece of code, a call or an allocation site.
///
/// Labels are dense, so a table of them is a vector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

impl Label {
    /// A label of no code. No step function is given it.
    #[deprecated = "no step function meets this label any more: see `Semantics::deliver`"]
    pub const RETURN: Label = Label(u32::MAX);

    /// The label as an index into a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A location in the store. In an analysis, one address may stand for many concrete cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Addr(pub u32);

impl Addr {
    /// The address as an index into a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A captured environment. Only the allocation policy that made it can open it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope(pub u32);

/// Code, with the environment of its free variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Closure {
    /// The code.
    pub label: Label,
    /// Where its free variables are.
    pub scope: Scope,
}

/// The store, as a primitive operation at one site sees it.
///
/// ```
/// # use aam_analyses::{Addr, Heap, Lattice};
/// fn cons<V>(heap: &mut impl Heap<V>, car: V, cdr: V) -> [Addr; 2] {
///     let pair = [heap.alloc(0), heap.alloc(1)];
///     heap.init(pair[0], car);
///     heap.init(pair[1], cdr);
///     pair
/// }
///
/// fn car<V: Lattice>(heap: &mut impl Heap<V>, pair: [Addr; 2]) -> V {
///     heap.fetch(pair[0]).cloned().unwrap_or_default()
/// }
/// ```
pub trait Heap<V> {
    /// An address for a part of a new object. An analysis gives the same address whenever site,
    /// context and `field` are the same; a concrete run gives a new one and ignores `field`.
    fn alloc(&mut self, field: u32) -> Addr;

    /// An address for the field of an object under a key. An analysis gives the same address whenever
    /// `object` and `key` are the same, at whatever site; a concrete run gives a new one.
    fn field(&mut self, object: Addr, key: u64) -> Addr {
        self.alloc((key ^ key >> 32) as u32 ^ object.0)
    }

    /// What the address holds, if anything has been put there.
    fn fetch(&mut self, addr: Addr) -> Option<&V>;

    /// The join of what many addresses hold, such as one field of each object in a set. `address` gives
    /// the address of an id, if it has one.
    ///
    /// A shared store keeps such joins up to date, which is far quicker than to fetch each address.
    /// It tells the callers' `address` functions apart by `family`, a small number: within one
    /// family, an id must always have the same address. Family 0 is for ids that are addresses.
    fn fetch_all(&mut self, ids: &IdSet, _family: u32, address: &dyn Fn(u32) -> Option<Addr>) -> V
    where
        V: Lattice,
    {
        fetch_each(self, ids.iter().filter_map(address))
    }

    /// Makes one more cell at an address from [`alloc`](Heap::alloc).
    fn init(&mut self, addr: Addr, value: V);

    /// Assigns to a cell. This joins, unless the address is known to stand for one cell.
    fn update(&mut self, addr: Addr, value: V);

    /// Whether the address is known to stand for one cell.
    fn is_single(&mut self, addr: Addr) -> bool;

    /// Whether all states share the store. A domain may then lay its data out in another way, to be
    /// quicker. A semantics should not ask.
    fn is_shared(&self) -> bool {
        false
    }

    /// Counts memory that a new value holds outside the store towards the next collection.
    fn charge(&mut self, _bytes: usize) {}
}

/// The join of what the addresses hold, fetched one by one.
#[inline]
pub fn fetch_each<V: Lattice>(
    heap: &mut (impl Heap<V> + ?Sized),
    addrs: impl Iterator<Item = Addr>,
) -> V {
    let mut all = V::default();
    for addr in addrs {
        if let Some(value) = heap.fetch(addr) {
            all.join(value);
        }
    }
    all
}

/// Receives what a value keeps alive, for garbage collection.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tracer {
    /// Addresses found and not yet followed.
    pub addrs: Vec<Addr>,
    /// Closures found and not yet followed.
    pub closures: Vec<Closure>,
    /// Addresses that the value refers to without keeping them alive. When one of them is collected,
    /// the value's holder is told to `forget` it, because the address will be used again.
    pub weak: Vec<Addr>,
    /// Scratch space for a domain that numbers the members of its values: those that this collection
    /// has traced, and so need not be listed again. It is empty when a collection starts.
    pub seen: Marks,
    /// Memory that the traced values hold outside the store.
    pub bytes: usize,
}
