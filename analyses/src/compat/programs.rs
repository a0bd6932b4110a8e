//! The ways to run a whole program that Scheme has had.

use aam_monads::Label;
use aam_search::Graph;

use crate::{Choice, Outcome, Runner};

/// A runner that can analyse the program `P` as any [`Choice`] says.
#[deprecated = "use `Analyzes`, on the runner that `choose` gives"]
pub trait AnalyzesAs<'p, I, P> {
    /// What an analysis finds.
    type Report;

    /// As [`Runner::analyze_as`].
    fn analyze_as(self, choice: Choice, program: &'p P) -> Outcome<Self::Report>;

    /// As [`Runner::graph_as`].
    fn graph_as(self, choice: Choice, program: &'p P) -> Outcome<(Self::Report, Graph<Label>)>;
}

/// A runner that can run the program `P` concretely.
#[deprecated = "use Scheme's `Run::of`, `Run::with_value` or `Report::observe`"]
pub trait Interprets<'p, I, P> {
    /// What the program reads and writes.
    type World;
    /// How a run has ended.
    type Run;
    /// What a run is seen to do, in the form of an analysis's report.
    type Report;

    /// As [`Runner::run`].
    fn run(self, program: &'p P, world: Self::World) -> Outcome<Self::Run>;

    /// As [`Runner::evaluate`].
    fn evaluate(self, program: &'p P, world: Self::World) -> Outcome<Self::Run>;

    /// As [`Runner::observe`].
    fn observe(self, program: &'p P, world: Self::World) -> Self::Report;
}

#[doc(hidden)]
impl<S, A, D, X> Runner<'_, S, A, D, X> {
    /// Analyses a program as `choice` says, whatever the runner's own stack, policy and numbers.
    #[deprecated = "use `choose(choice).analyze(..)`"]
    pub fn analyze_as<'p, I, P, R>(self, choice: Choice, program: &'p P) -> Outcome<R>
    where
        Self: AnalyzesAs<'p, I, P, Report = R>,
    {
        AnalyzesAs::analyze_as(self, choice, program)
    }

    /// [`graph`](Runner::graph), as `choice` says.
    #[deprecated = "use `choose(choice).graph(..)`"]
    pub fn graph_as<'p, I, P, R>(self, choice: Choice, program: &'p P) -> Outcome<(R, Graph<Label>)>
    where
        Self: AnalyzesAs<'p, I, P, Report = R>,
    {
        AnalyzesAs::graph_as(self, choice, program)
    }

    /// Runs a program for its effects.
    #[deprecated = "use `Run::of`"]
    pub fn run<'p, I, P, R, W>(self, program: &'p P, world: W) -> Outcome<R>
    where
        Self: Interprets<'p, I, P, Run = R, World = W>,
    {
        Interprets::run(self, program, world)
    }

    /// Runs a program, and gives its value as text too.
    #[deprecated = "use `Run::with_value`"]
    pub fn evaluate<'p, I, P, R, W>(self, program: &'p P, world: W) -> Outcome<R>
    where
        Self: Interprets<'p, I, P, Run = R, World = W>,
    {
        Interprets::evaluate(self, program, world)
    }

    /// Runs a program, and reports what it did until it ended or was stopped. Every finished
    /// analysis with the same numbers must cover that report.
    #[deprecated = "use `Report::observe`"]
    pub fn observe<'p, I, P, R, W>(self, program: &'p P, world: W) -> R
    where
        Self: Interprets<'p, I, P, Report = R, World = W>,
    {
        Interprets::observe(self, program, world)
    }
}
