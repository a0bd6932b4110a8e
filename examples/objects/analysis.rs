//! Running the one machine as an interpreter, and as several analyses.

use std::fmt::Display;

use aam_analyses::domain::{Exact, Interval, Numeric, Parity, Reduced};
use aam_analyses::machine::*;
use aam_analyses::{Choice, Concrete, CountT, Fresh, PerPoint};

use crate::code::Program;
use crate::machine::Machine;
use crate::parser::parse;
use crate::report::Report;

const MAX_STEPS: u64 = 1_000_000;

pub fn load(text: &str) -> Result<Program, String> {
    Program::new(&parse(text)?)
}

/// Runs the machine from the start of its program. The fixed point is dropped, since it borrows the
/// solution that the runner has been lent.
fn solve<'p, N: Numeric, I>(
    runner: impl Solves<SmallStep<'p, Machine<'p, N>>, I>,
    machine: Machine<'p, N>,
) -> Outcome<()> {
    let program = machine.program;
    let problem = SmallStep::new(machine, program.syntax.scopes(), program.entry);
    Stopped::map(runner.fixpoint(problem), drop)
}

/// Runs the program on these numbers as its input, and on zeros after them.
pub fn run<N: Numeric>(
    program: &Program,
    input: Vec<i64>,
    max_steps: u64,
) -> Outcome<Report<'_, N>> {
    let mut numbers = input.into_iter();
    let mut next_number = || N::of(numbers.next().unwrap_or(0));
    let machine = Machine { program, input: &mut next_number };
    let mut solution = Solution::default();
    let runner = Runner::<Concrete, Fresh>::new().max_steps(max_steps).with(&mut solution);
    let outcome = solve(runner, machine);
    Stopped::map(outcome, |()| Report { program, solution })
}

/// Analyses the program with intervals, on the stack that the choice names.
pub fn intervals(
    program: &Program,
    choice: Choice,
    max_steps: u64,
) -> Outcome<Report<'_, Interval>> {
    let machine = Machine { program, input: &mut Numeric::any };
    let mut solution = Solution::default();
    let runner = <Runner>::new().max_steps(max_steps).with(&mut solution).choose(choice);
    let outcome = solve(runner, machine);
    Stopped::map(outcome, |()| Report { program, solution })
}

/// Intervals reduced by parity, on a stack that is named by its type: a store for each program
/// point, with counting.
pub fn with_parity(program: &Program) -> Outcome<Report<'_, Reduced<Interval, Parity>>> {
    let machine = Machine { program, input: &mut Numeric::any };
    let mut solution = Solution::default();
    let runner = Runner::<CountT<PerPoint>>::new().max_steps(MAX_STEPS).with(&mut solution);
    let outcome = solve(runner, machine);
    Stopped::map(outcome, |()| Report { program, solution })
}

/// One store for all states, under a context such as `1cfa`.
pub fn shared_store(context: &str) -> Result<Choice, String> {
    let mut choice = Choice::default();
    choice.context = context.parse()?;
    choice.store = "shared".parse()?;
    Ok(choice)
}

/// A store for each program point. Counting lets an assignment or a test replace a value in it.
pub fn per_point(context: &str) -> Result<Choice, String> {
    let mut choice = Choice::default();
    choice.context = context.parse()?;
    choice.store = "flow".parse()?;
    choice.count = true;
    Ok(choice)
}

/// A program's run with no input, and some of its analyses.
pub fn table(text: &str) -> Result<String, String> {
    let program = load(text)?;
    let mut rows = row("a run", run::<Exact>(&program, Vec::new(), MAX_STEPS));
    for context in ["0cfa", "1cfa", "obj1", "cpa"] {
        rows += &row(context, intervals(&program, shared_store(context)?, MAX_STEPS));
    }
    rows += &row("per point, counting", intervals(&program, per_point("0cfa")?, MAX_STEPS));
    rows += &row("the same, with parity", with_parity(&program));
    Ok(rows)
}

fn row(name: &str, outcome: Outcome<impl Display>) -> String {
    match outcome {
        Ok(report) => format!("  {name:22} {report}\n"),
        Err(stopped) => format!("  {name:22} {stopped}\n"),
    }
}

/// The call graph under object sensitivity, for Graphviz.
pub fn dot(text: &str) -> Result<String, String> {
    let program = load(text)?;
    let outcome = intervals(&program, shared_store("obj1")?, MAX_STEPS);
    let report = outcome.map_err(|stopped| stopped.to_string())?;
    let graph = report.solution.call_graph(program.syntax.scopes());
    Ok(graph.dot(|function| report.name(function)).to_string())
}
