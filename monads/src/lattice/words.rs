//! Sparse bit sets: words of 64 ids, in order, none of them empty.

/// The ids from `64 * at`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Word {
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

#[inline]
pub(super) fn covers(large: &[Word], small: &[Word]) -> bool {
    small.len() <= large.len() && minus(small, large).next().is_none()
}

pub(super) fn merge(ours: &mut Vec<Word>, theirs: &[Word]) {
    let (known, mut index) = (ours.len(), 0);
    for word in theirs {
        while index < known && ours[index].at < word.at {
            index += 1;
        }
        if index < known && ours[index].at == word.at {
            ours[index].bits |= word.bits;
        } else {
            ours.push(*word);
        }
    }
    if ours.len() > known {
        ours.sort_by_key(|word| word.at);
    }
}
