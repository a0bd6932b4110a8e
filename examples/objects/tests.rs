//! The language with objects, and through it the domains, the policies and the solution.

use monadic_aam::domain::{Exact, Interval, Numeric};
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Covers, Kit, every_stack};
use monadic_aam::{ContextChoice, StoreChoice};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::code::{Code, Op, Program};
use crate::programs::*;
use crate::report::{self, Report, choice, intervals, load};
use crate::value::Value;

fn on<'p>(program: &'p Program, context: &str, store: &str) -> Report<'p, Interval> {
    intervals(program, choice(context, store, store != "shared").unwrap(), 100_000).unwrap()
}

fn says(text: &str, context: &str, store: &str) -> String {
    on(&load(text).unwrap(), context, store).to_string()
}

fn variable<N: Numeric>(report: &Report<N>, name: &str) -> Label {
    report.variables(name).next().unwrap()
}

fn code(program: &Program, line: usize, is_wanted: fn(&Code) -> bool) -> Label {
    program.syntax.iter().find(|(_, (at, code))| *at == line && is_wanted(code)).unwrap().0
}

/// Every stack, and every place for the store under the policies that see values.
fn all_choices() -> Vec<Choice> {
    let plain = every_stack().filter(|choice| choice.context == ContextChoice::KCfa(1));
    let seeing = plain.flat_map(|choice| {
        [ContextChoice::Object(1), ContextChoice::Cpa].map(|context| {
            let mut choice = choice;
            choice.context = context;
            choice
        })
    });
    every_stack().chain(seeing).collect()
}

#[test]
fn a_merge_joins() {
    let program = load(MERGE).unwrap();
    for choice in all_choices() {
        assert_eq!(
            intervals(&program, choice, 999).unwrap().to_string(),
            "returns [1, 2]",
            "{choice}"
        );
    }
}

#[test]
fn a_counted_loop_is_refined_and_narrowed() {
    let program = load(COUNT).unwrap();
    let report = on(&program, "0cfa", "flow");
    let body = code(&program, 3, |code| matches!(code, Code::Assign(..)));
    assert_eq!(report.solution.value_at(body, variable(&report, "i")).to_string(), "[0, 9]");
    assert_eq!(report.to_string(), "returns 10");
}

#[test]
fn parity_sharpens_an_interval() {
    assert_eq!(says(EVENS, "0cfa", "flow"), "returns [10, 11]");
    assert_eq!(report::with_parity(&load(EVENS).unwrap()).unwrap().to_string(), "returns 10");
}

#[test]
fn narrowing_reaches_loops_that_follow_or_hold_others() {
    let two = "let i = 0; while (i < 100) i = i + 1; let j = 0; while (j < 50) j = j + 1; i + j";
    assert_eq!(says(two, "0cfa", "flow"), "returns 150");
    let nested =
        "let i = 0; let j = 0; while (i < 100) { j = 0; while (j < 50) j = j + 1; i = i + 1 } i";
    assert_eq!(says(nested, "0cfa", "flow"), "returns 100");
    let dead = "let i = 0; while (i < 100) i = i + 1; if (i > 100) nil() else i";
    assert_eq!(says(dead, "0cfa", "flow"), "returns 100");
}

#[test]
fn a_loop_on_unknown_input_ends_on_every_stack() {
    let counting = "let n = ?; let i = 0; while (i < n) i = i + 1; i";
    let closing = "let a = ?; let b = 0; while (a < b) if (b < a) nil else b = b - 1; 0 - b";
    let keys = r#"let o = {}; let k = "k"; while (?) { k = k + "k"; o[k] = 7 } 7"#;
    for text in [counting, closing, keys] {
        let program = load(text).unwrap();
        for choice in all_choices() {
            let report = intervals(&program, choice, 200_000);
            let result =
                report.unwrap_or_else(|stop| panic!("{choice}: {stop} on {text}")).result();
            assert!(
                result.number.contains(7) && result.number.low() >= Some(0),
                "{choice}: {text}"
            );
        }
    }
}

#[test]
fn object_sensitivity_keeps_two_boxes_apart() {
    assert_eq!(says(BOXES, "obj1", "shared"), "returns [0, 1]");
    assert_eq!(says(BOXES, "1cfa", "shared"), r#"returns [0, 1] or "text""#);
    assert_eq!(says(BOXES, "obj1", "flow"), "returns 1");
}

#[test]
fn the_cartesian_product_keeps_numbers_from_strings() {
    assert_eq!(says(ADD, "cpa", "shared"), "returns 3");
    assert_eq!(says(ADD, "1cfa", "shared"), r#"returns 3 or "xy"; stuck on line 1"#);
    let program = load(ADD).unwrap();
    let report = on(&program, "cpa", "shared");
    let each = report.solution.by_context(variable(&report, "a")).map(|(context, value)| {
        (program.syntax[report.solution.entry(context).unwrap().0].0, value.to_string())
    });
    assert_eq!(each.collect::<Vec<_>>(), [(4, "\"x\"".to_owned()), (5, "1".to_owned())]);
}

#[test]
fn tainted_input_is_followed_to_its_sink() {
    let program = load(LEAK).unwrap();
    let chain = "input (2) → a field (2) → user (5) → name (6) → result 6 (1) → the sink (6)";
    assert_eq!(report::run::<Exact>(&program, vec![], 999).unwrap().leaks(), [chain]);
    for choice in all_choices() {
        assert_eq!(intervals(&program, choice, 999).unwrap().leaks(), [chain], "{choice}");
    }
}

#[test]
fn fields_are_updated_strongly_only_under_counting() {
    let text = r#"let o = { x: 1 }; o.x = 5; o["y" + "z"] = 6; o.x + o.yz"#;
    assert_eq!(says(text, "0cfa", "flow"), "returns 11");
    assert_eq!(says(text, "0cfa", "shared"), "returns [7, 11]; stuck on line 1");
    assert_eq!(says("let o = { x: 1 }; o[input()] = 2; o.x", "0cfa", "flow"), "returns [1, 2]");
    assert_eq!(says("let o = { x: 1, y: 3 }; o[input()]", "0cfa", "flow"), "returns [1, 3] or nil");
}

#[test]
fn exceptions_pass_through_calls() {
    let text = "fn fail(x) { throw x + 1; 0 }\ntry { fail(1); 5 } catch (e) e * 10";
    assert_eq!(
        report::run::<Exact>(&load(text).unwrap(), vec![], 999).unwrap().to_string(),
        "returns 20"
    );
    assert_eq!(says(text, "0cfa", "shared"), "returns 20");
    assert_eq!(says("throw 1; 2", "0cfa", "shared"), "returns nothing; an exception is not caught");
}

#[test]
fn the_solution_knows_calls_and_dead_code() {
    let text = "fn a() 1;\nfn b() 2;\nfn unused() 3;\nfn pick(f) f();\npick(a);\npick(b)";
    let program = load(text).unwrap();
    let report = on(&program, "0cfa", "shared");
    let function = |line| code(&program, line, |code| matches!(code, Code::Function(..)));
    let site = code(&program, 4, |code| matches!(code, Code::Op(Op::Call, _)));
    assert_eq!(report.solution.callees(site), [function(1), function(2)]);
    let body = |line| code(&program, line, |code| matches!(code, Code::Op(Op::Number(_), _)));
    assert_eq!([1, 2, 3].map(|line| report.solution.is_reachable(body(line))), [true, true, false]);
    let (dot, [a, b, pick]) = (report::dot(text).unwrap(), [1, 2, 4].map(|line| function(line).0));
    let edges: Vec<_> = dot.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    assert_eq!(
        edges,
        [format!("top -> p{pick};"), format!("p{pick} -> p{a};"), format!("p{pick} -> p{b};")]
    );
    assert!(dot.contains(&format!("p{pick} [label=\"pick\"]")), "{dot}");
}

#[test]
fn bad_text_is_refused_with_its_line() {
    for (text, message) in [
        ("1;\nx", "line 2: x is not bound"),
        ("if (1) { let y = 1 } y = 2", "line 1: y is not bound"),
        ("let = 1", "line 1: expected a name, but found ="),
        ("1 +", "line 1: expected an expression, but the text ends"),
        ("\"open", "line 1: the string has no end"),
        (&"(".repeat(5000), "line 1: this nests more than 100 deep"),
        (&"1;".repeat(5000), "line 1: there are over 2000 statements and calls"),
    ] {
        assert_eq!(load(text).err().unwrap(), message);
    }
    assert!(ALL.iter().all(|text| report::table(text).unwrap().lines().count() == 7));
}

fn programs() -> impl Strategy<Value = String> {
    let atom = select(&["x", "y", "x", "y", "0", "1", "7", "?", "o.a", "o[s]", "p.b"])
        .prop_map(String::from);
    let number = atom.prop_recursive(2, 6, 2, |e| {
        prop_oneof![
            3 => (e.clone(), select(&["+", "-", "*", "%"]), e.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            1 => (select(&["f", "o.m", "p.m"]), e).prop_map(|(f, a)| format!("{f}({a})")),
        ]
    });
    let test = (select(&["x", "y", "?"]), select(&["<", "<=", "==", "!=", ">"]), number.clone())
        .prop_map(|(a, op, b)| format!("{a} {op} {b}"));
    let others = [
        "p = o;",
        "o = box(x);",
        "p = box(s);",
        r#"s = "b";"#,
        r#"s = s + "a";"#,
        "s = input();",
        "sink(s);",
        "s = clean(s);",
        "if (o == p) x = 3;",
        "if (?) throw y;",
        "f = fn (n) { n + x };",
    ];
    let simple = prop_oneof![
        (select(&["x", "y", "o.a", "p.b", "o[s]"]), number)
            .prop_map(|(x, e)| format!("{x} = {e};")),
        select(others.to_vec()).prop_map(String::from),
    ];
    let statement = simple.prop_recursive(2, 6, 2, move |s| {
        let block = vec(s, 1..3).prop_map(|all| format!("{{\n{}\n}}", all.join("\n")));
        (test.clone(), block.clone(), block, 0..4).prop_map(|(test, a, b, kind)| match kind {
            0 => format!("if ({test}) {a} else {b}"),
            1 => format!("while (x < 7) {{ x = x + 1; if (1) {a} }}"),
            2 => format!("while (?) {a}"),
            _ => format!("try {a} catch (e) {{ y = e; if (1) {b} }}"),
        })
    });
    vec(statement, 1..4).prop_map(|all| {
        format!(
            "let x = 0; let y = 1; let s = \"a\";\nlet f = fn (n) {{ y = y + 1; n }};\n\
             fn box(v) ({{ a: v, b: 2, m: fn (n) {{ this.b = n; this.a }} }});\n\
             let o = box(0); let p = o;\n{}\nx + y",
            all.join("\n")
        )
    })
}

/// A run's facts, with its numbers as intervals. Closures and objects are compared by kind.
struct Facts(Vec<(String, Value<Interval>, u64)>);

fn facts<N: Numeric>(report: Report<N>) -> Facts {
    let Report { program, solution } = &report;
    let (labels, mut all) = (program.syntax.scopes().labels() as u32, Vec::new());
    let mut add = |name: String, value: &Value<N>| {
        let kinds = value.kinds();
        let (number, text, truth) = (value.number.hull(), value.text.clone(), value.truth);
        all.push((name, Value { number, text, truth, ..Default::default() }, kinds));
    };
    let flag = |nil| Value { nil, ..Default::default() };
    for label in (0..labels).map(Label) {
        add(format!("the value of {label:?}, {}", report.name(label)), solution.value(label));
        add(format!("reaching {label:?}"), &flag(solution.is_reachable(label)));
        add(format!("stuck at {label:?}"), &flag(solution.stuck().any(|it| it == label)));
        for &x in program.syntax.scopes().free(label) {
            add(format!("{} at {label:?}", report.name(x)), solution.value_at(label, x));
        }
    }
    Facts(all)
}

impl Covers for Facts {
    fn uncovered(&self, other: &Self) -> Option<String> {
        let mut pairs = self.0.iter().zip(&other.0);
        let missed = pairs.find(|(ours, theirs)| !theirs.1.leq(&ours.1) || theirs.2 & !ours.2 != 0);
        missed.map(|(ours, theirs)| format!("{}: {} is not in {}", ours.0, theirs.1, ours.1))
    }
}

#[test]
fn it_is_sound_on_every_stack() {
    let inputs = vec(prop_oneof![3 => 0..3i64, 1 => Just(i64::MAX)], 0..8);
    let choices = all_choices();
    Kit::new()
        .cases(40)
        .soundness((programs(), inputs), |(text, input), trial| {
            let program = load(text).unwrap();
            let run =
                facts(Stopped::split(report::run::<Interval>(&program, input.clone(), 2000)).1);
            for &choice in &choices {
                let steps = if choice.store == StoreChoice::Path { 400 } else { 5000 };
                trial.covers(choice, intervals(&program, choice, steps).map(facts), &run);
            }
            trial.covers("with parity", report::with_parity(&program).map(facts), &run);
        })
        .unwrap();
}
