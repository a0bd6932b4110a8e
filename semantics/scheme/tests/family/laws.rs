//! What holds of every analysis, on generated programs.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use aam_scheme_tests::{choice, program};
use monadic_aam::datum::Span;
use monadic_aam::prelude::*;
use monadic_aam::{ContextChoice, Run, StoreChoice, ValuesChoice};

use crate::generator::programs;
use crate::harness::{Facts, assert_none, covers, family, kit, runs, within, world};

const MOST_STATES: usize = 1_000;

/// Checks a law for each analysis, with other programs for each. The law gives `Ok(false)` for a
/// program on which it could not be checked, which may happen for one in five at most.
fn every_analysis(seed: usize, cases: u32, law: impl Fn(Choice, &Facts) -> Result<bool, String>) {
    let (programs, tried, checked) = (programs(6), Cell::new(0), Cell::new(0));
    assert_none(family().into_iter().enumerate().filter_map(|(index, choice)| {
        let before = checked.get();
        let attempt = |round: usize, cases| {
            kit(seed + 1_000 * index + round, cases).property(&programs, |text| {
                let program = program(&text.0);
                let report = within(MOST_STATES, choice, &program);
                let held = report.map_or(Ok(false), |report| law(choice, &report))?;
                tried.set(tried.get() + 1);
                checked.set(checked.get() + u32::from(held));
                Ok(())
            })
        };
        // If an analysis reaches the limit on all its programs, it is tried on new ones.
        for round in 0..10 {
            match attempt(round, cases) {
                Err(failure) => return Some(failure.to_string()),
                Ok(()) if checked.get() > before => return None,
                Ok(()) => {}
            }
        }
        Some(format!("{choice} never finishes"))
    }));
    let (tried, checked) = (tried.get(), checked.get());
    println!("{checked} of {tried} cases finished");
    assert!(checked * 5 >= tried * 4, "only {checked} of {tried} cases finished");
}

#[test]
fn the_family_has_288_members() {
    let names: BTreeSet<_> = family().iter().map(Choice::to_string).collect();
    assert_eq!(names.len(), 288);
}

fn covers_real_runs(choice: Choice, report: &Facts) -> Result<bool, String> {
    for run in runs(report.program(), choice.values) {
        covers(report, &run, || format!("{choice} is unsound"))?;
    }
    Ok(true)
}

/// Gives `Ok(false)` if the reference engine needs more steps, so that nothing has been compared.
fn engines_agree(most_steps: u64, choice: Choice, report: &Facts) -> Result<bool, String> {
    let runner = <Runner>::new().engine(Engine::Reference).max_steps(most_steps);
    let reference = match runner.choose(choice).analyze(report.program()) {
        Ok(reference) => reference,
        Err(stopped) if stopped.limit() == Limit::Steps(most_steps) => return Ok(false),
        Err(stopped) => return Err(format!("{choice}: the reference engine: {stopped}")),
    };
    covers(report, &reference, || format!("{choice}: the worklist misses a fact"))?;
    covers(&reference, report, || format!("{choice}: the reference misses a fact"))?;
    let rest = |report: &Facts| {
        let errors = report.errors().into_iter().map(|it| (it.span, it.certain, it.message));
        (report.stats().states, errors.collect::<BTreeSet<_>>())
    };
    match (rest(report), rest(&reference)) {
        (ours, theirs) if ours == theirs => Ok(true),
        both => Err(format!("{choice}: the engines differ in states or errors: {both:?}")),
    }
}

#[test]
fn every_analysis_covers_real_runs() {
    every_analysis(0, 4, covers_real_runs);
}

#[test]
fn both_engines_reach_the_same_fixed_point() {
    every_analysis(100, 2, |choice, report| engines_agree(20_000, choice, report));
}

/// On a shared store, a state is stepped again whenever something that it has read grows. That
/// seldom happens in a short program.
#[test]
fn long_programs_are_covered_and_the_engines_agree_on_them() {
    let check = |flags, text: &str| {
        let (choice, program) = (choice(flags), program(text));
        let report = within(usize::MAX, choice, &program).ok_or("the analysis gives up")?;
        covers_real_runs(choice, &report)?;
        if engines_agree(u64::MAX, choice, &report)? {
            Ok(())
        } else {
            Err(format!("{choice}: the engines could not be compared"))
        }
    };
    for (seed, flags) in ["", "constants", "signs summarize", "m1"].into_iter().enumerate() {
        kit(seed, 8).property(programs(24), |text| check(flags, &text.0)).unwrap();
        check(flags, include_str!("../../../../examples/scheme/interpreter.scm")).unwrap();
        check(flags, include_str!("../../../../examples/scheme/backtracking.scm")).unwrap();
    }
}

/// The analyses one step coarser on one axis.
fn coarser(choice: Choice) -> Vec<Choice> {
    let steps: [&dyn Fn(&mut Choice); 6] = [
        &|it| {
            it.context = match it.context {
                ContextChoice::KCfa(2) => ContextChoice::KCfa(1),
                _ => ContextChoice::KCfa(0),
            }
        },
        &|it| {
            it.store = match it.store {
                StoreChoice::Path => StoreChoice::Flow,
                _ => StoreChoice::Shared,
            }
        },
        // m-CFA is coarser than 1CFA only without collection. With it, m-CFA's copies of free
        // variables can be collected apart, which gains precision.
        &|it| {
            if it.context == ContextChoice::KCfa(1) && !it.gc {
                it.context = ContextChoice::MCfa(1);
            }
        },
        &|it| it.gc = false,
        &|it| it.count = false,
        &|it| it.summarize = false,
    ];
    let stepped = steps.map(|step| {
        let mut other = choice;
        step(&mut other);
        other
    });
    stepped.into_iter().filter(|other| *other != choice).collect()
}

#[test]
fn a_finer_analysis_reports_no_more() {
    every_analysis(200, 2, |choice, report| {
        let others = coarser(choice);
        let mut compared = others.is_empty();
        for other in others {
            let Some(coarse) = within(MOST_STATES, other, report.program()) else { continue };
            covers(&coarse, report, || format!("{choice} reports more than {other}"))?;
            compared = true;
        }
        let mut on_types = choice;
        on_types.values = ValuesChoice::Types;
        if on_types != choice
            && let Some(coarse) = within(MOST_STATES, on_types, report.program())
        {
            let (coarse, fine) = (outline(&coarse), outline(report));
            assert_eq!(fine.difference(&coarse).next(), None, "{choice} reports more than types");
        }
        Ok(compared)
    });
}

/// What reports in different domains can be compared on: kinds and callees.
fn outline(report: &Facts) -> BTreeSet<(Span, &'static str, Option<Span>)> {
    let variables = report.variables().into_iter().map(|row| (row.span, row.values));
    let rows = variables.chain(report.calls().into_iter().map(|row| (row.span, row.callees)));
    rows.flat_map(|(at, all)| all.into_iter().map(move |it| (at, it.kind, it.span))).collect()
}

/// Each feature, with a prefix. A run has used the feature if it has made a call, or bound a
/// variable, whose text starts with that prefix.
const FEATURES: &[(&str, &str)] = &[
    ("a call of a variable", "(f"),
    ("a call of a result", "(("),
    ("recursion", "(loop"),
    ("set!", "old"),
    ("set-car!", "(set-car!"),
    ("set-cdr!", "(set-cdr!"),
    ("vector-set!", "(vector-set!"),
    ("eq?", "(eq?"),
    ("rest arguments", "lrest"),
    ("apply", "(apply"),
    ("an escape", "(k"),
    ("re-entry", "(saved"),
    ("raise", "(raise "),
    ("raise-continuable", "(raise-continuable"),
    ("a caught exception", "(symbol?"),
    ("dynamic-wind", "(dynamic-wind"),
    ("parameters", "(make-parameter"),
    ("multiple values", "(values"),
    ("records", "(set-duo-x!"),
];

#[test]
fn generated_programs_use_every_feature_and_mostly_run_to_the_end() {
    let counts = RefCell::new(BTreeMap::<&str, u32>::new());
    let count =
        |what, happened: bool| *counts.borrow_mut().entry(what).or_default() += u32::from(happened);
    let outcome = kit(0, 400).property(programs(6), |text| {
        let program = program(&text.0);
        let run = Run::of(&program, world(0), Interpreter::new().max_steps(5_000));
        if let Err(stopped) = &run {
            assert_eq!(stopped.limit(), Limit::Steps(5_000));
        }
        // A run is `Unfinished` if a variable holds a value that narrowing has ruled out.
        assert!(!run.as_ref().is_ok_and(|run| run.ending == Ending::Unfinished));
        count("programs", true);
        count("values", run.is_ok_and(|run| matches!(run.ending, Ending::Value(_))));
        let run = &runs(&program, ValuesChoice::Types)[0];
        let calls = run.calls().into_iter().filter(|call| !call.callees.is_empty());
        let variables = run.variables().into_iter().filter(|row| !row.values.is_empty());
        let spans = calls.map(|call| call.span).chain(variables.map(|row| row.span));
        let used: Vec<&str> = spans.map(|span| &text.0[span.start as usize..]).collect();
        for (feature, start) in FEATURES {
            count(feature, used.iter().any(|text| text.starts_with(start)));
        }
        Ok(())
    });
    outcome.unwrap();
    let counts = counts.into_inner();
    println!("{counts:#?}");
    assert!(counts["values"] * 4 >= counts["programs"] * 3);
    assert!(counts.values().all(|count| count * 40 >= counts["programs"]));
}
