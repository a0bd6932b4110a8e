//! What summaries and collection do to the work of an analysis. What they do to its precision is
//! in `docs/analyses.md`.

use std::cell::Cell;

use aam_scheme_tests::{analyze, program, values};
use monadic_aam::SmallStep;
use monadic_aam::cps::{Abstract, Cps};
use monadic_aam::prelude::*;

use crate::teeth::Traced;

fn states(text: &str, flags: &str) -> usize {
    analyze(&program(text), flags).stats().states
}

#[test]
fn a_return_goes_to_its_own_callers_at_any_depth() {
    let text = "(define (const x) (lambda () x))
                (define (pass f n) (if (= n 0) (f) (pass f (- n 1))))
                (define a (pass (const 1) 5))
                (define b (pass (const \"s\") 5))";
    let flags = "path gc summarize";
    assert_eq!([values(text, flags, "a"), values(text, flags, "b")], ["number", "string"]);
    let text = "(define (id x) x)
                (define (down x n) (if (= n 0) x (id (down x (- n 1)))))
                (define a (down 1 5))
                (define b (down \"s\" 5))";
    assert_eq!(values(text, "path summarize", "a"), "number");
    assert_eq!(values(text, "path", "a"), "number string");
}

#[test]
fn a_context_is_analysed_once_however_many_call_it() {
    let text = |tests: usize, calls: usize| {
        format!(
            "(define (f) {} 0) {} f",
            "(if (read-char) (newline))".repeat(tests),
            "(f)".repeat(calls)
        )
    };
    for flags in ["summarize", "flow gc summarize", "path gc summarize"] {
        let body = |calls| states(&text(10, calls), flags) - states(&text(1, calls), flags);
        assert!(body(1) >= 9, "{flags}");
        assert_eq!(body(1), body(20), "{flags}");
    }
}

#[test]
fn a_tail_call_pushes_nothing() {
    let text = |call: &str| {
        format!(
            "(define (leaf) 0) (define (f) {call}) (define (g) {call})
             (define x 1) (f) (define a x) (set! x \"s\") (g) x"
        )
    };
    assert_eq!(values(&text("(leaf)"), "flow summarize", "a"), "number");
    // With a frame, both calls of `leaf` start in one context, and the later store returns to `f`.
    assert_eq!(values(&text("(leaf) 0"), "flow summarize", "a"), "number string");
    assert_eq!(values(&text("(leaf)"), "flow", "a"), "number string");
}

#[test]
fn recursion_through_captured_continuations_has_finitely_many_summaries() {
    let text = "(define (grow ks) (call/cc (lambda (k) (if (read) ((car ks) 0) (list (grow (cons k ks)))))))
                (define a (call/cc (lambda (k) (grow (list k)))))";
    for flags in ["summarize", "1cfa flow gc summarize", "path summarize", "path gc summarize"] {
        assert_eq!(values(text, flags, "a"), "number pair", "{flags}");
    }
}

#[test]
fn a_shared_store_is_collected_once() {
    let calls = "(id (car kept)) (let ((dead (list 1 2))) 0)".repeat(50);
    let program = program(&format!("(define (id x) x) (define kept '(1 2 3)) {calls}"));
    let traces = Cell::new(0);
    let count = |_: &mut Tracer| traces.set(traces.get() + 1);
    let traced = Traced(Cps::new(&program, Abstract::new(&program, Types), ()), &count);
    let problem = SmallStep::new(traced, program.scopes(), program.entry());
    let runner = Runner::<GcT<Widened>>::new();
    let collected = runner.fixpoint::<_, (_, ())>(problem).unwrap().explored();
    let plain = analyze(&program, "");
    assert_eq!(collected.stats.steps, plain.stats().steps);
    // All 50 states reach `kept`, yet no value is traced twice; and the 200 dead fields are gone.
    assert!((1..=collected.addresses.unwrap()).contains(&traces.get()));
    assert!(collected.addresses.unwrap() + 200 <= plain.addresses().unwrap());
}
