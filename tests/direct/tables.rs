//! `Tables` are sound on every stack, and know which fields are there on a shared store.

use monadic_aam::prelude::*;
use monadic_aam::testkit::{Kit, every_direct_stack};
use proptest::prelude::*;
use proptest::sample::select;

use crate::imperative::Op::*;
use crate::imperative::Term::{Number, Var};
use crate::imperative::{NIL, Program, Term, node};
use crate::soundness::cases;

/// `a`, `b` and `c` mostly hold tables, `d` and `e` keys, and `f` and `g` procedures.
fn terms() -> impl Strategy<Value = Term> {
    let table = || select(vec!['a', 'b', 'c']);
    let key = || select(vec![Number(0), Number(0), Number(1), Number(2), Var('d'), Var('e')]);
    let leaf = prop_oneof![
        select(vec![0, 1, 2, 3, NIL]).prop_map(Number),
        table().prop_map(Var),
        (table(), key()).prop_map(|(table, key)| node!(Index, Var(table), key)),
    ];
    let value = leaf.prop_recursive(2, 6, 2, move |value| {
        let entries = prop::collection::vec((key(), value.clone()), 0..3);
        prop_oneof![
            3 => entries.prop_map(|entries| {
                Term::Node(Table, entries.into_iter().flat_map(|(key, value)| [key, value]).collect())
            }),
            1 => (value, key()).prop_map(|(table, key)| node!(Index, table, key)),
            1 => select(vec!['f', 'g']).prop_map(|name| node!(Call, Var(name))),
        ]
    });
    let simple = prop_oneof![
        3 => (table(), key(), value.clone()).prop_map(|(table, key, value)| node!(Put(table), key, value)),
        2 => (table(), value.clone()).prop_map(|(table, value)| node!(Set(table), value)),
        1 => select(vec!['d', 'e']).prop_map(|key| node!(Set(key), node!(Add, Var(key), Number(1)))),
        2 => value.clone(),
    ];
    let test = value.clone();
    let statement = simple.prop_recursive(2, 6, 2, move |statement| {
        let two = [statement.clone(), statement];
        prop_oneof![
            (test.clone(), two.clone()).prop_map(|(test, [a, b])| node!(If, test, a, b)),
            // Two rounds, unless a call changes the counter.
            two.prop_map(|[a, b]| {
                let count = node!(Set('h'), node!(Add, Var('h'), Number(1)));
                let round = node!(Block, a, b, count, Var('h'));
                node!(Block, node!(Set('h'), Number(0)), node!(Repeat, round))
            }),
        ]
    });
    let procedure = (statement.clone(), value)
        .prop_map(|(first, result)| node!(Function(""), node!(Block, first, result)));
    (prop::array::uniform2(procedure), prop::collection::vec(statement, 8)).prop_map(
        |([f, g], statements)| {
            let mut all = vec![node!(Set('f'), f), node!(Set('g'), g)];
            all.extend(['a', 'b'].map(|name| node!(Set(name), node!(Table, Number(0), Number(1)))));
            all.extend([node!(Set('c'), Var('a')), node!(Set('d'), Number(0))]);
            all.extend(statements);
            for name in ['a', 'b', 'c'] {
                all.extend([0, 1, 2].map(|key| node!(Index, Var(name), Number(key))));
            }
            Term::Node(Block, all)
        },
    )
}

#[test]
fn every_stack_covers_the_concrete_run_of_tables() {
    let outcome = Kit::new().cases(cases() / 2).soundness(terms(), |term, trial| {
        let program = Program::new(term);
        let facts = |choice| {
            Stopped::map(program.run(choice, &mut Solution::default(), false), |_| {
                program.facts.take()
            })
        };
        let (_, run) = Stopped::split(facts(None));
        for choice in every_direct_stack() {
            trial.covers(choice, facts(Some(choice)), &run);
        }
    });
    outcome.unwrap();
}

#[test]
fn each_number_of_a_variable_has_a_chain_to_that_variable() {
    let outcome = Kit::new().cases(cases()).property(terms(), |term| {
        let program = Program::new(term);
        for choice in [None, Some(Choice::default())] {
            let mut solution = Solution::default();
            drop(program.run(choice, &mut solution, true));
            for variable in "abcde".chars().map(|name| program.variable(name)) {
                for number in &solution.value(variable).item.numbers {
                    let chain = solution.why(variable, |value| value.item.numbers.contains(number));
                    let ends_there = chain.last().is_some_and(|link| link.target == variable);
                    if !ends_there {
                        return Err(format!("{number} comes to {variable:?} by {chain:?}"));
                    }
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

/// The numbers that a term can give under 0CFA on a shared store.
fn numbers(term: Term) -> Vec<u8> {
    let program = Program::new(&term);
    let mut solution = Solution::default();
    let found = program.run(Some(Choice::default()), &mut solution, false).unwrap();
    Vec::from_iter(found.value().unwrap().item.numbers.iter().copied())
}

/// `f = function(s, p) BODY; return s end; b = f({}, 0); c = f({}, 1); b[0]`
fn constructed(body: Term) -> Term {
    let constructor = node!(Function("sp"), node!(Block, body, Var('s')));
    let make = |name, flag| node!(Set(name), node!(Call, Var('f'), node!(Table), Number(flag)));
    let read = node!(Index, Var('b'), Number(0));
    node!(Block, node!(Set('f'), constructor), make('b', 0), make('c', 1), read)
}

#[test]
fn a_field_that_a_constructor_always_sets_is_not_absent() {
    let put = |value| node!(Put('s'), Number(0), Number(value));
    assert_eq!(numbers(constructed(put(1))), [1]);
    assert_eq!(numbers(constructed(node!(If, Var('p'), put(1), put(2)))), [1, 2]);
    assert_eq!(numbers(constructed(node!(If, Var('p'), put(1), Number(0)))), [1, NIL]);
    assert_eq!(numbers(constructed(node!(Block, put(1), put(NIL)))), [1, NIL]);
    assert_eq!(numbers(node!(Index, node!(Table, Number(0), Number(1)), Number(0))), [1]);
}
