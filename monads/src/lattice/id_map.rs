//! Persistent maps from dense ids.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::trie::{self, Merge, Node, Tree};
use crate::{Lattice, Marks};

/// A persistent map from `u32` ids, ordered pointwise.
///
/// It is a trie, whose shape depends on its keys alone. So a join, a comparison or a hash skips the
/// subtrees that two versions share, and a join also those whose order it has seen before. General
/// persistent maps do not offer that.
///
/// ```
/// # use aam_analyses::{Flat, IdMap, Lattice};
/// let mut before = IdMap::default();
/// before.insert(7, Flat::Exactly('a'));
/// let mut after = before.clone();
/// after.insert(7, Flat::Exactly('b'));
/// assert!(before.join(&after));
/// assert_eq!(before.get(7), Some(&Flat::Top));
/// ```
pub struct IdMap<V> {
    root: Option<Tree<V>>,
    /// How many branches lie above each leaf: as few as the highest id allows.
    height: u32,
}

impl<V> IdMap<V> {
    /// The value at an id.
    #[inline]
    pub fn get(&self, id: u32) -> Option<&V> {
        self.root.as_ref().filter(|_| trie::fits(id, self.height))?.get(self.height, id)
    }

    /// Replaces the value at an id.
    pub fn insert(&mut self, id: u32, value: V) {
        while !trie::fits(id, self.height) {
            *self = self.raised(self.height + 1);
        }
        trie::insert(&mut self.root, self.height, id, value);
    }

    /// Keeps just the ids that pass the test.
    pub fn retain(&mut self, mut keep: impl FnMut(u32) -> bool) {
        self.filter(|first, keys| trie::among(keys, |index| keep(first + index as u32)));
    }

    /// Keeps just the ids that are marked, and shows `dropped` the others.
    pub fn retain_marked(&mut self, marks: &Marks, mut dropped: impl FnMut(u32)) {
        self.filter(|first, keys| {
            let kept = keys & (marks.word(first / 64) >> (first % 64)) as u16;
            if kept != keys {
                trie::indices(keys - kept).for_each(|index| dropped(first + index as u32));
            }
            kept
        });
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &V)> {
        trie::leaves(self.root.as_ref())
    }

    /// `keep` gets the first id of a block and the block's keys, and gives those that stay.
    fn filter(&mut self, mut keep: impl FnMut(u32, u16) -> u16) {
        *self = self.raised(self.height.max(1));
        if let Some(root) = &self.root
            && let Some(kept) = trie::filter(root, self.height, 0, &mut keep)
        {
            self.root = kept;
        }
        while let Some(only) = self.root.as_ref().and_then(|root| root.only_first()) {
            (self.root, self.height) = (Some(only.clone()), self.height - 1);
        }
        if self.root.is_none() {
            self.height = 0;
        }
    }

    fn raised(&self, height: u32) -> Self {
        let raise =
            |root: &Tree<V>| (self.height..height).fold(root.clone(), |it, _| trie::above(it));
        IdMap { root: self.root.as_ref().map(raise), height }
    }
}

impl<V: Lattice + Eq> IdMap<V> {
    /// Whether each value that matters covers the one in an `old` version. `matters` is shown the ids
    /// whose values may differ, with the new values, until the answer is clear.
    pub fn has_grown(&self, old: &Self, mut matters: impl FnMut(u32, Option<&V>) -> bool) -> bool {
        let height = self.height.max(old.height).max(1);
        let [old, new] = [old, self].map(|map| map.raised(height).root);
        trie::has_grown([old.as_ref(), new.as_ref()], (0, height), false, &mut matters)
    }

    fn merge(&mut self, other: &Self, merge: Merge) -> bool {
        let (Some(ours), Some(theirs)) = (&mut self.root, &other.root) else {
            let grew = other.root.is_some();
            if grew {
                *self = other.clone();
            }
            return grew;
        };
        if self.height == other.height {
            return trie::merge_into(ours, theirs, merge);
        }
        *self = self.raised(self.height.max(other.height));
        self.merge(&other.raised(self.height), merge)
    }
}

/// An id that is absent is below every id that is present, even one that holds bottom.
impl<V: Lattice + Eq> Lattice for IdMap<V> {
    const FINITE_HEIGHT: bool = V::FINITE_HEIGHT;

    fn join(&mut self, other: &Self) -> bool {
        self.merge(other, Merge::Join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.merge(other, if other.needs_widening() { Merge::Widen } else { Merge::Join })
    }

    fn needs_widening(&self) -> bool {
        !V::FINITE_HEIGHT && self.root.as_ref().is_some_and(|root| root.needs_widening())
    }

    fn leq(&self, other: &Self) -> bool {
        match (&self.raised(self.height.max(other.height)).root, &other.root) {
            (Some(ours), Some(theirs)) => self.height <= other.height && trie::leq(ours, theirs),
            (ours, _) => ours.is_none(),
        }
    }

    /// It keeps all its ids, since what is left may refer to them.
    fn beyond(&self, known: &Self) -> Self {
        let mut rest = self.clone();
        for (id, value) in self.iter() {
            known.get(id).into_iter().for_each(|known| rest.insert(id, value.beyond(known)));
        }
        rest
    }
}

impl<V> Default for IdMap<V> {
    fn default() -> Self {
        IdMap { root: None, height: 0 }
    }
}

impl<V> Clone for IdMap<V> {
    #[inline]
    fn clone(&self) -> Self {
        IdMap { root: self.root.clone(), height: self.height }
    }
}

impl<V: PartialEq> PartialEq for IdMap<V> {
    fn eq(&self, other: &Self) -> bool {
        trie::equal(&self.root, &other.root)
    }
}

impl<V: Eq> Eq for IdMap<V> {}

impl<V: Hash> Hash for IdMap<V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.root.as_deref().map_or(0, Node::hash));
    }
}

impl<V: fmt::Debug> fmt::Debug for IdMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
