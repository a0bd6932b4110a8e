//! What Scheme's CPS means concretely and abstractly: its value domains, and the [`Report`] and the
//! [`Verdict`] that an analysis gives. It is a client of `aam-analyses`, as any other language is.

mod analyze;
mod compat;
mod domain;
mod explain;
mod interpreter;
mod numbers;
mod report;
mod verdict;

pub use domain::{Abstract, Exact, Val};
pub use interpreter::{Ending, Run, Trial};
pub use numbers::{Constants, Intervals, Numbers, Sign, Signs};
pub use report::{
    CallEdge, CallGraph, CallRow, Cause, Events, Finding, Possible, ProcedureRow, Report,
    VariableRow,
};
pub use verdict::Verdict;
