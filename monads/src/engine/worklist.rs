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

/// New states come first, depth first. Then come the cheap steps for news. A state that needs its
/// whole step again waits longest, so that a single step takes in many changes.
#[derive(Default)]
pub(super) struct Worklist {
    fresh: Vec<StateId>,
    notified: VecDeque<StateId>,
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
            let queue = if due == Due::News { &mut self.notified } else { &mut self.woken };
            queue.push_back(state);
        }
        *known = due.max(*known);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(StateId, Due)> {
        let old = || self.notified.pop_front().or_else(|| self.woken.pop_front());
        let state = self.fresh.pop().or_else(old)?;
        Some((state, std::mem::replace(&mut self.due[state.index()], Due::Nothing)))
    }
}
