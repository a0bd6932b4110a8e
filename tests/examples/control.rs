//! Stack inspection, and shift and reset.

#[path = "../../examples/control/code.rs"]
mod code;
#[path = "../../examples/control/machine.rs"]
mod machine;
#[path = "../../examples/control/report.rs"]
mod report;

use monadic_aam::prelude::*;
use monadic_aam::testkit::{Kit, every_stack};
use proptest::prelude::*;
use proptest::sample::select;

/// The concrete run, the finite-state stack and the exact stack; or the one error.
fn rows(text: &str) -> Vec<String> {
    match report::table(text) {
        Ok(table) => table.lines().map(|line| line[22..].to_owned()).collect(),
        Err(message) => vec![message],
    }
}

#[test]
fn only_the_exact_stack_proves_that_the_test_passes() {
    let proved = "1; a test always passes";
    assert_eq!(rows(report::INSPECTION), [proved, "0, 1; a test can fail", proved]);
}

#[test]
fn only_the_exact_stack_matches_the_shift_with_its_reset() {
    assert_eq!(rows(report::SHIFT), ["1", "#t, 1", "1"]);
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
        ("(shift k 1)", "no result; stuck"),
        ("(1 2)", "no result; stuck"),
        ("(let ([x 1]) y)", "1:14: this name is not bound"),
        ("(reset 1 2)", "1:1: this form is malformed"),
        ("(grant (1) 2)", "1:9: expected a name"),
        (&("(reset ".repeat(900) + "1" + &")".repeat(900)), "1:1408: this is nested too deeply"),
    ] {
        assert_eq!(rows(text)[0], expected, "{text}");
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
            "(reset A)",
            "(shift k A)",
            "(shift k (if (k A) (k B) k))",
            "(let ([k (reset (if (shift k k) A x))]) B)",
        ];
        (select(forms.to_vec()), [term.clone(), term])
            .prop_map(|(form, [a, b])| form.replace('A', &a).replace('B', &b))
    });
    terms.prop_map(|term| format!("(let ([x 2] [y #f] [f (λ (y) y)] [k f]) (reset {term}))"))
}

#[test]
fn it_is_sound_on_every_stack() {
    let outcome = Kit::new().cases(100).soundness(texts(), |text, trial| {
        let program = code::parse(text).unwrap();
        let run = Stopped::split(program.run(Interpreter::new().max_steps(2000))).1;
        for choice in every_stack() {
            trial.covers(choice, program.run(<Runner>::new().max_states(500).choose(choice)), &run);
        }
    });
    outcome.unwrap();
}
