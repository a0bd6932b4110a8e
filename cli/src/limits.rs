//! The limits of an analysis, and what to say when one is hit.

use std::ops::ControlFlow;
use std::time::Duration;

use monadic_aam::budget::{self, Limits};
use monadic_aam::{Limit, Runner};

use crate::args::LimitArgs;
use crate::diagnostic::Diagnostic;
use crate::location::Location;
use crate::render::Report;
use crate::{Outcome, Status, Trouble, interrupt, memory, progress};

const TIMEOUT: Duration = Duration::from_secs(60);

/// Reading a program always gets this much time and memory. A command that is stopped while it reads
/// has no report to write, and a tiny limit should still give one.
const LEAST_READING_TIME: Duration = Duration::from_secs(1);
const LEAST_READING_MIB: usize = 64;

pub fn mib_to_bytes(mib: usize) -> usize {
    mib.saturating_mul(1 << 20)
}

impl LimitArgs {
    /// The limits that each analysis has to itself. It must run inside [`enforce`](Self::enforce).
    pub fn runner(self) -> Runner<'static> {
        memory::release_freed(mib_to_bytes(self.max_memory));
        let runner = Runner::new().timeout(self.timeout.unwrap_or(TIMEOUT));
        let runner = if self.certify { runner.certify() } else { runner };
        runner.max_states(self.max_states).on_progress(|stats| {
            progress::count_states(stats.states);
            ControlFlow::Continue(())
        })
    }

    /// Does some analyses under the limits of the whole process: its memory, and Ctrl-C.
    ///
    /// A count of states cannot bound memory, since one state may hold a store of any size.
    pub fn enforce<T>(self, work: impl FnOnce() -> T) -> T {
        let limits = memory::limit(mib_to_bytes(self.max_memory));
        limits.interrupt_on(interrupt::catch()).enforce(work)
    }

    /// The same, with the progress of a single analysis on a terminal.
    pub fn with_progress<T>(self, work: impl FnOnce() -> T) -> T {
        progress::during(progress::analysing, || self.enforce(work))
    }

    /// The limits on reading and expanding a program that is to be analysed.
    pub fn for_reading(self) -> Limits {
        let limits = memory::limit(mib_to_bytes(self.max_memory.max(LEAST_READING_MIB)));
        with_reading_time(limits, self.timeout.unwrap_or(TIMEOUT))
    }
}

pub fn with_reading_time(limits: Limits, timeout: Duration) -> Limits {
    limits.timeout(timeout.max(LEAST_READING_TIME))
}

/// Runs the front end within the limits. If one of them stops it, the trouble names its flag.
pub fn read_within<T>(limits: &Limits, read: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    limits.enforce(|| match (read(), budget::charge(0)) {
        (Err(stopped), Err(limit)) if stopped.status == Status::AtLimit => {
            let place = stopped.diagnostic.labels.into_iter().next();
            Err(trouble_at(limit, place.map(|label| label.location)))
        }
        (outcome, _) => outcome,
    })
}

/// Why an analysis of Scheme stopped.
pub fn analysis_trouble(limit: Limit, report: &Report) -> Trouble {
    let unsupported = report.unsupported().filter(|_| !matches!(limit, Limit::Mistake(_)));
    let Some(unsupported) = unsupported else { return trouble(limit) };
    let location = Location::within(report.program(), unsupported.span);
    Trouble::new(Status::AtLimit, Diagnostic::error(unsupported.message).at(location))
}

/// Names the limit and its flag.
pub fn trouble(limit: Limit) -> Trouble {
    trouble_at(limit, None)
}

/// The same, with the place at which the work stopped.
pub fn trouble_at(limit: Limit, location: Option<Location>) -> Trouble {
    let message = match limit {
        Limit::Time(_) => format!("{limit} (--timeout)"),
        Limit::States(_) => format!("{limit} (--max-states)"),
        Limit::Heap(_) => format!("{limit} (--max-heap)"),
        Limit::Memory(bytes) => {
            format!("stopped at the limit of {} MiB (--max-memory)", bytes >> 20)
        }
        _ => limit.to_string(),
    };
    let status = match limit {
        Limit::Interrupted => Status::Interrupted,
        Limit::Mistake(_) => Status::Faulty,
        _ => Status::AtLimit,
    };
    Trouble::new(status, Diagnostic::error(message).at(location))
}
