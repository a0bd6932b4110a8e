//! Analyses of generated programs, against their concrete runs.

use aam_analyses::ContextChoice;
use aam_test_common::Eager;
use monadic_aam::prelude::*;
use monadic_aam::testkit::{Counterexample, Kit, every_direct_stack};
use proptest::prelude::*;
use proptest::sample::select;

use crate::language::{Op, Program, Term, t};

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

/// Programs that are mostly about `finally`, `goto`, guards and coroutines. All their code shares
/// a few variables, boxes, procedures and coroutines.
fn control_terms() -> impl Strategy<Value = Term> {
    use Op::*;
    use Term::{Number, Var};
    let variable = || (0..9usize).prop_map(Var);
    let leaf = prop_oneof![(0..4u8).prop_map(Number), variable()];
    let term = leaf.prop_recursive(3, 40, 2, move |term| {
        let (one, two) = (term.clone(), [term.clone(), term.clone()]);
        let three = [term.clone(), term.clone(), term];
        let unary = vec![Yield, Yield, Yield, Yield, Box, Unbox, Unbox, Lambda];
        let exits = vec![Return, Break, Throw, Throw, Goto(0), Goto(1), Goto(2), Goto(3)];
        let on_variable = vec![Resume, Resume, Resume, Call, Call, TailCall, SetBox, SetBox, Same];
        prop_oneof![
            4 => (select(unary), one.clone()).prop_map(|(op, a)| t!(op, a)),
            3 => (0..9usize, one.clone()).prop_map(|(x, a)| t!(Set(x), a)),
            6 => (select(vec![Add, Seq, Seq, Let, Let, Try, Finally, Finally]), two.clone())
                .prop_map(|(op, [a, b])| t!(op, a, b)),
            6 => (select(on_variable), variable(), one.clone()).prop_map(|(op, x, a)| t!(op, x, a)),
            1 => (variable(), two.clone()).prop_map(|(x, [a, b])| t!(If, x, a, b)),
            2 => (select(exits), variable(), two.clone())
                .prop_map(|(op, x, [a, b])| t!(If, x, t!(op, a), b)),
            1 => two.clone().prop_map(|[a, b]| {
                let twice = t!(Seq, t!(Resume, Var(0), b), t!(Resume, Var(0), Var(1)));
                t!(Let, t!(Coroutine, t!(Lambda, a)), twice)
            }),
            // The block may be entered in the middle, and jumps back until its counter wraps around.
            2 => (three, 0..4u32, 0..4u32).prop_map(|([a, b, c], into, back)| {
                let count = t!(Set(0), t!(Add, Var(0), Number(1)));
                let again = t!(If, count, Number(0), t!(Goto(back), Number(0)));
                let skip = t!(If, a, t!(Goto(into), Number(0)), Number(0));
                t!(Let, Number(1), t!(Labels(0), skip, b, t!(Seq, c, again)))
            }),
            1 => two.prop_map(|[body, last]| {
                let next = t!(Seq, body, t!(Add, Var(0), Number(1)));
                t!(Loop, Number(1), t!(If, Var(0), t!(Break, last), next))
            }),
        ]
    });
    let body = [term.clone(), term.clone(), term.clone()];
    let definition = prop_oneof![
        1 => (0..4u8).prop_map(Number),
        2 => (0..4u8).prop_map(|n| t!(Box, Number(n))),
        2 => term.clone().prop_map(|a| t!(Lambda, a)),
        3 => body.prop_map(|[a, b, c]| {
            t!(Coroutine, t!(Lambda, t!(Let, a, t!(Let, t!(Yield, b), c))))
        }),
    ];
    let resumption = (variable(), term.clone()).prop_map(|(x, a)| t!(Resume, x, a));
    let statement = prop_oneof![term, resumption].prop_map(|a| t!(Try, a, Var(0)));
    (prop::array::uniform6(definition), prop::array::uniform6(statement)).prop_map(
        |(definitions, statements)| {
            let body = statements.into_iter().reduce(|rest, first| t!(Seq, first, rest)).unwrap();
            definitions.into_iter().fold(body, |rest, definition| t!(Rec, definition, rest))
        },
    )
}

pub fn stacks() -> impl Iterator<Item = Choice> {
    every_direct_stack().flat_map(|choice| {
        let more = [ContextChoice::Cpa, ContextChoice::Object(1)].map(|context| {
            let mut other = choice;
            other.context = context;
            other
        });
        let is_plain = choice.context == ContextChoice::default();
        more.into_iter().filter(move |_| is_plain).chain([choice])
    })
}

pub fn cases() -> u32 {
    std::env::var("CASES").map_or(40, |cases| cases.parse().unwrap())
}

/// Holds the analyses against the concrete run of each term.
pub fn soundness(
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
    // Summaries add nothing here, and must do no harm.
    let summarized = stacks().filter(|choice| choice.context == ContextChoice::default());
    let summarized = summarized.map(|mut choice| {
        choice.summarize = true;
        choice
    });
    let analyses = Vec::from_iter(stacks().chain(summarized));
    soundness(Kit::new().cases(cases()), terms(), &analyses, false).unwrap();
}

#[test]
fn every_stack_covers_coroutines_cleanups_jumps_and_guards() {
    let analyses = Vec::from_iter(stacks());
    soundness(Kit::new().cases(cases()), control_terms(), &analyses, false).unwrap();
}

#[test]
fn collecting_at_every_point_changes_no_concrete_run() {
    let outcome = Kit::new().cases(4 * cases()).seed(1).property(
        prop_oneof![terms(), control_terms()],
        |term| {
            let (program, runner) = (Program::new(term), || Interpreter::new().max_steps(500));
            let plain = Stopped::split(program.facts(runner()));
            let eager = Stopped::split(program.facts(runner().with(Eager::default())));
            if let Some(limit) = plain.0.filter(|&limit| limit != Limit::Steps(500)) {
                return Err(format!("the run is stopped: {limit}"));
            }
            if plain == eager { Ok(()) } else { Err(format!("{eager:?} is not {plain:?}")) }
        },
    );
    outcome.unwrap();
}

#[test]
fn both_engines_find_the_same_on_a_shared_store() {
    let outcome =
        Kit::new().cases(cases()).seed(2).property(prop_oneof![terms(), control_terms()], |term| {
            let program = Program::new(term);
            for context in [ContextChoice::KCfa(0), ContextChoice::KCfa(1), ContextChoice::MCfa(1)]
            {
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
