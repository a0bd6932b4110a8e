//! The one way to run a semantics.

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::time::Duration;

use aam_machine::Aam;
use aam_monads::{Solver, Stats, Widening};

use crate::settings::Settings;
use crate::solver::Chosen;
use crate::{Concrete, Engine, Fresh, Types, Widened, ZeroCfa};

/// Runs a semantics in the stack `S`, with the policy `A` and the numbers `D`. `X` is for the
/// transformers that it has been given [as values](Runner::with).
///
/// There are four ways to run. Each gives an [`Outcome`](crate::Outcome). By default there is no limit
/// on time or states.
///
/// | for | a result | its states |
/// |---|---|---|
/// | a [`Problem`](crate::Problem): your semantics, and where it starts | [`fixpoint`](Runner::fixpoint) | [`model_of`](Runner::model_of) |
/// | a program whose language has reports, such as Scheme | [`analyze`](Runner::analyze) | [`graph`](Runner::graph) |
///
/// ```
/// # use aam_analyses::prelude::*;
/// let runner = Runner::<GcT<PerPath>>::new().policy(KCfa(2)).max_states(1000);
/// ```
pub struct Runner<'a, S = Widened, A = ZeroCfa, D = Types, X = ()> {
    pub(crate) settings: Settings<'a>,
    pub(crate) policy: A,
    numbers: D,
    pub(crate) transformers: X,
    stack: PhantomData<S>,
}

/// The runner of an interpreter.
pub type Interpreter<'a> = Runner<'a, Concrete, Fresh, Types>;

impl<S, A: Default, D: Default> Runner<'_, S, A, D> {
    /// A runner with the default value of its policy and its numbers.
    pub fn new() -> Self {
        Runner::of(Settings::default(), A::default(), D::default(), ())
    }
}

impl<S, A: Default, D: Default> Default for Runner<'_, S, A, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, S, A, D, X> Runner<'a, S, A, D, X> {
    pub(crate) fn of(settings: Settings<'a>, policy: A, numbers: D, transformers: X) -> Self {
        Runner { settings, policy, numbers, transformers, stack: PhantomData }
    }

    /// Takes another stack.
    pub fn stack<T>(self) -> Runner<'a, T, A, D, X> {
        Runner::of(self.settings, self.policy, self.numbers, self.transformers)
    }

    /// Takes another allocation policy.
    pub fn policy<B: Aam>(self, policy: B) -> Runner<'a, S, B, D, X> {
        Runner::of(self.settings, policy, self.numbers, self.transformers)
    }

    /// Takes another abstraction of numbers, for a language that [has reports](Runner::analyze).
    pub fn numbers<E>(self, numbers: E) -> Runner<'a, S, A, E, X> {
        Runner::of(self.settings, self.policy, numbers, self.transformers)
    }

    /// The abstraction of numbers that it has.
    pub fn domain(&self) -> &D {
        &self.numbers
    }

    /// Puts a [`Transformer`](crate::Transformer) outside the stack and those that it has been given
    /// before. Lend it as `&mut` to read it after the run.
    pub fn with<T>(self, transformer: T) -> Runner<'a, S, A, D, (T, X)> {
        Runner::of(self.settings, self.policy, self.numbers, (transformer, self.transformers))
    }

    /// Takes another of the library's solvers.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.strategy.solver = Chosen::Engine(engine);
        self
    }

    /// Takes a solver of your own.
    pub fn solver(mut self, solver: impl Solver + 'a) -> Self {
        self.settings.strategy.solver = Chosen::Own(Box::new(solver));
        self
    }

    /// [Certifies](crate::solver::certify) the fixed point before anybody sees it. If it is none, the
    /// run is stopped with [`Mistake::Unstable`](crate::Mistake::Unstable).
    ///
    /// A concrete run has no fixed point, and this does nothing to it.
    pub fn certify(mut self) -> Self {
        self.settings.strategy.certifies = true;
        self
    }

    /// Takes another policy for widening.
    pub fn widening(mut self, widening: Widening) -> Self {
        self.settings.widening = widening;
        self
    }

    /// Narrows for at most so many rounds: where a machine's store for each point has been widened, the
    /// run goes over its fixed point again, to win back precision.
    ///
    /// The default is 0; or 4, if a transformer [asks for it](crate::hook::Setup::narrow). What is
    /// logged as steps are taken gains only if the log is emptied on each
    /// [`restart`](crate::Semantics::restart).
    pub fn narrowing(mut self, rounds: u8) -> Self {
        self.settings.strategy.narrowing = Some(rounds);
        self
    }

    /// Stops after so much time.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.budget.time = Some(timeout);
        self
    }

    /// Stops when there are more states than this.
    pub fn max_states(mut self, states: usize) -> Self {
        self.settings.budget.states = states;
        self
    }

    /// Stops after so many steps.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.settings.budget.steps = steps;
        self
    }

    /// Stops a concrete run whose live data takes more bytes than this.
    pub fn max_heap(mut self, bytes: usize) -> Self {
        self.settings.budget.heap = bytes;
        self
    }

    /// Calls the hook about twenty times a second. `Break` stops the run.
    pub fn on_progress(mut self, hook: impl FnMut(Stats) -> ControlFlow<()> + 'a) -> Self {
        self.settings.budget.progress = Some(Box::new(hook));
        self
    }

    /// Never frees the states. Millions of them take seconds to free, which a process that is
    /// about to exit need not wait for.
    pub fn leak_states(mut self) -> Self {
        self.settings.leaks_states = true;
        self
    }
}
