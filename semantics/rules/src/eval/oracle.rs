//! Answers to the questions that an abstract term leaves open.

use super::{EvalResult, Fail};

/// Gives one sequence of answers to each run of an evaluation, and goes through all sequences depth
/// first.
pub(crate) struct Oracle {
    /// Each answer, and how many there are to choose from.
    answers: Vec<(usize, usize)>,
    asked: usize,
    /// A concrete run follows one path, even if an external function offers several.
    takes_first: bool,
}

impl Oracle {
    pub fn new(takes_first: bool) -> Self {
        Oracle { answers: Vec::new(), asked: 0, takes_first }
    }

    /// How many questions this run has asked.
    #[inline]
    pub fn asked(&self) -> usize {
        self.asked
    }

    /// One of so many alternatives.
    ///
    /// A shared store may grow between two runs, so that an answer no longer fits its question and
    /// some world is passed over. The state has read that store, so it is woken and misses nothing.
    /// That is why the stepper [needs waking](aam_analyses::Semantics::needs_waking).
    pub fn choose(&mut self, among: usize) -> EvalResult<usize> {
        let mut answer = 0;
        if among > 1 && !self.takes_first {
            if self.asked == self.answers.len() {
                self.answers.push((0, among));
            }
            answer = self.answers[self.asked].0;
            self.answers[self.asked].1 = among;
            self.asked += 1;
        }
        if answer < among { Ok(answer) } else { Err(Fail::Impossible) }
    }

    pub fn flip(&mut self) -> EvalResult<bool> {
        Ok(self.choose(2)? == 0)
    }

    /// Moves to the next sequence of answers, if there is one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.answers.truncate(std::mem::take(&mut self.asked));
        while let Some((answer, among)) = self.answers.pop() {
            if answer + 1 < among {
                self.answers.push((answer + 1, among));
                return true;
            }
        }
        false
    }
}
