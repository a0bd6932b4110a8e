//! Tables that turn environments and frames into ids.

use std::hash::Hash;

use aam_monads::{Interner, Marks};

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
