//! Dense bit sets, for marking.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::words::Word;
use crate::dense::at;
use crate::{IdSet, shortcuts_are_off};

/// A set of dense ids, with a bit for each up to the highest.
#[derive(Debug, Default)]
pub struct Marks {
    words: Vec<u64>,
    /// By this a large set remembers that it has been added. It is 0 until one is, and again when an
    /// id is taken out.
    serial: u64,
}

/// The next serial number. All threads share it, since marks can be sent from one to another.
static SERIAL: AtomicU64 = AtomicU64::new(1);

impl Clone for Marks {
    fn clone(&self) -> Self {
        Marks { words: self.words.clone(), ..Marks::default() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
        self.serial = 0;
    }
}

impl Marks {
    /// Adds an id, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, id: u32) -> bool {
        let (word, bit) = (at(&mut self.words, id as usize / 64), 1 << (id % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    /// Takes an id out.
    pub fn remove(&mut self, id: u32) {
        self.serial = 0;
        *at(&mut self.words, id as usize / 64) &= !(1 << (id % 64));
    }

    /// Adds some ids, and visits those that were new.
    #[inline]
    pub fn insert_all(&mut self, ids: &IdSet, mut visit: impl FnMut(u32)) {
        let Some(many) = ids.shared() else {
            return ids.iter().filter(|&id| self.insert(id)).for_each(visit);
        };
        if self.serial == 0 {
            self.serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        }
        if many.marked_in.replace(self.serial) == self.serial && !shortcuts_are_off() {
            return;
        }
        at(&mut self.words, many.list.last().map_or(0, |last| last.at as usize));
        let all = &mut self.words[..];
        for word in &many.list {
            let mut new = Word { bits: word.bits & !all[word.at as usize], ..*word };
            if new.bits != 0 {
                all[word.at as usize] |= new.bits;
                std::iter::from_fn(|| new.pop()).for_each(&mut visit);
            }
        }
    }

    /// Gives back the memory that it does not need, and says how many bytes it keeps.
    pub fn shrink(&mut self) -> usize {
        self.words
            .truncate(self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        self.words.shrink_to_fit();
        size_of_val(&self.words[..])
    }

    /// Whether it has the id.
    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        self.word(id / 64) & (1 << (id % 64)) != 0
    }

    /// Whether it has one of the ids.
    #[inline]
    pub fn meets(&self, ids: &IdSet) -> bool {
        match ids.words() {
            [] => ids.iter().any(|id| self.contains(id)),
            words => words.iter().any(|word| word.bits & self.word(word.at) != 0),
        }
    }

    /// Those of the ids that it has.
    #[inline]
    pub fn among(&self, ids: &IdSet) -> IdSet {
        if ids.words().is_empty() {
            return ids.filter(|id| self.contains(id));
        }
        let words = ids.words().iter();
        IdSet::of_words(words.map(|&Word { at, bits }| Word { at, bits: bits & self.word(at) }))
    }

    /// Visits the ids in a range that it lacks, from the highest down.
    #[inline]
    pub fn each_absent(&self, ids: Range<u32>, mut visit: impl FnMut(u32)) {
        for at in (ids.start / 64..ids.end.div_ceil(64)).rev() {
            let word = self.word(at);
            let within = (at * 64).max(ids.start)..(at * 64).saturating_add(64).min(ids.end);
            match word {
                0 => within.rev().for_each(&mut visit),
                u64::MAX => {}
                _ => within.rev().filter(|id| word >> (id % 64) & 1 == 0).for_each(&mut visit),
            }
        }
    }

    /// The ids, in order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.words).flat_map(|(at, &bits)| {
            let mut word = Word { at, bits };
            std::iter::from_fn(move || word.pop())
        })
    }

    /// How many ids it has.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Empties it.
    pub fn clear(&mut self) {
        self.words.fill(0);
        self.serial = 0;
    }

    #[inline]
    pub(super) fn word(&self, at: u32) -> u64 {
        self.words.get(at as usize).copied().unwrap_or(0)
    }
}
