//! Continuation marks, and shift and reset.

use monadic_aam::machine::*;
use monadic_aam::testkit::{Kit, every_stack};
use monadic_aam::{Engine, Limit};
use proptest::prelude::*;
use proptest::sample::select;

use crate::parse;
use crate::report::{self, Setting};

/// The concrete run, the finite-state stack and the exact stack; or the one error.
fn rows(text: &str, setting: Setting) -> Vec<String> {
    match report::table(text, setting) {
        Ok(table) => table.lines().map(|line| line[22..].to_owned()).collect(),
        Err(message) => vec![message],
    }
}

#[test]
fn only_the_exact_stack_proves_that_the_test_passes() {
    let proved = "1; a test always passes";
    assert_eq!(
        rows(report::INSPECTION, Setting::COLLECTED),
        [proved, "0, 1; a test can fail", proved]
    );
}

#[test]
fn the_table_of_meta_continuations_is_finer_than_cps() {
    assert_eq!(rows(report::TWICE, Setting::MONOVARIANT), ["#t", "#f, #t", "#t"]);
    assert_eq!(rows(report::TWICE_IN_CPS, Setting::MONOVARIANT), ["#t", "#f, #t", "#f, #t"]);
}

#[test]
fn only_the_exact_stack_keeps_monitors_apart_at_any_depth() {
    for (k, depth) in (1..=3).flat_map(|k| (1..=4).map(move |depth| (k, depth))) {
        let rows = rows(&report::monitors(depth), Setting { k, gc: true });
        assert_eq!([&rows[0], &rows[2]], ["#t", "#t"], "{k}CFA, {depth} deep");
        assert_eq!(rows[1].contains("blame"), depth > k, "{k}CFA, {depth} deep: {}", rows[1]);
    }
    let broken = report::monitors(2).replace("(pred n)", "(<= n n)");
    assert_eq!(rows(&broken, Setting { k: 1, gc: true }), ["no result; blame"; 3]);
}

/// Runs a loop in 4 KiB of live data. `turn` goes round again by `AGAIN`.
fn in_little_space(turns: u32, turn: &str) -> Result<String, Limit> {
    let turn = turn.replace("AGAIN", "((loop loop) (pred n))");
    let text = format!(
        "(let ([loop (λ (loop) (λ (n) (if (<= n 0) (mark turn 0) {turn})))]) ((loop loop) {turns}))"
    );
    let run = parse::parse(&text).unwrap().run(Interpreter::new().max_heap(4096));
    let (limit, facts) = Stopped::split(run);
    limit.map_or_else(|| Ok(report::describe(&facts)), Err)
}

#[test]
fn a_million_tail_calls_with_marks_run_in_constant_space() {
    assert_eq!(in_little_space(1_000_000, "(with-mark turn n AGAIN)").unwrap(), "1");
    let several = "(frame () (with-mark turn n (grant (p q) (test (p q) AGAIN 0))))";
    assert_eq!(in_little_space(50_000, several).unwrap(), "1; a test always passes");
    let shifting = "(reset (let ([_ (shift k (k 0))]) AGAIN))";
    assert_eq!(in_little_space(50_000, shifting).unwrap(), "#f");
    // A loop whose calls are not in tail position does reach the limit.
    let growing = "(with-mark turn n (let ([r AGAIN]) r))";
    assert_eq!(in_little_space(50_000, growing), Err(Limit::Heap(4096)));
}

#[test]
fn the_forms_mean_what_they_should() {
    for (text, expected) in [
        ("(test (a) 1 0)", "1; a test always passes"),
        ("(frame (b) (test (a) 1 0))", "0; a test can fail"),
        ("(frame () (grant (a) (test (a) 1 0)))", "1; a test always passes"),
        ("(frame (b) (grant (a) (test (a b) 1 0)))", "1; a test always passes"),
        ("(frame () (grant (a) (test (a b) 1 0)))", "0; a test can fail"),
        ("(grant (a) (frame () (test (a) 1 0)))", "0; a test can fail"),
        ("((frame () (λ (_) (test (a) 1 0))) 0)", "1; a test always passes"),
        ("(reset (if (shift k 7) 1 2))", "7"),
        ("(reset (if (shift k (k #f)) 1 2))", "2"),
        ("(reset (if (shift k (k (k #t))) #f #t))", "#t"),
        ("(if (reset (shift k #f)) 1 2)", "2"),
        // A continuation has a reset of its own, and so has the body of a shift.
        ("(reset (let ([x (shift k (if (k 0) 1 2))]) (shift j #f)))", "2"),
        ("(if (reset (shift k (shift j #f))) 1 2)", "2"),
        ("(let ([k (reset (let ([y 5]) (if (shift k k) y 6)))] [_ (k #f)]) (k #t))", "5"),
        // Marks are captured with their frames.
        ("((reset (frame () (let ([_ (shift k k)]) (test (a) 1 0)))) 0)", "0; a test can fail"),
        ("(with-mark m 1 (with-mark m 2 (mark m 0)))", "2"),
        ("(with-mark m 1 (with-mark n 2 (with-mark m 3 (<= (mark n 0) (mark m 0)))))", "#t"),
        ("(with-mark m 1 (let ([_ (with-mark m 2 0)]) (mark m 0)))", "1"),
        ("(let ([_ (with-mark m 2 0)]) (mark m 0))", "#f"),
        ("(let ([y 7]) (with-mark m (λ (_) y) ((reset (mark m 0)) 0)))", "7"),
        ("(reset (with-mark m 1 (shift k (mark m 0))))", "#f"),
        ("(with-mark m 1 (reset (if (shift k (with-mark m 2 (k 0))) (mark m 0) 0)))", "2"),
        ("(if (shift k 7) 1 2)", "7"),
        // A mark in tail position replaces the one before it, also across a call. No other does.
        ("(with-mark m 1 (with-mark n 2 (with-mark m 3 (mark m 1))))", "#f"),
        ("(with-mark m 1 ((λ (_) (with-mark m 2 (mark m 1))) 0))", "#f"),
        ("(with-mark m 1 (pred (with-mark m 5 (mark m 1))))", "0"),
        ("(with-mark m 1 (reset (with-mark m 2 (mark m 1))))", "1"),
        ("(mark m -1)", "1:1: this form is malformed"),
        ("(pred #t)", "no result; stuck"),
        ("(1 2)", "no result; stuck"),
        ("(let ([x 1]) y)", "1:14: this name is not bound"),
        ("(reset 1 2)", "1:1: this form is malformed"),
        ("(grant (1) 2)", "1:9: expected a name"),
        (&("(reset ".repeat(900) + "1" + &")".repeat(900)), "1:1408: this is nested too deeply"),
    ] {
        // These programs are so simple that the exact stack, with one call of context, is exact.
        let rows = rows(text, Setting { k: 1, gc: true });
        assert_eq!([&rows[0], &rows[rows.len() - 1]], [expected; 2], "{text}");
    }
}

fn texts() -> impl Strategy<Value = String> {
    let leaves = select(&["#t", "#f", "1", "x", "x", "y"][..]).prop_map(String::from);
    let terms = leaves.prop_recursive(5, 200, 2, |term| {
        let forms = [
            "(f A)",
            "(k A)",
            "(k (k A))",
            "(let ([x A]) B)",
            "(let ([f (λ (y) A)]) (if (f B) (f x) y))",
            "(if A B y)",
            "(grant (p) A)",
            "(frame (q) A)",
            "(frame (p) A)",
            "(test (p) A B)",
            "(test (p q) A B)",
            "(with-mark p A B)",
            "(with-mark m (λ (y) x) A)",
            "(let ([x (mark m 0)]) A)",
            "(if (mark p 0) A B)",
            "(with-mark p x (let ([x (mark p 1)]) A))",
            "(with-mark p y (mark p 1))",
            "(let ([f (λ (f) (if A (with-mark p x (f (λ (_) B))) y))]) (f f))",
            "(reset A)",
            "(shift k A)",
            "(shift k (if (k A) (k B) k))",
            "(let ([k (reset (if (shift k k) A x))]) B)",
        ];
        (select(forms.to_vec()), [term.clone(), term])
            .prop_map(|(form, [a, b])| form.replace('A', &a).replace('B', &b))
    });
    terms.prop_map(|term| format!("(let ([x 2] [y #f] [f (λ (y) y)] [k f]) (f (reset {term})))"))
}

#[test]
fn it_is_sound_on_every_stack() {
    let outcome = Kit::new().cases(60).soundness(texts(), |text, trial| {
        let program = parse::parse(text).unwrap();
        let run = Stopped::split(program.run(Interpreter::new().max_steps(2000))).1;
        for choice in every_stack() {
            trial.covers(choice, program.run(<Runner>::new().max_states(500).choose(choice)), &run);
            let frontier = <Runner>::new().engine(Engine::Frontier).max_steps(300).choose(choice);
            trial.covers(format!("{choice}, frontier"), program.run(frontier), &run);
        }
    });
    outcome.unwrap();
}
