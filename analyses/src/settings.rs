//! What a runner knows besides its types.

use aam_monads::{Budget, Widening};

use crate::solver::Strategy;

/// The heap limit of a concrete run, unless [`Runner::max_heap`](crate::Runner::max_heap) sets another: 1 GiB.
pub const DEFAULT_MAX_HEAP: usize = 1 << 30;

pub(crate) struct Settings<'a> {
    pub strategy: Strategy<'a>,
    pub widening: Widening,
    /// The limits. Their clock has yet to start.
    pub budget: Budget<'a>,
    pub leaks_states: bool,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        let mut budget = Budget::default();
        budget.heap = DEFAULT_MAX_HEAP;
        Settings {
            strategy: Strategy::default(),
            widening: Widening::default(),
            budget,
            leaks_states: false,
        }
    }
}
