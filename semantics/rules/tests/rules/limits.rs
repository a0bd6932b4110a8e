//! Large and endless inputs end at a limit that is named, or work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use aam_analyses::budget::Limits;
use aam_analyses::prelude::*;
use aam_rules::{Atom, Externals, MAX_EVENTS, MAX_NESTING, Rules};

use super::{analysis, ending, endings, example_file, load, run};

const NUMBERS: &str = "(define-language (n ::= integer) (l ::= (n ...)) (s ::= (go n) n l boolean))
                       (start : n -> s (go n)) (final s s)";

#[track_caller]
fn problem(definitions: &str, program: &str) -> String {
    let rules = load(&format!("{NUMBERS} {definitions}"));
    let stopped = rules.program(program).unwrap().run(Interpreter::new()).unwrap_err();
    assert_eq!(stopped.limit(), Limit::GaveUp);
    stopped.incomplete().problem.unwrap().message
}

#[test]
fn a_metafunction_that_does_not_end_stops_the_run_and_not_the_analysis() {
    for (result, limit) in [("(f n)", "10000000 calls"), ("(+ 1 (f n))", "100000 nested calls")] {
        let text =
            format!("(define-metafunction f : n -> n [(f n) {result}]) (--> (go n) (f n) go)");
        assert!(problem(&text, "0").contains(limit));
        assert!(endings(&format!("{NUMBERS} {text}"), "", "0").is_empty());
    }
}

/// Each rule asks for an interrupt, and then has much work left in the same step.
#[test]
fn a_step_is_stopped_half_way() {
    let definitions = "
        (define-external interrupt : n -> n)
        (define-metafunction spin : n -> n [(spin 0) 0] [(spin n) (spin (- n 1))])
        (define-metafunction down : n -> l
          [(down 0) ()] [(down n) (n n_1 ...) (where (n_1 ...) (down (- n 1)))])";
    for rule in [
        "(--> (go n) (spin (interrupt n)) call)",
        "(--> (go n) (= l_1 l_2) (where l_1 (down n)) (where l_2 (down n)) (where n_1 (interrupt n)) compare)",
        "(--> (go n) l (where l (down n)) (where n_1 (interrupt n)) show)",
    ] {
        let flag = Arc::new(AtomicBool::new(false));
        let limits = Limits::new().interrupt_on(flag.clone());
        let externals = Externals::new().function("interrupt", move |args| {
            flag.store(true, Ordering::Relaxed);
            let &[Atom::Integer(n)] = args else { panic!("a run has exact integers") };
            vec![Some(Atom::Integer(n))]
        });
        let rules =
            Rules::load_with(&format!("{NUMBERS} {definitions} {rule}"), &externals).unwrap();
        let outcome = limits.enforce(|| rules.program("20000").unwrap().run(Interpreter::new()));
        let (limit, run) = Stopped::split(outcome);
        assert_eq!((limit, run.ending), (Some(Limit::Interrupted), None), "{rule}");
        assert_eq!(run.problem.unwrap().message, "interrupted", "{rule}");
    }
}

#[test]
fn what_one_step_stores_counts_towards_the_heap() {
    let rules = load(&format!(
        "{NUMBERS} (define-metafunction grow : l -> l [(grow (n ...)) (grow (0 n ...))])
         (--> (go n) (grow ()) go)"
    ));
    let stopped = rules.program("0").unwrap().run(Interpreter::new().max_heap(2 << 20));
    assert_eq!(stopped.unwrap_err().limit(), Limit::Heap(2 << 20));
}

#[test]
fn an_integer_never_wraps() {
    assert_eq!(
        problem("(--> (go n) (go (* n n)) square)", "2"),
        "an integer passes the limit of 64 bits"
    );
    assert!(
        problem("(--> (go n) (quotient n -1) negate)", &i64::MIN.to_string()).contains("64 bits")
    );
}

#[test]
fn long_lists_are_built_compared_and_shown() {
    let text = format!(
        "{NUMBERS} (define-metafunction down : n -> l
        [(down 0) ()] [(down n) (n n_1 ...) (where (n_1 ...) (down (- n 1)))])"
    );
    assert_eq!(
        ending(&format!("{text} (--> (go n) (= (down n) (down n)) go)"), "50000"),
        "result #t"
    );
    assert!(ending(&format!("{text} (--> (go n) (down n) go)"), "50000").ends_with(" 3 2 1)"));
    let text = "(define-language (l ::= (integer ...)) (s ::= l integer)) (start : l -> s (length l)) (final s s)";
    let program = format!("({})", "1 ".repeat(200_000));
    assert_eq!(ending(text, &program), "result 200000");
}

#[test]
fn memory_is_bounded_by_what_is_live() {
    let rules = load(&example_file("cek"));
    let limit = |program: &str| {
        let interpreter = Interpreter::new().max_heap(1 << 20).max_steps(500_000);
        rules.program(program).unwrap().run(interpreter).unwrap_err().limit()
    };
    assert_eq!(limit("(app (lam x (app x x)) (lam x (app x x)))"), Limit::Steps(500_000));
    assert_eq!(limit("(app (lam x (app x x)) (lam x (app x (app x x))))"), Limit::Heap(1 << 20));
}

#[test]
fn the_limit_on_steps_counts_rules() {
    let rules = load(&example_file("cek"));
    let program = rules.example("identity-512-times").unwrap();
    assert!(program.run(Interpreter::new().max_steps(5202)).is_ok());
    assert_eq!(program.run(Interpreter::new().max_steps(100)).unwrap_err().incomplete().steps, 100);
}

#[test]
fn a_run_keeps_its_last_events() {
    let run = run(
        &format!("{NUMBERS} (--> (go n) (go (- n 1)) (side-condition (> n 0)) (emit n) go)"),
        "5000",
    );
    assert_eq!(
        (run.emitted, run.events.len(), run.events[0].to_string()),
        (5000, MAX_EVENTS, "1000".into())
    );
}

#[test]
fn a_term_that_is_wrongly_called_inline_is_still_safe() {
    let text = "(define-language (n ::= integer) (t ::= leaf (fork t t) (up t)) (s ::= (go n t) boolean))
                (inline t) (start : n -> s (go n leaf)) (final boolean boolean)
                (--> (go n t) (if (> n 0) (go (- n 1) (if (< n 99) (fork t t) (up t))) (= t t)) go)";
    assert_eq!(ending(text, "100000"), "result #t");
}

#[test]
fn nesting_and_size_have_limits() {
    let (text, nested) =
        (example_file("cek"), |depth| "(lam x ".repeat(depth) + "x" + &")".repeat(depth));
    assert_eq!(run(&text, &nested(MAX_NESTING)).steps, 1);
    assert_eq!(analysis(&text, "", &nested(MAX_NESTING)).findings.len(), 1);
    let mut doubling = "(define-term t0 x)".to_owned();
    (0..40).for_each(|n| doubling += &format!("(define-term t{} (app t{n} t{n}))", n + 1));
    let many = |form: &str| String::from_iter((0..3000).map(|n| form.replace('#', &n.to_string())));
    for (error, expected) in [
        (load(&text).program(&nested(MAX_NESTING + 1)).err(), "nesting, 2000 levels"),
        (Rules::load(&"'".repeat(100_000)).err(), "nesting, 2000 levels"),
        (Rules::load(&"#;".repeat(100_000)).err(), "nesting, 2000 levels"),
        (Rules::load(&" ".repeat(17 << 20)).err(), "size, 16 MiB"),
        (Rules::load(&format!("{text} {doubling} (example big t40)")).err(), "1000000 items"),
        (
            Rules::load(&format!("{text} (--> (ev {} r k) (co k v) deep)", nested(500))).err(),
            "400 items",
        ),
        (Rules::load(&format!("{text} {}", many("(--> s s r#)"))).err(), "2000 rules"),
        (
            Rules::load(&format!("(define-language (e ::= {}))", many("k# "))).err(),
            "2000 productions",
        ),
    ] {
        let error = error.unwrap();
        assert!(error.is_limit && error.message.contains(expected), "{error}");
    }
}
