//! A transformer that changes an answer: it bounds the number of contexts.

use std::collections::{HashMap, HashSet};

use aam_analyses::hook::{Machine, View};
use aam_analyses::{Context, Label, Transformer};

/// Lets each procedure have at most `most` contexts. Its other calls share one, as they do in 0CFA.
pub struct ContextBudget {
    most: usize,
    granted: HashMap<Label, HashSet<Context>>,
}

impl ContextBudget {
    pub fn new(most: usize) -> Self {
        ContextBudget { most, granted: HashMap::new() }
    }
}

impl<M: Machine> Transformer<M> for ContextBudget {
    type State = ();

    fn call(&mut self, _: &mut View<M>, _site: Label, procedure: Label, time: Context) -> Context {
        let granted = self.granted.entry(procedure).or_default();
        if granted.len() < self.most {
            granted.insert(time);
        }
        if granted.contains(&time) { time } else { Context::default() }
    }
}
