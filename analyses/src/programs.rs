//! The methods of a [`Runner`] that take a whole program, and give its language's own report.
//!
//! A language's crate implements [`Analyzes`] for `Runner` and `ChoiceRunner`. `P` is the type of its programs. `I`
//! is a type of that crate, which the compiler infers, so that any crate may add its language.
//!
//! As long as a program links one such language, the compiler knows `P` before it has seen the
//! argument, and so a `&Box<P>` coerces. The library must therefore ship no implementation for a second language.

use aam_monads::Label;
use aam_search::Graph;

use crate::{ChoiceRunner, Outcome, Runner};

/// A runner that can analyse the program `P`.
pub trait Analyzes<'p, I, P> {
    /// What an analysis finds.
    type Report;

    /// As [`Runner::analyze`].
    fn analyze(self, program: &'p P) -> Outcome<Self::Report>;

    /// As [`Runner::graph`].
    fn graph(self, program: &'p P) -> Outcome<(Self::Report, Graph<Label>)>;
}

/// For Scheme, `P` is `Program` and `R` is a `Report`.
impl<S, A, D, X> Runner<'_, S, A, D, X> {
    /// Analyses a program.
    pub fn analyze<'p, I, P, R>(self, program: &'p P) -> Outcome<R>
    where
        Self: Analyzes<'p, I, P, Report = R>,
    {
        Analyzes::analyze(self, program)
    }

    /// Analyses a program, and gives its state graph too. A state's label is that of its code.
    pub fn graph<'p, I, P, R>(self, program: &'p P) -> Outcome<(R, Graph<Label>)>
    where
        Self: Analyzes<'p, I, P, Report = R>,
    {
        Analyzes::graph(self, program)
    }
}

impl<X> ChoiceRunner<'_, X> {
    /// As [`Runner::analyze`], with the chosen values too.
    pub fn analyze<'p, I, P, R>(self, program: &'p P) -> Outcome<R>
    where
        Self: Analyzes<'p, I, P, Report = R>,
    {
        Analyzes::analyze(self, program)
    }

    /// As [`Runner::graph`], with the chosen values too.
    pub fn graph<'p, I, P, R>(self, program: &'p P) -> Outcome<(R, Graph<Label>)>
    where
        Self: Analyzes<'p, I, P, Report = R>,
    {
        Analyzes::graph(self, program)
    }
}
