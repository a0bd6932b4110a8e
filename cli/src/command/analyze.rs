//! `aam analyze`.

use std::mem::ManuallyDrop;

use monadic_aam::{Choice, Limit, Program, Stopped, Verdict};

use crate::args::{AnalyzeArgs, Format, GraphKind};
use crate::check::{Obstacles, gaps, is_external};
use crate::diagnostic::note;
use crate::input::Input;
use crate::project::Project;
use crate::render::Analysis;
use crate::{Outcome, Status, Trouble, input, limits, output, progress, render};

pub fn analyze(args: AnalyzeArgs) -> Outcome {
    if args.graph.is_some() && args.format != Format::Dot {
        return Err(Trouble::bad_input("--graph needs --format dot"));
    }
    let (program, gap) = match args.open {
        true => opened(&args)?,
        false => (input::load(&args.file, &args.language, &args.limits.for_reading())?, None),
    };
    let (choice, path) = (args.analysis.choice_for(&program), args.output.as_deref());
    output::spare(path, program.sources().iter().map(|source| source.name()))?;
    super::note_futile(choice);
    if choice != args.analysis.choice() {
        note("an open program is analysed with a shared store");
    }
    let (limit, report, states) = args.limits.with_progress(|| {
        let runner = args.limits.runner().leak_states().choose(choice);
        if args.graph == Some(GraphKind::States) {
            let (limit, (report, states)) = Stopped::split(runner.graph(&program));
            (limit, report, Some(states))
        } else {
            let (limit, report) = Stopped::split(runner.analyze(&program));
            (limit, report, None)
        }
    });
    let trouble = limit.map(|limit| limits::analysis_trouble(limit, &report));
    let eval = report.unsupported().filter(|eval| !is_external(eval, &args.external));
    let trouble =
        gap.or(trouble).or(eval.map(|_| limits::analysis_trouble(Limit::GaveUp, &report)));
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

/// The program as `check` sees it in the end, and the last of its gaps. The other gaps are printed here.
fn opened(args: &AnalyzeArgs) -> Outcome<(ManuallyDrop<Program>, Option<Trouble>)> {
    let project = Project::of([Input::new(&args.file)], &args.language, &args.external);
    let read = || project.open(0, false, &args.limits.for_reading());
    let mut open = progress::during(|| "reading".to_owned(), read)?;
    args.limits.with_progress(|| {
        let (written, runner) = (open.program(), || args.limits.runner());
        let verdict = Stopped::split(Verdict::of(&written, Choice::default(), runner())).1;
        let mut obstacles = Obstacles::of(&open, &verdict);
        if let Some(eval) = verdict.report.unsupported() {
            obstacles = Obstacles { failing: vec![eval.span], forms: vec![], unused: vec![] };
        }
        obstacles.remove(&mut open, true, runner);
    });
    input::notes(open.sources()).iter().for_each(|text| note(text));
    let mut gaps = gaps(&open);
    let last = gaps.pop();
    gaps.iter().for_each(|gap| gap.diagnostic.show());
    Ok((ManuallyDrop::new(open.program()), last))
}
