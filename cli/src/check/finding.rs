//! What `check` finds, in a form that outlives the program.

use std::path::PathBuf;

use monadic_aam::datum::Span;
use monadic_aam::primitives::Fault;
use serde::Serialize;

use crate::Trouble;
use crate::diagnostic::Label;
use crate::location::Location;

/// A class of error.
pub struct Rule {
    pub fault: Fault,
    pub name: &'static str,
    pub meaning: &'static str,
    pub advice: &'static str,
}

/// The classes of errors. The last one also takes any fault that has no class of its own.
pub const RULES: [Rule; 6] = [
    Rule {
        fault: Fault::Type,
        name: "wrong-type",
        meaning: "An argument is of a kind that the procedure does not take.",
        advice: "Follow the related locations to where the value is made, or test it before this use.",
    },
    Rule {
        fault: Fault::Arity,
        name: "argument-count",
        meaning: "A procedure gets too few or too many arguments.",
        advice: "Compare the call with the procedure's definition, which is a related location.",
    },
    Rule {
        fault: Fault::NotProcedure,
        name: "not-a-procedure",
        meaning: "The operator of a call is no procedure.",
        advice: "Look for a pair of parentheses too many, or for a variable that hides a procedure.",
    },
    Rule {
        fault: Fault::Unbound,
        name: "unbound-name",
        meaning: "A name has no definition.",
        advice: "Correct the name, import or load its definition, or declare it with --external.",
    },
    Rule {
        fault: Fault::Uninitialised,
        name: "used-early",
        meaning: "A variable is used before its definition has run.",
        advice: "Move the definition above its first use.",
    },
    Rule {
        fault: Fault::Range,
        name: "out-of-range",
        meaning: "An argument is of the right kind, but out of range.",
        advice: "Check the index against the length, or the divisor against zero.",
    },
];

pub fn rule(fault: Fault) -> &'static str {
    RULES.iter().find(|rule| rule.fault == fault).unwrap_or(&RULES[RULES.len() - 1]).name
}

/// Why a place that fails whenever it is reached gets only a warning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DowngradeReason {
    Unused,
    Caught,
    NotRun,
    AfterTheEnd,
    InUnknownForm,
    DefinedElsewhere,
}

impl DowngradeReason {
    pub fn text(self) -> &'static str {
        match self {
            DowngradeReason::Unused => "only code that nothing uses gets here",
            DowngradeReason::Caught => "a handler catches the failure",
            DowngradeReason::NotRun => "the program runs to its end without getting here",
            DowngradeReason::AfterTheEnd => "a form before this one never returns",
            DowngradeReason::InUnknownForm => {
                "this runs as an operand of an unknown name, which may be a macro"
            }
            DowngradeReason::DefinedElsewhere => {
                "its definition may come from code that is loaded by other means"
            }
        }
    }
}

/// One way in which a place can fail.
#[derive(Serialize)]
pub struct Error {
    #[serde(flatten)]
    pub location: Location,
    /// Whether it fails whenever it is reached, and has not been downgraded.
    pub certain: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fails_if_reached: bool,
    pub rule: &'static str,
    pub message: String,
    pub causes: Vec<Label>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip)]
    pub downgrade_reason: Option<DowngradeReason>,
    /// Whether an `aam: ignore` comment silences it.
    #[serde(skip)]
    pub is_silenced: bool,
    /// Whether it rests on values that the analysis has most likely mixed up.
    #[serde(skip)]
    pub is_weak: bool,
    /// Whether it is weak, and only counted.
    #[serde(skip)]
    pub is_unlisted: bool,
    /// Whether it is in an imported library, and its value cannot be traced to the importer.
    #[serde(skip)]
    pub is_stray: bool,
    /// Whether the sealed run has ended in it.
    #[serde(skip)]
    pub is_witnessed: bool,
    /// The program's other uses of an unbound name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<Location>,
}

impl Error {
    /// Makes a warning of it.
    pub fn downgrade(&mut self, reason: DowngradeReason) {
        self.fails_if_reached |= std::mem::take(&mut self.certain);
        self.downgrade_reason.get_or_insert(reason);
    }
}

/// An error, with the place and the fault by which the analyses of its program know it.
pub struct ListedError {
    pub span: Span,
    pub fault: Fault,
    pub error: Error,
}

impl ListedError {
    pub fn key(&self) -> (Span, Fault) {
        (self.span, self.fault)
    }
}

#[derive(Clone, Serialize)]
pub struct Procedure {
    #[serde(flatten)]
    pub location: Location,
    pub name: Option<&'static str>,
    /// Whether the program, or an importer of its library, can call it.
    #[serde(skip)]
    pub is_reached: bool,
    /// Whether any analysis has been through it.
    #[serde(skip)]
    pub is_checked: bool,
}

/// What has been found by starting from one file.
#[derive(Default)]
pub struct Examined {
    /// The files whose code is in the program, and whether each is a part of the first.
    pub files: Vec<(String, bool)>,
    /// Every file that has been read.
    pub sources: Vec<String>,
    pub notes: Vec<String>,
    pub troubles: Vec<Trouble>,
    pub analyses: Vec<String>,
    pub errors: Vec<Error>,
    pub procedures: Vec<Procedure>,
}

/// What has been found in a project.
#[derive(Default)]
pub struct Checked {
    pub files: Vec<CheckedFile>,
    /// The certain ones first, and then in the order of their places.
    pub errors: Vec<Error>,
    /// What has kept a file from being complete, each once.
    pub troubles: Vec<Trouble>,
    pub notes: Vec<String>,
    pub silenced: usize,
    /// How many places have only weak warnings, and are not listed.
    pub unlisted: usize,
}

#[derive(Default)]
pub struct CheckedFile {
    pub name: String,
    pub path: PathBuf,
    /// Whether its code has been examined.
    pub is_checked: bool,
    /// Why it is not complete, as an index into [`Checked::troubles`].
    pub trouble: Option<usize>,
    pub analyses: Vec<String>,
    pub procedures: Vec<Procedure>,
}
