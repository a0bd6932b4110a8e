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
    #[inline]
    pub fn contains(&self, id: u32) -> bool {
        match &self.0 {
            Repr::Few(len, ids) => ids[..*len as usize].contains(&id),
            Repr::Many(words) => {
                let Word { at, bits } = Word::of(id);
                words.binary_search_by_key(&at, |w| w.at).is_ok_and(|i| words[i].bits & bits != 0)
            }
        }
    }

    /// Adds an id, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, id: u32) -> bool {
        if self.contains(id) {
            return false;
        }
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
            Repr::Few(_, ids) => {
                let mut words = Vec::with_capacity(FEW + 1);
                ids.iter().chain([&id]).for_each(|&id| add(&mut words, id));
                self.0 = Repr::Many(Rc::new(words));
            }
            Repr::Many(words) => add(Rc::make_mut(words), id),
        }
        true
    }

    /// The ids, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        match &self.0 {
            Repr::Few(len, ids) => Iter { few: &ids[..*len as usize], words: &[], at: 0, bits: 0 },
            Repr::Many(words) => Iter { few: &[], words, at: 0, bits: 0 },
        }
    }

    #[inline(never)]
    fn join_many(&mut self, theirs: &Rc<Vec<Word>>) -> bool {
        let ours = match &mut self.0 {
            Repr::Many(ours) => ours,
            Repr::Few(..) => {
                let few = std::mem::replace(self, IdSet(Repr::Many(theirs.clone())));
                self.join(&few);
                return true;
            }
        };
        if Rc::ptr_eq(ours, theirs) {
            return false;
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

fn add(words: &mut Vec<Word>, id: u32) {
    let word = Word::of(id);
    match words.binary_search_by_key(&word.at, |w| w.at) {
        Ok(i) => words[i].bits |= word.bits,
        Err(i) => words.insert(i, word),
    }
}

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
    #[inline]
    fn join(&mut self, other: &IdSet) -> bool {
        match &other.0 {
            Repr::Few(0, _) => false,
            _ if self.is_empty() => {
                *self = other.clone();
                true
            }
            Repr::Few(len, ids) => {
                ids[..*len as usize].iter().fold(false, |changed, &id| self.insert(id) | changed)
            }
            Repr::Many(words) => self.join_many(words),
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
