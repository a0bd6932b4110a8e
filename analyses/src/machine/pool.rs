//! Tables that turn environments and frames into ids, and sets of such ids.

use std::hash::Hash;

use aam_monads::Interner;

/// A set of dense ids, for marking.
#[derive(Debug, Default)]
pub struct Marks(Vec<u64>);

impl Marks {
    /// Adds an id, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, id: u32) -> bool {
        let (word, bit) = (id as usize / 64, 1 << (id % 64));
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        let new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        new
    }

    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        self.0.get(id as usize / 64).is_some_and(|word| word & (1 << (id % 64)) != 0)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }
}

/// Gives ids to items.
pub trait Pool<T>: Default {
    /// The hint is as for an [`Interner`].
    fn add(&mut self, hint: Option<usize>, item: T) -> u32;

    fn get(&self, id: u32) -> &T;

    /// Lets the ids that are not marked be given again, if ids are ever given twice.
    fn recycle(&mut self, _live: &Marks) {}
}

/// Equal items get one id, so that equal states look equal.
impl<T: Eq + Hash> Pool<T> for Interner<T> {
    #[inline(always)]
    fn add(&mut self, hint: Option<usize>, item: T) -> u32 {
        self.intern(hint, item)
    }

    #[inline]
    fn get(&self, id: u32) -> &T {
        &self[id as usize]
    }
}

/// Gives each item an id of its own.
pub struct Recycled<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T> Default for Recycled<T> {
    fn default() -> Self {
        Recycled { items: Vec::new(), free: Vec::new() }
    }
}

impl<T> Pool<T> for Recycled<T> {
    #[inline]
    fn add(&mut self, _: Option<usize>, item: T) -> u32 {
        if let Some(id) = self.free.pop() {
            self.items[id as usize] = item;
            return id;
        }
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    #[inline]
    fn get(&self, id: u32) -> &T {
        &self.items[id as usize]
    }

    fn recycle(&mut self, live: &Marks) {
        self.free.clear();
        self.free.extend((0..self.items.len() as u32).rev().filter(|&id| !live.contains(id)));
    }
}
