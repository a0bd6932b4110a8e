//! The guesses that an analysis has made.

use std::cell::RefCell;
use std::collections::BTreeSet;

use aam_monads::Label;

/// A guess about code that an analysis cannot see. Its result covers the runs of which the guess is true.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Assumption {
    /// The code that has needed it.
    pub at: Label,
    /// What was not seen, and what it is taken to do.
    pub text: String,
}

/// The assumptions of one run. An evaluator keeps it, and a report lists it.
#[derive(Debug, Default)]
pub struct Assumptions(RefCell<BTreeSet<Assumption>>);

impl Assumptions {
    /// Adds one, unless it is there. An analysis comes to the same code many times.
    pub fn note(&self, at: Label, text: impl Into<String>) {
        self.0.borrow_mut().insert(Assumption { at, text: text.into() });
    }

    /// All of them, in the order of their labels.
    pub fn to_vec(&self) -> Vec<Assumption> {
        self.0.borrow().iter().cloned().collect()
    }
}
