//! The tutorial's evaluator, whose intervals must be widened.

use aam_analyses::domain::{Exact, Interval, Numeric};
use aam_analyses::prelude::*;
use aam_tutorial::direct::programs::{Program, apply, double, lambda, twice};
use aam_tutorial::direct::syntax::Code;
use aam_tutorial::direct::syntax::Term::{self, Number, Var};

#[test]
fn intervals_end_on_recursion_and_cover_the_result() {
    for n in [0, 1, 7, 50_000] {
        let program = Program::new(&double(n)).unwrap();
        assert_eq!(program.run::<Exact, _>(Interpreter::new()).unwrap(), Exact::of(2 * n));
        let shared = program.run::<Interval, _>(Runner::<Widened>::new().max_steps(1000));
        let collected = program.run::<Interval, _>(Runner::<Collected>::new().max_steps(1000));
        assert!(shared.unwrap().contains(2 * n) && collected.unwrap().contains(2 * n));
    }
}

#[test]
fn a_solution_has_values_and_calls() {
    let (program, mut solution) = (Program::new(&twice()).unwrap(), Solution::default());
    program.run::<Interval, _>(Runner::<Widened>::new().with(&mut solution)).unwrap();
    let scopes = program.0.scopes();
    let named = |name| {
        let params = program.0.iter().filter_map(|(at, code)| match *code {
            Code::Lambda { param, .. } => Some((at, param)),
            _ => None,
        });
        params.into_iter().find(|&(_, param)| scopes.named(param).name == Some(name)).unwrap()
    };
    let [(k, _), (u, _), (x_lambda, x), (y, _)] = ["k", "u", "x", "y"].map(named);
    assert_eq!(solution.value(x).number, Interval::from(1..=2));
    let calls = solution.call_graph(scopes);
    let mut edges = Vec::from_iter(calls.edges().map(|(caller, _, callee)| (caller, callee)));
    let mut expected =
        [(None, k), (Some(k), x_lambda), (Some(k), u), (Some(u), x_lambda), (Some(u), y)];
    edges.sort();
    expected.sort();
    assert_eq!(edges, expected);
}

/// The text of some code.
fn show(program: &Program, at: Label) -> String {
    let part = |at| show(program, at);
    let name = |variable| program.0.scopes().named(variable).name.unwrap();
    match program.0[at] {
        Code::Number(n) => n.to_string(),
        Code::Var(x) => name(x).to_owned(),
        Code::Lambda { param, body } => format!("(λ{}. {})", name(param), part(body)),
        Code::Apply(operator, operand) => format!("({} {})", part(operator), part(operand)),
        Code::Add(a, b) => format!("({} + {})", part(a), part(b)),
        Code::IfZero(test, yes, no) => format!("(if0 {} {} {})", part(test), part(yes), part(no)),
    }
}

/// Why the number reaches the parameter of this name, with each link as `TARGET in CODE`.
/// The code is where a step starts: at a body, or at a call that has just returned.
fn why(term: &Term, name: &str, number: i64) -> Vec<String> {
    let (program, mut solution) = (Program::new(term).unwrap(), Solution::default());
    program.run::<Interval, _>(Runner::<Widened>::new().with(&mut solution)).unwrap();
    let name_of = |variable| program.0.scopes().named(variable).name.unwrap_or("return");
    let variable = program.0.iter().find_map(|(_, code)| match *code {
        Code::Lambda { param, .. } if name_of(param) == name => Some(param),
        _ => None,
    });
    let chain = solution.why(variable.unwrap(), |value| value.number.contains(number));
    let links = chain.iter().map(|link| (name_of(link.target), show(&program, link.code)));
    links.map(|(target, code)| format!("{target} in {code}")).collect()
}

/// `let name = value in body`
fn bind(name: char, value: Term, body: Term) -> Term {
    apply(lambda(name, body), value)
}

#[test]
fn a_cause_is_the_body_that_passes_the_number_that_is_sought() {
    assert_eq!(why(&twice(), "x", 1), ["x in ((λu. ((k 2) 0)) (k 1))"]);
    assert_eq!(why(&twice(), "x", 2), ["x in ((k 2) 0)"]);
    assert_eq!(why(&twice(), "x", 3), [""; 0]);
}

#[test]
fn a_cause_lists_each_call_that_passes_the_number_on() {
    let relay = bind('a', Number(7), bind('b', Var('a'), bind('c', Var('b'), Number(0))));
    assert_eq!(
        why(&relay, "c", 7),
        ["a in ((λa. ((λb. ((λc. 0) b)) a)) 7)", "b in ((λb. ((λc. 0) b)) a)", "c in ((λc. 0) b)"]
    );
}

#[test]
fn a_cause_goes_through_the_call_that_returns_the_number() {
    let returned = bind('r', bind('i', Number(7), Var('i')), Number(0));
    assert_eq!(
        why(&returned, "r", 7),
        ["i in ((λr. 0) ((λi. i) 7))", "return in i", "r in ((λi. i) 7)"]
    );
}

/// The targets of the links by which a number reaches a parameter.
fn targets(term: &Term, name: &str, number: i64) -> Vec<String> {
    why(term, name, number).iter().map(|link| link.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn a_cause_goes_through_an_operation_but_not_through_a_test() {
    let with_a = |value| bind('a', Number(7), bind('r', value, Number(0)));
    assert_eq!(targets(&with_a(Term::Add([Var('a'), Number(0)].into())), "r", 7), ["a", "r"]);
    let tested = || Term::IfZero([Var('a'), Number(7), Number(7)].into());
    assert_eq!(targets(&with_a(tested()), "r", 7), ["r"]);
    assert_eq!(targets(&with_a(bind('u', Number(0), tested())), "r", 7), ["return", "r"]);
}
