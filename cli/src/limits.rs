//! The limits of an analysis, and what to say when one is hit.

use std::ops::ControlFlow;
use std::time::Duration;

use monadic_aam::{Limit, Runner};

use crate::args::LimitArgs;

impl LimitArgs {
    /// A count of states cannot bound memory, since one state may hold a store of any size.
    pub fn runner(self, default_timeout: Duration) -> Runner<'static> {
        let runner = Runner::new().timeout(self.timeout.unwrap_or(default_timeout));
        runner.max_states(self.max_states).on_progress(move |_| {
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
            if used >> 20 > self.max_memory {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    pub fn explain(self, limit: Limit) -> String {
        match limit {
            Limit::Interrupted => {
                format!("stopped at the limit of {} MiB (--max-memory)", self.max_memory)
            }
            _ => explain(limit),
        }
    }
}

/// Names the limit and its flag.
pub fn explain(limit: Limit) -> String {
    match limit {
        Limit::Time(_) => format!("{limit} (--timeout)"),
        Limit::States(_) => format!("{limit} (--max-states)"),
        Limit::Heap(_) => format!("{limit} (--max-heap)"),
        _ => limit.to_string(),
    }
}
