//! The engine and the limits of a run.

use std::ops::ControlFlow;
use std::time::Duration;

use aam_monads::{Budget, Engine, Limit, Space, Stats, System};

type Hook<'a> = Box<dyn FnMut(Stats) -> ControlFlow<()> + 'a>;

#[derive(Default)]
pub(crate) struct Settings<'a> {
    pub engine: Engine,
    pub timeout: Option<Duration>,
    pub max_states: Option<usize>,
    pub max_steps: Option<u64>,
    pub max_heap: Option<usize>,
    pub progress: Option<Hook<'a>>,
    pub leak: bool,
}

/// The heap limit of a concrete run, unless [`Runner::max_heap`](crate::Runner::max_heap) sets another: 1 GiB.
pub const DEFAULT_MAX_HEAP: usize = 1 << 30;

impl Settings<'_> {
    /// The limits, with the clock started.
    pub fn budget(&mut self) -> Budget<'_> {
        let mut budget = Budget::default();
        budget.time = self.timeout;
        budget.heap = self.max_heap.unwrap_or(DEFAULT_MAX_HEAP);
        budget.states = self.max_states.unwrap_or(usize::MAX);
        budget.steps = self.max_steps.unwrap_or(u64::MAX);
        budget.progress = self.progress.as_mut().map(|hook| &mut **hook as _);
        budget.start();
        budget
    }

    pub fn solve<T: System>(
        &mut self,
        system: &mut T,
        space: &mut Space<T>,
    ) -> (Stats, Option<Limit>) {
        let (engine, mut budget) = (self.engine, self.budget());
        let limit = engine.solve(system, space, &mut budget).err();
        (budget.spent(), limit)
    }
}
