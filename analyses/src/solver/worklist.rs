//! The default solver: it steps a state when that is new, or when something that it has read has grown.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use aam_monads::{Limit, StateId, System, Wake};

use super::ranking::Ranking;

pub(super) fn solve(system: &mut dyn System) -> Result<(), Limit> {
    let mut worklist = Worklist::with_capacity(system.expected_states());
    let mut step = system.start()?;
    loop {
        for &(state, why) in &step.woken {
            worklist.push(state, why.into());
        }
        step = match worklist.pop(system) {
            Some((state, Due::Delta)) => system.step_delta(state)?,
            Some((state, _)) => system.step(state)?,
            None => return Ok(()),
        };
    }
}

/// How much of a state's step must be taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Due {
    Nothing,
    /// Only the branches for what the value that it forks on has gained.
    Delta,
    /// All of it, since something that it has read has grown.
    All,
    /// All of it, since a path has brought something new.
    Reached,
}

impl From<Wake> for Due {
    #[inline]
    fn from(why: Wake) -> Due {
        match why {
            Wake::Delta => Due::Delta,
            Wake::Reached => Due::Reached,
            _ => Due::All,
        }
    }
}

/// The states that wait for a step.
///
/// New states come first, breadth first. Then come the cheap steps for a delta. A state that needs its
/// whole step again waits until the next *pass* comes to it. A pass goes over the waiting states by
/// [rank](Ranking), so that a single step takes in many changes.
#[derive(Default)]
struct Worklist {
    /// By state.
    due: Vec<Due>,
    /// The first state that has never been stepped.
    fresh: u32,
    /// The states that need only a delta.
    deltas: VecDeque<StateId>,
    /// The rank that the current pass has come to.
    position: u32,
    /// The ranks that it has yet to reach.
    ahead: BinaryHeap<Reverse<u32>>,
    /// The states that must wait for the next pass.
    behind: Vec<StateId>,
    /// How many states there were when the current pass began.
    states_at_start: u32,
    /// How many new states and deltas have been stepped since a pass ended.
    waited: u32,
    steps: u64,
    ranking: Ranking,
    /// The state that is being stepped.
    current: StateId,
}

/// After so many other steps a pass goes first, while its states are still in the processor's cache.
const PATIENCE: u32 = 1024;

/// After so many new states, a cheap run goes straight from one pass to the next.
const RESTART: u32 = 768;

/// To join the cells of a path into those of a state costs at least so many cheap steps.
const JOIN_WORK: usize = 4;

impl Worklist {
    fn with_capacity(states: usize) -> Self {
        let (due, ranking) = (Vec::with_capacity(states), Ranking::with_capacity(states));
        Worklist { due, ranking, ..Worklist::default() }
    }

    #[inline]
    fn push(&mut self, state: StateId, due: Due) {
        let Some(known) = self.due.get_mut(state.index()) else {
            // A system may have stepped some new states itself, without waking them.
            for new in (self.due.len() as u32..=state.0).map(StateId) {
                self.ranking.add(self.current, new);
                self.due.push(Due::Reached);
            }
            return;
        };
        match (*known, due) {
            (_, Due::Reached) => self.ranking.note(self.current, state, JOIN_WORK),
            (Due::Nothing, _) => self.ranking.note(self.current, state, 1),
            _ => {}
        }
        match (*known, due) {
            (Due::Nothing, Due::Delta) => self.deltas.push_back(state),
            (Due::Nothing, _) => match self.ranking.of(state) {
                rank if rank > self.position => self.ahead.push(Reverse(rank)),
                _ => self.behind.push(state),
            },
            _ => {}
        }
        *known = due.max(*known);
    }

    #[inline]
    fn pop(&mut self, system: &dyn System) -> Option<(StateId, Due)> {
        self.steps += 1;
        let overdue = if self.waited > PATIENCE { self.next_in_pass(system) } else { None };
        self.current =
            overdue.or_else(|| self.new_or_delta()).or_else(|| self.next_in_pass(system))?;
        Some((self.current, std::mem::replace(&mut self.due[self.current.index()], Due::Nothing)))
    }

    /// Whether most states have needed only one step or two, and are the only ones at their code. In any
    /// other run it pays to let changes gather.
    #[inline]
    fn is_cheap(&self, system: &dyn System) -> bool {
        system.variants() <= self.due.len() / 16
            && self.steps < u64::from(self.fresh) * 5 / 2
            && !self.ranking.is_revised()
    }

    #[inline]
    fn new_or_delta(&mut self) -> Option<StateId> {
        let state = if (self.fresh as usize) < self.due.len() {
            self.fresh += 1;
            StateId(self.fresh - 1)
        } else {
            self.deltas.pop_front()?
        };
        self.waited += 1;
        Some(state)
    }

    #[inline]
    fn next_in_pass(&mut self, system: &dyn System) -> Option<StateId> {
        if self.ahead.is_empty() {
            self.states_at_start = self.fresh;
            self.ranking.revise();
            self.ahead.extend(self.behind.drain(..).map(|state| Reverse(self.ranking.of(state))));
        }
        let next = self.ahead.pop();
        // A cheap run starts its next pass early. If the states behind waited until no new ones came,
        // their changes would have to go through the whole program again.
        let restarts = self.fresh >= self.states_at_start + RESTART && self.is_cheap(system);
        if self.ahead.is_empty() && !restarts {
            self.waited = 0;
        }
        Reverse(self.position) = next?;
        Some(self.ranking.at(self.position))
    }
}
