//! The analysis of a library alone, against real runs of it with callers that it has not seen.

use std::cell::Cell;
use std::collections::BTreeMap;

use aam_scheme_tests::{choice, program};
use monadic_aam::datum::Span;
use monadic_aam::prelude::*;
use monadic_aam::primitives::Kinds;
use monadic_aam::scheme::Frontend;
use monadic_aam::{Limit, Possible};
use proptest::prelude::*;

use crate::generator::{Text, programs};
use crate::harness::{Facts, kit, within, world};

/// What a library does with the values that it is given, beyond what generated code does.
const SERVICES: &str = "
(define kept '())
(define (s.keep x) (set! kept (cons x kept)) kept)
(define (s.call f) (let ((p (list 1 (lambda (y) y)))) (f p) (let ((a (car p)) (d (cdr p))) a)))
(define (s.twice f p) (if (pair? (cdr p)) (begin (f) (let ((d (cdr p))) d))))
(define (s.store p) (set-car! p (lambda (z) z)) (let ((same (eq? p kept))) same))
(define (s.fill v) (let ((own (vector 1))) (vector-set! v 0 own) (lambda () (let ((e (vector-ref own 0))) e))))
(define (s.rest a . more) (apply (case-lambda ((x) x) ((x y . z) z)) a more))
(define (s.catch f) (guard (e ((pair? e) e) (else e)) (f (lambda (t) t))))
(define (s.throw) (raise (lambda (r) r)))
(define (s.values f) (call-with-values f (lambda all (map (lambda (w) w) all))))
(define-record-type cell (s.cell v) cell? (v cell-v set-cell-v!))
(define s.own (s.cell 1))
(define (s.swap c v) (set-cell-v! c v) (let ((now (cell-v s.own))) now))
";

/// A caller adds every value that it gets to `pool`, and `(at n)` picks one of those.
const CALLER: &str = "
(define (at n) (list-ref pool (modulo n (length pool))))
(define (such fits? n) (let next ((n n) (tries 99)) (if (or (= tries 0) (fits? (at n))) (at n) (next (+ n 1) (- tries 1)))))
(define (keep! x) (set! pool (cons x pool)) x)
(define-syntax try (syntax-rules () ((_ e) (keep! (guard (raised (#t raised)) e)))))
";

/// `A` and `B` stand for numbers.
const ACTIONS: [&str; 14] = [
    "((such procedure? A))",
    "((such procedure? A) (at B))",
    "((such procedure? A) (such procedure? B))",
    "((such procedure? A) (such pair? B))",
    "((such procedure? A) (at B) (at (* B 3)))",
    "((such procedure? A) (such procedure? B) (such pair? B))",
    "((such procedure? A) (at B) (at A) (at 0))",
    "(car (such pair? A))",
    "(cdr (such pair? A))",
    "(vector-ref (such vector? A) 0)",
    "(set-car! (such pair? A) (at B))",
    "(set-cdr! (such pair? A) (at B))",
    "(vector-set! (such vector? A) 0 (at B))",
    "(raise (at A))",
];

fn callers() -> impl Strategy<Value = Text> {
    let action = (prop::sample::select(&ACTIONS[..]), 0..60, 0..60, 0..4);
    let action = action.prop_map(|(action, a, b, when): (&str, i32, i32, i32)| {
        let action = action.replace('A', &a.to_string()).replace('B', &b.to_string());
        match when {
            // The library may call this back, and it then acts in the middle of the library's work.
            0 => format!("(keep! (lambda given (for-each keep! given) {action}))\n"),
            _ => format!("(try {action})\n"),
        }
    });
    prop::collection::vec(action, 0..120).prop_map(|actions| Text(actions.concat()))
}

/// The text of the library, and that of a program which starts with it.
fn texts(body: &str, caller: &str) -> (String, String) {
    let words = body.lines().filter_map(|line| line.strip_prefix("(define "));
    let names = words.filter_map(|rest| rest.trim_start_matches('(').split([' ', ')']).next());
    let services =
        "s.keep s.call s.twice s.store s.fill s.rest s.catch s.throw s.values s.cell s.own s.swap";
    let exports = format!("{services} {}", names.collect::<Vec<_>>().join(" "));
    let library = format!(
        "(define-library (l) (export {exports}) (import (aam builtins)) (begin {SERVICES} {body}))\n"
    );
    let pool = format!("(define pool (list 1 'a \"s\" #f '() (list 1 2) (vector 1) {exports}))");
    let whole = format!("{library}(import (l)) {pool} {CALLER} {caller}");
    (library, whole)
}

fn kinds(report: &Facts) -> BTreeMap<Span, Kinds> {
    let mut all = BTreeMap::<Span, Kinds>::new();
    for (label, variable) in report.program().variables() {
        // The two programs number their record types differently.
        let kinds = report.value(label).kinds();
        let kinds = if kinds.meets(Kinds::RECORD) { kinds | Kinds::RECORD } else { kinds };
        variable.spans.iter().for_each(|&span| *all.entry(span).or_default() |= kinds);
    }
    all
}

fn covers(ours: &[Possible], theirs: &Possible) -> bool {
    ours.iter().any(|our| {
        let is_as_wide = our.constant.is_none() || our.constant == theirs.constant;
        our.kind == "unknown" || (our.kind, our.span) == (theirs.kind, theirs.span) && is_as_wide
    })
}

/// The first thing that the run has done within the library, and that the analysis lacks.
fn uncovered(open: &Facts, run: &Facts, end: u32) -> Option<String> {
    let entered = open.procedures();
    let procedure = run
        .procedures()
        .into_iter()
        .find(|row| row.span.end <= end && row.reachable && !entered.contains(row));
    let sets = |report: &Facts| {
        let calls = report.calls().into_iter().map(|row| (row.span, row.callees));
        let all = calls.chain(report.variables().into_iter().map(|row| (row.span, row.values)));
        all.filter(|(span, _)| span.end <= end).collect::<BTreeMap<_, _>>()
    };
    let (ours, our_kinds) = (sets(open), kinds(open));
    let value = sets(run).into_iter().find(|(span, theirs)| {
        !theirs.iter().all(|it| ours.get(span).is_some_and(|ours| covers(ours, it)))
    });
    let kind = kinds(run)
        .into_iter()
        .find(|(span, kinds)| span.end <= end && !kinds.within(our_kinds[span]));
    (procedure.map(|row| format!("{row:?} is entered")))
        .or(value.map(|(span, theirs)| {
            format!("{span:?} gets {theirs:?}, not just {:?}", ours.get(&span))
        }))
        .or(kind.map(|(span, kinds)| format!("{span:?} has the kinds {kinds:?}")))
}

#[test]
fn an_open_analysis_covers_every_caller() {
    let choices = ["0cfa", "m1 constants", "1cfa signs summarize"].map(choice);
    let (compared, needed_the_caller) = (Cell::new(0), Cell::new(0));
    let outcome = kit(16, 60).property((programs(5), callers()), |(body, caller)| {
        let (library, whole) = texts(&body.0, &caller.0);
        let open = Frontend::new().open("<input>", library.as_bytes()).unwrap().program();
        let (closed, whole, end) = (program(&library), program(&whole), library.len() as u32);
        for choice in choices {
            let interpreter = Interpreter::new().numbers(choice.values).max_steps(50_000);
            let run = Report::observe(&whole, world(0), interpreter);
            let Some(report) = within(20_000, choice, &open) else { continue };
            uncovered(&report, &run, end)
                .map_or(Ok(()), |fact| Err(format!("{choice}: {fact}")))?;
            compared.set(compared.get() + 1);
            let alone = within(20_000, choice, &closed).and_then(|it| uncovered(&it, &run, end));
            needed_the_caller.set(needed_the_caller.get() + u32::from(alone.is_some()));
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(compared.get() >= 150, "only {compared:?} analyses finished");
    // The comparison can fail: it mostly does if the library is analysed as a whole program.
    assert!(needed_the_caller.get() > compared.get() / 2, "{needed_the_caller:?} of {compared:?}");
}

#[test]
fn an_open_program_stops_an_analysis_whose_store_is_not_shared() {
    let open =
        Frontend::new().open("a", b"(import (acme)) (frob (lambda () 1))").unwrap().program();
    let stopped = <Runner>::new().choose(choice("flow")).analyze(&open).err().map(|it| it.limit());
    assert_eq!(stopped, Some(Limit::GaveUp));
}

#[test]
fn an_open_program_stops_a_solver_that_wakes_nobody() {
    let text = b"(define-library (l) (export f) (import (scheme base))
                   (begin (define (f x) (if (string? x) (car x) 1))))";
    let open = Frontend::new().open("l.sld", text).unwrap().program();
    assert_eq!(<Runner>::new().certify().analyze(&open).unwrap().errors().len(), 1);
    let stopped = <Runner>::new().engine(Engine::Frontier).analyze(&open).err();
    assert_eq!(stopped.map(|stopped| stopped.limit()), Some(Limit::NeedsWaking));
}
