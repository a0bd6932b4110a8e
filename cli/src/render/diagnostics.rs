//! What `check` has found, for a person: one diagnostic for each place that can fail.

use std::io::{self, Write};

use annotate_snippets::Level;

use super::checked::{Error, in_order};
use super::{Checked, counted};
use crate::diagnostic::{Diagnostic, Label};

/// The most other ways to fail that a diagnostic spells out.
const MOST_NOTES: usize = 3;

pub fn diagnostics(out: &mut dyn Write, files: &[Checked]) -> io::Result<()> {
    let errors = in_order(files);
    let place = |error: &Error| (error.certain, error.location.line, error.location.column);
    let (mut certain, mut possible) = (0, 0);
    for ways in errors.chunk_by(|a, b| place(a) == place(b) && a.location.file == b.location.file) {
        *(if ways[0].certain { &mut certain } else { &mut possible }) += 1;
        writeln!(out, "{}\n", diagnostic(ways[0], &ways[1..]).render())?;
    }
    writeln!(out, "{}", summary(files, certain, possible))
}

fn diagnostic(error: &Error, others: &[&Error]) -> Diagnostic {
    let (level, label) = match error.certain {
        true => (Level::ERROR, "fails whenever it is reached"),
        false => (Level::WARNING, "may fail"),
    };
    let mut diagnostic = Diagnostic::new(level, &error.message);
    diagnostic.labels.push(Label { location: error.location.clone(), message: label.to_owned() });
    diagnostic.labels.extend(error.causes.iter().cloned());
    // Two programs that include one file each have its errors.
    let mut others: Vec<&str> = others.iter().map(|other| other.message.as_str()).collect();
    others.retain(|&other| other != error.message);
    for other in others.iter().take(MOST_NOTES) {
        diagnostic = diagnostic.note(format!("also, {other}"));
    }
    if let more @ 1.. = others.len().saturating_sub(MOST_NOTES) {
        diagnostic = diagnostic.note(format!("--format json lists {more} more"));
    }
    diagnostic.help(error.help.as_ref())
}

fn summary(files: &[Checked], certain: usize, possible: usize) -> String {
    let found = match (certain, possible) {
        (0, 0) => "no errors".to_owned(),
        (_, 0) => counted(certain, "certain error"),
        (0, _) => counted(possible, "possible error"),
        _ => format!("{certain} certain and {}", counted(possible, "possible error")),
    };
    let finished = files.iter().filter(|file| file.trouble.is_none()).count();
    let all = counted(files.len(), "file");
    let head = if finished == files.len() {
        format!("Checked {all}: {found}.")
    } else {
        format!("INCOMPLETE: checked {finished} of {all} to the end: {found} so far.")
    };
    let procedures: usize = files.iter().map(|file| file.procedures).sum();
    let unreached: usize = files.iter().map(|file| file.unreached.len()).sum();
    let procedures = counted(procedures, "procedure");
    format!("{head} Never reached, and so not checked: {unreached} of {procedures}.")
}
