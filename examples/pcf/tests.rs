//! PCF.

use monadic_aam::datum::Source;
use monadic_aam::machine::*;
use monadic_aam::testkit::{Counterexample, Covers, Kit, every_stack};
use proptest::prelude::*;
use proptest::sample::select;

use crate::machine::{Arithmetic, Event, Facts, Pcf, Value, coarse, exact};
use crate::{code, programs, report, syntax};

/// The type, the concrete run, `PerPath`, `Widened` and `SummaryT<PerPath>`; or the one error.
fn rows(text: &str) -> Vec<String> {
    match report::table(&Source::new("a.pcf", text)) {
        Ok(table) => table.lines().map(|line| line[21..].to_owned()).collect(),
        Err(message) => vec![message],
    }
}

#[test]
fn it_gives_the_results_of_the_redex_tutorial() {
    let [fact, if0, omega, bug, safe] = programs::all().map(|(_, text)| rows(&text));
    let (limit, none) = ("stopped at the limit of 1000000 steps", "no result");
    assert_eq!(fact, ["num", "120", "1, num", "1, num", "num"]);
    assert_eq!(if0, ["num", "2", "1, 2", "1, 2", "1, 2"]);
    assert_eq!(omega, ["num", limit, none, none, none]);
    let stuck = "; stuck at 2:31 on (* 5 add1); stuck at 2:31 on (* num add1)";
    assert_eq!(bug[0], "rejected at 2:31: expected (num -> num), found num");
    assert_eq!(bug[1], "no result; stuck at 2:31 on (* 1 add1)");
    assert_eq!(bug[2..], ["add1", "add1", none].map(|results| format!("{results}{stuck}")));
    assert_eq!(safe[0], "rejected at 1:44: expected a function of arity 1, found num");
    assert_eq!(safe[1..], [limit, none, none, none]);
}

#[test]
fn bad_programs_get_a_message_with_its_place() {
    for (text, row, expected) in [
        ("", 0, "a.pcf:1:1: expected a term"),
        ("1 2", 0, "a.pcf:1:3: expected the end of the file"),
        ("(add1 x)", 0, "a.pcf:1:7: x is not bound"),
        ("(add1 -1)", 0, "a.pcf:1:7: expected a natural number under 2^63"),
        ("(λ (x) x)", 0, "a.pcf:1:5: expected [X : T]"),
        ("(λ ([+ : num]) 1)", 0, "a.pcf:1:6: expected a variable"),
        ("(λ ([x : (num)]) x)", 0, "a.pcf:1:10: expected a type"),
        ("(μ (f : num) 1)", 0, "a.pcf:1:14: expected a λ"),
        ("(if0 1 2)", 0, "a.pcf:1:1: expected (if0 M M M)"),
        ("#0=(#0#)", 0, "a.pcf:1:4: expected a term with no datum label"),
        (&("(".repeat(9000) + &")".repeat(9000)), 0, "a.pcf:1:201: expected at most 200 levels"),
        ("(mu (f : num) (lambda () 1))", 0, "rejected at 1:1: expected num, found (-> num)"),
        ("(λ ([x : num] [x : num]) x)", 0, "rejected at 1:1: two parameters are named x"),
        ("(if0 + 1 2)", 1, "no result; stuck at 1:1 on (if0 + ...)"),
        ("(5 7)", 1, "no result; stuck at 1:1 on (5 ...)"),
        ("(* 4294967296 4294967296)", 1, "a number passes 2^64"),
    ] {
        assert_eq!(rows(text)[row], expected);
    }
}

#[test]
fn the_state_graph_shows_terms() {
    let dot = report::dot(&Source::new("a.pcf", "(if0 (add1 0) 1 2)")).unwrap();
    assert!(dot.starts_with("digraph") && dot.contains("(add1 0)"), "{dot}");
}

/// Closed terms that need not have a type.
fn texts() -> impl Strategy<Value = String> {
    let leaves = select(&["0", "1", "3", "x", "x", "y", "y"][..]).prop_map(String::from);
    let terms = leaves.prop_recursive(5, 200, 2, |term| {
        let forms = [
            "(add1 A)",
            "(sub1 A)",
            "(+ A B)",
            "(* A B)",
            "(if0 A B C)",
            "(f A)",
            "((λ ([x : num] [y : num]) A) B C)",
            "((λ ([f : num]) A) (λ ([y : num]) B))",
            "((λ ([f : num]) A) sub1)",
            "(((λ ([x : num]) (λ ([y : num]) A)) B) C)",
            "((μ (f : num) (λ ([x : num]) (if0 x A (+ B (f (sub1 x)))))) C)",
            "(if0 A f B)",
        ];
        (select(forms.to_vec()), [term.clone(), term.clone(), term])
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    });
    terms.prop_map(|term| format!("((λ ([x : num] [y : num] [f : num]) {term}) 2 0 add1)"))
}

struct Seen(Facts);

impl Covers for Seen {
    fn uncovered(&self, run: &Seen) -> Option<String> {
        let stands_for = |(ours, theirs): (&Value, &Value)| match (ours, theirs) {
            (Value::Num, Value::Number(_)) => true,
            (Value::Closure(a), Value::Closure(b)) => a.label == b.label,
            _ => ours == theirs,
        };
        let covered = |(event, values): &(Event, Vec<Value>)| {
            let alike = self.0.range((*event, vec![])..).take_while(|ours| ours.0 == *event);
            alike.into_iter().any(|ours| ours.1.iter().zip(values).all(stands_for))
        };
        run.0.iter().find(|fact| !covered(fact)).map(|fact| format!("{fact:?}"))
    }
}

fn soundness(arithmetic: Arithmetic) -> Result<(), Counterexample> {
    Kit::new().cases(100).soundness(texts(), |text, trial| {
        let program = code::Labelled::new(&syntax::parse(&Source::new("", text)).unwrap()).unwrap();
        let run = Pcf::new(&program, exact).run(Interpreter::new().max_steps(2000));
        let run = Seen(Stopped::split(run).1);
        for choice in every_stack() {
            let runner = <Runner>::new().max_states(500).choose(choice);
            trial.covers(choice, Pcf::new(&program, arithmetic).run(runner).map(Seen), &run);
        }
    })
}

#[test]
fn it_is_sound_on_every_stack() {
    soundness(coarse).unwrap();
}

#[test]
fn a_wrong_primitive_is_caught() {
    let wrong =
        |op, _: &[Value]| Some(if op == syntax::Op::Add { Value::Number(0) } else { Value::Num });
    let input = soundness(wrong).unwrap_err().input.unwrap();
    assert!(input.contains("(+ ") && input.len() < 120, "{input}");
}
