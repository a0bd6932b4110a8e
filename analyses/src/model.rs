//! The questions that can be asked of a machine's states.

use aam_machine::{Drives, Language, Machine, MachineMonad, MachineSystem, Transformer};
use aam_monads::{Collecting, Semantics, StateId, Stats, Transitions};
use aam_search::{Checked, Explorer, Fairness, Formula, Graph, Matches, Truth};

use crate::settings::Settings;
use crate::solver::Strategy;
use crate::{Outcome, Runner, Stopped};

/// A runner that can make a [`Model`] of the problem `P`. The compiler infers `I`.
#[diagnostic::on_unimplemented(
    message = "this runner cannot make a model of `{P}`",
    note = "a model is of a `SmallStep`, a `TermMachine` or a `Plain`, on a stack that is named by its type"
)]
pub trait Models<'a, P, I> {
    /// The semantics, joined to the runner's stack.
    type System: Viewed;

    /// As [`Runner::model_of`].
    fn model_of(self, problem: P) -> Model<'a, Self::System>;
}

impl<'a, S, A, D, X> Runner<'a, S, A, D, X> {
    /// The states of a machine, to draw, search or check. Nothing is stepped until the model is asked.
    pub fn model_of<P, I>(self, problem: P) -> Model<'a, <Self as Models<'a, P, I>>::System>
    where
        Self: Models<'a, P, I>,
    {
        Models::model_of(self, problem)
    }
}

/// What a [`Model`] is of. A function can take any as `&mut Model<impl Viewed<Control = C>>`.
pub trait Viewed: Transitions {
    /// The monad that its step function runs in.
    type Monad;

    /// That monad, with the cells of the state that is loaded.
    fn monad(&mut self) -> &mut Self::Monad;
}

impl<'p, L, M: Machine, T: Transformer<M>, K: Drives<L>, I> Viewed
    for MachineSystem<'p, L, M, T, K, I>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, I>,
{
    type Monad = MachineMonad<'p, M, T, K>;

    fn monad(&mut self) -> &mut Self::Monad {
        &mut self.machine
    }
}

/// A machine to draw, search or check, from [`Runner::model_of`].
///
/// A closure sees a state as the step function does: the monad `m` with the state's cells, and the
/// control `at`. It may read them, and must change nothing. [`peek`](crate::Effects::peek) reads a
/// variable that may be dead there.
///
/// The runner's limits apply to each question. States are stepped as a question needs them; but if
/// the stack joins, as a shared store does, the answer comes from the graph at the fixed point.
///
/// A stack that ends in `Point` keeps no states. It has a [`graph`](Model::graph), and any other
/// question does not compile:
///
/// ```compile_fail,E0080
/// # use aam_analyses::{Point, terms::*};
/// # struct Halt;
/// # impl<M: Monad> Semantics<M> for Halt {
/// #     fn step(&mut self, m: &mut M, _: M::Control) { m.end(End::Final) }
/// # }
/// Runner::<Point>::new().model_of(Plain::new(Halt, ())).outcomes();
/// ```
pub struct Model<'a, S: Viewed> {
    pub(crate) explorer: Explorer<'a, S, Strategy<'a>>,
    pub(crate) concrete: bool,
}

impl<'a, S: Viewed> Model<'a, S> {
    pub(crate) fn new(system: S, settings: Settings<'a>) -> Self {
        let Settings { strategy, widening, budget, .. } = settings;
        let collecting = Collecting::new(system, widening, budget);
        let always_solves = strategy.certifies && !S::ONE_PATH;
        let explorer = Explorer::new(collecting, strategy, always_solves);
        Model { explorer, concrete: false }
    }

    /// Puts one question within the runner's limits, and gives the work that it took too.
    pub(crate) fn ask<R>(
        &mut self,
        question: impl FnOnce(&mut Explorer<'a, S, Strategy<'a>>) -> R,
    ) -> (R, Stats) {
        self.explorer.solver.prefer_waking();
        self.within_limits(question)
    }

    pub(crate) fn within_limits<R>(
        &mut self,
        work: impl FnOnce(&mut Explorer<'a, S, Strategy<'a>>) -> R,
    ) -> (R, Stats) {
        self.explorer.collecting.budget.start();
        let answer = work(&mut self.explorer);
        (answer, self.explorer.collecting.budget.stop())
    }

    /// The state graph, in which each state keeps what `label` makes of it. On `Point` it is a line,
    /// with a state for each step of the run.
    pub fn graph<T>(
        mut self,
        mut label: impl FnMut(&mut S::Monad, &S::Control) -> T,
    ) -> Outcome<Graph<T>> {
        let ((graph, limit), _) =
            self.ask(|explorer| explorer.graph(|system, at| label(system.monad(), at)));
        Stopped::unless(limit, graph)
    }

    /// Every state at which a run can end, whether final or stuck.
    pub fn outcomes(&mut self) -> Outcome<Matches> {
        let ((matches, limit), _) =
            self.ask(|explorer| explorer.search(usize::MAX, |_, at| at.ends.any()));
        Stopped::unless(limit, matches)
    }

    /// Every state that may satisfy a predicate, which gives a `bool` or a [`Truth`].
    pub fn search<T: Into<Truth>>(
        &mut self,
        predicate: impl FnMut(&mut S::Monad, &S::Control) -> T,
    ) -> Outcome<Matches> {
        self.nearest(usize::MAX, predicate)
    }

    /// Like [`search`](Model::search), but done as soon as it has found `most` states. So it can
    /// finish on a machine that has infinitely many.
    pub fn nearest<T: Into<Truth>>(
        &mut self,
        most: usize,
        mut predicate: impl FnMut(&mut S::Monad, &S::Control) -> T,
    ) -> Outcome<Matches> {
        let ((matches, limit), _) = self.ask(|explorer| {
            explorer.search(most, |explorer, candidate| {
                let (system, at) = explorer.load(candidate.state);
                predicate(system.monad(), at).into().may_be(true)
            })
        });
        Stopped::unless(limit, matches)
    }

    /// Whether a formula holds of every run. `holds` says whether one of its predicates holds of a
    /// state, with a `bool`; or, where an abstract state leaves that open, with a [`Truth`].
    ///
    /// The verdict is [`Holds`](Checked::Holds) or [`MayFail`](Checked::MayFail), unless the model
    /// is [`concrete`](Model::concrete). The limit on states counts each once for every state of
    /// the formula's automaton that it is met in.
    ///
    /// ```
    /// # use aam_analyses::{Id, NondetT, search::*, terms::*};
    /// /// Counts to 2, and then may stay or start again.
    /// struct Counter;
    /// impl<M: MonadPlus<Control = u8>> Semantics<M> for Counter {
    ///     fn step(&mut self, m: &mut M, n: u8) {
    ///         if n < 2 { m.goto(n + 1) } else { m.msum([2, 0], M::goto) }
    ///     }
    /// }
    ///
    /// let mut model = Runner::<NondetT<Id>>::new().model_of(Plain::new(Counter, 0)).concrete();
    /// let mut check = |text| {
    ///     let formula = Formula::parse(text, |n| n.parse::<u8>().map_err(|e| e.to_string()));
    ///     model.check(&formula.unwrap(), Fairness::None, |_, at, n| at == n).unwrap()
    /// };
    /// assert_eq!(check("G F 2"), Checked::Holds);
    ///
    /// let Checked::Fails(lasso) = check("G F 0") else { panic!() };
    /// let run: Vec<u8> = lasso.states().map(|state| *model.view(state).1).collect();
    /// assert_eq!(run, [0, 1, 2, 2]);
    /// ```
    pub fn check<P, T: Into<Truth>>(
        &mut self,
        formula: &Formula<P>,
        fairness: Fairness,
        mut holds: impl FnMut(&mut S::Monad, &S::Control, &P) -> T,
    ) -> Result<Checked, Stopped<Stats>> {
        let concrete = self.concrete;
        let holds = |system: &mut S, at: &_, p: &_| holds(system.monad(), at, p).into();
        let (verdict, stats) =
            self.ask(|explorer| explorer.check(formula, fairness, concrete, holds));
        Stopped::unless(verdict.as_ref().err().copied(), stats)?;
        Ok(verdict.expect("it was not stopped"))
    }

    /// Looks at a state that an answer of this model names.
    pub fn view(&mut self, state: StateId) -> (&mut S::Monad, &S::Control) {
        let (system, at) = self.explorer.load(state);
        (system.monad(), at)
    }
}
