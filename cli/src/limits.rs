//! The limits of an analysis, and what to say when one is hit.

use std::ops::ControlFlow;
use std::time::Duration;

use monadic_aam::{Limit, Runner};

use crate::args::LimitArgs;
use crate::diagnostic::Diagnostic;
use crate::location::Location;
use crate::render::Report;
use crate::{Status, Trouble, progress};

const TIMEOUT: Duration = Duration::from_secs(60);

impl LimitArgs {
    /// A count of states cannot bound memory, since one state may hold a store of any size.
    pub fn runner(self) -> Runner<'static> {
        let runner = Runner::new().timeout(self.timeout.unwrap_or(TIMEOUT));
        runner.max_states(self.max_states).on_progress(move |stats| {
            progress::catch_interrupts(None);
            progress::count_states(stats.states);
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
            if progress::is_interrupted() || used >> 20 > self.max_memory {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// Why an analysis stopped.
    pub fn trouble(self, limit: Limit, report: &Report) -> Trouble {
        let diagnostic = match (report.unsupported(), limit) {
            (Some(at), _) => {
                Diagnostic::error(at.message).at(Location::within(report.program(), at.span))
            }
            (None, Limit::Interrupted) if !progress::is_interrupted() => Diagnostic::error(
                format!("stopped at the limit of {} MiB (--max-memory)", self.max_memory),
            ),
            (None, _) => return trouble(limit),
        };
        Trouble::new(Status::AtLimit, diagnostic)
    }
}

/// Names the limit and its flag.
pub fn trouble(limit: Limit) -> Trouble {
    let (status, flag) = match limit {
        Limit::Time(_) => (Status::AtLimit, " (--timeout)"),
        Limit::States(_) => (Status::AtLimit, " (--max-states)"),
        Limit::Heap(_) => (Status::AtLimit, " (--max-heap)"),
        Limit::Interrupted => (Status::Interrupted, ""),
        _ => (Status::AtLimit, ""),
    };
    Trouble::new(status, Diagnostic::error(format!("{limit}{flag}")))
}
