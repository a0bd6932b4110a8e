//! The stacks and the engines, side by side.

mod named;

use aam_baseline::workloads;
use criterion::{BenchmarkId, Criterion};
use monadic_aam::Run;
use monadic_aam::prelude::*;
use named::{LADDER, STACKS};

/// An analysis that needs more steps than this on a program is left out.
const STEPS: u64 = 100_000;

fn main() {
    let second = std::time::Duration::from_secs(1);
    let criterion = Criterion::default().warm_up_time(second / 4).measurement_time(second);
    let mut criterion = criterion.sample_size(10).configure_from_args();
    let mut programs = workloads::realistic();
    programs.push(("church".into(), workloads::church(2)));
    for (name, text) in programs {
        let program = parse(&text).expect("a workload is a program");
        let mut group = criterion.benchmark_group(name);
        group.bench_function("Concrete", |bencher| {
            let run =
                || Run::of(&program, World::captured("").0, Interpreter::new().max_steps(STEPS));
            bencher.iter(run);
        });
        for (name, analysis) in STACKS.iter().chain(&LADDER[1..3]) {
            if analysis(&program, STEPS).1 {
                group.bench_function(BenchmarkId::from_parameter(name), |bencher| {
                    bencher.iter(|| analysis(&program, STEPS));
                });
            }
        }
    }
    criterion.final_summary();
}
