//! `aam run`.

use monadic_aam::primitives::{Fault, World};
use monadic_aam::{Ending, Interpreter, Stopped};

use crate::args::RunArgs;
use crate::diagnostic::Diagnostic;
use crate::{Outcome, Status, input, limits, output};

pub fn run(args: RunArgs) -> Outcome {
    let program = input::load(&args.file, &args.language)?;
    let world = World::system(
        [args.file.display().to_string()].into_iter().chain(args.arguments).collect(),
    );
    let mut runner =
        Interpreter::new().max_heap(args.max_heap.saturating_mul(1 << 20)).leak_states();
    if let Some(timeout) = args.timeout {
        runner = runner.timeout(timeout);
    }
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
            let diagnostic = Diagnostic::error(&message).help(crate::render::hint(fault, &message));
            span.into_iter().fold(diagnostic, |d, span| d.within(&program, span)).show();
            Ok(if limit.is_some() { Status::AtLimit } else { Status::Failed })
        }
        _ => {
            limit.inspect(|&limit| Diagnostic::error(limits::explain(limit)).show());
            Ok(Status::AtLimit)
        }
    }
}
