//! The language with objects, and through it the domains, the policies and the solution.

mod generate;
mod soundness;

use monadic_aam::domain::{Exact, Interval, Numeric};
use monadic_aam::testkit::every_stack;
use monadic_aam::{Choice, ContextChoice, Label};

use crate::analysis::{self, intervals, load, per_point, shared_store};
use crate::code::{Code, Program};
use crate::programs::{ADD, ALL, BOXES, COUNT, EVENS, LEAK, MERGE};
use crate::report::Report;
use crate::syntax::Primitive;

fn analyse<'p>(program: &'p Program, context: &str, store: &str) -> Report<'p, Interval> {
    let choice = if store == "shared" { shared_store(context) } else { per_point(context) };
    intervals(program, choice.unwrap(), 100_000).unwrap()
}

/// The text of the report on a program.
fn says(text: &str, context: &str, store: &str) -> String {
    analyse(&load(text).unwrap(), context, store).to_string()
}

fn variable<N: Numeric>(report: &Report<N>, name: &str) -> Label {
    report.variables(name).next().unwrap()
}

/// The first code of a kind on a line.
fn code(program: &Program, line: usize, is_wanted: fn(&Code) -> bool) -> Label {
    let mut nodes = program.syntax.iter();
    let (label, _) = nodes.find(|(_, node)| node.line == line && is_wanted(&node.code)).unwrap();
    label
}

/// Every stack, and every place for the store under the policies that see values.
fn all_choices() -> Vec<Choice> {
    let mut choices = Vec::from_iter(every_stack());
    for mut choice in every_stack().filter(|choice| choice.context == ContextChoice::KCfa(1)) {
        for context in [ContextChoice::Object(1), ContextChoice::Cpa] {
            choice.context = context;
            choices.push(choice);
        }
    }
    choices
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
    let report = analyse(&program, "0cfa", "flow");
    let body = code(&program, 3, |code| matches!(code, Code::Assign { .. }));
    assert_eq!(report.solution.value_at(body, variable(&report, "i")).to_string(), "[0, 9]");
    assert_eq!(report.to_string(), "returns 10");
}

#[test]
fn parity_sharpens_an_interval() {
    assert_eq!(says(EVENS, "0cfa", "flow"), "returns [10, 11]");
    assert_eq!(analysis::with_parity(&load(EVENS).unwrap()).unwrap().to_string(), "returns 10");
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
    let report = analyse(&program, "cpa", "shared");
    let each = report.solution.by_context(variable(&report, "a")).map(|(context, value)| {
        let (site, _) = report.solution.entry(context).unwrap();
        (program.line(site), value.to_string())
    });
    assert_eq!(each.collect::<Vec<_>>(), [(4, "\"x\"".to_owned()), (5, "1".to_owned())]);
}

#[test]
fn tainted_input_is_followed_to_its_sink() {
    let program = load(LEAK).unwrap();
    let chain = "input (2) → a field (2) → user (5) → name (6) → result 6 (1) → the sink (6)";
    assert_eq!(analysis::run::<Exact>(&program, vec![], 999).unwrap().leaks(), [chain]);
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
        analysis::run::<Exact>(&load(text).unwrap(), vec![], 999).unwrap().to_string(),
        "returns 20"
    );
    assert_eq!(says(text, "0cfa", "shared"), "returns 20");
    assert_eq!(says("throw 1; 2", "0cfa", "shared"), "returns nothing; an exception is not caught");
}

#[test]
fn the_solution_knows_calls_and_dead_code() {
    let text = "fn a() 1;\nfn b() 2;\nfn unused() 3;\nfn pick(f) f();\npick(a);\npick(b)";
    let program = load(text).unwrap();
    let report = analyse(&program, "0cfa", "shared");
    let function = |line| code(&program, line, |code| matches!(code, Code::Function(..)));
    let site = code(&program, 4, |code| matches!(code, Code::Call { .. }));
    assert_eq!(report.solution.callees(site), [function(1), function(2)]);
    let body = |line| {
        code(&program, line, |code| matches!(code, Code::Primitive(Primitive::Number(_), _)))
    };
    assert_eq!([1, 2, 3].map(|line| report.solution.is_reachable(body(line))), [true, true, false]);

    let dot = analysis::dot(text).unwrap();
    let [a, b, pick] = [1, 2, 4].map(|line| function(line).0);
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
        ("fn f() 1; f() = 2", "line 1: expected ;, but found ="),
        ("1 +", "line 1: expected an expression, but the text ends"),
        ("\"open", "line 1: the string has no end"),
        (&"(".repeat(5000), "line 1: this nests more than 100 deep"),
        (&"1;".repeat(5000), "line 1: there are over 2000 statements and calls"),
    ] {
        assert_eq!(load(text).err().unwrap(), message);
    }
}

#[test]
fn each_row_of_the_demonstration_has_a_result() {
    for text in ALL {
        let table = analysis::table(text).unwrap();
        assert_eq!(table.matches(" returns ").count(), 7, "{table}");
    }
}
