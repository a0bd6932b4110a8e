//! Sparse bit sets: words of 64 ids, in order, none of them empty.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::rc::Rc;

use rustc_hash::FxHasher;

use super::order::Order;

/// The ids from `64 * at`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Word {
    pub at: u32,
    pub bits: u64,
}

impl Word {
    #[inline]
    pub fn of(id: u32) -> Word {
        Word { at: id / 64, bits: 1 << (id % 64) }
    }

    /// Takes the lowest id out.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let bit = (self.bits != 0).then(|| self.bits.trailing_zeros())?;
        self.bits &= self.bits - 1;
        Some(self.at * 64 + bit)
    }
}

/// The words of a set, which its copies share.
#[derive(Debug, Default)]
pub(super) struct Words {
    pub list: Vec<Word>,
    pub order: Order,
    /// 0 until it is asked for.
    hash: Cell<u64>,
    /// The serial number of the last [`Marks`](crate::Marks) that has taken them all.
    pub marked_in: Cell<u64>,
}

/// Its cells hold only what is true of the words, so a panic can leave none of them wrong.
impl RefUnwindSafe for Words {}

impl Words {
    #[inline]
    pub fn new(list: Vec<Word>) -> Rc<Words> {
        Rc::new(Words { list, ..Words::default() })
    }

    /// The words, to change. They are copied if they are shared.
    #[inline]
    pub fn edit(this: &mut Rc<Words>) -> &mut Vec<Word> {
        let words = Rc::make_mut(this);
        (words.order, words.hash, words.marked_in) = Default::default();
        &mut words.list
    }

    /// Adds an id, and says whether it was new.
    #[inline(always)]
    pub fn insert(this: &mut Rc<Words>, id: u32) -> bool {
        let word = Word::of(id);
        match find(&this.list, word.at) {
            Ok(index) if this.list[index].bits & word.bits != 0 => return false,
            Ok(index) => Words::set(this, index, word.bits),
            Err(index) => Words::put(this, index, word),
        }
        true
    }

    #[inline(never)]
    fn set(this: &mut Rc<Words>, index: usize, bits: u64) {
        Words::edit(this)[index].bits |= bits;
    }

    #[inline(never)]
    fn put(this: &mut Rc<Words>, index: usize, word: Word) {
        Words::edit(this).insert(index, word);
    }

    /// Whether the first has an id that the second lacks, and the other way round.
    #[inline]
    pub fn compare(&self, other: &Words) -> [bool; 2] {
        if other.order.is_below(&self.order) {
            return [true, false];
        }
        if self.order.is_below(&other.order) {
            return [false, true];
        }
        let more = compare(&self.list, &other.list);
        match more {
            [true, false] => other.order.note_below(&self.order),
            [false, true] => self.order.note_below(&other.order),
            _ => {}
        }
        more
    }
}

/// A copy is made to be changed, so it has room for one more word.
impl Clone for Words {
    fn clone(&self) -> Words {
        let mut list = Vec::with_capacity(self.list.len() + 1);
        list.extend_from_slice(&self.list);
        Words { list, ..Words::default() }
    }
}

impl PartialEq for Words {
    fn eq(&self, other: &Words) -> bool {
        self.list.len() == other.list.len() && self.compare(other) == [false; 2]
    }
}

impl Eq for Words {}

impl Hash for Words {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.hash.get() == 0 {
            let mut hasher = FxHasher::default();
            self.list
                .iter()
                .for_each(|word| hasher.write_u64(word.bits ^ u64::from(word.at) << 20));
            self.hash.set(hasher.finish());
        }
        state.write_u64(self.hash.get());
    }
}

/// The index of the word with these ids, or where it would go. New ids are mostly the highest.
#[inline(always)]
fn find(words: &[Word], at: u32) -> Result<usize, usize> {
    let last = words.len().wrapping_sub(1);
    match words.get(last) {
        // In a set without gaps, the distance from the last word says where to look.
        Some(word) if word.at >= at => match last.checked_sub((word.at - at) as usize) {
            Some(guess) if words[guess].at == at => Ok(guess),
            _ => search(words, at),
        },
        _ => Err(words.len()),
    }
}

#[inline(never)]
fn search(words: &[Word], at: u32) -> Result<usize, usize> {
    words.binary_search_by_key(&at, |word| word.at)
}

#[inline(always)]
pub(super) fn contains(words: &[Word], id: u32) -> bool {
    let Word { at, bits } = Word::of(id);
    find(words, at).is_ok_and(|index| words[index].bits & bits != 0)
}

#[inline]
pub(super) fn add(words: &mut Vec<Word>, word: Word) {
    match find(words, word.at) {
        Ok(index) => words[index].bits |= word.bits,
        Err(index) => words.insert(index, word),
    }
}

/// What is left of the first set's words without the second set.
#[inline]
pub(super) fn minus(ours: &[Word], mut theirs: &[Word]) -> impl Iterator<Item = Word> {
    let left = ours.iter().map(move |&Word { at, bits }| {
        theirs = &theirs[theirs.iter().take_while(|word| word.at < at).count()..];
        let same = theirs.first().filter(|word| word.at == at);
        Word { at, bits: bits & !same.map_or(0, |word| word.bits) }
    });
    left.filter(|word| word.bits != 0)
}

pub(super) fn meet(a: &[Word], b: &[Word]) -> bool {
    a.iter().any(|word| find(b, word.at).is_ok_and(|at| word.bits & b[at].bits != 0))
}

fn compare(a: &[Word], b: &[Word]) -> [bool; 2] {
    if a.len() != b.len() {
        return if a.len() > b.len() { [true, !covers(a, b)] } else { [!covers(b, a), true] };
    }
    let (mut apart, mut ours, mut theirs) = (0, 0, 0);
    for (a, b) in a.iter().zip(b) {
        apart |= a.at ^ b.at;
        (ours, theirs) = (ours | a.bits & !b.bits, theirs | b.bits & !a.bits);
    }
    [apart != 0 || ours != 0, apart != 0 || theirs != 0]
}

fn covers(large: &[Word], small: &[Word]) -> bool {
    if small.len() * 8 < large.len() {
        let has =
            |word: &Word| find(large, word.at).is_ok_and(|at| word.bits & !large[at].bits == 0);
        return small.iter().all(has);
    }
    let mut large = large.iter();
    small.iter().all(|word| {
        let same = large.find(|other| other.at >= word.at);
        same.is_some_and(|same| same.at == word.at && word.bits & !same.bits == 0)
    })
}

/// Adds their words to ours. It goes from the back, so that no word is moved twice.
pub(super) fn merge(ours: &mut Vec<Word>, theirs: &[Word]) {
    let (mut index, mut missing) = (0, 0);
    for word in theirs {
        while ours.get(index).is_some_and(|known| known.at < word.at) {
            index += 1;
        }
        match ours.get_mut(index) {
            Some(known) if known.at == word.at => known.bits |= word.bits,
            _ => missing += 1,
        }
    }
    let (mut left, mut theirs) = (ours.len(), theirs.iter().rev());
    ours.resize(left + missing, Word::default());
    while missing > 0
        && let Some(word) = theirs.next()
    {
        while left > 0 && ours[left - 1].at > word.at {
            left -= 1;
            ours[left + missing] = ours[left];
        }
        if left == 0 || ours[left - 1].at < word.at {
            missing -= 1;
            ours[left + missing] = *word;
        }
    }
}
