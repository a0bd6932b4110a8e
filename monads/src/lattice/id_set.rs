//! Sets of dense ids.

use std::fmt;
use std::rc::Rc;

use super::words::{self, Word, Words};
use crate::Lattice;

/// A set of `u32` ids that is cheap to clone and to join.
///
/// Up to three small ids are inline. Any other set is a sparse bit set, which copies share until one
/// grows. Equal sets are represented alike.
///
/// ```
/// # use aam_analyses::{IdSet, Lattice};
/// let mut objects = IdSet::from_iter([3, 70]);
/// assert_eq!(objects.gain(&IdSet::from_iter([3, 5])), Some(IdSet::of(5)));
/// assert_eq!(Vec::from_iter(objects.iter()), [3, 5, 70]);
/// ```
// Two machine words and not an enum, so that a set stays in registers.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct IdSet {
    /// One more than each id, in order from the lowest bits.
    few: u64,
    many: Option<Rc<Words>>,
}

const BITS: u32 = 21;
const MASK: u64 = (1 << BITS) - 1;

/// So few words are quicker to merge than to share, and to copy when they next grow.
const SHORT: usize = 6;

impl IdSet {
    /// The set of one id.
    #[inline]
    pub fn of(id: u32) -> IdSet {
        match u64::from(id) + 1 {
            few @ ..=MASK => IdSet { few, many: None },
            _ => IdSet::default().spilled(Word::of(id)),
        }
    }

    /// Whether the set has no id.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.few == 0 && self.many.is_none()
    }

    /// How many ids it has.
    pub fn len(&self) -> usize {
        let few = (u64::BITS - self.few.leading_zeros()).div_ceil(BITS);
        self.words().iter().fold(few as usize, |len, word| len + word.bits.count_ones() as usize)
    }

    /// Its id, if it has just one.
    #[inline]
    pub fn single(&self) -> Option<u32> {
        let mut ids = self.iter();
        ids.next().filter(|_| ids.next().is_none())
    }

    /// Whether it has the id.
    #[inline(always)]
    pub fn contains(&self, id: u32) -> bool {
        let (few, stored) = (self.few, u64::from(id) + 1);
        match &self.many {
            None => {
                (few & MASK == stored)
                    | (few >> BITS & MASK == stored)
                    | (few >> (2 * BITS) == stored)
            }
            Some(many) => words::contains(&many.list, id),
        }
    }

    /// Adds an id, and says whether it was new.
    #[inline(always)]
    pub fn insert(&mut self, id: u32) -> bool {
        if let Some(many) = &mut self.many {
            return Words::insert(many, id);
        }
        let new = !self.contains(id);
        if new {
            self.insert_inline(id);
        }
        new
    }

    /// The ids, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        Iter { few: self.few, word: Word::default(), words: self.words() }
    }

    /// From words in order, which may be empty.
    #[inline]
    pub(super) fn of_words(words: impl Iterator<Item = Word>) -> IdSet {
        let (mut set, mut words) = (IdSet::default(), words.filter(|word| word.bits != 0));
        let mut len = 0;
        while let Some(mut word) = words.next() {
            len += word.bits.count_ones();
            if len > 3 || u64::from(word.at) >= MASK / 64 {
                return set.followed_by(word, words);
            }
            while let Some(id) = word.pop() {
                set.few |= (u64::from(id) + 1) << (BITS * (len - word.bits.count_ones() - 1));
            }
        }
        set
    }

    /// An inline set with words of higher ids.
    #[inline]
    fn followed_by(self, next: Word, rest: impl Iterator<Item = Word>) -> IdSet {
        let mut list = Vec::with_capacity(4 + rest.size_hint().1.unwrap_or(0));
        self.iter().for_each(|id| words::add(&mut list, Word::of(id)));
        list.push(next);
        rest.for_each(|word| list.push(word));
        let set = IdSet { few: 0, many: Some(Words::new(list)) };
        // The highest ids that can be inline share their word with one that cannot.
        if u64::from(next.at) == MASK / 64 { set.iter().collect() } else { set }
    }

    #[inline]
    pub(super) fn shared(&self) -> Option<&Words> {
        self.many.as_deref()
    }

    /// None if the set is inline.
    #[inline]
    pub(crate) fn words(&self) -> &[Word] {
        self.many.as_deref().map_or(&[], |many| &many.list)
    }

    /// Adds a new id to an inline set.
    #[inline]
    fn insert_inline(&mut self, id: u32) {
        let (few, stored) = (self.few, u64::from(id) + 1);
        if stored > MASK || few >> (2 * BITS) != 0 {
            return *self = self.spilled(Word::of(id));
        }
        let is_lower = |slot: u64| u32::from(slot != 0 && slot < stored);
        let shift = BITS * (is_lower(few & MASK) + is_lower(few >> BITS));
        let lower = few & ((1 << shift) - 1);
        self.few = lower | stored << shift | (few - lower) << BITS;
    }

    /// A set of few ids, with a word that makes it too large to be inline.
    #[inline(never)]
    fn spilled(&self, word: Word) -> IdSet {
        let mut many = Vec::with_capacity(4);
        self.iter().map(Word::of).chain([word]).for_each(|word| words::add(&mut many, word));
        IdSet { few: 0, many: Some(Words::new(many)) }
    }

    #[inline(never)]
    fn join_more(&mut self, other: &IdSet) -> bool {
        let Some(theirs) = &other.many else {
            return other.iter().fold(false, |grew, id| self.insert(id) | grew);
        };
        let Some(ours) = &mut self.many else {
            let few = std::mem::replace(self, other.clone());
            self.join_more(&few);
            return true;
        };
        if Rc::ptr_eq(ours, theirs) {
            return false;
        }
        let [we_add, they_add] = ours.compare(theirs);
        let is_newer = they_add || theirs.order.is_older(&ours.order);
        if !we_add && is_newer && (theirs.list.len() > SHORT || Rc::strong_count(ours) > 1) {
            // Sharing their words makes the next join of the two a comparison of pointers.
            *ours = theirs.clone();
        } else if they_add {
            words::merge(Words::edit(ours), &theirs.list);
        }
        they_add
    }

    /// The ids that pass the test.
    #[inline]
    pub fn filter(&self, mut test: impl FnMut(u32) -> bool) -> IdSet {
        if self.many.is_none() {
            let (mut few, mut shift) = (0, 0);
            for id in self.iter().filter(|&id| test(id)) {
                (few, shift) = (few | (u64::from(id) + 1) << shift, shift + BITS);
            }
            return IdSet { few, many: None };
        }
        IdSet::of_words(self.words().iter().map(|&word| {
            let (mut rest, mut kept) = (word, word);
            while let Some(id) = rest.pop() {
                kept.bits ^= u64::from(!test(id)) << (id % 64);
            }
            kept
        }))
    }

    /// Whether the two sets have an id in common.
    pub fn meets(&self, other: &IdSet) -> bool {
        match (&self.many, &other.many) {
            (Some(ours), Some(theirs)) => words::meet(&ours.list, &theirs.list),
            (None, _) => self.iter().any(|id| other.contains(id)),
            (_, None) => other.iter().any(|id| self.contains(id)),
        }
    }

    /// The ids that the other set lacks.
    pub fn difference(&self, other: &IdSet) -> IdSet {
        match (&self.many, &other.many) {
            _ if other.is_empty() => self.clone(),
            (Some(ours), Some(theirs)) if Rc::ptr_eq(ours, theirs) => IdSet::default(),
            (Some(ours), Some(theirs)) => IdSet::of_words(words::minus(&ours.list, &theirs.list)),
            _ => self.filter(|id| !other.contains(id)),
        }
    }

    /// Joins another set, and gives the ids that were new.
    #[inline(never)]
    fn gain_more(&mut self, other: &IdSet) -> IdSet {
        let gain = other.difference(self);
        if !gain.is_empty() {
            self.join_more(other);
        }
        gain
    }
}

#[derive(Clone)]
struct Iter<'a> {
    few: u64,
    word: Word,
    words: &'a [Word],
}

impl Iterator for Iter<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        if self.few != 0 {
            let id = (self.few & MASK) as u32 - 1;
            self.few >>= BITS;
            return Some(id);
        }
        if self.word.bits == 0 {
            self.word = *self.words.split_off_first()?;
        }
        self.word.pop()
    }
}

impl Lattice for IdSet {
    const FINITE_HEIGHT: bool = true;

    #[inline(always)]
    fn join(&mut self, other: &IdSet) -> bool {
        match other.few {
            _ if other.many.is_none() && (other.few == 0 || other.few == self.few) => false,
            _ if self.is_empty() => {
                *self = other.clone();
                true
            }
            one @ 1..=MASK => self.insert(one as u32 - 1),
            _ => self.join_more(other),
        }
    }

    #[inline(always)]
    fn widen(&mut self, other: &IdSet) -> bool {
        self.join(other)
    }

    #[inline(always)]
    fn gain(&mut self, other: &IdSet) -> Option<IdSet> {
        match other.few {
            _ if other.is_empty() => None,
            few @ 1..=MASK => self.insert(few as u32 - 1).then_some(IdSet { few, many: None }),
            _ => Some(self.gain_more(other)).filter(|gain| !gain.is_empty()),
        }
    }

    #[inline]
    fn leq(&self, other: &IdSet) -> bool {
        match (&self.many, &other.many) {
            (Some(ours), Some(theirs)) => Rc::ptr_eq(ours, theirs) || !ours.compare(theirs)[0],
            (Some(_), None) => false,
            _ if self.few == other.few => true,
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
