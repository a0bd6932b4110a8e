//! Limits on work: between the steps of a run, and inside one.
//!
//! A run looks at its limits between steps. That cannot stop a step that takes long, so any
//! operation whose cost has no small bound calls [`charge`] as it goes, and [`reserve`] before it
//! allocates much. They answer for every limit in force on this thread: the timeout of the run, and
//! any [`Limits`] around it. Where there is none, they always succeed.
//!
//! ```
//! use std::time::Duration;
//! use aam_analyses::Limit;
//! use aam_analyses::budget::{self, Limits};
//!
//! /// A primitive that can take very long.
//! fn fibonacci(n: u32) -> Result<u64, Limit> {
//!     budget::charge(1)?;
//!     if n < 2 { Ok(n.into()) } else { Ok(fibonacci(n - 1)? + fibonacci(n - 2)?) }
//! }
//!
//! let time = Duration::from_millis(10);
//! assert_eq!(Limits::new().timeout(time).enforce(|| fibonacci(90)), Err(Limit::Time(time)));
//! assert_eq!(fibonacci(10), Ok(55));
//! ```
//!
//! # After a refusal
//!
//! A refusal stands until the run ends; or, outside a run, until [`Limits::enforce`] returns. Every
//! later charge is refused too, and the run ends as stopped, even if that step was its last. So an
//! operation that is refused only has to return soon, and its step may end without a successor. It must
//! not turn the refusal into an error that the program under analysis can catch.
//!
//! An operation that cannot stop half way, such as a call of another library, may charge for its work
//! and ignore the answer. The run then stops at the next charge that is heeded, or after this step.

mod limits;
mod meter;
pub(crate) mod run;
#[cfg(test)]
mod tests;

pub use limits::Limits;
pub use meter::{charge, reserve};
