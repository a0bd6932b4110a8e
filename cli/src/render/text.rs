//! The report for a person: what most needs attention comes first.

use std::io::{self, Write};

use monadic_aam::datum::Span;
use monadic_aam::{Possible, Program};

use super::{Analysis, counted};
use crate::advice::Adviser;
use crate::escape::printable;
use crate::location::{Place, excerpt};

pub fn text(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    let (report, complete) = (analysis.report, analysis.stopped.is_none());
    let program = report.program();
    if !complete {
        writeln!(
            out,
            "INCOMPLETE: the analysis stopped early, so more can happen than is listed.\n"
        )?;
    }
    let nothing = if complete { "none; the program never returns" } else { "none so far" };
    writeln!(out, "Result: {}", alternatives(program, &report.result(), nothing))?;

    let (mut errors, adviser) = (analysis.errors(), Adviser::new(program));
    errors.sort_by_key(|error| !error.certain);
    let rows = errors.iter().map(|error| {
        let certainty = if error.certain { "certain" } else { "possible" };
        let hint = adviser.on(error.fault, &error.message, error.span);
        let hint = hint.map(|hint| format!(" ({hint})"));
        (error.span, format!("{certainty}: {}{}", error.message, hint.unwrap_or_default()))
    });
    section(out, program, "Errors", rows.collect())?;

    let calls = report.calls();
    let several = calls.iter().filter(|call| call.callees.len() > 1).map(|call| {
        (
            call.span,
            format!(
                "{} calls {}",
                excerpt(program, call.span),
                alternatives(program, &call.callees, "")
            ),
        )
    });
    section(out, program, "Calls with several callees", several.collect())?;

    let procedures = report.procedures();
    let dead = procedures.iter().filter(|procedure| !procedure.reachable).map(|procedure| {
        (
            procedure.span,
            procedure
                .name
                .map_or_else(|| excerpt(program, procedure.span), |name| name.to_string()),
        )
    });
    let title = if complete { "Unreachable procedures" } else { "Procedures not reached so far" };
    section(out, program, title, dead.collect())?;

    let variables = report.variables().into_iter().filter(|variable| !variable.values.is_empty());
    let rows = variables
        .map(|v| (v.span, format!("{}: {}", v.name, alternatives(program, &v.values, ""))));
    section(out, program, "Variables", rows.collect())?;

    let stats = report.stats();
    let single = calls.iter().filter(|call| call.callees.len() == 1).count();
    let reached = calls.iter().filter(|call| !call.callees.is_empty()).count();
    let (states, steps) = (counted(stats.states, "state"), counted(stats.steps as usize, "step"));
    writeln!(out, "\nCalls with one callee: {single} of the {reached} reached.")?;
    writeln!(out, "{states}, {steps}, {:.2} ms.", stats.elapsed.as_secs_f64() * 1e3)
}

fn section(
    out: &mut dyn Write,
    program: &Program,
    title: &str,
    rows: Vec<(Span, String)>,
) -> io::Result<()> {
    if rows.is_empty() {
        return writeln!(out, "\n{title}: none");
    }
    writeln!(out, "\n{title} ({}):", rows.len())?;
    rows.into_iter().try_for_each(|(span, row)| {
        writeln!(out, "  {}", printable(&format!("{:8} {row}", Place::of(program, span))))
    })
}

fn alternatives(program: &Program, all: &[Possible], nothing: &str) -> String {
    let show = |possible: &Possible| match possible.span {
        Some(span) => format!("{}@{}", possible.name.unwrap_or("lambda"), Place::of(program, span)),
        None => possible.to_string(),
    };
    let all: Vec<String> = all.iter().map(show).collect();
    if all.is_empty() { nothing.to_owned() } else { printable(&all.join(" | ")) }
}
