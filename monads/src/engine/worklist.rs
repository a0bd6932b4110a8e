//! The states that wait for a step.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::ranking::Ranking;
use crate::StateId;

/// How much of a state's step must be taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Due {
    Nothing,
    /// Only the branches for what the value that it forks on has gained.
    Delta,
    /// All of it, since something that it has read has grown.
    All,
    /// All of it, since a path has brought something new.
    Reached,
}

/// New states come first, breadth first. Then come the cheap steps for a delta. A state that needs its
/// whole step again waits for the next sweep to pass it. A sweep goes by [rank](Ranking), so that a
/// single step takes in many changes.
#[derive(Default)]
pub(super) struct Worklist {
    /// The first state that has never been stepped.
    fresh: u32,
    notified: VecDeque<StateId>,
    /// The ranks that this sweep has yet to reach, and the states that it has passed.
    ahead: BinaryHeap<Reverse<u32>>,
    behind: Vec<StateId>,
    swept: u32,
    /// How many states there were when a sweep last started over.
    restarted_at: u32,
    /// How many other steps there have been since a sweep ended.
    waited: u32,
    steps: u64,
    /// How many states are not the first with their hint, such as the same code in another context.
    pub variants: usize,
    due: Vec<Due>,
    ranking: Ranking,
    current: StateId,
}

/// After so many other steps a sweep goes first, while its states are still in the processor's cache.
const PATIENCE: u32 = 1024;

/// After so many new states a light run starts its sweep over, even if that has not run dry.
const RESTART: u32 = 768;

/// To join the cells of a path into those of a state costs at least so many cheap steps.
const JOIN_WORK: usize = 4;

impl Worklist {
    pub fn with_capacity(states: usize) -> Self {
        let (due, ranking) = (Vec::with_capacity(states), Ranking::with_capacity(states));
        Worklist { due, ranking, ..Worklist::default() }
    }

    /// States must be pushed for the first time in the order of their numbers.
    #[inline]
    pub fn push(&mut self, state: StateId, due: Due) {
        let Some(known) = self.due.get_mut(state.index()) else {
            self.ranking.add(self.current, state);
            return self.due.push(due);
        };
        match (*known, due) {
            (_, Due::Reached) => self.ranking.note(self.current, state, JOIN_WORK),
            (Due::Nothing, _) => self.ranking.note(self.current, state, 1),
            _ => {}
        }
        match (*known, due) {
            (Due::Nothing, Due::Delta) => self.notified.push_back(state),
            (Due::Nothing, _) => match self.ranking.of(state) {
                rank if rank > self.swept => self.ahead.push(Reverse(rank)),
                _ => self.behind.push(state),
            },
            _ => {}
        }
        *known = due.max(*known);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(StateId, Due)> {
        self.steps += 1;
        let overdue = if self.waited > PATIENCE { self.sweep() } else { None };
        self.current = overdue.or_else(|| self.other()).or_else(|| self.sweep())?;
        Some((self.current, std::mem::replace(&mut self.due[self.current.index()], Due::Nothing)))
    }

    /// Whether most states have needed only one step or two, and are the only ones at their code. In any
    /// other run it pays to let changes gather.
    #[inline]
    fn is_light(&self) -> bool {
        self.variants <= self.due.len() / 16
            && self.steps < u64::from(self.fresh) * 5 / 2
            && !self.ranking.is_revised()
    }

    #[inline]
    fn other(&mut self) -> Option<StateId> {
        let state = if (self.fresh as usize) < self.due.len() {
            self.fresh += 1;
            StateId(self.fresh - 1)
        } else {
            self.notified.pop_front()?
        };
        self.waited += 1;
        Some(state)
    }

    #[inline]
    fn sweep(&mut self) -> Option<StateId> {
        if self.ahead.is_empty() {
            self.restarted_at = self.fresh;
            self.ranking.revise();
            self.ahead.extend(self.behind.drain(..).map(|state| Reverse(self.ranking.of(state))));
        }
        let next = self.ahead.pop();
        // While new states keep coming there is always something ahead. Were those behind to wait for
        // the end of that, what they pass on would have to go through the whole program again.
        let restarts = self.fresh >= self.restarted_at + RESTART && self.is_light();
        if self.ahead.is_empty() && !restarts {
            self.waited = 0;
        }
        Reverse(self.swept) = next?;
        Some(self.ranking.at(self.swept))
    }
}
