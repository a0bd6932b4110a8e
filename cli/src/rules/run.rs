//! `aam rules run` and `aam rules trace`.

use std::io::{self, Write};
use std::ops::ControlFlow;

use annotate_snippets::Level;
use monadic_aam::budget::Limits;
use monadic_aam::rules::{EndingKind, Run, Step, Value};
use monadic_aam::{Interpreter, Limit, Stopped};
use serde::Serialize;

use super::args::{PlainFormat, RunArgs, RunLimits, TraceArgs};
use super::files::{Machine, Subject};
use super::report::{self, EndingJson};
use crate::diagnostic::note;
use crate::escape::printable;
use crate::render::write_json;
use crate::{Outcome, Status, Trouble, interrupt, limits, output, progress};

#[derive(Serialize)]
struct Json {
    complete: bool,
    result: Option<String>,
    error: Option<EndingJson>,
    stuck: Option<EndingJson>,
    events: Vec<String>,
    stats: Stats,
}

#[derive(Serialize)]
struct Stats {
    steps: u64,
    seconds: f64,
}

impl RunLimits {
    /// Gives the work an interpreter with these limits, which Ctrl-C stops too.
    fn enforce<T>(&self, work: impl FnOnce(Interpreter<'static>) -> T) -> T {
        let max_heap = limits::mib_to_bytes(self.max_heap);
        let mut interpreter = Interpreter::new().max_heap(max_heap).leak_states();
        if let Some(timeout) = self.timeout {
            interpreter = interpreter.timeout(timeout);
        }
        if let Some(steps) = self.max_steps {
            interpreter = interpreter.max_steps(steps);
        }
        Limits::new().interrupt_on(interrupt::catch()).enforce(|| work(interpreter))
    }
}

pub fn run(args: RunArgs) -> Outcome {
    let machine = Machine::load(&args.subject.machine)?;
    let subject = machine.subject(&args.subject)?;
    let work = || args.limits.enforce(|interpreter| subject.program.run(interpreter));
    let (limit, run) = Stopped::split(progress::during(|| "running".to_owned(), work));
    let of_kind = |kind| run.ending.as_ref().filter(|ending| ending.kind == kind);
    let result = of_kind(EndingKind::Result).map(|ending| ending.value.to_string());
    output::write(args.subject.output.as_deref(), |out| match args.format {
        PlainFormat::Text => result.iter().try_for_each(|it| writeln!(out, "{}", printable(it))),
        PlainFormat::Json => {
            let [error, stuck] = [EndingKind::Error, EndingKind::Stuck]
                .map(|kind| of_kind(kind).map(|ending| EndingJson::new(&subject, ending)));
            let stats = Stats { steps: run.steps, seconds: run.elapsed.as_secs_f64() };
            let (complete, events) = (limit.is_none(), report::texts(&run.events));
            write_json(out, &Json { complete, result, error, stuck, events, stats })
        }
    })?;
    conclude(&subject, limit, &run)
}

pub fn trace(args: TraceArgs) -> Outcome {
    let machine = Machine::load(&args.subject.machine)?;
    let subject = machine.subject(&args.subject)?;
    let mut finished = None;
    output::write(args.subject.output.as_deref(), |out| {
        let (mut number, mut written) = (0, Ok(()));
        let watch = |step: &Step, state: &Value| {
            number += 1;
            written = write_step(out, number, step, state);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome = args.limits.enforce(|interpreter| subject.program.trace(interpreter, watch));
        let (limit, run) = Stopped::split(outcome);
        written?;
        let result = run.ending.iter().find(|ending| ending.kind == EndingKind::Result);
        let result = result.map(|ending| printable(&ending.to_string()));
        finished = Some((limit, run));
        result.iter().try_for_each(|result| writeln!(out, "{result}"))
    })?;
    // The reader of a pipe may have had enough.
    finished.map_or(Ok(Status::Done), |(limit, run)| conclude(&subject, limit, &run))
}

fn write_step(out: &mut dyn Write, number: u64, step: &Step, state: &Value) -> io::Result<()> {
    writeln!(out, "{}", printable(&format!("{number:5}  {:12} {state}", step.rule)))?;
    for event in &step.events {
        writeln!(out, "{:7}emits {}", "", printable(&event.to_string()))?;
    }
    Ok(())
}

fn conclude(subject: &Subject, limit: Option<Limit>, run: &Run) -> Outcome {
    if let Some((step, taken, other)) = &run.overlap {
        note(&format!(
            "both `{taken}` and `{other}` apply at step {step}; a run follows the first"
        ));
    }
    match (&run.ending, limit) {
        (_, Some(limit)) => Err(subject.machine.trouble(limit, run.problem.as_ref())),
        (Some(ending), _) if ending.kind != EndingKind::Result => {
            let events = Vec::from_iter(&run.events);
            let diagnostic =
                report::diagnostic(subject, Level::ERROR, ending, &events, run.emitted);
            Err(Trouble::new(Status::Failed, diagnostic))
        }
        _ => Ok(Status::Done),
    }
}
