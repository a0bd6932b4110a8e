//! Sets of dense ids.

use std::fmt;
use std::rc::Rc;

use crate::Lattice;

/// A set of `u32` ids that is cheap to clone and to join.
///
/// Up to three ids are inline. More are a sparse bit set, which copies share until one grows.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct IdSet(Repr);

const FEW: usize = 3;

/// So few words are quicker to merge than to share, and to copy when they next grow.
const SHORT: usize = 6;

/// Equal sets are represented alike: `Many` has more than `FEW` ids, and unused slots are 0.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Few(u8, [u32; FEW]),
    Many(Rc<Vec<Word>>),
}

/// The ids from `64 * at`. Words are in order, and none is empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Word {
    at: u32,
    bits: u64,
}

impl Word {
    #[inline]
    fn of(id: u32) -> Word {
        Word { at: id / 64, bits: 1 << (id % 64) }
    }
}

impl IdSet {
    /// The set of one id.
    #[inline]
    pub fn of(id: u32) -> IdSet {
        IdSet(Repr::Few(1, [id, 0, 0]))
    }

    /// Whether the set has no id.
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Repr::Few(0, _))
    }

    /// How many ids it has.
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Few(len, _) => *len as usize,
            Repr::Many(words) => words.iter().map(|word| word.bits.count_ones() as usize).sum(),
        }
    }

    /// Its id, if it has just one.
    #[inline]
    pub fn single(&self) -> Option<u32> {
        match self.0 {
            Repr::Few(1, [id, ..]) => Some(id),
            _ => None,
        }
    }

    /// Whether it has the id.
    #[inline(always)]
    pub fn contains(&self, id: u32) -> bool {
        match &self.0 {
            &Repr::Few(len, [a, b, c]) => (len > 0 && a == id) | (len > 1 && b == id) | (len > 2 && c == id),
            Repr::Many(words) => {
                let Word { at, bits } = Word::of(id);
                find(words, at).is_ok_and(|i| words[i].bits & bits != 0)
            }
        }
    }

    /// Adds an id, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, id: u32) -> bool {
        let new = !self.contains(id);
        if new {
            self.insert_new(id);
        }
        new
    }

    #[inline(never)]
    fn insert_new(&mut self, id: u32) {
        match &mut self.0 {
            Repr::Few(len, ids) if (*len as usize) < FEW => {
                let mut at = *len as usize;
                while at > 0 && ids[at - 1] > id {
                    ids[at] = ids[at - 1];
                    at -= 1;
                }
                ids[at] = id;
                *len += 1;
            }
            Repr::Few(..) => self.spill(Word::of(id)),
            Repr::Many(words) => add(Rc::make_mut(words), Word::of(id)),
        }
    }

    /// The ids, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        match &self.0 {
            Repr::Few(len, ids) => Iter { few: &ids[..*len as usize], words: &[], at: 0, bits: 0 },
            Repr::Many(words) => Iter { few: &[], words, at: 0, bits: 0 },
        }
    }

    /// Its ids that another set lacks.
    pub fn minus(&self, other: &IdSet) -> IdSet {
        match (&self.0, &other.0) {
            (Repr::Few(len, ids), _) => {
                let (mut kept, mut count) = ([0; FEW], 0);
                for &id in ids[..*len as usize].iter().filter(|&&id| !other.contains(id)) {
                    kept[count] = id;
                    count += 1;
                }
                IdSet(Repr::Few(count as u8, kept))
            }
            (Repr::Many(ours), Repr::Many(theirs)) => {
                let mut theirs = &theirs[..];
                IdSet::from_words(ours.iter().map(|&Word { at, bits }| {
                    theirs = &theirs[theirs.iter().take_while(|word| word.at < at).count()..];
                    let same = theirs.first().filter(|word| word.at == at);
                    Word { at, bits: bits & !same.map_or(0, |word| word.bits) }
                }))
            }
            _ => self.iter().filter(|&id| !other.contains(id)).collect(),
        }
    }

    /// From words in order, which may be empty.
    #[inline]
    fn from_words(words: impl Iterator<Item = Word>) -> IdSet {
        let mut set = IdSet::default();
        for word in words.filter(|word| word.bits != 0) {
            match &mut set.0 {
                Repr::Many(words) => add(Rc::make_mut(words), word),
                Repr::Few(len, ids) if *len as usize + word.bits.count_ones() as usize <= FEW => {
                    for id in (Iter { few: &[], words: &[], at: word.at, bits: word.bits }) {
                        ids[*len as usize] = id;
                        *len += 1;
                    }
                }
                Repr::Few(..) => set.spill(word),
            }
        }
        set
    }

    /// Adds a word with which a set of few ids has more than `FEW`.
    #[inline(never)]
    fn spill(&mut self, word: Word) {
        let mut words = Vec::with_capacity(FEW + 1);
        self.iter().map(Word::of).chain([word]).for_each(|word| add(&mut words, word));
        self.0 = Repr::Many(Rc::new(words));
    }

    #[inline(never)]
    fn join_more(&mut self, other: &IdSet) -> bool {
        let (ours, theirs) = match (&mut self.0, &other.0) {
            (Repr::Many(ours), Repr::Many(theirs)) => (ours, theirs),
            (_, Repr::Few(len, ids)) => {
                return ids[..*len as usize].iter().fold(false, |grew, &id| self.insert(id) | grew);
            }
            _ => {
                let few = std::mem::replace(self, other.clone());
                self.join_more(&few);
                return true;
            }
        };
        if Rc::ptr_eq(ours, theirs) {
            return false;
        }
        if theirs.len() <= SHORT {
            let grew = !covers(ours, theirs);
            if grew {
                merge(Rc::make_mut(ours), theirs);
            }
            return grew;
        }
        if covers(theirs, ours) {
            // Sharing their words makes the next join of the two a comparison of pointers.
            let changed = ours != theirs;
            *ours = theirs.clone();
            return changed;
        }
        if covers(ours, theirs) {
            return false;
        }
        merge(Rc::make_mut(ours), theirs);
        true
    }
}

/// The index of the word with these ids, or where it would go. New ids are mostly the highest.
#[inline(always)]
fn find(words: &[Word], at: u32) -> Result<usize, usize> {
    let last = words.len().wrapping_sub(1);
    match words.get(last) {
        Some(word) if word.at == at => Ok(last),
        // In a set without gaps, the distance from the last word says where to look.
        Some(word) if word.at > at => match last.checked_sub((word.at - at) as usize) {
            Some(guess) if words[guess].at == at => Ok(guess),
            _ => words.binary_search_by_key(&at, |word| word.at),
        },
        _ => Err(words.len()),
    }
}

#[inline]
fn add(words: &mut Vec<Word>, word: Word) {
    match find(words, word.at) {
        Ok(i) => words[i].bits |= word.bits,
        Err(i) => words.insert(i, word),
    }
}

#[inline]
fn covers(large: &[Word], small: &[Word]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len()
        && small.iter().all(|s| {
            rest.find(|l| l.at >= s.at).is_some_and(|l| l.at == s.at && s.bits & !l.bits == 0)
        })
}

fn merge(ours: &mut Vec<Word>, theirs: &[Word]) {
    let (known, mut i) = (ours.len(), 0);
    for word in theirs {
        while i < known && ours[i].at < word.at {
            i += 1;
        }
        if i < known && ours[i].at == word.at {
            ours[i].bits |= word.bits;
        } else {
            ours.push(*word);
        }
    }
    if ours.len() > known {
        ours.sort_by_key(|word| word.at);
    }
}

#[derive(Clone)]
struct Iter<'a> {
    few: &'a [u32],
    words: &'a [Word],
    at: u32,
    bits: u64,
}

impl Iterator for Iter<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        if let Some(id) = self.few.split_off_first() {
            return Some(*id);
        }
        if self.bits == 0 {
            Word { at: self.at, bits: self.bits } = *self.words.split_off_first()?;
        }
        let bit = self.bits.trailing_zeros();
        self.bits &= self.bits - 1;
        Some(self.at * 64 + bit)
    }
}

impl Default for IdSet {
    #[inline]
    fn default() -> Self {
        IdSet(Repr::Few(0, [0; FEW]))
    }
}

impl Lattice for IdSet {
    #[inline(always)]
    fn join(&mut self, other: &IdSet) -> bool {
        match other.0 {
            Repr::Few(0, _) => false,
            _ if self.is_empty() => {
                *self = other.clone();
                true
            }
            Repr::Few(1, [id, ..]) => self.insert(id),
            _ => self.join_more(other),
        }
    }

    #[inline(always)]
    fn gain(&mut self, other: &IdSet) -> Option<IdSet> {
        match other.0 {
            Repr::Few(0, _) => None,
            Repr::Few(1, [id, ..]) => self.insert(id).then(|| IdSet::of(id)),
            _ if other.leq(self) => None,
            _ => {
                let gain = other.minus(self);
                self.join_more(&gain);
                Some(gain)
            }
        }
    }

    fn leq(&self, other: &IdSet) -> bool {
        match (&self.0, &other.0) {
            (Repr::Many(ours), Repr::Many(theirs)) => {
                Rc::ptr_eq(ours, theirs) || covers(theirs, ours)
            }
            _ => self.iter().all(|id| other.contains(id)),
        }
    }
}

impl Extend<u32> for IdSet {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, ids: I) {
        for id in ids {
            self.insert(id);
        }
    }
}

impl FromIterator<u32> for IdSet {
    fn from_iter<I: IntoIterator<Item = u32>>(ids: I) -> Self {
        let mut set = IdSet::default();
        set.extend(ids);
        set
    }
}

impl fmt::Debug for IdSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
