//! The states that wait for a step.

use std::collections::VecDeque;

use crate::StateId;

/// New states come first, depth first. One that is woken waits its turn, so that a single step
/// takes in many changes.
#[derive(Default)]
pub(super) struct Worklist {
    fresh: Vec<StateId>,
    woken: VecDeque<StateId>,
    waiting: Vec<bool>,
}

impl Worklist {
    /// States must be pushed for the first time in the order of their numbers.
    #[inline]
    pub fn push(&mut self, state: StateId) {
        match self.waiting.get_mut(state.index()) {
            Some(true) => {}
            Some(waiting) => {
                *waiting = true;
                self.woken.push_back(state);
            }
            None => {
                self.waiting.push(true);
                self.fresh.push(state);
            }
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<StateId> {
        let state = self.fresh.pop().or_else(|| self.woken.pop_front())?;
        self.waiting[state.index()] = false;
        Some(state)
    }
}
