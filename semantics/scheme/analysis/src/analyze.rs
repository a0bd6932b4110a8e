//! What [`Runner::analyze`] and its kin mean for a CPS program.

use aam_analyses::search::Graph;
use aam_analyses::{
    Analyzes, AnalyzesAs, Choice, Explored, Explores, ExploresGraph, Label, Limit, Outcome, Runner,
    Stopped, Types, ValuesChoice, Widened, ZeroCfa,
};
use aam_cps::{Cps, Program};

use crate::{Abstract, Events, Numbers, Report, Val};

/// Tells the compiler that a runner is given a CPS program. `I` is as for [`Explores`].
pub struct Scheme<I = ()>(I);

/// The semantics of a program in the abstract domain whose numbers are `D`.
type Analysis<'p, D> = Cps<'p, Abstract<'p, D>, Events<Val<<D as Numbers>::Num>>>;

/// Lets `explore` run the semantics, and makes a report of what has happened.
fn report<'p, D: Numbers, T>(
    program: &'p Program,
    numbers: D,
    explore: impl FnOnce(&mut Analysis<'p, D>) -> Outcome<(Explored, T)>,
) -> Outcome<(Report<'p, D>, T)> {
    let mut cps = Cps::new(program, Abstract::new(program, numbers), Events::new(program));
    let (limit, (explored, more)) = Stopped::split(explore(&mut cps));
    // What stands for unseen code is sound only if what one state writes, all others can read.
    let is_unsound = program.is_open() && explored.addresses.is_none();
    let limit = limit.or(is_unsound.then_some(Limit::GaveUp));
    Stopped::unless(limit, (Report::new(cps.delta, cps.log, explored), more))
}

fn analyze<'p, D: Numbers, I>(
    on: impl Explores<Analysis<'p, D>, I>,
    numbers: D,
    program: &'p Program,
) -> Outcome<Report<'p, D>> {
    let outcome = report(program, numbers, |cps| {
        Stopped::map(on.explore(cps, program.scopes(), program.entry()), |explored| (explored, ()))
    });
    Stopped::map(outcome, |(report, ())| report)
}

fn graph<'p, D: Numbers, I>(
    on: impl ExploresGraph<Analysis<'p, D>, I>,
    numbers: D,
    program: &'p Program,
) -> Outcome<(Report<'p, D>, Graph<Label>)> {
    report(program, numbers, |cps| on.explore_graph(cps, program.scopes(), program.entry()))
}

impl<'p, S, A, D: Numbers, X, I> Analyzes<'p, Scheme<I>, Program> for Runner<'_, S, A, D, X>
where
    Self: Explores<Analysis<'p, D>, (I, ())> + ExploresGraph<Analysis<'p, D>, (I, ())>,
{
    type Report = Report<'p, D>;

    fn analyze(self, program: &'p Program) -> Outcome<Self::Report> {
        let numbers = self.domain().clone();
        analyze(self, numbers, program)
    }

    fn graph(self, program: &'p Program) -> Outcome<(Self::Report, Graph<Label>)> {
        let numbers = self.domain().clone();
        graph(self, numbers, program)
    }
}

impl<'p, S, A, D> AnalyzesAs<'p, Scheme, Program> for Runner<'_, S, A, D> {
    type Report = Report<'p, ValuesChoice>;

    fn analyze_as(self, choice: Choice, program: &'p Program) -> Outcome<Self::Report> {
        analyze_as(plain(self), choice, program)
    }

    fn graph_as(
        self,
        choice: Choice,
        program: &'p Program,
    ) -> Outcome<(Self::Report, Graph<Label>)> {
        graph_as(plain(self), choice, program)
    }
}

fn plain<S, A, D>(runner: Runner<S, A, D>) -> Runner {
    runner.stack::<Widened>().policy(ZeroCfa).numbers(Types)
}

// These two are not generic, so that their machines are compiled once, here.

/// The default analysis has a machine of its own, in which nothing is left to decide at run time.
fn analyze_as<'p>(
    runner: Runner,
    choice: Choice,
    program: &'p Program,
) -> Outcome<Report<'p, ValuesChoice>> {
    if choice != Choice::default() {
        return analyze(runner.choose(choice), choice.values, program);
    }
    Stopped::map(runner.analyze(program), |report| {
        report.map_numbers(choice.values, |()| <_>::default())
    })
}

fn graph_as<'p>(
    runner: Runner,
    choice: Choice,
    program: &'p Program,
) -> Outcome<(Report<'p, ValuesChoice>, Graph<Label>)> {
    graph(runner.choose(choice), choice.values, program)
}
