//! The joins of many entries of a shared table, kept up to date for all who read them.
//!
//! Many steps take one field of much the same large set of objects. Such a set is cut into its words
//! of 64 ids. A *group* is the join for one word, and has its own readers, so a step depends on a few
//! groups and not on each entry. It is not woken by an entry that grows within what its group has.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::readers::{List, Readers};
use crate::dense::at;
use crate::lattice::Word;
use crate::{IdSet, Lattice};

/// How many joins of whole sets are kept.
const TOTALS: usize = 1 << 12;

#[derive(Debug, Default)]
pub(super) struct Groups<V> {
    /// By family, then by word: one more than the index of a block.
    directory: Vec<Vec<u32>>,
    blocks: Vec<Block>,
    groups: Vec<Group<V>>,
    by_members: FxHashMap<(u32, u64), u32>,
    /// By entry, one more than the index of its first seat.
    seated: Vec<u32>,
    seats: Vec<Seat>,
    /// A cache, by the hash of a family and a set.
    totals: Vec<Option<Box<Total<V>>>>,
    /// It ticks whenever an entry with a seat grows.
    clock: u64,
}

/// The entries of 64 ids of one family.
#[derive(Debug)]
struct Block {
    /// The ids that have been looked up, and those of them that have an entry.
    known: u64,
    members: u64,
    entries: [u32; 64],
    /// When each has last grown.
    grown: [u64; 64],
    /// The groups that are kept up to date, with their members.
    listening: Vec<(u64, u32)>,
}

#[derive(Clone, Copy, Debug)]
struct Seat {
    block: u32,
    bit: u32,
    next: u32,
}

#[derive(Debug)]
struct Group<V> {
    value: V,
    block: u32,
    members: u64,
    /// A group listens from when it is read until it grows. After that it may never be read again.
    is_listening: bool,
    /// When it has stopped listening, and when its value has last grown.
    as_of: u64,
    grown: u64,
    readers: List,
}

#[derive(Debug, Default)]
struct Total<V> {
    family: u32,
    /// The words of the set. To keep the set itself would tie the table to one thread.
    words: Vec<Word>,
    groups: Vec<u32>,
    value: V,
    as_of: u64,
}

impl<V> Groups<V> {
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    pub fn readers(&mut self) -> impl Iterator<Item = &mut List> {
        self.groups.iter_mut().map(|group| &mut group.readers)
    }

    #[inline(always)]
    pub fn has(&self, entry: u32) -> bool {
        self.seated.get(entry as usize).is_some_and(|&seat| seat != 0)
    }
}

impl<V: Lattice> Groups<V> {
    /// The join of the entries of a set of ids, which is not inline.
    pub fn read<'a>(
        &mut self,
        (family, ids): (u32, &IdSet),
        entry_of: &dyn Fn(u32) -> Option<u32>,
        value_at: impl Fn(u32) -> &'a V + Copy,
        readers: &mut Readers,
    ) -> &V
    where
        V: 'a,
    {
        let index = FxBuildHasher.hash_one((family, ids)) as usize % TOTALS;
        let mut total = at(&mut self.totals, index).take().unwrap_or_default();
        if (total.family, &total.words[..]) != (family, ids.words()) {
            total.groups.clear();
            let words = ids.words().iter();
            total.groups.extend(words.filter_map(|&it| self.group(family, it, entry_of, value_at)));
            ids.words().clone_into(&mut total.words);
            (total.family, total.value, total.as_of) = (family, V::default(), 0);
        }
        for &id in &total.groups {
            if !self.groups[id as usize].is_listening {
                self.catch_up(id, value_at);
            }
            let group = &mut self.groups[id as usize];
            readers.add(&mut group.readers);
            if group.grown >= total.as_of {
                total.value.join(&group.value);
            }
        }
        self.clock += 1;
        total.as_of = self.clock;
        &self.totals[index].insert(total).value
    }

    /// The group of a word, unless none of its ids has an entry.
    fn group<'a>(
        &mut self,
        family: u32,
        word: Word,
        entry_of: &dyn Fn(u32) -> Option<u32>,
        value_at: impl Fn(u32) -> &'a V,
    ) -> Option<u32>
    where
        V: 'a,
    {
        let block = self.block(family, word, entry_of);
        let Block { members, entries, listening, .. } = &mut self.blocks[block as usize];
        let members = Some(*members & word.bits).filter(|&members| members != 0)?;
        Some(*self.by_members.entry((block, members)).or_insert_with(|| {
            // Sets mostly grow, so a recent group is likely to have all but a few of the members.
            let mut recent = listening.iter().rev().take(4);
            let part = recent.find(|(part, _)| part & !members == 0);
            let (done, mut value) = part
                .map(|&(part, id)| (part, self.groups[id as usize].value.clone()))
                .unwrap_or_default();
            for more in bits(members - done).map(|bit| value_at(entries[bit])) {
                value.join(more);
            }
            let (id, now, readers) = (self.groups.len() as u32, self.clock, List::default());
            let is_listening = true;
            self.groups.push(Group {
                value,
                block,
                members,
                is_listening,
                as_of: now,
                grown: now,
                readers,
            });
            listening.push((members, id));
            id
        }))
    }

    /// The block of a word, with a seat for each of its ids that has an entry.
    fn block(&mut self, family: u32, word: Word, entry_of: &dyn Fn(u32) -> Option<u32>) -> u32 {
        let place = at(at(&mut self.directory, family as usize), word.at as usize);
        if *place == 0 {
            let (entries, grown, listening) = ([0; 64], [0; 64], Vec::new());
            self.blocks.push(Block { known: 0, members: 0, entries, grown, listening });
            *place = self.blocks.len() as u32;
        }
        let (id, block) = (*place - 1, &mut self.blocks[*place as usize - 1]);
        for bit in bits(word.bits & !block.known) {
            let Some(entry) = entry_of(word.at * 64 + bit as u32) else { continue };
            block.members |= 1 << bit;
            block.entries[bit] = entry;
            let first = at(&mut self.seated, entry as usize);
            self.seats.push(Seat { block: id, bit: bit as u32, next: *first });
            *first = self.seats.len() as u32;
        }
        block.known |= word.bits;
        id
    }

    fn catch_up<'a>(&mut self, id: u32, value_at: impl Fn(u32) -> &'a V)
    where
        V: 'a,
    {
        let group = &mut self.groups[id as usize];
        let block = &mut self.blocks[group.block as usize];
        for bit in bits(group.members).filter(|&bit| block.grown[bit] > group.as_of) {
            if group.value.join(value_at(block.entries[bit])) {
                group.grown = self.clock;
            }
        }
        group.is_listening = true;
        block.listening.push((group.members, id));
    }

    /// An entry has grown to `value`. Shows `wake` the readers of each group that grows with it.
    #[inline(never)]
    pub fn grow(&mut self, entry: u32, value: &V, mut wake: impl FnMut(List)) {
        self.clock += 1;
        let mut next = self.seated[entry as usize];
        while let Some(seat) = next.checked_sub(1).map(|seat| self.seats[seat as usize]) {
            let block = &mut self.blocks[seat.block as usize];
            block.grown[seat.bit as usize] = self.clock;
            block.listening.retain(|&(members, id)| {
                let group = &mut self.groups[id as usize];
                let grew = members >> seat.bit & 1 == 1 && group.value.join(value);
                if grew {
                    (group.is_listening, group.as_of, group.grown) =
                        (false, self.clock, self.clock);
                    wake(std::mem::take(&mut group.readers));
                }
                !grew
            });
            next = seat.next;
        }
    }
}

#[inline]
fn bits(bits: u64) -> impl Iterator<Item = usize> {
    let mut word = Word { at: 0, bits };
    std::iter::from_fn(move || word.pop().map(|bit| bit as usize % 64))
}
