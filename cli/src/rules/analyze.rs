//! `aam rules analyze`.

use std::io::{self, Write};

use annotate_snippets::Level;
use monadic_aam::rules::{Analysis, Analyzer, EndingKind, Finding, Step, Verdict};
use monadic_aam::{Choice, Stopped};
use serde::Serialize;

use super::args::{AnalyzeArgs, Format};
use super::files::{Machine, Subject, refusal};
use super::report::{self, EndingJson, StepJson, steps_json};
use crate::command::note_futile;
use crate::escape::printable;
use crate::render::json::Stats;
use crate::render::{counted, write_json};
use crate::{Outcome, Status, Trouble, output};

/// The most rules that the text names on the way to a finding, and the most findings of each kind.
const LAST_RULES: usize = 8;
const FINDINGS: usize = 50;

#[derive(Serialize)]
struct Json<'a> {
    complete: bool,
    analysis: String,
    result: Vec<String>,
    errors: Vec<EndingJson>,
    stuck: Vec<EndingJson>,
    stored: Vec<Stored<'a>>,
    stats: Stats,
}

#[derive(Serialize)]
struct Stored<'a> {
    production: &'a str,
    field: usize,
}

#[derive(Serialize)]
struct VerdictJson {
    holds: bool,
    path: Vec<StepJson>,
    cycle: Vec<StepJson>,
}

pub fn analyze(args: AnalyzeArgs) -> Outcome {
    let machine = Machine::load(&args.subject.machine)?;
    let subject = machine.subject(&args.subject)?;
    let choice = args.analysis.over(machine.rules.choice());
    let analyzer = subject.program.analyzer(choice).map_err(|it| refusal(&machine.source, &it))?;
    note_futile(choice);
    if let Some(formula) = &args.ltl {
        return check(&machine, &analyzer, formula, &args);
    }
    let (limit, analysis) = Stopped::split(args.limits.with_progress(|| match args.format {
        Format::Dot => analyzer.draw(args.limits.runner()),
        _ => analyzer.analyze(args.limits.runner()),
    }));
    output::write_styled(args.subject.output.as_deref(), |out| match args.format {
        Format::Text => text(out, &subject, &analysis, choice, limit.is_none()),
        Format::Json => json(out, &subject, &analysis, choice, limit.is_none()),
        Format::Dot => write!(out, "{}", analysis.dot()),
    })?;
    match limit {
        Some(limit) => Err(machine.trouble(limit, analysis.problem.as_ref())),
        None if args.strict && !analysis.is_clean() => Ok(Status::Failed),
        None => Ok(Status::Done),
    }
}

fn of_kind(analysis: &Analysis, kind: EndingKind) -> impl Iterator<Item = &Finding> {
    analysis.findings.iter().filter(move |finding| finding.ending.kind == kind)
}

fn rule_names(steps: &[Step]) -> String {
    printable(&Vec::from_iter(steps.iter().map(|step| &*step.rule)).join(", "))
}

fn text(
    out: &mut dyn Write,
    subject: &Subject,
    analysis: &Analysis,
    choice: Choice,
    is_complete: bool,
) -> io::Result<()> {
    let kinds = [EndingKind::Result, EndingKind::Error, EndingKind::Stuck];
    for Finding { ending, path, .. } in
        kinds.iter().flat_map(|&it| of_kind(analysis, it).take(FINDINGS))
    {
        if ending.kind == EndingKind::Result {
            writeln!(out, "result: {}", printable(&ending.value.to_string()))?;
            continue;
        }
        let path = path.as_deref().unwrap_or_default();
        let events = Vec::from_iter(path.iter().flat_map(|step| &step.events));
        let mut diagnostic =
            report::diagnostic(subject, Level::WARNING, ending, &events, events.len() as u64);
        if !path.is_empty() {
            let last = rule_names(&path[path.len().saturating_sub(LAST_RULES)..]);
            diagnostic = diagnostic
                .note(format!("after {}, ending with {last}", counted(path.len(), "step")));
        }
        writeln!(out, "{}\n", diagnostic.render())?;
    }
    let counts = kinds.map(|kind| of_kind(analysis, kind).count());
    if counts.iter().any(|&count| count > FINDINGS) {
        writeln!(out, "Only the first {FINDINGS} of each kind are listed. --format json has all.")?;
    }
    let [results, errors, stuck] = counts;
    let (results, states) = (counted(results, "result"), counted(analysis.states, "state"));
    let faults = format!(
        "{} and {}",
        counted(errors, "possible error"),
        counted(stuck, "possible stuck state")
    );
    match (is_complete, analysis.is_clean()) {
        (true, true) => writeln!(
            out,
            "Verified: no run ends in an error or is stuck. {results}, in {states} ({choice})."
        ),
        (true, false) => writeln!(out, "{results}, {faults}, in {states} ({choice})."),
        (false, _) => {
            writeln!(out, "Incomplete: more can happen than {results}, {faults} ({choice}).")
        }
    }
}

fn json(
    out: &mut dyn Write,
    subject: &Subject,
    analysis: &Analysis,
    choice: Choice,
    complete: bool,
) -> io::Result<()> {
    let row = |finding: &Finding| {
        let mut row = EndingJson::new(subject, &finding.ending);
        row.path = finding.path.as_deref().map(steps_json);
        row
    };
    let stored = subject
        .machine
        .rules
        .stored_fields()
        .map(|(production, field)| Stored { production, field });
    let json = Json {
        complete,
        analysis: choice.to_string(),
        result: analysis.endings(EndingKind::Result).map(|it| it.value.to_string()).collect(),
        errors: of_kind(analysis, EndingKind::Error).map(row).collect(),
        stuck: of_kind(analysis, EndingKind::Stuck).map(row).collect(),
        stored: stored.collect(),
        stats: Stats {
            states: analysis.states,
            steps: analysis.steps,
            seconds: analysis.elapsed.as_secs_f64(),
        },
    };
    write_json(out, &json)
}

fn check(machine: &Machine, analyzer: &Analyzer, formula: &str, args: &AnalyzeArgs) -> Outcome {
    if args.format == Format::Dot {
        return Err(Trouble::bad_input("--ltl gives text or JSON"));
    }
    let property = analyzer
        .property(formula)
        .map_err(|error| Trouble::bad_input(format!("--ltl: {error}")))?;
    let verdict = args.limits.with_progress(|| analyzer.check(args.limits.runner(), &property));
    let verdict = verdict
        .map_err(|stopped| machine.trouble(stopped.limit(), stopped.incomplete().as_ref()))?;
    let (holds, path, cycle) = match &verdict {
        Verdict::MayFail { path, cycle } => (false, &path[..], &cycle[..]),
        _ => (true, &[][..], &[][..]),
    };
    output::write(args.subject.output.as_deref(), |out| match (args.format, holds) {
        (Format::Json, _) => write_json(
            out,
            &VerdictJson { holds, path: steps_json(path), cycle: steps_json(cycle) },
        ),
        (_, true) => writeln!(out, "It holds of every run."),
        _ if cycle.is_empty() => {
            writeln!(out, "It may fail, on a run that ends after: {}", rule_names(path))
        }
        _ => writeln!(
            out,
            "It may fail, on a run that starts: {}\nand then repeats: {}",
            rule_names(path),
            rule_names(cycle)
        ),
    })?;
    Ok(if holds { Status::Done } else { Status::Failed })
}
