//! `aam run`.

use std::ops::ControlFlow;
use std::time::Duration;

use monadic_aam::primitives::{Fault, World};
use monadic_aam::{Ending, Interpreter, Stopped};

use crate::advice::Adviser;
use crate::args::RunArgs;
use crate::diagnostic::Diagnostic;
use crate::location::Location;
use crate::{Outcome, Status, Trouble, input, limits, output, progress};

/// How long a run has, after Ctrl-C, to write out what the program has printed.
const GRACE: Duration = Duration::from_millis(500);

pub fn run(args: RunArgs) -> Outcome {
    let program = input::load(&args.file, &args.language)?;
    let world = World::system(
        [args.file.display().to_string()].into_iter().chain(args.arguments).collect(),
    );
    let runner = Interpreter::new().max_heap(args.max_heap.saturating_mul(1 << 20));
    let runner = args.timeout.into_iter().fold(runner, Interpreter::timeout);
    let runner = runner.leak_states().on_progress(|_| {
        progress::catch_interrupts(Some(GRACE));
        if progress::is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let outcome =
        if args.result { runner.evaluate(&program, world) } else { runner.run(&program, world) };
    let (limit, run) = Stopped::split(outcome);
    match run.ending {
        Ending::Value(None) | Ending::Failure { fault: Fault::ClosedPipe, .. } => Ok(Status::Done),
        Ending::Value(Some(value)) => {
            let newline = if run.at_line_start { "" } else { "\n" };
            output::write(None, |out| writeln!(out, "{newline}{value}"))?;
            Ok(Status::Done)
        }
        Ending::Exit(code) => Ok(Status::Exit(code)),
        Ending::Failure { fault, message, span, .. } => {
            let help = span.and_then(|span| Adviser::new(&program).on(fault, &message, span));
            let location = span.map(|span| Location::within(&program, span));
            let status = if limit.is_some() { Status::AtLimit } else { Status::Failed };
            Err(Trouble::new(status, Diagnostic::error(message).at(location).help(help)))
        }
        _ => limit.map(limits::trouble).map_or(Ok(Status::AtLimit), Err),
    }
}
