//! Direct style beside the tutorial's machine, on the same lambda terms under widened 0CFA.
//!
//! `cargo bench --bench direct` prints the table. It fails if direct style finds a fact that the
//! machine does not, or misses one of a concrete run.

mod evaluator;
mod terms;

use std::collections::{BTreeMap, BTreeSet};
use std::hint::black_box;
use std::time::{Duration, Instant};

use aam_analyses::prelude::*;
use aam_tutorial::lambda::machine::{self, Code};

/// A parameter, and a lambda that it can be bound to. A lambda is named by its own parameter.
type Facts = BTreeSet<(char, char)>;

fn facts(lambdas: BTreeMap<Label, (char, Label)>, found: &Solution<BTreeSet<Closure>>) -> Facts {
    let bound = |&(name, param)| found.value(param).iter().map(move |it| (name, it.label));
    lambdas.values().flat_map(bound).map(|(name, lambda)| (name, lambdas[&lambda].0)).collect()
}

fn machine_facts(term: &machine::Labelled, found: &Solution<BTreeSet<Closure>>) -> Facts {
    let lambdas = term.0.iter().filter_map(|(at, code)| match *code {
        Code::Lambda { name, param, .. } => Some((at, (name, param))),
        _ => None,
    });
    facts(lambdas.collect(), found)
}

/// The best time of each job. They take turns, so that a busy machine slows both alike.
fn best(jobs: [&dyn Fn(); 2]) -> [f64; 2] {
    let (mut best, start) = ([f64::MAX; 2], Instant::now());
    for round in 0.. {
        if round >= 10 && start.elapsed() > Duration::from_secs(1) {
            break;
        }
        for (job, best) in jobs.iter().zip(&mut best) {
            let start = Instant::now();
            job();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

fn main() {
    println!("| term | facts: machine | direct | ms: machine | direct | ratio |");
    println!("|---|---:|---:|---:|---:|---:|");
    for (name, term) in terms::all() {
        let (small, big) =
            (machine::Labelled::new(&term).unwrap(), evaluator::Labelled::new(&term));
        let mut solutions: [Solution<_>; 3] = Default::default();
        let [of_machine, of_direct, of_run] = &mut solutions;
        let results = small.run(Runner::<Widened>::new().with(&mut *of_machine)).unwrap();
        assert!(
            big.run(Runner::<Widened>::new().with(&mut *of_direct)).unwrap().is_subset(&results)
        );
        _ = big.run(Interpreter::new().max_steps(20_000).with(&mut *of_run));
        let (coarse, fine) = (machine_facts(&small, of_machine), big.facts(of_direct));
        assert!(big.facts(of_run).is_subset(&fine) && fine.is_subset(&coarse), "{name}");
        let machine = || drop(black_box(small.run(Runner::<Widened>::new())));
        let direct = || drop(black_box(big.run(Runner::<Widened>::new())));
        let [a, b] = best([&machine, &direct]);
        let (counts, ratio) = (format!("{} | {}", coarse.len(), fine.len()), b / a);
        println!("| {name} | {counts} | {:.3} | {:.3} | {ratio:.2} |", a * 1e3, b * 1e3);
    }
}
