//! The errors that no analysis of a series could refute.

use aam_analyses::{
    Choice, ContextChoice, Limit, Runner, Stats, Stopped, StoreChoice, ValuesChoice,
};
use aam_cps::Program;
use aam_datum::Span;
use aam_primitives::Fault;
use rustc_hash::FxHashSet;

use crate::report::is_always_listed;
use crate::{Finding, ProcedureRow, Report};

/// What can go wrong in a program, according to one or more analyses.
///
/// Every finished analysis is sound. So an error can happen only if all of them list it, and it is
/// certain if any of them says so.
///
/// ```
/// # use {aam_analyses::Runner, aam_scheme_analysis::Verdict};
/// // 0CFA mixes up the two calls of `id`. A finer analysis does not.
/// let program = aam_scheme::parse("(define (id x) x) (id 'a) (+ (id 1) 1)")?;
/// assert_eq!(<Runner>::new().analyze(&program)?.errors().len(), 1);
/// assert_eq!(Verdict::seek(&program, Runner::new)?.errors.len(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[non_exhaustive]
pub struct Verdict<'p> {
    /// The errors, sorted by position.
    pub errors: Vec<Finding>,
    /// The procedures. One that is not reachable has not been checked.
    pub procedures: Vec<ProcedureRow>,
    /// The analyses whose results it combines.
    pub analyses: Vec<Choice>,
    /// The report of the one that lists the fewest errors. It knows their
    /// [causes](Report::causes).
    pub report: Report<'p, ValuesChoice>,
    /// The errors of the first analysis that a later one has refuted.
    pub refuted: Vec<Finding>,
    /// The first of the [milestones](Program::milestones) whose form never returns, by its index.
    pub stuck: Option<usize>,
    /// The work of the first analysis.
    pub first: Stats,
    /// How many errors `report` lists.
    listed: usize,
}

/// The finer analyses in the order in which they are tried, each with the most steps that it may take.
/// `states` is the number of states of the default analysis.
fn ladder(program: &Program, states: usize) -> [(ContextChoice, StoreChoice, u64); 4] {
    // A step that collects a store of its own can take time in proportion to the whole program.
    let collected = (20_000_000 / program.scopes().labels().max(1) as u64).min(4_000);
    [
        (ContextChoice::MCfa(1), StoreChoice::Shared, (10_000 + 20 * states as u64).min(50_000)),
        (ContextChoice::MCfa(1), StoreChoice::Flow, collected),
        (ContextChoice::KCfa(8), StoreChoice::Flow, collected),
        (ContextChoice::KCfa(8), StoreChoice::Shared, 15_000),
    ]
}

impl<'p> Verdict<'p> {
    /// Runs the default analysis, and then finer ones for as long as errors remain.
    ///
    /// `runner` gives each analysis its limits. The finer ones also have a limit on their steps, and
    /// count only if they finish. So the verdict does not depend on the machine's speed,
    /// and it is stopped only if the first analysis is, or if one meets a
    /// [`Mistake`](aam_analyses::Mistake).
    pub fn seek<'a>(
        program: &'p Program,
        runner: impl FnMut() -> Runner<'a>,
    ) -> Result<Self, Stopped<Self>> {
        // The first finer analysis runs in any case, since it takes constants to see a division by zero.
        let mut is_first = true;
        Self::seek_while(program, runner, |verdict| {
            let is_worth_more = is_first || !verdict.errors.is_empty();
            is_first = false;
            is_worth_more
        })
    }

    /// As [`seek`](Verdict::seek), but asks before each finer analysis whether the verdict so far
    /// is worth one.
    pub fn seek_while<'a>(
        program: &'p Program,
        mut runner: impl FnMut() -> Runner<'a>,
        mut is_worth_more: impl FnMut(&Self) -> bool,
    ) -> Result<Self, Stopped<Self>> {
        let mut verdict = Verdict::of(program, Choice::default(), runner())?;
        let first = verdict.first;
        let first_errors = verdict.errors.clone();
        // The kind of store on which an analysis has run out of steps. A finer one would too.
        let mut too_slow = None;
        for (context, store, steps) in ladder(program, first.states) {
            let is_flow = store == StoreChoice::Flow;
            // Only a shared store is sound for an open program.
            if first.steps > steps || too_slow == Some(store) || (is_flow && program.is_open()) {
                continue;
            }
            if !is_worth_more(&verdict) {
                break;
            }
            let mut choice = Choice::default();
            choice.context = context;
            choice.store = store;
            choice.values = ValuesChoice::Constants;
            choice.gc = is_flow;
            choice.count = is_flow;
            match runner().max_steps(steps).choose(choice).analyze(program) {
                Ok(report) => verdict.refine(choice, report),
                Err(stopped) if matches!(stopped.limit(), Limit::Steps(_)) => {
                    too_slow = Some(store)
                }
                Err(stopped) if matches!(stopped.limit(), Limit::Mistake(_)) => {
                    return Stopped::unless(Some(stopped.limit()), verdict);
                }
                Err(_) => break,
            }
        }
        let confirmed = faults(&verdict.errors);
        verdict.refuted = first_errors;
        verdict.refuted.retain(|error| !confirmed.contains(&(error.span, error.fault)));
        Ok(verdict)
    }

    /// The verdict of one analysis. If that is stopped, it has the
    /// [errors so far](Report::errors_so_far).
    pub fn of(program: &'p Program, choice: Choice, runner: Runner) -> Result<Self, Stopped<Self>> {
        let (limit, report) = Stopped::split(runner.choose(choice).analyze(program));
        let errors = if limit.is_some() { report.errors_so_far() } else { report.errors() };
        let verdict = Verdict {
            listed: faults(&errors).len(),
            errors,
            procedures: report.procedures(),
            analyses: vec![choice],
            refuted: Vec::new(),
            stuck: if limit.is_none() { stuck(&report) } else { None },
            first: report.stats(),
            report,
        };
        Stopped::unless(limit, verdict)
    }

    /// Takes in another finished analysis. Only what both allow is still possible.
    fn refine(&mut self, choice: Choice, report: Report<'p, ValuesChoice>) {
        self.analyses.push(choice);
        for (ours, theirs) in self.procedures.iter_mut().zip(report.procedures()) {
            ours.reachable &= theirs.reachable;
        }
        self.stuck = self.stuck.into_iter().chain(stuck(&report)).min();
        let mut other = report.errors();
        let listed = faults(&other).len();
        if listed <= self.listed {
            // The errors must be those of the report, which is asked for their causes.
            self.report = report;
            self.listed = listed;
            std::mem::swap(&mut self.errors, &mut other);
        }
        let confirmed = faults(&other);
        let certain: FxHashSet<Span> = other.iter().filter(|e| e.certain).map(|e| e.span).collect();
        self.errors.retain_mut(|error| {
            error.certain |= certain.contains(&error.span);
            !is_always_listed(error.fault) || confirmed.contains(&(error.span, error.fault))
        });
    }
}

/// The index of the first top-level form that never returns.
fn stuck(report: &Report<ValuesChoice>) -> Option<usize> {
    report.program().milestones().iter().position(|&(_, after)| !report.is_reached(after))
}

/// The failures that an analysis refutes by not listing them.
fn faults(errors: &[Finding]) -> FxHashSet<(Span, Fault)> {
    let listed = errors.iter().filter(|error| is_always_listed(error.fault));
    listed.map(|error| (error.span, error.fault)).collect()
}
