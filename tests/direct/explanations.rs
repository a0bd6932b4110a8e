//! The chains of `Solution::why`, in a concrete run and on every stack.

use monadic_aam::prelude::*;
use monadic_aam::testkit::every_direct_stack;

use crate::imperative::Op::*;
use crate::imperative::Term::{Number, Var};
use crate::imperative::{Item, Program, Term, Value, node};

/// The targets of the chain by which 7 reaches a variable, as [`Program::name`] has them.
fn chain(program: &Program, choice: Option<Choice>, variable: char) -> String {
    let mut solution = Solution::default();
    program.run(choice, &mut solution, true).unwrap();
    let has_seven = |item: &Item| item.numbers.contains(&7);
    let is_sought = |value: &Value| has_seven(&value.item) || value.contents.items().any(has_seven);
    let links = solution.why(program.variable(variable), is_sought);
    links.iter().map(|link| program.name(link.target)).collect()
}

/// Checks the chains to some variables, after `a = 7; c = 7` and some statements. Each ends in its variable.
#[track_caller]
fn explains<const N: usize>(statements: [Term; N], chains: &[&str]) {
    let start = [set('a', Number(7)), set('c', Number(7))];
    let program = Program::new(&Term::Node(Block, start.into_iter().chain(statements).collect()));
    for choice in every_direct_stack().map(Some).chain([None]) {
        for &expected in chains {
            let variable = expected.chars().last().unwrap();
            assert_eq!(chain(&program, choice, variable), expected, "{choice:?}");
        }
    }
}

fn set(variable: char, value: Term) -> Term {
    node!(Set(variable), value)
}

fn identity() -> Term {
    set('f', node!(Function("p"), node!(Return, Var('p'))))
}

fn call(first: Term, second: Term) -> Term {
    node!(Call, node!(Function("pq"), Number(0)), first, second)
}

#[test]
fn equal_values_are_told_apart() {
    explains([set('b', Var('a')), set('d', Var('c'))], &["ab", "cd"]);
}

#[test]
fn a_chain_names_the_assignment_that_was_read() {
    explains([set('b', Var('a')), set('b', Var('c')), set('d', Var('b'))], &["cbd"]);
}

#[test]
fn a_chain_goes_through_an_operation() {
    explains([set('b', node!(Add, Var('a'), Number(0)))], &["ab"]);
    explains(
        [set('b', node!(Add, Var('a'), Number(1))), set('d', node!(Add, Var('b'), Number(7)))],
        &["d"],
    );
}

#[test]
fn what_is_only_tested_is_no_source() {
    let unless = |test, value| node!(If, test, value, Number(0));
    explains([unless(Var('a'), set('b', Number(7)))], &["b"]);
    explains([set('b', unless(Var('a'), Number(7)))], &["b"]);
    explains([set('b', unless(node!(Add, Var('a'), Var('c')), Number(7)))], &["b"]);
    explains([set('b', unless(Var('a'), Var('c')))], &["cb"]);
    let tester = node!(Function("p"), unless(Var('p'), node!(Return, Number(7))));
    explains([set('b', node!(Call, tester, Var('a')))], &["^b"]);
}

#[test]
fn each_argument_goes_to_its_own_parameter() {
    explains([call(Var('a'), Var('c'))], &["ap", "cq"]);
    explains([call(Var('a'), Var('a'))], &["ap", "aq"]);
    explains([call(Var('a'), Number(1))], &["ap"]);
}

#[test]
fn an_argument_is_not_lost_to_a_later_call() {
    let g = || set('g', node!(Function("r"), Var('c')));
    explains([g(), call(Var('a'), node!(Call, Var('g')))], &["ap", "c^q"]);
    explains([g(), call(Var('a'), node!(Call, Var('g'), Var('a')))], &["ap", "ar", "c^q"]);
}

#[test]
fn arguments_that_cannot_be_told_apart_start_their_own_chains() {
    explains([call(Number(7), Var('a'))], &["p", "q"]);
}

#[test]
fn a_chain_leaves_a_procedure_by_the_call_that_it_came_in_by() {
    let through = |to, from| set(to, node!(Call, Var('f'), Var(from)));
    explains([identity(), through('b', 'a'), through('d', 'c')], &["ap^b", "cp^d"]);
}

#[test]
fn an_earlier_statement_is_no_source_of_a_result() {
    let body = node!(Block, node!(Call, Var('f'), Var('a')), node!(Return, Number(7)));
    explains([identity(), set('b', node!(Call, node!(Function(""), body)))], &["^b"]);
}

#[test]
fn a_chain_goes_through_a_field() {
    let put = |key, value| node!(Put('h'), Number(key), value);
    let read = || set('b', node!(Index, Var('h'), Number(0)));
    let empty = || set('h', node!(Table));
    explains([empty(), put(1, Number(1)), put(0, Var('a')), put(2, Number(2)), read()], &["a.b"]);
    explains([set('h', node!(Table, Number(0), Var('a'))), read()], &["a.b"]);
}

#[test]
fn a_chain_never_names_another_field_or_table() {
    let put = |table, key, from| node!(Put(table), Number(key), Var(from));
    let program = Program::new(&node!(
        Block,
        set('a', Number(7)),
        set('c', Number(7)),
        set('g', node!(Table)),
        set('h', node!(Table)),
        put('h', 1, 'c'),
        put('h', 0, 'a'),
        put('g', 0, 'c'),
        set('b', node!(Index, Var('h'), Number(0)))
    ));
    for choice in every_direct_stack().map(Some).chain([None]) {
        let found = chain(&program, choice, 'b');
        assert!(found == "b" || found == "a.b", "{found} on {choice:?}");
    }
}
