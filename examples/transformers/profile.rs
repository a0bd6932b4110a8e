//! A transformer that only watches the steps.

use std::collections::BTreeMap;

use aam_analyses::hook::{Machine, View};
use aam_analyses::{Label, Transformer};

/// Counts how often each piece of code is stepped.
#[derive(Default)]
pub struct Profile(BTreeMap<Label, u64>);

impl<M: Machine> Transformer<M> for Profile {
    type State = ();

    fn before_step(&mut self, _: &mut View<M>, at: Label) {
        *self.0.entry(at).or_default() += 1;
    }
}

impl Profile {
    /// The code with its counts, the most stepped first.
    pub fn hottest(&self) -> Vec<(Label, u64)> {
        let mut counts = Vec::from_iter(self.0.clone());
        counts.sort_by_key(|&(_, steps)| std::cmp::Reverse(steps));
        counts
    }
}
