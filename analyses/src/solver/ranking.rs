//! An order of the states in which each mostly comes after those that wake it.

use aam_monads::StateId;
use rustc_hash::FxHashSet;

/// A reverse postorder of the graph of who has found or woken whom. A new state comes last, until the
/// order is revised.
#[derive(Default)]
pub(super) struct Ranking {
    states: usize,
    /// In the order in which they were met.
    edges: Vec<(StateId, StateId)>,
    known: FxHashSet<(StateId, StateId)>,
    /// Each state's rank, and each rank's state. A state that is newer than the last revision is in
    /// neither, and its rank is its number.
    ranks: Vec<u32>,
    by_rank: Vec<StateId>,
    /// What the wakes since the last revision have cost.
    work: usize,
}

/// Below this cost, skip computing the reverse postorder.
const SHORT: usize = 1024;

impl Ranking {
    pub fn with_capacity(states: usize) -> Self {
        Ranking { edges: Vec::with_capacity(states), ..Ranking::default() }
    }

    #[inline]
    pub fn add(&mut self, finder: StateId, state: StateId) {
        self.edges.push((finder, state));
        self.states += 1;
    }

    /// `work` is what the wake costs, where a cheap step is 1. Most runs are short, or step each state
    /// only once or twice, and are spared the noting of edges.
    #[inline]
    pub fn note(&mut self, waker: StateId, state: StateId, work: usize) {
        self.work += work;
        let is_busy = self.work > self.states.max(SHORT) || self.is_revised();
        if is_busy && self.known.insert((waker, state)) {
            self.edges.push((waker, state));
        }
    }

    #[inline]
    pub fn is_revised(&self) -> bool {
        !self.ranks.is_empty()
    }

    #[inline]
    pub fn of(&self, state: StateId) -> u32 {
        self.ranks.get(state.index()).copied().unwrap_or(state.0)
    }

    #[inline]
    pub fn at(&self, rank: u32) -> StateId {
        self.by_rank.get(rank as usize).copied().unwrap_or(StateId(rank))
    }

    /// Orders the states anew, if there has been enough work to pay for that.
    #[inline]
    pub fn revise(&mut self) {
        if self.work > self.states.max(SHORT) + self.edges.len() {
            self.work = 0;
            self.sort();
        }
    }

    #[cold]
    fn sort(&mut self) {
        // The edges from each state, as a list that is used up on the way.
        let (mut first, mut next) = (vec![None; self.states], vec![None; self.edges.len()]);
        for (edge, (from, _)) in self.edges.iter().enumerate().rev() {
            next[edge] = first[from.index()].replace(edge as u32);
        }
        let (mut seen, mut path) = (vec![false; self.states], Vec::new());
        self.by_rank.clear();
        for root in 0..self.states {
            if !seen[root] {
                seen[root] = true;
                path.push(StateId(root as u32));
            }
            while let Some(&state) = path.last() {
                let Some(edge) = first[state.index()] else {
                    self.by_rank.extend(path.pop());
                    continue;
                };
                first[state.index()] = next[edge as usize];
                let (_, to) = self.edges[edge as usize];
                if !seen[to.index()] {
                    seen[to.index()] = true;
                    path.push(to);
                }
            }
        }
        self.by_rank.reverse();
        self.ranks.resize(self.states, 0);
        for (rank, state) in (0..).zip(&self.by_rank) {
            self.ranks[state.index()] = rank;
        }
    }
}
