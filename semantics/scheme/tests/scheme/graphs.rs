//! The state graphs of Scheme programs, and LTL on them.

use aam_scheme_tests::{analyze, choice, program};
use monadic_aam::SmallStep;
use monadic_aam::cps::{Abstract, Cps, Events};
use monadic_aam::prelude::*;
use monadic_aam::primitives::Kinds;

#[test]
fn drawing_a_scheme_program_changes_no_answer() {
    let program = program(
        "(define (count n) (if (= n 0) 'done (count (- n 1))))
         (define (same x) x)
         (same 1)
         (car (same (if (count 3) (list 'a) 5)))",
    );
    for flags in ["", "1cfa", "m1 flow gc count", "path", "summarize", "flow gc summarize signs"] {
        let report = analyze(&program, flags);
        let (drawn, graph) = <Runner>::new().choose(choice(flags)).graph(&program).unwrap();
        assert_eq!(drawn.variables(), report.variables(), "{flags}");
        assert_eq!(drawn.stats().states, graph.states().len(), "{flags}");
        assert!(graph.states().all(|state| drawn.is_reached(graph[state])), "{flags}");
        assert_eq!(graph.ending(End::Stuck).count() > 0, !report.errors().is_empty(), "{flags}");
        let path = graph.path(graph.ending(End::Final).next().unwrap());
        assert_eq!(graph[path.start], program.entry());
        assert!(path.states().zip(&path.edges).all(|(s, e)| graph.successors(s).contains(e)));
    }
    let stopped = <Runner>::new().max_states(3).choose(Choice::default()).graph(&program);
    let stopped = stopped.err().unwrap();
    assert_eq!(stopped.limit(), Limit::States(3));
    assert!(stopped.incomplete().1.edges().count() >= 3);
}

/// An engine may step a state again for just what is new. A graph must have the older edges too.
#[test]
fn a_graph_has_the_edges_of_every_callee_and_caller() {
    let program = program(
        "(define (same x) x)
         (define (call f) (f))
         (define (a) (same b))
         (define (b) (same c))
         (define (c) (same a))
         (call (call (call (call a))))",
    );
    for flags in ["", "signs", "1cfa", "m1", "summarize", "flow"] {
        let (report, graph) = <Runner>::new().choose(choice(flags)).graph(&program).unwrap();
        assert_eq!(graph.states().len(), report.stats().states, "{flags}");
        let goes_on = |state| graph.ends(state).any() || !graph.successors(state).is_empty();
        assert!(graph.states().all(goes_on), "{flags}");
    }
}

fn formula(text: &str) -> Formula<String> {
    Formula::parse(text, |name| Ok(name.into())).unwrap()
}

#[test]
fn a_machine_with_a_store_holds_or_may_fail() {
    let program = program(
        "(define x #f)
         (define (count n) (if (< n 10) (count (+ n 1)) (set! x 'done)))
         (count 0)
         x",
    );
    let x = program.variables().find(|(_, variable)| variable.name.as_str() == "x").unwrap().0;
    macro_rules! verdicts {
        ($stack:ty) => {{
            let cps = Cps::new(&program, Abstract::new(&program, Types), Events::new(&program));
            let runner = Runner::<$stack>::new();
            let mut model = runner.model_of(SmallStep::new(cps, program.scopes(), program.entry()));
            assert!(model.outcomes().unwrap().found().iter().all(|at| at.ends.has(End::Final)));
            ["G !stuck", "F final", "G (final -> symbol)"].map(|text| {
                let verdict = model.check(&formula(text), Fairness::None, |m, _, _| {
                    match m.lookup(x).map(|value| value.kinds()) {
                        Some(Kinds::SYMBOL) => Truth::Yes,
                        _ => Truth::Maybe,
                    }
                });
                match verdict.unwrap() {
                    Checked::Holds => "holds",
                    Checked::MayFail(_) => "may fail",
                    Checked::Fails(_) => "fails",
                }
            })
        }};
    }
    assert_eq!(verdicts!(Widened), ["holds", "may fail", "may fail"]);
    assert_eq!(verdicts!(Collected), ["holds", "may fail", "holds"]);
}

#[test]
fn a_model_on_a_shared_store_takes_only_the_steps_of_its_language() {
    let program = program("(define (f) 1) (define (g) (f)) (g) 2");
    let cps = Cps::new(&program, Abstract::new(&program, Types), Events::new(&program));
    let mut model =
        <Runner>::new().model_of(SmallStep::new(cps, program.scopes(), program.entry()));
    // The top level, `g`, `f`, and the top level again.
    let verdict = model.check(&formula("X X X final"), Fairness::None, |_, _, _| Truth::Maybe);
    assert!(matches!(verdict.unwrap(), Checked::Holds));
}
