//! A run that has finished, or has been stopped.

use std::cell::Cell;
use std::error::Error;
use std::fmt;

use aam_monads::{Limit, Mistake};

/// What a run found at its fixed point; or, if it was stopped, what it had found by then.
pub type Outcome<T> = Result<T, Stopped<T>>;

/// A run that ended short of its fixed point. What it found can happen, as far as the analysis
/// knows; but more can happen than it found.
///
/// `?` turns it into its [`Limit`], or into that as a `Box<dyn Error>`.
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::prelude::*;
/// // On the tutorial's machine, `term` calls the identity on λa and then on λb.
/// let stopped = term.run(<Runner>::new().max_steps(3)).unwrap_err();
/// assert_eq!(stopped.limit(), Limit::Steps(3));
/// assert!(stopped.incomplete().is_empty());
/// ```
pub struct Stopped<T> {
    limit: Limit,
    partial: Box<T>,
}

impl<T> Stopped<T> {
    /// The outcome of a run that has found this, and has been stopped if there is a limit.
    pub fn unless(limit: Option<Limit>, found: T) -> Outcome<T> {
        if let (Some(Limit::Mistake(mistake)), None) = (limit, MISTAKE.get()) {
            MISTAKE.set(Some(mistake));
        }
        match limit {
            None => Ok(found),
            Some(limit) => Err(Stopped { limit, partial: Box::new(found) }),
        }
    }

    /// Takes the outcome of a run apart, for a caller that shows both kinds alike.
    pub fn split(outcome: Outcome<T>) -> (Option<Limit>, T) {
        outcome.map_or_else(|stopped| (Some(stopped.limit), *stopped.partial), |all| (None, all))
    }

    /// Changes what a run has found, whether it finished or was stopped.
    pub fn map<U>(outcome: Outcome<T>, f: impl FnOnce(T) -> U) -> Outcome<U> {
        let (limit, found) = Self::split(outcome);
        Stopped::unless(limit, f(found))
    }

    /// Why it stopped.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// What it had found, which covers only some runs of the program.
    pub fn incomplete(self) -> T {
        *self.partial
    }
}

thread_local! {
    static MISTAKE: Cell<Option<Mistake>> = const { Cell::new(None) };
}

/// The first [`Mistake`] that has stopped a run on this thread since this was last asked.
///
/// A test passes over a run that reaches a limit, but must not pass over one of these. The test kit
/// asks for it, so that it also sees the mistakes of runs whose outcomes a test has taken apart.
pub fn take_mistake() -> Option<Mistake> {
    MISTAKE.take()
}

impl<T> fmt::Display for Stopped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.limit.fmt(f)
    }
}

impl<T> fmt::Debug for Stopped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stopped").field("limit", &self.limit).finish_non_exhaustive()
    }
}

// What a run found may borrow its program, so `?` keeps the limit alone.
macro_rules! keep_the_limit {
    ($($error:ty),*) => {$(
        impl<T> From<Stopped<T>> for $error {
            fn from(stopped: Stopped<T>) -> Self {
                stopped.limit.into()
            }
        }
    )*};
}
keep_the_limit!(Limit, Box<dyn Error>, Box<dyn Error + Send + Sync>);
