//! `aam analyze`.

use std::time::Duration;

use monadic_aam::{Choice, Stopped, StoreChoice};

use crate::args::{AnalyzeArgs, Format};
use crate::diagnostic::{Diagnostic, note};
use crate::{Outcome, Status, input, output, render};

pub fn analyze(args: AnalyzeArgs) -> Outcome {
    let program = input::load(&args.file, &args.language)?;
    let choice = args.analysis.choice();
    note_futile(choice);
    let runner = args.limits.runner(Duration::from_secs(60)).leak_states();
    let (limit, report) = Stopped::split(runner.analyze_as(choice, &program));
    match (limit, report.unsupported()) {
        (None, _) => {}
        (_, Some(at)) => Diagnostic::error(at.message).within(&program, at.span).show(),
        (Some(limit), None) => Diagnostic::error(args.limits.explain(limit)).show(),
    }
    output::write(args.output.as_deref(), |out| match args.format {
        Format::Text => render::text(out, &report, limit.is_none()),
        Format::Json => render::json(out, &report, limit.is_none()),
    })?;
    Ok(if limit.is_some() { Status::AtLimit } else { Status::Done })
}

fn note_futile(choice: Choice) {
    for (on, flag) in [(choice.gc, "--gc"), (choice.count, "--count")] {
        if on && choice.store == StoreChoice::Shared {
            note(&format!("{flag} gains no precision on a shared store; add --store flow"));
        }
    }
}
