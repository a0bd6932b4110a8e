//! Why a run can stop before it has finished.

use std::fmt;
use std::time::Duration;

use crate::{Addr, Label, StateId};

/// Why a run stopped short of its fixed point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// It took longer than this.
    Time(Duration),
    /// It reached more states than this.
    States(usize),
    /// It took more steps than this.
    Steps(u64),
    /// The program's live data took more bytes than this.
    Heap(usize),
    /// The process held more bytes of memory than this.
    Memory(usize),
    /// The progress hook asked it to stop.
    Interrupted,
    /// A step had several successors, on a stack that ends in `Point`.
    Forked,
    /// The semantics met something that it cannot go on from.
    GaveUp,
    /// A transformer stopped it, for this reason.
    Transformer(&'static str),
    /// The run needs a solver that wakes the readers of what has grown, and was given another.
    NeedsWaking,
    /// A concrete run of a recursive evaluator has ended with no value and no exit.
    DeadEnd(DeadEnd),
    /// The author of the semantics has broken a rule, so that the answer could be wrong.
    Mistake(Mistake),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Time(time) => write!(f, "stopped at the limit of {} s", time.as_secs_f64()),
            Limit::States(states) => write!(f, "stopped at the limit of {states} states"),
            Limit::Steps(steps) => write!(f, "stopped at the limit of {steps} steps"),
            Limit::Heap(bytes) => write!(f, "stopped at the heap limit of {} MiB", bytes >> 20),
            Limit::Memory(bytes) => write!(f, "stopped at the memory limit of {} MiB", bytes >> 20),
            Limit::Interrupted => f.write_str("interrupted"),
            Limit::Forked => {
                f.write_str("a step has several successors, which `Point` cannot hold")
            }
            Limit::GaveUp => f.write_str("the semantics cannot go on"),
            Limit::Transformer(reason) => f.write_str(reason),
            Limit::NeedsWaking => f.write_str(
                "this run needs a solver that steps a state again whenever what it has read grows",
            ),
            Limit::DeadEnd(dead_end) => dead_end.fmt(f),
            Limit::Mistake(mistake) => mistake.fmt(f),
        }
    }
}

impl std::error::Error for Limit {}

/// A place at which a path of a recursive evaluator has no value, and yet takes no exit and is not stuck.
///
/// Most often a variable or a cell is read before it has been given a value, and the semantics has no
/// case for that. No path goes on from there, so the slip hides all the code that follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeadEnd {
    /// The site that reads an empty cell; or else the code of the path's last step.
    pub code: Named,
    /// The variable that has no value, if that is the cause.
    pub variable: Option<Named>,
}

impl DeadEnd {
    /// A path that has ended at this code.
    pub fn new(code: Named, variable: Option<Named>) -> Self {
        DeadEnd { code, variable }
    }
}

impl fmt::Display for DeadEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no path goes on from the code {}", self.code)?;
        match self.variable {
            Some(variable) => write!(f, ": the variable {variable} has no value"),
            None => f.write_str(": it has no value, takes no exit and is not stuck"),
        }
    }
}

/// A fault in a semantics, a transformer or a solver, and not in the program that it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mistake {
    /// Code needs a variable that is not in its environment.
    OutOfScope {
        /// The variable.
        variable: Named,
        /// The code.
        code: Named,
    },
    /// Code uses something that garbage collection has dropped.
    Collected {
        /// The variable, the code of the closure, or the site that reads the heap.
        what: Named,
        /// The code.
        code: Named,
    },
    /// A transformer sweeps the store, and has not announced that in its `setup`.
    UnannouncedSweep,
    /// Certifying has found that the result is no fixed point: one more step adds to it.
    #[non_exhaustive]
    Unstable {
        /// The state whose step adds something.
        state: StateId,
        /// Its code.
        code: Option<Named>,
        /// What would still grow.
        growth: Growth,
    },
}

impl Mistake {
    /// The step of this state, at this code, would still add to the result.
    pub fn unstable(state: StateId, code: Option<Named>, growth: Growth) -> Self {
        Mistake::Unstable { state, code, growth }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Mistake::OutOfScope { variable, code } => write!(
                f,
                "the variable {variable} is not in scope in the code {code}: code must mention each \
                 variable that it uses and all code that it goes to, and `peek` asks for a variable \
                 that may be dead"
            ),
            Mistake::Collected { what, code } => write!(
                f,
                "the code {code} uses {what} after garbage collection has dropped it: most likely it \
                 was kept only in a cell or a transformer that does not declare its `roots`, or in a \
                 value that `trace` does not list in full, or the code does not mention it"
            ),
            Mistake::UnannouncedSweep => f.write_str(
                "a transformer sweeps the store, but has not called `Setup::will_sweep`",
            ),
            Mistake::Unstable { state, code, growth } => {
                write!(f, "the result is no fixed point: a step of state {}", state.0)?;
                if let Some(code) = code {
                    write!(f, ", at the code {code},")?;
                }
                write!(f, " would still add {growth}")
            }
        }
    }
}

/// What a step adds to a result that is not yet a fixed point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// More at an address of a store, with the variable or the site that it was allocated for.
    Address(Addr, Option<Named>),
    /// A new state, with its code.
    State(Option<Named>),
    /// A result or an exit of the body that the state is.
    Summary,
    /// More in a cell that is no store.
    Cell,
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Growth::Address(addr, Some(origin)) => {
                write!(f, "to address {}, which is that of {origin}", addr.0)
            }
            Growth::Address(addr, None) => write!(f, "to address {}", addr.0),
            Growth::State(Some(code)) => write!(f, "a state at the code {code}"),
            Growth::State(None) => f.write_str("a state"),
            Growth::Summary => f.write_str("to the ways in which that body can end"),
            Growth::Cell => f.write_str("to a cell of the stack or of a transformer"),
        }
    }
}

/// A label, with the name that the program's `Scopes` have for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Named {
    /// The label.
    pub label: Label,
    /// Its name, if it was given one.
    pub name: Option<&'static str>,
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => write!(f, "`{name}` ({:?})", self.label),
            None => write!(f, "{:?}", self.label),
        }
    }
}
