//! Random choices. The generator is SplitMix64, and is written out so that no update of a library can
//! change the programs that have records.

use crate::oracle::other_seed;

pub struct Random(u64);

impl Random {
    /// Each name has its own choices, so a change to one generator leaves the others' records alone.
    pub fn new(name: &str) -> Self {
        let mix = |state: u64, byte: u8| state.wrapping_mul(131).wrapping_add(byte.into());
        Random(name.bytes().fold(other_seed().unwrap_or(0), mix))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) % bound as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of the words of a text.
    pub fn word<'a>(&mut self, words: &'a str) -> &'a str {
        self.pick(&Vec::from_iter(words.split_whitespace()))
    }

    /// From one to `most` words of a text, joined.
    pub fn words(&mut self, words: &str, most: usize) -> String {
        (0..=self.below(most)).map(|_| self.word(words)).collect()
    }
}
