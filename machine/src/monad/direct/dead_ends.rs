//! Paths that end with no value and no exit.
//!
//! `Err(NoValue)` does not say why a path has ended, so the monad keeps track. A path that ends for no
//! reason that it knows of is a slip in the semantics, and would hide all the code that follows.

use aam_monads::{DeadEnd, Label};

use crate::Scopes;

/// Why the current path would have ended, if the evaluator gave up on it now.
#[derive(Clone, Copy, Default)]
pub(super) enum PathEnd {
    /// For no known reason. A branch that cannot happen ends so.
    #[default]
    Silent,
    /// It has taken an exit, is stuck, has been cut off, or never gets out of a loop or a call.
    Explained,
    /// A variable has no value.
    EmptyVariable(Label),
    /// A cell that is read at this site has no value.
    EmptyCell(Label),
}

impl PathEnd {
    #[inline(always)]
    pub fn explain(&mut self) {
        *self = PathEnd::Explained;
    }

    #[inline(always)]
    pub fn is_empty_read(self) -> bool {
        matches!(self, PathEnd::EmptyVariable(_) | PathEnd::EmptyCell(_))
    }

    /// The dead end that this is, on a path whose last step was at the code `at`.
    pub fn dead_end(self, at: Label, scopes: &Scopes) -> Option<DeadEnd> {
        let (code, variable) = match self {
            PathEnd::Explained => return None,
            PathEnd::Silent => (at, None),
            PathEnd::EmptyVariable(variable) => (at, Some(scopes.named(variable))),
            PathEnd::EmptyCell(site) => (site, None),
        };
        Some(DeadEnd::new(scopes.named(code), variable))
    }
}
