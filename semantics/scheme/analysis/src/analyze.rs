//! What [`Runner::analyze`] and [`Runner::graph`] mean for a CPS program.

use aam_analyses::search::Graph;
use aam_analyses::{
    Analyzes, Choice, ChoiceRunner, Drawn, Fixpoint, Label, Limit, Outcome, Runner, SmallStep,
    Solves, Stopped, ValuesChoice,
};
use aam_cps::{Cps, Program};

use crate::{Abstract, Events, Numbers, Report, Val};

/// Tells the compiler that a runner is given a CPS program. `I` is as for [`Solves`].
pub struct Scheme<I = ()>(I);

/// The semantics of a program in the abstract domain whose numbers are `D`.
type Analysis<'p, D> = Cps<'p, Abstract<'p, D>, Events<Val<<D as Numbers>::Num>>>;

fn problem<D: Numbers>(program: &Program, numbers: D) -> SmallStep<'_, Analysis<'_, D>> {
    let cps = Cps::new(program, Abstract::new(program, numbers), Events::new(program));
    SmallStep::new(cps, program.scopes(), program.entry())
}

/// Makes a report of what has happened in a run.
fn report<'p, D: Numbers>(
    program: &Program,
    limit: Option<Limit>,
    fixpoint: Fixpoint<Analysis<'p, D>>,
) -> Outcome<Report<'p, D>> {
    let explored = fixpoint.explored();
    let cps = fixpoint.into_language();
    // What stands for unseen code is sound only if what one state writes, all others can read.
    let is_unsound = program.is_open() && explored.addresses.is_none();
    let limit = limit.or(is_unsound.then_some(Limit::GaveUp));
    Stopped::unless(limit, Report::new(cps.delta, cps.log, explored))
}

fn analyze<'p, D: Numbers, I>(
    runner: impl Solves<SmallStep<'p, Analysis<'p, D>>, I>,
    numbers: D,
    program: &'p Program,
) -> Outcome<Report<'p, D>> {
    let (limit, fixpoint) = Stopped::split(runner.fixpoint(problem(program, numbers)));
    report(program, limit, fixpoint)
}

fn graph<'p, D: Numbers, I>(
    runner: impl Solves<Drawn<'p, Analysis<'p, D>>, I>,
    numbers: D,
    program: &'p Program,
) -> Outcome<(Report<'p, D>, Graph<Label>)> {
    let outcome = runner.fixpoint(problem(program, numbers).drawn());
    let (limit, (fixpoint, graph)) = Stopped::split(outcome);
    Stopped::map(report(program, limit, fixpoint), |report| (report, graph))
}

impl<'p, S, A, D: Numbers, X, I> Analyzes<'p, Scheme<I>, Program> for Runner<'_, S, A, D, X>
where
    Self: Solves<SmallStep<'p, Analysis<'p, D>>, (I, ())>
        + Solves<Drawn<'p, Analysis<'p, D>>, (I, ())>,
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

/// This is not generic, so that its machines are compiled once, here.
impl<'p> Analyzes<'p, Scheme, Program> for ChoiceRunner<'_> {
    type Report = Report<'p, ValuesChoice>;

    /// The default analysis has a machine of its own, in which nothing is left to decide at run time.
    #[inline(never)]
    fn analyze(self, program: &'p Program) -> Outcome<Self::Report> {
        let (runner, choice) = self.into_parts();
        if choice != Choice::default() {
            return analyze(runner.choose(choice), choice.values, program);
        }
        Stopped::map(runner.analyze(program), |report| {
            report.map_numbers(choice.values, |()| <_>::default())
        })
    }

    #[inline(never)]
    fn graph(self, program: &'p Program) -> Outcome<(Self::Report, Graph<Label>)> {
        let (runner, choice) = self.into_parts();
        graph(runner.choose(choice), choice.values, program)
    }
}
