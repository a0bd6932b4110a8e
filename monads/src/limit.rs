//! Why a run can stop before it has finished.

use std::fmt;
use std::time::Duration;

use crate::Label;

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
            Limit::Mistake(mistake) => mistake.fmt(f),
        }
    }
}

impl std::error::Error for Limit {}

/// A fault in a semantics or in a transformer, and not in the program that it runs.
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
