//! An abstract run against a concrete one.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};

use aam_analyses::{Numbers, Report};
use proptest::strategy::Strategy;

use crate::{Counterexample, Kit};

/// What a run has found, ordered by coverage.
pub trait Covers {
    /// The first fact of `other` that this lacks, in words.
    fn uncovered(&self, other: &Self) -> Option<String>;
}

impl<T: Ord + Debug> Covers for BTreeSet<T> {
    fn uncovered(&self, other: &Self) -> Option<String> {
        other.difference(self).next().map(|fact| format!("{fact:?}"))
    }
}

impl<D: Numbers> Covers for Report<'_, D> {
    fn uncovered(&self, other: &Self) -> Option<String> {
        Report::uncovered(self, other)
    }
}

/// The comparisons that [`Kit::soundness`] has made.
#[derive(Debug, Default)]
pub struct Trial {
    missed: Option<String>,
    /// By analysis, whether it has finished on any program.
    finished: BTreeMap<String, bool>,
}

impl Trial {
    /// Requires that the analysis of this name covers a run: a concrete one, or a finer analysis.
    /// An analysis that was stopped claims nothing, and is passed over.
    pub fn covers<F: Covers, E>(&mut self, name: impl Display, analysis: Result<F, E>, run: &F) {
        *self.finished.entry(name.to_string()).or_default() |= analysis.is_ok();
        if let (None, Ok(found)) = (&self.missed, analysis) {
            self.missed = found.uncovered(run).map(|fact| format!("{name} misses: {fact}"));
        }
    }
}

impl Kit {
    /// Checks that analyses cover the concrete run of each program. `compare` makes the runs, and
    /// shows them to [`Trial::covers`].
    ///
    /// It also fails if nothing was compared, or if an analysis finished on no program at all.
    pub fn soundness<P: Debug>(
        self,
        programs: impl Strategy<Value = P>,
        compare: impl Fn(&P, &mut Trial),
    ) -> Result<(), Counterexample> {
        let trial = RefCell::new(Trial::default());
        self.property(programs, |program| {
            let trial = &mut *trial.borrow_mut();
            trial.missed = None;
            compare(program, trial);
            trial.missed.take().map_or(Ok(()), Err)
        })?;
        let finished = trial.into_inner().finished;
        let reason = match finished.iter().find(|&(_, finished)| !finished) {
            Some((name, _)) => format!("{name} finished on no program"),
            None if finished.is_empty() => "no analysis was compared".to_owned(),
            None => return Ok(()),
        };
        Err(Counterexample { reason, input: None })
    }
}
