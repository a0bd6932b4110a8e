//! `aam compare`.

use std::io::{self, Write};
use std::time::Duration;

use clap::Parser;
use monadic_aam::{Limit, Possible, Program, Stopped};

use crate::args::{AnalysisArgs, CompareArgs, LimitArgs};
use crate::{Outcome, Status, input, interrupt, limits, output};

const TIMEOUT: Duration = Duration::from_secs(10);

const STACKS: [&str; 11] = [
    "--context 0cfa",
    "--values constants",
    "--values signs",
    "--summarize",
    "--context m1",
    "--context 1cfa",
    "--context m2 --summarize",
    "--context 2cfa",
    "--store flow",
    "--store flow --gc --count",
    "--store path --gc --summarize",
];

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn compare(args: CompareArgs) -> Outcome {
    let program = input::load(&args.file, &args.language, &args.limits.for_reading())?;
    let limits = LimitArgs { timeout: args.limits.timeout.or(Some(TIMEOUT)), ..args.limits };
    let mut status = Status::Done;
    output::write(None, |out| {
        let [name, states, seconds] = ["analysis", "states", "seconds"];
        let [single, variables, errors] =
            ["single-callee calls", "singleton variables", "failing places"];
        writeln!(
            out,
            "{name:30} {states:>9} {seconds:>9} {single:>20} {variables:>22} {errors:>15}"
        )?;
        for flags in STACKS.iter().take_while(|_| !interrupt::is_requested()) {
            out.flush()?;
            if let Some(Limit::Mistake(_)) = row(out, flags, &program, limits)? {
                status = Status::Faulty;
            }
        }
        Ok(())
    })?;
    Ok(if interrupt::is_requested() { Status::Interrupted } else { status })
}

/// Runs one analysis and writes its row. Gives the limit that has stopped it, if any.
fn row(
    out: &mut dyn Write,
    flags: &str,
    program: &Program,
    limits: LimitArgs,
) -> io::Result<Option<Limit>> {
    let choice = Flags::parse_from(flags.split(' ')).analysis.choice();
    let analyze = || Stopped::split(limits.runner().choose(choice).analyze(program));
    let (limit, report) = limits.with_progress(analyze);
    let stats = report.stats();
    write!(out, "{flags:30} {:>9} {:>9.4} ", stats.states, stats.elapsed.as_secs_f64())?;
    match limit {
        Some(limit) => {
            writeln!(out, " {}", limits::analysis_trouble(limit, &report).diagnostic.message)?;
        }
        None => {
            let calls = report.calls();
            let with = |test: fn(usize) -> bool| {
                calls.iter().filter(|call| test(call.callees.len())).count()
            };
            let single = format!("{} of {}", with(|n| n == 1), with(|n| n > 0));
            let mut places: Vec<_> = report.errors().iter().map(|error| error.span).collect();
            places.dedup();
            let variables = singletons(report.variables().into_iter().map(|row| row.values));
            writeln!(out, "{single:>20} {variables:>22} {:>15}", places.len())?;
        }
    }
    Ok(limit)
}

/// Of the variables that get a value, how many always hold one constant or one procedure. A compiler
/// could inline those.
fn singletons(variables: impl Iterator<Item = Vec<Possible>>) -> String {
    let (mut single, mut all) = (0, 0);
    for values in variables.filter(|values| !values.is_empty()) {
        all += 1;
        if let [only] = &values[..] {
            single += usize::from(only.constant.is_some() || only.kind == "procedure");
        }
    }
    match (100 * single).checked_div(all) {
        Some(share) => format!("{single} of {all} ({share}%)"),
        None => "0 of 0".into(),
    }
}
