//! How a primitive's function fails. It knows neither its own name nor how to write a value: the
//! runtime adds both, so that every message has one form.

use std::borrow::Cow;

use aam_monads::Limit;

use crate::{Failure, Fault, Value};

/// What a primitive's function returns.
pub(crate) type Outcome<T = Value> = Result<T, Box<Refusal>>;

/// Why a primitive has no result.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// "NAME expects WANTED, but gets VALUE".
    Expects(Fault, Cow<'static, str>, Value),
    /// "NAME: TEXT".
    Says(Fault, String),
    /// A failure whose message is complete.
    Passes(Box<Failure>),
}

impl Refusal {
    /// "NAME: TEXT".
    #[cold]
    pub(crate) fn new(fault: Fault, text: impl ToString) -> Box<Refusal> {
        Box::new(Refusal::Says(fault, text.to_string()))
    }

    /// A value of the wrong kind.
    #[cold]
    pub(crate) fn wrong_kind(wanted: impl Into<Cow<'static, str>>, got: &Value) -> Box<Refusal> {
        Box::new(Refusal::Expects(Fault::Type, wanted.into(), got.clone()))
    }

    /// A value of the right kind that will not do.
    #[cold]
    pub(crate) fn out_of_range(wanted: impl Into<Cow<'static, str>>, got: &Value) -> Box<Refusal> {
        Box::new(Refusal::Expects(Fault::Range, wanted.into(), got.clone()))
    }

    pub(crate) fn fault(&self) -> Fault {
        match self {
            Refusal::Expects(fault, ..) | Refusal::Says(fault, _) => *fault,
            Refusal::Passes(failure) => failure.fault,
        }
    }
}

impl From<Box<Failure>> for Box<Refusal> {
    fn from(failure: Box<Failure>) -> Self {
        Box::new(Refusal::Passes(failure))
    }
}

/// The budget has refused some work. No handler of the program sees that.
impl From<Limit> for Box<Refusal> {
    #[cold]
    fn from(limit: Limit) -> Self {
        Refusal::new(Fault::Limit, limit)
    }
}
