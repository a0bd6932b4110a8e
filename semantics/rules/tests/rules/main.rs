//! Files of rules, as a Rust program loads, runs and analyses them.

mod chapter6;
mod contracts;
mod examples;
mod externals;
mod language;
mod limits;
mod mistakes;
mod testing;

use aam_analyses::prelude::*;
use aam_rules::{Analysis, Rules, Run};

fn example_file(name: &str) -> String {
    let path = format!("{}/../../examples/rules/{name}.rules", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

#[track_caller]
fn load(text: &str) -> Rules {
    Rules::load(text).unwrap_or_else(|error| panic!("{:?}: {error:?}", error.position(text)))
}

#[track_caller]
fn run(text: &str, program: &str) -> Run {
    load(text).program(program).unwrap().run(Interpreter::new().max_steps(1_000_000)).unwrap()
}

/// How a run ends.
#[track_caller]
fn ending(text: &str, program: &str) -> String {
    run(text, program).ending.unwrap().to_string()
}

/// The analysis that the file asks for, with some more flags.
#[track_caller]
fn analysis(text: &str, flags: &str, program: &str) -> Analysis {
    let rules = load(&format!("{text}\n(analysis {flags})"));
    let program = rules.example(program).unwrap_or_else(|| rules.program(program).unwrap());
    program.analyzer(rules.choice()).unwrap().analyze(Runner::new().max_states(20_000)).unwrap()
}

/// Each way in which an analysis says that a run may end. A result goes without that word.
#[track_caller]
fn endings(text: &str, flags: &str, program: &str) -> Vec<String> {
    let findings = analysis(text, flags, program).findings.into_iter();
    findings.map(|it| it.ending.to_string().trim_start_matches("result ").to_owned()).collect()
}

/// An analysis that counts, and so splits and updates strongly.
const COUNTING: &str = "--store flow --gc --count";

/// Every store, with and without the transformers.
const STACKS: [&str; 7] = [
    "--store shared",
    "--store shared --gc --count --context 1cfa",
    "--store flow",
    "--store flow --count",
    COUNTING,
    "--store path --gc",
    "--store path --gc --count",
];
