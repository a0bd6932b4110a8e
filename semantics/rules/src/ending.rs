//! What a user is told of steps, and of the ends of runs.

use std::fmt;
use std::ops::Range;

use crate::value::Value;

/// The firing of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// The rule's name.
    pub rule: String,
    /// What it has emitted.
    pub events: Vec<Value>,
}

/// How a run ends, when no rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EndingKind {
    /// The state matches a `final`. It is written `result`.
    Result,
    /// The state matches an `error`. It is written `error`.
    Error,
    /// The state matches neither. It is written `stuck`.
    Stuck,
}

impl fmt::Display for EndingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["result", "error", "stuck"][*self as usize])
    }
}

/// The end of a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Ending {
    /// How it ends.
    pub kind: EndingKind,
    /// What the `final` or the `error` gives; or the outer part of a stuck state.
    pub value: Value,
    /// The bytes of the program that the state is at, as far as its term shows that.
    pub place: Option<Range<usize>>,
    /// For a stuck state, the rules that came nearest to firing.
    pub misses: Vec<Miss>,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind, self.value)
    }
}

/// Why a rule did not fire.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Miss {
    /// The rule's name.
    pub rule: String,
    /// What failed.
    pub reason: String,
    /// The bytes of the rules at which it failed.
    pub span: Range<usize>,
}
