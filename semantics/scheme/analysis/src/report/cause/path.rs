//! The way from a value to a part of it.

use aam_primitives::{Kinds, RecordId};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Car,
    Cdr,
    /// Any number of `cdr`s, or none.
    Cdrs,
    /// Any element of a vector.
    Item,
    Field(RecordId, u16),
}

impl Step {
    /// The steps of a name such as `cadr`, from the letters between its `c` and its `r`.
    pub fn spelled(letters: &str) -> Vec<Step> {
        letters.bytes().rev().map(|c| if c == b'a' { Step::Car } else { Step::Cdr }).collect()
    }

    /// The steps to any element of a list or of a vector.
    pub fn elements(of: Kinds) -> &'static [Step] {
        if of == Kinds::VECTOR { &[Step::Item] } else { &[Step::Cdrs, Step::Car] }
    }

    /// The kind of value that the step can be taken from.
    pub fn start(self) -> Kinds {
        match self {
            Step::Car | Step::Cdr | Step::Cdrs => Kinds::PAIR,
            Step::Item => Kinds::VECTOR,
            Step::Field(record, _) => Kinds::record(record),
        }
    }
}

/// A part that is sought, and the kinds that it must have.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Path {
    /// The first step is last.
    steps: SmallVec<[Step; 4]>,
    pub kinds: Kinds,
}

/// A longer run of `cdr`s becomes any number of them, so that a loop makes few paths.
const LONGEST_RUN: usize = 4;

impl Path {
    /// The value itself.
    pub fn whole(kinds: Kinds) -> Self {
        Path { steps: SmallVec::new(), kinds }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn first(&self) -> Option<Step> {
        self.steps.last().copied()
    }

    /// What is left after the first step.
    pub fn rest(&self) -> Path {
        let mut rest = self.clone();
        rest.steps.pop();
        rest
    }

    /// What is left after one `cdr`, if the path can start with one.
    pub fn after_cdr(&self) -> Option<Path> {
        match self.first()? {
            Step::Cdr => Some(self.rest()),
            Step::Cdrs => Some(self.clone()),
            _ => None,
        }
    }

    /// What is left after all the leading `cdr`s.
    pub fn past_spine(&self) -> Path {
        Path { steps: self.steps[..self.len() - self.cdrs()].into(), ..*self }
    }

    fn cdrs(&self) -> usize {
        self.steps.iter().rev().take_while(|step| matches!(step, Step::Cdr | Step::Cdrs)).count()
    }

    /// The path that takes these steps first.
    pub fn behind(&self, steps: &[Step]) -> Path {
        let mut path = self.clone();
        for &step in steps.iter().rev() {
            let is_long = path.cdrs() >= LONGEST_RUN || path.first() == Some(Step::Cdrs);
            if step == Step::Cdrs || step == Step::Cdr && is_long {
                path = path.past_spine();
                path.steps.push(Step::Cdrs);
            } else {
                path.steps.push(step);
            }
        }
        path
    }
}
