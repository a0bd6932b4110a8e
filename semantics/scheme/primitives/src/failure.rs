//! How a step of a concrete run can go wrong.

/// The class of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// An argument is of a kind that its parameter does not take.
    Type,
    /// A procedure gets too few or too many arguments.
    Arity,
    /// The operator of a call is no procedure.
    NotProcedure,
    /// A name has no definition.
    Unbound,
    /// A variable is used before its definition has run.
    Uninitialised,
    /// An argument is of the right kind but will not do: an index out of range, a zero divisor,
    /// a closed port.
    Range,
    /// A file cannot be opened, read, written or deleted.
    File,
    /// `read` meets text that is no datum.
    Read,
    /// The program raises an object, and no handler takes it.
    Uncaught,
    /// The program calls `exit`, with this status.
    Exit(u8),
    /// Standard output is closed.
    ClosedPipe,
    /// The run needs more than a stated limit allows.
    Limit,
    /// The program reaches `eval` or `load`.
    Unsupported,
}

impl Fault {
    /// Whether the program's current exception handler gets the failure. Any other ends the run.
    pub fn is_raised(self) -> bool {
        self < Fault::Uncaught
    }
}

/// A failure in a concrete run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its class.
    pub fault: Fault,
    /// What went wrong, with the offending value.
    pub message: String,
    /// The site of an earlier failure that this one passes on.
    pub origin: Option<aam_monads::Label>,
}

impl Failure {
    /// A failure at the site that is running.
    pub fn new(fault: Fault, message: impl Into<String>) -> Box<Failure> {
        Box::new(Failure { fault, message: message.into(), origin: None })
    }
}
