//! An abstract run against a concrete one.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};

use aam_analyses::{Choice, ContextChoice, StoreChoice, take_mistake};
use aam_monads::Lattice;
use proptest::strategy::Strategy;

use crate::{Counterexample, Kit};

/// The 96 choices of a context (0CFA, 1CFA, 2CFA or m-CFA), a place for the store, and any of GC,
/// counting and summaries. `Runner::choose` runs any language on each.
pub fn every_stack() -> impl Iterator<Item = Choice> {
    use ContextChoice::{KCfa, MCfa};
    let stores = [StoreChoice::Shared, StoreChoice::Flow, StoreChoice::Path];
    let pairs = [KCfa(0), KCfa(1), KCfa(2), MCfa(1)].map(|context| stores.map(|s| (context, s)));
    pairs.into_iter().flatten().flat_map(|(context, store)| {
        (0..8).map(move |bits| {
            let mut choice = Choice::default();
            (choice.context, choice.store) = (context, store);
            [choice.gc, choice.count, choice.summarize] = [1, 2, 4].map(|bit| bits & bit != 0);
            choice
        })
    })
}

/// The 32 of [`every_stack`] that apply to a recursive evaluator. It cannot have a store for each path,
/// and its calls are always summarised.
pub fn every_direct_stack() -> impl Iterator<Item = Choice> {
    every_stack().filter(|choice| choice.store != StoreChoice::Path && !choice.summarize)
}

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

/// An element of a lattice, which covers those below it.
struct Element<V>(V);

impl<V: Lattice + Debug> Covers for Element<V> {
    fn uncovered(&self, Element(other): &Self) -> Option<String> {
        (!other.leq(&self.0)).then(|| format!("{other:?}, which is not within {:?}", self.0))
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
    /// Whether some analysis has missed a fact of this program, so that the rest need not be run.
    pub(crate) fn has_failed(&self) -> bool {
        self.missed.is_some()
    }

    /// Requires that the analysis of this name covers a run: a concrete one, or a finer analysis.
    /// An analysis that was stopped at a limit claims nothing, and is passed over; but one that was
    /// stopped by a [`Mistake`](aam_analyses::Mistake) fails the test.
    pub fn covers<F: Covers, E>(&mut self, name: impl Display, analysis: Result<F, E>, run: &F) {
        *self.finished.entry(name.to_string()).or_default() |= analysis.is_ok();
        let fact = match analysis {
            _ if self.missed.is_some() => return,
            Ok(found) => found.uncovered(run),
            Err(_) => {
                take_mistake().map(|mistake| format!("all that follows a mistake: {mistake}"))
            }
        };
        self.missed = fact.map(|fact| format!("{name} misses: {fact}"));
    }

    /// As [`covers`](Trial::covers), for results in one lattice, such as the value of a program.
    pub fn covers_value<V: Lattice + Debug, E>(
        &mut self,
        name: impl Display,
        analysis: Result<V, E>,
        run: &V,
    ) {
        self.covers(name, analysis.map(Element), &Element(run.clone()));
    }
}

impl Kit {
    /// Checks that analyses cover the concrete run of each program. `compare` makes the runs, and
    /// shows them to [`Trial::covers`].
    ///
    /// It also fails if a run is stopped by a mistake, if nothing was compared, or if an analysis
    /// finished on no program at all.
    pub fn soundness<P: Debug>(
        self,
        programs: impl Strategy<Value = P>,
        compare: impl Fn(&P, &mut Trial),
    ) -> Result<(), Counterexample> {
        let trial = RefCell::new(Trial::default());
        self.property(programs, |program| {
            let trial = &mut *trial.borrow_mut();
            (trial.missed, _) = (None, take_mistake());
            compare(program, trial);
            let mistake = take_mistake().map(|mistake| format!("a run meets a mistake: {mistake}"));
            trial.missed.take().or(mistake).map_or(Ok(()), Err)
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
