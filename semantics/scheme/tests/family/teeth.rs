//! The property tests catch an analysis that is wrong on purpose.

use aam_scheme_tests::program;
use monadic_aam::cps::{Abstract, Cps, Events};
use monadic_aam::datum::Number;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Arithmetic, Relation};
use monadic_aam::testkit::Counterexample;
use monadic_aam::{Sign, SmallStep};

use crate::generator::programs;
use crate::harness::{kit, runs};
use crate::primitives::{check, setting};
use crate::samples::builtin;

/// Wraps a language, so that a hook can see and change what `trace` finds in each value.
pub struct Traced<'a, L>(pub L, pub &'a dyn Fn(&mut Tracer));

impl<L: Language> Language for Traced<'_, L> {
    type Val = L::Val;

    fn trace(&self, value: &L::Val, tracer: &mut Tracer) {
        let mut found = Tracer::default();
        self.0.trace(value, &mut found);
        self.1(&mut found);
        tracer.addrs.extend(found.addrs);
        tracer.closures.extend(found.closures);
    }
}

impl<M: Monad, L: Semantics<M>> Semantics<M> for Traced<'_, L> {
    fn step(&mut self, m: &mut M, at: M::Control) {
        self.0.step(m, at);
    }

    fn deliver(&mut self, m: &mut M) -> bool {
        self.0.deliver(m)
    }
}

fn collecting(hook: &dyn Fn(&mut Tracer)) -> Result<(), Counterexample> {
    kit(0, 100).soundness(programs(6), |text, trial| {
        let program = program(&text.0);
        let cps = Cps::new(&program, Abstract::new(&program, Types), Events::new(&program));
        let problem = SmallStep::new(Traced(cps, hook), program.scopes(), program.entry());
        let runner = Runner::<Collected>::new().max_states(1_000);
        let report = Stopped::map(runner.fixpoint::<_, (_, ())>(problem), |fixpoint| {
            let explored = fixpoint.explored();
            let Traced(cps, _) = fixpoint.into_language();
            Report::new(cps.delta, cps.log, explored)
        });
        trial.covers("the collector", report, &runs(&program, Types)[0]);
    })
}

/// Asserts that a property has failed for this reason, on an input of at most so many bytes.
fn assert_caught(outcome: Result<(), Counterexample>, reason: &str, most_bytes: usize) {
    let caught = outcome.unwrap_err();
    assert!(caught.reason.contains(reason), "{caught}");
    assert!(caught.input.as_ref().is_some_and(|input| input.len() <= most_bytes), "{caught}");
}

#[test]
fn a_collector_that_forgets_a_reference_is_caught() {
    collecting(&|_| {}).unwrap();
    assert_caught(collecting(&|found| _ = found.addrs.pop()), "the collector misses", 400);
    assert_caught(collecting(&|found| _ = found.closures.pop()), "the collector misses", 400);
}

/// [`Signs`], but for subtraction, whose operands it may have the wrong way round.
#[derive(Clone)]
struct Subtracting {
    backwards: bool,
}

impl Numbers for Subtracting {
    type Num = Sign;

    fn any(&self) -> Sign {
        Signs.any()
    }

    fn of(&self, number: &Number) -> Sign {
        Signs.of(number)
    }

    fn arithmetic(&self, op: Arithmetic, a: &Sign, b: &Sign) -> Option<Sign> {
        match self.backwards && op == Arithmetic::Subtract {
            true => Signs.arithmetic(op, b, a),
            false => Signs.arithmetic(op, a, b),
        }
    }

    fn compare(&self, relation: Relation, a: &Sign, b: &Sign) -> [bool; 2] {
        Signs.compare(relation, a, b)
    }
}

#[test]
fn a_wrong_primitive_is_caught_by_the_test_of_primitives() {
    let setting = setting();
    let call = |name, backwards| check(&setting, Subtracting { backwards }, builtin(name), 100);
    call("-", false).unwrap();
    call("+", true).unwrap();
    assert_caught(call("-", true).map(drop), "is not covered", 60);
}

#[test]
fn a_wrong_primitive_is_caught_by_generated_programs() {
    let subtracting = |backwards| {
        kit(0, 300).soundness(programs(6), |text, trial| {
            let (program, numbers) = (program(&text.0), Subtracting { backwards });
            let report = <Runner>::new().numbers(numbers.clone()).analyze(&program);
            trial.covers("the domain", report, &runs(&program, numbers)[0]);
        })
    };
    subtracting(false).unwrap();
    assert_caught(subtracting(true), "the domain misses", 400);
}
