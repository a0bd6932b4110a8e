//! Dense ids for values, and tables by such ids.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use indexmap::IndexMap;
use indexmap::map::RawEntryApiV1;
use indexmap::map::raw_entry_v1::RawEntryMut;
use rustc_hash::FxBuildHasher;

/// Numbers values in the order in which they come, and gives equal values one number.
///
/// A value may come with a *hint*: a small number, such as its label, that equal values share. The
/// first value with each hint is found without hashing. In 0CFA that is nearly every value.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    items: Vec<T>,
    /// By hint, one more than the id of the first value.
    firsts: Vec<u32>,
    others: IndexMap<u32, (), FxBuildHasher>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), firsts: Vec::new(), others: IndexMap::default() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    /// The id of a value.
    #[inline(always)]
    pub fn intern(&mut self, hint: Option<usize>, item: T) -> u32 {
        let Some(hint) = hint else { return self.hashed(item) };
        let first = at(&mut self.firsts, hint);
        match first.checked_sub(1) {
            Some(id) if self.items[id as usize] == item => id,
            Some(_) => self.hashed(item),
            None => {
                self.items.push(item);
                *first = self.items.len() as u32;
                *first - 1
            }
        }
    }

    #[inline(never)]
    fn hashed(&mut self, item: T) -> u32 {
        let (hash, next) = (FxBuildHasher.hash_one(&item), self.items.len() as u32);
        match self.others.raw_entry_mut_v1().from_hash(hash, |&id| self.items[id as usize] == item)
        {
            RawEntryMut::Occupied(entry) => *entry.key(),
            RawEntryMut::Vacant(entry) => {
                entry.insert_hashed_nocheck(hash, next, ());
                self.items.push(item);
                next
            }
        }
    }
}

impl<T> Interner<T> {
    /// Makes room for so many values, and for the hints below a bound.
    pub fn reserve(&mut self, values: usize, hints: usize) {
        self.items.reserve(values);
        self.firsts.resize(hints.max(self.firsts.len()), 0);
    }

    /// How many values cannot be found by their hints.
    #[inline]
    pub(crate) fn unhinted(&self) -> usize {
        self.others.len()
    }

    /// The values, by id.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<usize> for Interner<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: usize) -> &T {
        &self.items[id]
    }
}

/// A table by ids of which many have no entry, as when they are labels and only variables have one.
///
/// An id takes four bytes until it is used, and the entries lie in the order of their first use. So a
/// large analysis, which mostly waits for memory, touches less of it.
#[derive(Clone, Debug)]
pub struct Sparse<T> {
    /// By id, the index of its entry. The entry at 0 stands for all that are not in use.
    places: Vec<u32>,
    entries: Vec<T>,
}

impl<T: Default> Default for Sparse<T> {
    fn default() -> Self {
        Sparse { places: Vec::new(), entries: vec![T::default()] }
    }
}

impl<T: Default> Sparse<T> {
    /// Makes room for the ids below a bound.
    pub fn reserve(&mut self, ids: usize) {
        self.places.resize(ids.max(self.places.len()), 0);
        self.entries.reserve(ids);
    }

    /// The entry of an id, to change.
    #[inline(always)]
    pub fn entry(&mut self, id: u32) -> &mut T {
        let place = at(&mut self.places, id as usize);
        if *place == 0 {
            *place = self.entries.len() as u32;
            return self.entries.push_mut(T::default());
        }
        &mut self.entries[*place as usize]
    }

    /// The same ids, with other entries.
    pub fn map<U: Default>(self, f: impl FnMut(T) -> U) -> Sparse<U> {
        let entries = [U::default()].into_iter().chain(self.entries.into_iter().skip(1).map(f));
        Sparse { places: self.places, entries: entries.collect() }
    }
}

impl<T> Sparse<T> {
    /// The entry of an id, which is the default if it has never been changed.
    #[inline]
    pub fn get(&self, id: u32) -> &T {
        &self.entries[self.places.get(id as usize).map_or(0, |&place| place as usize)]
    }

    /// The entries that are in use.
    #[inline]
    pub fn used(&mut self) -> &mut [T] {
        &mut self.entries[1..]
    }

    /// A bound on the ids that are in use.
    pub fn ids(&self) -> u32 {
        self.places.len() as u32
    }
}

/// How many entries a table by dense ids gains at a time.
const GROWTH: usize = 128;

/// The entry of a table by dense ids, which grows as they come.
#[inline(always)]
pub(crate) fn at<T: Default>(table: &mut Vec<T>, id: usize) -> &mut T {
    #[cold]
    #[inline(never)]
    fn extend<T: Default>(table: &mut Vec<T>, id: usize) -> &mut T {
        table.resize_with(id + GROWTH, T::default);
        &mut table[id]
    }
    if id < table.len() { &mut table[id] } else { extend(table, id) }
}
