//! The released ways to run a program, which forward to the present ones.

#![expect(deprecated, reason = "this module implements the released traits")]

use aam_analyses::compat::{AnalyzesAs, Interprets};
use aam_analyses::search::Graph;
use aam_analyses::{Choice, Concrete, Fresh, Label, Outcome, Runner, Types, ValuesChoice};
use aam_cps::Program;
use aam_primitives::World;

use crate::analyze::Scheme;
use crate::{Numbers, Report, Run};

impl<'p, S, A, D> AnalyzesAs<'p, Scheme, Program> for Runner<'_, S, A, D> {
    type Report = Report<'p, ValuesChoice>;

    fn analyze_as(self, choice: Choice, program: &'p Program) -> Outcome<Self::Report> {
        self.choose(choice).analyze(program)
    }

    fn graph_as(
        self,
        choice: Choice,
        program: &'p Program,
    ) -> Outcome<(Self::Report, Graph<Label>)> {
        self.choose(choice).graph(program)
    }
}

impl<'p, D: Numbers> Interprets<'p, Scheme, Program> for Runner<'_, Concrete, Fresh, D> {
    type World = World;
    type Run = Run;
    type Report = Report<'p, D>;

    fn run(self, program: &'p Program, world: World) -> Outcome<Run> {
        Run::of(program, world, self.numbers(Types))
    }

    fn evaluate(self, program: &'p Program, world: World) -> Outcome<Run> {
        Run::with_value(program, world, self.numbers(Types))
    }

    fn observe(self, program: &'p Program, world: World) -> Report<'p, D> {
        Report::observe(program, world, self)
    }
}
