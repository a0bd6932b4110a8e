//! The tutorial's evaluator, whose intervals must be widened.

use aam_analyses::domain::{Exact, Interval, Numeric};
use aam_analyses::prelude::*;
use aam_tutorial::direct::programs::{Program, double, twice};
use aam_tutorial::direct::syntax::Code;

#[test]
fn intervals_end_on_recursion_and_cover_the_result() {
    for n in [0, 1, 7, 50_000] {
        let program = Program::new(&double(n)).unwrap();
        assert_eq!(program.run(Interpreter::new()).ok(), Some(Exact::of(2 * n)));
        let shared = program.run::<Interval, _>(Runner::<Widened>::new().max_steps(1000));
        let collected = program.run::<Interval, _>(Runner::<Collected>::new().max_steps(1000));
        assert!(shared.unwrap().contains(2 * n) && collected.unwrap().contains(2 * n));
    }
}

#[test]
fn a_solution_has_values_calls_and_causes() {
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
    assert_eq!(
        solution.why(x, |value| value.number.contains(2)).last().map(|it| it.target),
        Some(x)
    );
}
