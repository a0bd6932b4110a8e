//! The report as one page that needs no other file.

mod drawing;
mod listing;
mod marks;

use std::io::{self, Write};

use marks::{Marks, anchor};
use monadic_aam::{CallGraph, Finding, Program};

use super::{Analysis, counted, write_json};
use crate::escape::{self, printable};
use crate::location::Place;

const STYLE: &str = include_str!("../../../page/page.css");
const SCRIPT: &str = include_str!("../../../page/page.js");

/// A name or a message, as HTML.
fn text(raw: &str) -> String {
    escape::html(&printable(raw))
}

pub fn html(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    let (program, graph) = (analysis.report.program(), analysis.report.call_graph());
    let mut errors = analysis.errors();
    errors.sort_by_key(|error| !error.certain);
    let marks = Marks::new(analysis, &graph, &errors);
    let title = text(program.sources()[0].name());
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title} · aam</title>
<style>
{STYLE}</style>
</head>
<body>
<header>
<h1>{title}</h1>
"#
    )?;
    summary(out, analysis, &graph, &errors)?;
    writeln!(out, "</header>\n<main id=\"source\" aria-label=\"Source\" tabindex=\"-1\">")?;
    listing::write(out, program, &marks)?;
    writeln!(out, "</main>\n<div id=\"card\" role=\"status\" hidden></div>\n<aside>")?;
    error_list(out, program, &errors)?;
    drawing::write(out, program, &graph)?;
    write!(out, "</aside>\n<script id=\"facts\" type=\"application/json\">")?;
    write_json(out, &marks.tables)?;
    writeln!(out, "</script>\n<script type=\"module\">\n{SCRIPT}</script>\n</body>\n</html>")
}

fn summary(
    out: &mut dyn Write,
    analysis: &Analysis,
    graph: &CallGraph,
    errors: &[Finding],
) -> io::Result<()> {
    if let Some(why) = analysis.stopped {
        let more = "More can happen than this page shows, and dimmed code may yet run.";
        writeln!(out, "<p class=\"incomplete\">Incomplete: {}. {more}</p>", text(why))?;
    }
    let certain = errors.iter().filter(|error| error.certain).count();
    let possible = counted(errors.len() - certain, "possible error");
    let dead = graph.procedures.iter().filter(|procedure| !procedure.reachable).count();
    let procedures = counted(graph.procedures.len(), "procedure");
    let (choice, states) = (analysis.choice, counted(analysis.report.stats().states, "state"));
    writeln!(
        out,
        "<p>{certain} certain and {possible} · {dead} of {procedures} never reached · {states} \
         with <code>{choice}</code></p>\n\
         <p>Point at a name or a call. By keyboard: <kbd>Tab</kbd> into the source, move with the \
         arrows, <kbd>Enter</kbd> for the links, <kbd>Esc</kbd> to go back.</p>"
    )
}

fn error_list(out: &mut dyn Write, program: &Program, errors: &[Finding]) -> io::Result<()> {
    writeln!(out, "<section id=\"errors\">\n<h2>Errors</h2>")?;
    if errors.is_empty() {
        return writeln!(out, "<p>None.</p>\n</section>");
    }
    writeln!(out, "<ul>")?;
    for error in errors {
        let (id, place) = (anchor(error.span), text(&Place::of(program, error.span).to_string()));
        let (class, message) = (marks::certainty(error), text(&error.message));
        writeln!(
            out,
            "<li><a href=\"#{id}\">{place}</a> <b class=\"{class}\">{class}</b> {message}</li>"
        )?;
    }
    writeln!(out, "</ul>\n</section>")
}
