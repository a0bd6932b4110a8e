//! Breadth-first search.

use std::ops::ControlFlow;

use crate::tree::Tree;
use crate::{Explorer, Path};
use aam_monads::{Ends, Limit, Solver, StateId, Stats, Transitions};

/// The states that a search has found.
#[derive(Clone, Debug)]
pub struct Matches {
    found: Vec<Match>,
    tree: Tree,
    stats: Stats,
}

/// A state that a search has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The state.
    pub state: StateId,
    /// The ways in which a run can end there.
    pub ends: Ends,
}

impl Matches {
    /// The states, the nearest first.
    pub fn found(&self) -> &[Match] {
        &self.found
    }

    /// A shortest path to a state that was found. Panics if the search has not reached the state.
    pub fn path(&self, state: StateId) -> Path {
        self.tree.path(state)
    }

    /// The work that the search took.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}

impl<S: Transitions, V: Solver> Explorer<'_, S, V> {
    /// Finds the states that are `wanted`, breadth first, until it has `most` of them.
    pub fn search(
        &mut self,
        most: usize,
        mut wanted: impl FnMut(&mut Self, Match) -> bool,
    ) -> (Matches, Option<Limit>) {
        const {
            assert!(!S::ONE_PATH, "`Point` keeps no states to search: use a stack with `NondetT`");
        }
        let (mut found, mut tree) = (Vec::new(), Tree::default());
        let outcome = self.prepare().and_then(|()| {
            self.walk(&mut tree, |explorer, state, ends, _| {
                let candidate = Match { state, ends };
                if found.len() < most && wanted(explorer, candidate) {
                    found.push(candidate);
                }
                if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        let mut stats = self.collecting.budget.spent();
        stats.states = self.held(tree.order().len());
        (Matches { found, tree, stats }, outcome.err())
    }
}
