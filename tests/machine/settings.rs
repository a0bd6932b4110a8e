//! The settings for widening and narrowing, the limits, and a solution that only observes.

use std::sync::Arc;

use monadic_aam::budget::Limits;
use monadic_aam::domain::{Interval, Numeric, Operation};
use monadic_aam::machine::*;
use monadic_aam::{CountT, GcT, Limit, PerPoint, Stats, Stopped, Widened, Widening};

use crate::script::{Code, Script};

/// `i = 0; while (i < limit) i = i + 1`, and then `after = i`.
#[derive(Clone)]
struct Counter {
    syntax: Syntax<()>,
    limit: i64,
    i: Label,
    after: Label,
    start: Label,
    head: Label,
}

impl Counter {
    fn to(limit: i64) -> Self {
        let mut syntax = Syntax::default();
        let [i, after] = [(); 2].map(|()| syntax.variable(Binding::Assigned));
        let head = syntax.binder((), &[after], &[i]);
        let start = syntax.binder((), &[i], &[head]);
        Counter { syntax, limit, i, after, start, head }
    }

    fn problem(&self) -> SmallStep<'_, Counter> {
        SmallStep::new(self.clone(), self.syntax.scopes(), self.start)
    }

    /// What `after` holds, by a solution that only observes.
    fn observed(&self, runner: Counting) -> (String, Stats) {
        let mut solution = Solution::default();
        let stats = runner.with(solution.observer()).fixpoint(self.problem()).unwrap().stats();
        (solution.value(self.after).to_string(), stats)
    }
}

type Counting = Runner<'static, CountT<PerPoint>>;

impl Language for Counter {
    type Val = Interval;

    fn trace(&self, _: &Interval, _: &mut Tracer) {}
}

impl<M: Effects<Interval>> Semantics<M> for Counter {
    fn step(&mut self, m: &mut M, at: Label) {
        if at == self.start {
            m.bind(self.i, &Interval::of(0));
            return m.goto(self.head);
        }
        let Some(i) = m.lookup(self.i).cloned() else { return };
        m.msum([true, false], |m, is_below| {
            let part = if is_below { 0..=self.limit - 1 } else { self.limit..=i64::MAX };
            let part = i.meet(&part.into());
            if part.is_empty() {
                return;
            }
            if is_below {
                m.assign(self.i, &part.compute(Operation::Add, &Interval::of(1)));
                m.goto(self.head);
            } else {
                m.bind(self.after, &part);
                m.end(End::Final);
            }
        });
    }
}

#[test]
fn a_longer_delay_keeps_a_short_loop_exact() {
    let counter = Counter::to(10);
    assert_eq!(counter.observed(Counting::new()).0, "[10, 255]");
    assert_eq!(counter.observed(Counting::new().widening(Widening::after(10))).0, "10");
}

#[test]
fn narrowing_is_a_setting_and_its_result_is_certified() {
    let counter = Counter::to(100);
    assert_eq!(counter.observed(Counting::new().certify()).0, "[100, 255]");
    assert_eq!(counter.observed(Counting::new().narrowing(2).certify()).0, "100");
}

#[test]
fn a_lent_solution_narrows_unless_the_runner_says_otherwise() {
    let counter = Counter::to(100);
    for (runner, expected) in
        [(Counting::new(), "100"), (Counting::new().narrowing(0), "[100, 255]")]
    {
        let mut solution = Solution::default();
        runner.with(&mut solution).fixpoint(counter.problem()).unwrap();
        assert_eq!(solution.value(counter.after).to_string(), expected);
    }
}

#[test]
fn an_observer_leaves_the_run_as_it_is() {
    let counter = Counter::to(100);
    let alone = Counting::new().fixpoint(counter.problem()).unwrap().stats();
    let (_, observed) = counter.observed(Counting::new());
    assert_eq!((observed.states, observed.steps), (alone.states, alone.steps));
}

#[test]
fn the_free_variables_of_a_program_are_found_within_the_limits() {
    // Each variable is alive from its binder to the end, so the sets are quadratic in all.
    let mut syntax = Code::default();
    let variables: Vec<Label> = (0..2_000).map(|_| syntax.variable(Binding::Local)).collect();
    let mut start = syntax.code(Vec::new(), &variables);
    for &variable in &variables {
        start = syntax.binder(Vec::new(), &[variable], &[start]);
    }
    let problem = SmallStep::new(Script::new(&syntax), syntax.scopes(), start);
    let interrupted = Limits::new().interrupt_on(Arc::new(true.into()));
    let outcome = interrupted.enforce(|| Runner::<GcT<Widened>>::new().fixpoint(problem));
    let (limit, reached) = Stopped::split(outcome);
    assert_eq!((limit, reached.stats().steps), (Some(Limit::Interrupted), 0));
}
