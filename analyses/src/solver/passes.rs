//! The worklist's order for a recursive evaluator.
//!
//! There a state is a body, and a callee is mostly newer than its caller. Arguments flow from older
//! states to newer ones, and results the other way. So passes go over the waiting states forwards and
//! backwards in turn, and each kind of growth waits for a pass in its own direction.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use aam_monads::{Limit, Marks, Solver, StateId, System, Wake};

pub(super) struct TwoWayPasses;

impl Solver for TwoWayPasses {
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        let (mut waiting, mut queue) = (Marks::default(), BinaryHeap::new());
        let mut now = Slot::forwards(0, StateId(0));
        let mut step = system.start()?;
        loop {
            for &(state, why) in &step.woken {
                if waiting.insert(state.0) {
                    queue.push(Reverse((now.next_for(state, why), state)));
                }
            }
            let Some(Reverse((slot, state))) = queue.pop() else { return Ok(()) };
            now = slot;
            waiting.remove(state.0);
            step = system.step(state)?;
        }
    }
}

/// When a state is stepped. Slots are ordered as they come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    /// A round is a pass in each direction.
    round: u32,
    pass: Pass,
}

/// A direction, and the state that the pass has come to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    Forwards(StateId),
    Backwards(Reverse<StateId>),
}

impl Slot {
    fn forwards(round: u32, state: StateId) -> Slot {
        Slot { round, pass: Pass::Forwards(state) }
    }

    fn backwards(round: u32, state: StateId) -> Slot {
        Slot { round, pass: Pass::Backwards(Reverse(state)) }
    }

    /// The slot for a state that is woken during this one.
    fn next_for(self, state: StateId, why: Wake) -> Slot {
        if why == Wake::Returned {
            let in_this_round = Slot::backwards(self.round, state);
            let is_ahead = in_this_round > self;
            return if is_ahead { in_this_round } else { Slot::backwards(self.round + 1, state) };
        }
        match self.pass {
            Pass::Forwards(reached) if state >= reached => Slot::forwards(self.round, state),
            // A pass never goes back, or an address with many writers would wake all its readers
            // once for each of those.
            _ => Slot::forwards(self.round + 1, state),
        }
    }
}
