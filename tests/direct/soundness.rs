//! Analyses of generated programs, against their concrete runs.

use aam_analyses::{ContextChoice, StoreChoice};
use aam_test_common::Eager;
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Counterexample, Kit, every_stack};
use proptest::prelude::*;
use proptest::sample::select;

use crate::language::{Op, Program, Term};

fn terms() -> impl Strategy<Value = Term> {
    use Op::*;
    let node = |op, parts: &[Term]| Term::Node(op, parts.to_vec());
    let leaf =
        prop_oneof![1 => (0..4u8).prop_map(Term::Number), 3 => (0..5usize).prop_map(Term::Var)];
    let term = leaf.prop_recursive(4, 60, 2, move |term| {
        let (one, two) = (term.clone(), [term.clone(), term.clone()]);
        let three = [one.clone(), one.clone(), one.clone()];
        let unary = vec![Lambda, Lambda, Box, Box, Unbox, Unbox, Set(0), Set(1), Set(2), Set(3)];
        let binary = vec![Add, Add, Seq, Let, Rec, Call, Call, TailCall, Try, SetBox, SetBox, Same];
        prop_oneof![
            5 => (select(unary), one.clone()).prop_map(move |(op, a)| node(op, &[a])),
            6 => (select(binary), two.clone()).prop_map(move |(op, parts)| node(op, &parts)),
            3 => (0..5usize, one.clone()).prop_map(move |(f, a)| node(Call, &[Term::Var(f), a])),
            1 => three.clone().prop_map(move |parts| node(If, &parts)),
            2 => (select(vec![Return, Break, Throw, Throw]), three)
                .prop_map(move |(op, [a, b, c])| node(If, &[a, node(op, &[b]), c])),
            // The counter wraps around to 0, so this loop ends unless its body assigns to the counter.
            2 => two.prop_map(move |[body, last]| {
                let next = node(Seq, &[body, node(Add, &[Term::Var(0), Term::Number(1)])]);
                node(Loop, &[Term::Number(1), node(If, &[Term::Var(0), node(Break, &[last]), next])])
            }),
        ]
    });
    let definition = (select(vec![Lambda, Lambda, Lambda, Box]), term.clone());
    let statement = term.prop_map(move |it| node(Try, &[it, Term::Var(0)]));
    (prop::array::uniform4(definition), prop::array::uniform5(statement)).prop_map(
        move |(definitions, statements)| {
            let body = statements.into_iter().reduce(|rest, it| node(Let, &[it, rest])).unwrap();
            definitions.into_iter().fold(body, |rest, (op, it)| node(Rec, &[node(op, &[it]), rest]))
        },
    )
}

fn stacks() -> impl Iterator<Item = Choice> {
    let joined = every_stack().filter(|choice| choice.store != StoreChoice::Path);
    joined.flat_map(|choice| {
        let more = [ContextChoice::Cpa, ContextChoice::Object(1)].map(|context| {
            let mut other = choice;
            other.context = context;
            other
        });
        let is_plain = choice.context == ContextChoice::default() && !choice.summarize;
        more.into_iter().filter(move |_| is_plain).chain([choice])
    })
}

fn cases() -> u32 {
    std::env::var("CASES").map_or(40, |cases| cases.parse().unwrap())
}

/// Holds the analyses against the concrete run of each term.
fn soundness(
    kit: Kit,
    terms: impl Strategy<Value = Term>,
    analyses: &[Choice],
    hides_boxes: bool,
) -> Result<(), Counterexample> {
    kit.soundness(terms, |term, trial| {
        let mut program = Program::new(term);
        let (_, run) = Stopped::split(program.facts(Interpreter::new().max_steps(500)));
        program.hides_boxes = hides_boxes;
        for &choice in analyses {
            let facts = program.facts(<Runner>::new().max_steps(5000).choose(choice));
            trial.covers(choice, facts, &run);
        }
    })
}

#[test]
fn every_stack_covers_the_concrete_run() {
    soundness(Kit::new().cases(cases()), terms(), &Vec::from_iter(stacks()), false).unwrap();
}

#[test]
fn collecting_at_every_point_changes_no_concrete_run() {
    let outcome = Kit::new().cases(4 * cases()).seed(1).property(terms(), |term| {
        let (program, runner) = (Program::new(term), || Interpreter::new().max_steps(500));
        let plain = Stopped::split(program.facts(runner()));
        let eager = Stopped::split(program.facts(runner().with(Eager::default())));
        if let Some(limit) = plain.0.filter(|&limit| limit != Limit::Steps(500)) {
            return Err(format!("the run is stopped: {limit}"));
        }
        if plain == eager { Ok(()) } else { Err(format!("{eager:?} is not {plain:?}")) }
    });
    outcome.unwrap();
}

#[test]
fn both_engines_find_the_same_on_a_shared_store() {
    let outcome = Kit::new().cases(cases()).seed(2).property(terms(), |term| {
        let program = Program::new(term);
        for context in [ContextChoice::KCfa(0), ContextChoice::KCfa(1), ContextChoice::MCfa(1)] {
            let mut choice = Choice::default();
            choice.context = context;
            let [quick, plain] = [Engine::Worklist, Engine::Reference].map(|engine| {
                program.facts(<Runner>::new().engine(engine).choose(choice)).unwrap()
            });
            if quick != plain {
                return Err(format!("{choice}: {:?}", quick.symmetric_difference(&plain)));
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn the_kit_finds_a_value_that_is_not_traced() {
    let collecting = Vec::from_iter(stacks().filter(|choice| choice.gc));
    let caught = soundness(Kit::new(), terms().no_shrink(), &collecting, true).unwrap_err();
    assert!(caught.input.is_some(), "{caught}");
    for phrase in
        ["--gc", "misses: all that follows a mistake", "garbage collection has dropped it"]
    {
        assert!(caught.reason.contains(phrase), "{caught}");
    }
}
