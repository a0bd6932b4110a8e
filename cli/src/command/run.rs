//! `aam run`.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use monadic_aam::budget::Limits;
use monadic_aam::primitives::{Fault, World};
use monadic_aam::{Ending, Interpreter, Limit, Program, Run, Stopped};

use crate::advice::Adviser;
use crate::args::RunArgs;
use crate::diagnostic::Diagnostic;
use crate::location::Location;
use crate::{Outcome, Status, Trouble, input, interrupt, limits, output};

/// How long a run has to stop by itself, and write out what the program has printed: after Ctrl-C,
/// and after its time is up.
const INTERRUPT_GRACE: Duration = Duration::from_millis(500);
const TIMEOUT_GRACE: Duration = Duration::from_secs(2);

pub fn run(args: RunArgs) -> Outcome {
    let reading = match args.timeout {
        Some(timeout) => limits::with_reading_time(Limits::new(), timeout),
        None => Limits::new(),
    };
    let program = input::load(&args.file, &args.language, &reading)?;
    let (limit, run) = watched(args.timeout, || interpret(&program, &args));
    match run.ending {
        Ending::Value(None) | Ending::Failure { fault: Fault::ClosedPipe, .. } => Ok(Status::Done),
        Ending::Value(Some(value)) => {
            let newline = if run.at_line_start { "" } else { "\n" };
            output::write(None, |out| writeln!(out, "{newline}{value}"))?;
            Ok(Status::Done)
        }
        Ending::Exit(code) => Ok(Status::Exit(code)),
        Ending::Failure { fault, message, span, .. } => {
            let location = span.map(|span| Location::within(&program, span));
            let status = match limit {
                None => Status::Failed,
                Some(limit) if fault == Fault::Limit && limit != Limit::GaveUp => {
                    return Err(limits::trouble_at(limit, location));
                }
                Some(_) => Status::AtLimit,
            };
            let help = span.and_then(|span| Adviser::new(&program).on(fault, &message, span));
            Err(Trouble::new(status, Diagnostic::error(message).at(location).help(help)))
        }
        _ => limit.map(limits::trouble).map_or(Ok(Status::AtLimit), Err),
    }
}

fn interpret(program: &Program, args: &RunArgs) -> (Option<Limit>, Run) {
    let mut command_line = vec![args.file.display().to_string()];
    command_line.extend(args.arguments.iter().cloned());
    let world = World::system(command_line);

    // The limits stand around the run, so that they hold while its result is written too.
    let max_heap = limits::mib_to_bytes(args.max_heap);
    let mut limits = Limits::new().max_heap(max_heap).interrupt_on(interrupt::catch());
    if let Some(timeout) = args.timeout {
        limits = limits.timeout(timeout);
    }
    let interpreter = Interpreter::new().max_heap(max_heap).leak_states();
    Stopped::split(limits.enforce(|| {
        if args.result {
            Run::with_value(program, world, interpreter)
        } else {
            Run::of(program, world, interpreter)
        }
    }))
}

/// A program that waits for input, or for a full pipe, cannot see that it should stop. So another
/// thread ends the process for it.
fn watched<T>(timeout: Option<Duration>, work: impl FnOnce() -> T) -> T {
    let (_working, done) = mpsc::channel();
    // If no thread can be had, the limits still hold for a program that does not wait.
    _ = thread::Builder::new().spawn(move || watch(timeout, &done));
    work()
}

fn watch(timeout: Option<Duration>, done: &Receiver<()>) {
    let start = Instant::now();
    let is_running_after = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    while is_running_after(Duration::from_millis(50)) {
        if interrupt::is_requested() && is_running_after(INTERRUPT_GRACE) {
            interrupt::end_process();
        }
        if let Some(timeout) = timeout
            && start.elapsed().saturating_sub(TIMEOUT_GRACE) > timeout
        {
            limits::trouble(Limit::Time(timeout)).diagnostic.show();
            process::exit(Status::AtLimit.code().into());
        }
    }
}
