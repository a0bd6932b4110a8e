//! The frontier engine: sound, and no coarser than the worklist.

use std::cell::Cell;

use aam_scheme_tests::{choice, program};
use monadic_aam::ValuesChoice;
use monadic_aam::prelude::*;
use monadic_aam::testkit::every_stack;

use crate::generator::programs;
use crate::harness::{Facts, covers, kit, runs, within};

fn by_frontier(choice: Choice, program: &Program, steps: u64) -> Outcome<Facts<'_>> {
    <Runner>::new().engine(Engine::Frontier).max_steps(steps).choose(choice).analyze(program)
}

#[test]
fn it_is_sound_on_every_stack() {
    for (seed, values) in [ValuesChoice::Types, ValuesChoice::Signs].into_iter().enumerate() {
        let outcome = kit(seed, 8).soundness(programs(5), |text, trial| {
            let program = program(&text.0);
            let run = &runs(&program, values)[0];
            for mut choice in every_stack() {
                choice.values = values;
                trial.covers(choice, by_frontier(choice, &program, 1_500), run);
            }
        });
        outcome.unwrap();
    }
}

/// None of these domains widens: each has chains of bounded length.
#[test]
fn it_is_never_coarser_than_the_worklist() {
    let (compared, finer) = (Cell::new(0), Cell::new(0));
    let check = |flags: &str, text: &str| {
        let (choice, program) = (choice(flags), program(text));
        let Some(worklist) = within(3_000, choice, &program) else { return Ok(()) };
        let frontier = by_frontier(choice, &program, u64::MAX).map_err(|it| it.to_string())?;
        compared.update(|n| n + 1);
        finer.update(|n| n + u32::from(frontier.uncovered(&worklist).is_some()));
        covers(&worklist, &frontier, || format!("{choice}: the frontier is coarser"))?;
        let runs = runs(&program, choice.values);
        runs.iter().try_for_each(|run| covers(&frontier, run, || format!("{choice} is unsound")))
    };
    let all =
        ["", "constants", "signs summarize", "m1", "1cfa summarize", "flow", "path gc summarize"];
    for (seed, flags) in all.into_iter().enumerate() {
        kit(seed, 16).property(programs(10), |text| check(flags, &text.0)).unwrap();
    }
    check("", include_str!("../../../../examples/scheme/interpreter.scm")).unwrap();
    check("m1", include_str!("../../../../examples/scheme/backtracking.scm")).unwrap();
    println!("finer on {} of {} programs", finer.get(), compared.get());
    assert!(compared.get() >= 100 && finer.get() > 0);
}

/// What a variable can hold, by the worklist and by the frontier.
fn values(text: &str, name: &str) -> [String; 2] {
    [Engine::Worklist, Engine::Frontier].map(|engine| {
        let program = program(text);
        let values = <Runner>::new().engine(engine).analyze(&program).unwrap().values_of(name);
        Vec::from_iter(values.iter().map(ToString::to_string)).join(" ")
    })
}

#[test]
fn a_later_write_does_not_reach_an_earlier_read() {
    let text = "(define x 1) (define early x) (set! x \"s\") early";
    assert_eq!(values(text, "early"), ["number string", "number"]);
}

#[test]
fn a_write_does_not_reach_the_other_states_of_its_round() {
    let (write, read) = ("(set! x \"s\")", "(set! seen x)");
    for (yes, no) in [(write, read), (read, write)] {
        let text = format!("(define x 1) (define seen 0) (if (read) {yes} {no})");
        assert_eq!(values(&text, "seen"), ["number string", "number"]);
    }
}
