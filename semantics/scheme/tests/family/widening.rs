//! Domains of unbounded height, at each join that can cycle; and contexts that depend on values.

use aam_scheme_tests::{choice, program};
use monadic_aam::datum::Number;
use monadic_aam::prelude::*;
use monadic_aam::primitives::Arithmetic;

use crate::generator::programs;
use crate::harness::{covers, kit, runs, within};

/// The natural numbers below a bound; with `u64::MAX`, all numbers.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Below(u64);

impl Lattice for Below {
    fn join(&mut self, other: &Below) -> bool {
        let grows = other.0 > self.0;
        self.0 = self.0.max(other.0);
        grows
    }

    fn widen(&mut self, other: &Below) -> bool {
        self.join(if 0 < self.0 && self.0 < other.0 { &Below(u64::MAX) } else { other })
    }
}

#[derive(Clone, Default)]
struct Bounds;

impl Numbers for Bounds {
    type Num = Below;

    fn any(&self) -> Below {
        Below(u64::MAX)
    }

    fn of(&self, number: &Number) -> Below {
        if let Number::Int(n @ 0..) = *number { Below(n as u64 + 1) } else { self.any() }
    }

    fn arithmetic(&self, op: Arithmetic, a: &Below, b: &Below) -> Option<Below> {
        Some(if op == Arithmetic::Add { Below(a.0.saturating_add(b.0)) } else { self.any() })
    }

    fn describe(&self, a: &Below) -> Option<String> {
        Some(format!("below {}", a.0))
    }
}

const PROGRAMS: &[&str] = &[
    // Through a variable, a return, an assignment, a field, a continuation and `apply`.
    "(let loop ((n 0)) (if (< n 9) (loop (+ n 1)) n))",
    "(define (size l) (if (null? l) 0 (+ 1 (size (cdr l))))) (size (make-list 9))",
    "(define n 0) (let loop () (set! n (+ n 1)) (if (< n 9) (loop) n))",
    "(define p (list 0)) (let loop () (set-car! p (+ (car p) 1)) (if (< (car p) 9) (loop) (car p)))",
    "(define k #f) (let ((n (call/cc (lambda (c) (set! k c) 0)))) (if (< n 9) (k (+ n 1)) n))",
    "(apply + (make-list 9 1))",
    // The store has been widened past the last value, which must be reported all the same.
    "(define (id x) x) (id 0) (id 1) (id 7)",
    "(define x 0) (set! x 1) (set! x 7)",
];

#[test]
fn an_analysis_that_widens_ends_and_covers_the_run() {
    macro_rules! check {
        ($($stack:ty),*) => {$(
            for text in PROGRAMS {
                let program = program(text);
                let report = Runner::<$stack, ZeroCfa, Bounds>::new().max_steps(5_000).analyze(&program);
                let missed = report.map(|report| report.uncovered(&runs(&program, Bounds)[0]));
                assert!(matches!(missed, Ok(None)), "{}: {text}: {missed:?}", stringify!($stack));
            }
        )*};
    }
    check!(Widened, SummaryT<Collected>, PerPath);
}

fn stacks() -> impl Iterator<Item = String> {
    let transformers = ["", "gc", "count", "gc count", "summarize", "gc count summarize"];
    ["shared", "flow", "path"]
        .into_iter()
        .flat_map(move |store| transformers.map(|on| format!("{store} {on}")))
}

#[test]
fn intervals_end_on_a_loop_on_every_stack() {
    let program =
        program("(define n 0) (let loop ((i 0)) (set! n (- n 1)) (if (read) (loop (+ i 1)) i))");
    for stack in stacks() {
        let report = within(20_000, choice(&format!("intervals {stack}")), &program).expect(&stack);
        assert_eq!(report.result()[0].to_string(), "number ([0, ∞))", "{stack}");
    }
}

#[test]
fn intervals_and_the_cartesian_product_cover_real_runs() {
    let all = stacks()
        .flat_map(|stack| ["intervals", "cpa"].map(|flag| choice(&format!("{flag} {stack}"))));
    for (seed, choice) in all.enumerate() {
        let finished = std::cell::Cell::new(0);
        let outcome = kit(seed, 8).property(programs(6), |text| {
            let program = program(&text.0);
            let Some(report) = within(1_000, choice, &program) else { return Ok(()) };
            finished.set(finished.get() + 1);
            runs(&program, choice.values)
                .iter()
                .try_for_each(|run| covers(&report, run, || choice.to_string()))
        });
        outcome.unwrap();
        assert!(finished.get() > 0, "{choice} never finishes");
    }
}

#[test]
fn a_solution_follows_a_value_through_scheme() {
    let program =
        program("(define (id x) x) (define (use s) (id s)) (define a (use (read-line))) a");
    let mut solution = Solution::default();
    let report = <Runner>::new().with(&mut solution).analyze(&program).unwrap();
    let (a, _) = program.variables().find(|(_, variable)| variable.name.as_str() == "a").unwrap();
    assert_eq!(solution.value(a), report.value(a));
    let chain =
        solution.why(a, |value| value.kinds().meets(monadic_aam::primitives::Kinds::STRING));
    let names: Vec<_> =
        chain.iter().map(|link| program.variable(link.target).name.as_str()).collect();
    // Each `t` holds the result of a call.
    assert_eq!(names, ["t", "s", "x", "t", "a"]);
}
