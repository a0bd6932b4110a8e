//! What `check` has found, for a person: one diagnostic for each cause.

use std::cmp::Reverse;
use std::io::{self, Write};

use annotate_snippets::Level;
use indexmap::IndexMap;

use super::causes::{Ways, by_cause};
use super::counted;
use crate::Status;
use crate::check::{Checked, Error};
use crate::diagnostic::{Diagnostic, Label};
use crate::escape::printable;
use crate::location::Location;

/// The most other ways to fail that a diagnostic spells out.
const MOST_NOTES: usize = 3;

/// The most other places that it names.
const MOST_PLACES: usize = 8;

pub fn diagnostics(out: &mut dyn Write, checked: &Checked) -> io::Result<()> {
    let place = |error: &Error| (error.certain, error.location.line, error.location.column);
    let is_same = |a: &Error, b: &Error| place(a) == place(b) && a.location.file == b.location.file;
    let places: Vec<Ways> = checked.errors.chunk_by(is_same).collect();
    for group in by_cause(&places) {
        writeln!(out, "{}\n", diagnostic(group[0], &group[1..]).render())?;
    }
    let certain = places.iter().filter(|ways| ways[0].certain).count();
    summary(out, checked, certain, places.len() - certain)
}

fn diagnostic(ways: Ways, alike: &[Ways]) -> Diagnostic {
    let (error, others) = (&ways[0], &ways[1..]);
    let level = if error.certain { Level::ERROR } else { Level::WARNING };
    let always = error.certain || error.fails_if_reached;
    let label = if always { "fails whenever it is reached" } else { "may fail" };
    let mut diagnostic = Diagnostic::new(level, &error.message);
    diagnostic.labels.push(Label { location: error.location.clone(), message: label.to_owned() });
    diagnostic.labels.extend(error.causes.iter().cloned());
    for other in others.iter().take(MOST_NOTES) {
        diagnostic = diagnostic.note(format!("also, {}", other.message));
    }
    if let more @ 1.. = others.len().saturating_sub(MOST_NOTES) {
        diagnostic = diagnostic.note(format!("--format json lists {more} more"));
    }
    if error.is_witnessed && !error.certain {
        diagnostic = diagnostic.note("a run of the program does fail here");
    }
    if let Some(reason) = error.downgrade_reason {
        diagnostic = diagnostic.note(reason.text());
    }
    let others = alike.iter().flat_map(|ways| [&ways[0].location].into_iter().chain(&ways[0].also));
    let others: Vec<&Location> = error.also.iter().chain(others).collect();
    if !others.is_empty() {
        let places = briefly(&error.location, others.into_iter());
        diagnostic = diagnostic.note(format!("likewise at {places}"));
    }
    diagnostic.help(error.help.as_ref())
}

/// The places, each with its file unless that is the file of the one before.
fn briefly<'a>(first: &'a Location, places: impl ExactSizeIterator<Item = &'a Location>) -> String {
    let (more, mut file) = (places.len().saturating_sub(MOST_PLACES), &first.file);
    let places = places.take(MOST_PLACES).map(|place| {
        match std::mem::replace(&mut file, &place.file) == &place.file {
            true => format!("{}:{}", place.line, place.column),
            false => format!("{}:{}:{}", place.file, place.line, place.column),
        }
    });
    let places = places.collect::<Vec<_>>().join(", ");
    if more == 0 { places } else { format!("{places} and {more} more") }
}

/// What has kept files from being complete. Each thing is said once, wherever else it is met.
pub fn troubles(checked: &Checked) -> Vec<Diagnostic> {
    let mut groups = IndexMap::<&str, Vec<&Diagnostic>>::new();
    // Ctrl-C stops every file that is left, and is reported once, at the end.
    for trouble in checked.troubles.iter().filter(|it| it.status != Status::Interrupted) {
        groups.entry(&trouble.diagnostic.message).or_default().push(&trouble.diagnostic);
    }
    let once = |group: Vec<&Diagnostic>| {
        let places: Vec<_> = group.iter().filter_map(|it| it.labels.first()).collect();
        match &places[..] {
            [first, others @ ..] if !others.is_empty() => {
                let others = briefly(&first.location, others.iter().map(|it| &it.location));
                group[0].clone().note(format!("also at {others}"))
            }
            _ => group[0].clone(),
        }
    };
    groups.into_values().map(once).collect()
}

fn summary(
    out: &mut dyn Write,
    checked: &Checked,
    certain: usize,
    possible: usize,
) -> io::Result<()> {
    let found = match (certain, possible) {
        (0, 0) => "no errors".to_owned(),
        (_, 0) => counted(certain, "certain error"),
        (0, _) => counted(possible, "possible error"),
        _ => format!("{certain} certain and {}", counted(possible, "possible error")),
    };
    let files = &checked.files;
    let finished = files.iter().filter(|file| file.trouble.is_none()).count();
    let all = counted(files.len(), "file");
    if finished == files.len() {
        write!(out, "Checked {all}: {found}.")?;
    } else {
        write!(out, "INCOMPLETE: checked {finished} of {all} to the end: {found} so far.")?;
    }
    if checked.silenced > 0 {
        write!(out, " Comments silence {} more.", checked.silenced)?;
    }
    writeln!(out)?;
    if checked.unlisted > 0 {
        let weak = counted(checked.unlisted, "weak warning");
        writeln!(out, "Not listed, as such are mostly false: {weak}. --all lists them.")?;
    }

    let mut reasons = IndexMap::<(bool, &str), usize>::new();
    for file in files {
        let Some(trouble) = file.trouble.map(|index| &checked.troubles[index]) else { continue };
        *reasons.entry((file.is_checked, &trouble.diagnostic.message)).or_default() += 1;
    }
    reasons.sort_by_cached_key(|&(is_checked, _), &count| (is_checked, Reverse(count)));
    for (is_checked, head) in [(false, "Not checked"), (true, "Checked in part")] {
        let reasons: Vec<_> = reasons.iter().filter(|((it, _), _)| *it == is_checked).collect();
        for ((_, message), count) in reasons.iter().take(MOST_PLACES) {
            writeln!(out, "{head}: {}: {}", counted(**count, "file"), printable(message))?;
        }
        if let more @ 1.. = reasons.iter().skip(MOST_PLACES).map(|(_, count)| **count).sum() {
            writeln!(out, "{head}: {}, for the other reasons above", counted(more, "more file"))?;
        }
    }
    let procedures = files.iter().flat_map(|file| &file.procedures);
    let unchecked = procedures.clone().filter(|it| !it.is_checked).count();
    if unchecked > 0 {
        let all = counted(procedures.count(), "procedure");
        writeln!(out, "Never reached, and so not checked: {unchecked} of {all}.")?;
    }
    Ok(())
}
