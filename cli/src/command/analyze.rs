//! `aam analyze`.

use monadic_aam::Stopped;

use crate::args::{AnalyzeArgs, Format, GraphKind};
use crate::render::Analysis;
use crate::{Outcome, Status, Trouble, input, output, progress, render};

pub fn analyze(args: AnalyzeArgs) -> Outcome {
    if args.graph.is_some() && args.format != Format::Dot {
        return Err(Trouble::bad_input("--graph needs --format dot"));
    }
    let program = input::load(&args.file, &args.language)?;
    let (choice, path) = (args.analysis.choice(), args.output.as_deref());
    output::spare(path, program.sources().iter().map(|source| source.name()))?;
    super::note_futile(choice);
    let (limit, report, states) = progress::during(progress::analysing, || {
        let runner = args.limits.runner().leak_states();
        if args.graph == Some(GraphKind::States) {
            let (limit, (report, states)) = Stopped::split(runner.graph_as(choice, &program));
            (limit, report, Some(states))
        } else {
            let (limit, report) = Stopped::split(runner.analyze_as(choice, &program));
            (limit, report, None)
        }
    });
    let trouble = limit.map(|limit| args.limits.trouble(limit, &report));
    let stopped = trouble.as_ref().map(|trouble| trouble.diagnostic.message.as_str());
    let analysis = Analysis { report: &report, choice, stopped };
    output::write(path, |out| match (args.format, &states) {
        (Format::Text, _) => render::text(out, &analysis),
        (Format::Json, _) => render::json(out, &analysis),
        (Format::Html, _) => render::html(out, &analysis),
        (Format::Dot, None) => render::call_graph(out, &analysis),
        (Format::Dot, Some(states)) => render::state_graph(out, &analysis, states),
    })?;
    trouble.map_or(Ok(Status::Done), Err)
}
