//! The states that wait for a step.

use std::collections::VecDeque;

use crate::StateId;

/// How much of a state's step must be taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Due {
    Nothing,
    /// Just the branches for what a choice has gained.
    News,
    All,
}

/// New states come first, depth first. One that is woken waits its turn, so that a single step
/// takes in many changes.
#[derive(Default)]
pub(super) struct Worklist {
    fresh: Vec<StateId>,
    woken: VecDeque<StateId>,
    due: Vec<Due>,
}

impl Worklist {
    /// States must be pushed for the first time in the order of their numbers.
    #[inline]
    pub fn push(&mut self, state: StateId, due: Due) {
        let Some(known) = self.due.get_mut(state.index()) else {
            self.due.push(due);
            return self.fresh.push(state);
        };
        if *known == Due::Nothing {
            self.woken.push_back(state);
        }
        *known = due.max(*known);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(StateId, Due)> {
        let state = self.fresh.pop().or_else(|| self.woken.pop_front())?;
        Some((state, std::mem::replace(&mut self.due[state.index()], Due::Nothing)))
    }
}
