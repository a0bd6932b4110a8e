//! What `check` has found in a file, in a form that outlives the program; and its JSON.

use std::io::{self, Write};

use monadic_aam::primitives::Fault;
use monadic_aam::{ProcedureRow, Verdict};
use serde::Serialize;

use super::write_json;
use crate::advice::Adviser;
use crate::diagnostic::Label;
use crate::location::Location;
use crate::{Trouble, input};

#[derive(Default)]
pub struct Checked {
    pub file: String,
    /// The file, and those that it includes or imports.
    pub sources: Vec<String>,
    pub notes: Vec<String>,
    pub trouble: Option<Trouble>,
    pub analyses: Vec<String>,
    /// In the order of their places.
    pub errors: Vec<Error>,
    pub procedures: usize,
    pub unreached: Vec<Procedure>,
}

#[derive(Serialize)]
pub struct Error {
    #[serde(flatten)]
    pub location: Location,
    pub certain: bool,
    pub rule: &'static str,
    pub message: String,
    pub causes: Vec<Label>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
}

#[derive(Serialize)]
pub struct Procedure {
    #[serde(flatten)]
    location: Location,
    name: Option<&'static str>,
}

/// The classes of error, each with its name and what it means. The last takes any other.
pub const RULES: [(Fault, &str, &str); 6] = [
    (Fault::Type, "wrong-type", "An argument is of a kind that the procedure does not take."),
    (Fault::Arity, "argument-count", "A procedure gets too few or too many arguments."),
    (Fault::NotProcedure, "not-a-procedure", "The operator of a call is no procedure."),
    (Fault::Unbound, "unbound-name", "A name has no definition."),
    (Fault::Uninitialised, "used-early", "A variable is used before its definition has run."),
    (Fault::Range, "out-of-range", "An argument is of the right kind, but out of range."),
];

fn rule(fault: Fault) -> &'static str {
    let [.., last] = RULES;
    RULES.into_iter().find(|rule| rule.0 == fault).unwrap_or(last).1
}

impl Checked {
    pub fn refused(file: &str, trouble: Trouble) -> Self {
        let (file, trouble) = (file.to_owned(), Some(trouble));
        Checked { sources: vec![file.clone()], file, trouble, ..Checked::default() }
    }

    pub fn new(file: &str, verdict: &Verdict, trouble: Option<Trouble>) -> Self {
        let program = verdict.report.program();
        let (at, adviser) = (|span| Location::within(program, span), Adviser::new(program));
        let causes = verdict.report.causes(&verdict.errors);
        let errors = verdict.errors.iter().zip(causes).map(|(error, causes)| Error {
            location: at(error.span),
            certain: error.certain,
            rule: rule(error.fault),
            message: error.message.clone(),
            causes: (causes.into_iter())
                .map(|cause| Label { location: at(cause.span), message: cause.message })
                .collect(),
            help: adviser.on(error.fault, &error.message, error.span),
        });
        let procedure = |row: &ProcedureRow| Procedure {
            location: at(row.span),
            name: row.name.map(|name| name.as_str()),
        };
        Checked {
            file: file.to_owned(),
            sources: program.sources().iter().map(|source| source.name().to_owned()).collect(),
            notes: input::notes(program),
            trouble,
            analyses: verdict.analyses.iter().map(ToString::to_string).collect(),
            errors: errors.collect(),
            procedures: verdict.procedures.len(),
            unreached: verdict
                .procedures
                .iter()
                .filter(|it| !it.reachable)
                .map(procedure)
                .collect(),
        }
    }
}

/// The errors of all the files, the certain ones first.
pub fn in_order(files: &[Checked]) -> Vec<&Error> {
    let mut errors: Vec<&Error> = files.iter().flat_map(|file| &file.errors).collect();
    errors.sort_by_key(|error| !error.certain);
    errors
}

#[derive(Serialize)]
struct Json<'a> {
    complete: bool,
    errors: Vec<&'a Error>,
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    file: &'a str,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<Problem<'a>>,
    analyses: &'a [String],
    procedures: usize,
    unreached: &'a [Procedure],
}

#[derive(Serialize)]
struct Problem<'a> {
    message: &'a str,
    #[serde(flatten)]
    location: Option<&'a Location>,
}

pub fn checked_json(out: &mut dyn Write, files: &[Checked]) -> io::Result<()> {
    let each = files.iter().map(|file| File {
        file: &file.file,
        complete: file.trouble.is_none(),
        problem: file.trouble.as_ref().map(|Trouble { diagnostic, .. }| Problem {
            message: &diagnostic.message,
            location: diagnostic.labels.first().map(|label| &label.location),
        }),
        analyses: &file.analyses,
        procedures: file.procedures,
        unreached: &file.unreached,
    });
    let complete = files.iter().all(|file| file.trouble.is_none());
    write_json(out, &Json { complete, errors: in_order(files), files: each.collect() })
}
