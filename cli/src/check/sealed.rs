//! The sealed run of a program, and what it shows about the errors that the analyses have listed.

use std::collections::HashSet;
use std::time::Duration;

use monadic_aam::datum::Span;
use monadic_aam::scheme::OpenProgram;
use monadic_aam::{Concrete, Ending, Finding, Fresh, Program, Trial};

use super::describe::error;
use super::finding::{DowngradeReason, ListedError};
use crate::advice::Adviser;
use crate::args::LimitArgs;

const MAX_HEAP: usize = 256 << 20;

/// How long a run may take. It has a time too, since a step on a huge number can be slow.
#[derive(Clone, Copy)]
pub struct Effort {
    steps: u64,
    time: Duration,
}

impl Effort {
    /// For a program with no error to refute, where the run can only find one.
    pub const BRIEF: Effort = Effort { steps: 500_000, time: Duration::from_secs(1) };
    /// For a large program or one in a folder, which has spent its time on analyses.
    pub const MODERATE: Effort = Effort { steps: 5_000_000, time: Duration::from_secs(1) };
    /// For a small program that the user has named.
    pub const THOROUGH: Effort = Effort { steps: 250_000_000, time: Duration::from_secs(30) };
}

pub fn run(program: &Program, effort: Effort, limits: LimitArgs) -> Trial {
    let time = limits.timeout.map_or(effort.time, |timeout| timeout.min(effort.time));
    let runner = limits
        .runner()
        .stack::<Concrete>()
        .policy(Fresh)
        .max_states(usize::MAX)
        .max_steps(effort.steps)
        .max_heap(MAX_HEAP)
        .timeout(time);
    Trial::of(program, runner)
}

/// Drops or downgrades the errors that the run has refuted, and confirms the one that it has met.
pub fn revise_errors(
    errors: &mut Vec<ListedError>,
    trial: &Trial,
    program: &Program,
    open: &OpenProgram,
) {
    refute(errors, trial, open);
    if let Some(fatal) = &trial.fatal {
        confirm(errors, fatal, program);
    }
}

fn refute(errors: &mut Vec<ListedError>, trial: &Trial, open: &OpenProgram) {
    let has_finished = matches!(trial.ending, Ending::Value(_) | Ending::Exit(_));
    let caught: HashSet<Span> = trial.caught.iter().copied().collect();
    errors.retain_mut(|ListedError { span, error, .. }| {
        // The run is the finest analysis, but it knows nothing of a library's importers.
        if open.is_exposed(*span) {
            return true;
        }
        if caught.contains(span) {
            error.downgrade(DowngradeReason::Caught);
        } else if has_finished {
            error.downgrade(DowngradeReason::NotRun);
        }
        !has_finished || error.fails_if_reached
    });
}

fn confirm(errors: &mut Vec<ListedError>, fatal: &Finding, program: &Program) {
    if !errors.iter().any(|listed| listed.span == fatal.span) {
        let error = error(program, fatal, &Adviser::new(program));
        errors.push(ListedError { span: fatal.span, fault: fatal.fault, error });
    }
    for ListedError { span, error, .. } in errors {
        // That our run lacks a name says nothing of a Scheme that may have it.
        let may_be_defined = error.downgrade_reason == Some(DowngradeReason::DefinedElsewhere);
        if *span != fatal.span || may_be_defined {
            continue;
        }
        error.certain |= fatal.certain || error.fails_if_reached;
        error.fails_if_reached = false;
        error.downgrade_reason = None;
        error.is_witnessed = true;
        error.is_unlisted = false;
        error.is_stray = false;
    }
}
