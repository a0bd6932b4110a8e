//! The family, real runs to hold it against, and seeded property tests.

use aam_scheme_tests::choice;
use monadic_aam::ValuesChoice;
use monadic_aam::prelude::*;
use monadic_aam::testkit::Kit;

pub type Facts<'p> = Report<'p, ValuesChoice>;

/// All 288 combinations.
pub fn family() -> Vec<Choice> {
    let axes: [&[&str]; 6] = [
        &["0cfa", "1cfa", "2cfa", "m1"],
        &["shared", "flow", "path"],
        &["types", "constants", "signs"],
        &["", "gc"],
        &["", "count"],
        &["", "summarize"],
    ];
    let all = axes.iter().fold(vec![String::new()], |all, axis| {
        all.iter()
            .flat_map(|flags| axis.iter().map(move |flag| format!("{flags} {flag}")))
            .collect()
    });
    all.iter().map(|flags| choice(flags)).collect()
}

/// The analysis, unless it needs more than so many states. Any other stop fails the test.
pub fn within(states: usize, choice: Choice, program: &Program) -> Option<Facts<'_>> {
    match <Runner>::new().max_states(states).choose(choice).analyze(program) {
        Ok(report) => Some(report),
        Err(stopped) if stopped.limit() == Limit::States(states) => None,
        Err(stopped) => panic!("{choice}: {stopped}"),
    }
}

/// A few real runs, in which `random` gives different numbers.
pub fn runs<D: Numbers>(program: &Program, numbers: D) -> Vec<Report<'_, D>> {
    let run = |seed| {
        let interpreter = Interpreter::new().numbers(numbers.clone()).max_steps(5_000);
        Report::observe(program, world(seed), interpreter)
    };
    (0..4).map(run).collect()
}

pub fn world(seed: u64) -> World {
    let mut world = World::captured("(1 #(a) . \"s\") line\n").0;
    world.seed = seed;
    world
}

/// Fails with the first fact of `smaller` that `larger` lacks.
pub fn covers<D: Numbers>(
    larger: &Report<D>,
    smaller: &Report<D>,
    claim: impl Fn() -> String,
) -> Result<(), String> {
    larger.uncovered(smaller).map_or(Ok(()), |fact| Err(format!("{}: {fact}", claim())))
}

fn setting(name: &str) -> Option<u32> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number, not {text:?}")))
}

/// A kit for so many cases, which depend on the seed alone.
pub fn kit(seed: usize, cases: u32) -> Kit {
    let seed = u64::from(setting("AAM_SEED").unwrap_or(0)) << 32 | seed as u64;
    Kit::new().cases(cases * setting("AAM_CASES").unwrap_or(1)).seed(seed)
}

/// Fails with the first few of the failures.
pub fn assert_none(failures: impl Iterator<Item = String>) {
    let failures: Vec<String> = failures.take(10).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}
