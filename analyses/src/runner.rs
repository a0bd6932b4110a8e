//! The one way to run a semantics.

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::time::Duration;

use aam_monads::{Budget, Engine, Label, Limit, Semantics, Space, Stats, System};
use aam_semantics::{Aam, Cps, Language, Program, Scopes};

use crate::domain::{Abstract, Val};
use crate::env::Environment;
use crate::machine::{Cells, Found, Joined, Machine};
use crate::report::Events;
use crate::transformer::Switches;
use crate::{MachineStack, Numbers, Outcome, Report, Stopped, Types, Widened, ZeroCfa};

/// Runs a semantics in the stack `S`, with the policy `A` and the numbers `D`.
///
/// Each method that runs gives an [`Outcome`]. By default there is no limit on time or states.
///
/// | for | a result | its states |
/// |---|---|---|
/// | a CPS program | [`analyze`](Runner::analyze) | [`graph`](Runner::graph) |
/// | any [`Language`] | [`explore`](Runner::explore) | [`machine`](Runner::machine) |
/// | a stack of your own cells | [`solve`](Runner::solve) | [`model`](Runner::model) |
///
/// ```
/// # use aam_analyses::*;
/// # use aam_semantics::Program;
/// let program = Program::build(|b| b.halt(b.prim("-", [b.int(1)])));
/// let runner = Runner::<GcT<PerPath>>::new().policy(KCfa(2)).numbers(Signs).max_states(1000);
/// assert_eq!(runner.analyze(&program)?.result()[0].to_string(), "number (negative)");
/// # Ok::<(), aam_monads::Limit>(())
/// ```
pub struct Runner<'a, S = Widened, A = ZeroCfa, D = Types> {
    pub(crate) settings: Settings<'a>,
    pub(crate) policy: A,
    pub(crate) numbers: D,
    stack: PhantomData<S>,
}

type Hook<'a> = Box<dyn FnMut(Stats) -> ControlFlow<()> + 'a>;

#[derive(Default)]
pub(crate) struct Settings<'a> {
    pub engine: Engine,
    timeout: Option<Duration>,
    max_states: Option<usize>,
    max_steps: Option<u64>,
    max_heap: Option<usize>,
    progress: Option<Hook<'a>>,
    pub leak: bool,
    pub switches: Switches,
}

/// The heap limit of a concrete run, unless [`Runner::max_heap`] sets another: 1 GiB.
pub const DEFAULT_MAX_HEAP: usize = 1 << 30;

impl<S, A: Default, D: Default> Runner<'_, S, A, D> {
    /// A runner with the default value of its policy and its numbers.
    pub fn new() -> Self {
        Runner::of(Settings::default(), A::default(), D::default())
    }
}

impl<S, A: Default, D: Default> Default for Runner<'_, S, A, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, S, A, D> Runner<'a, S, A, D> {
    pub(crate) fn of(settings: Settings<'a>, policy: A, numbers: D) -> Self {
        Runner { settings, policy, numbers, stack: PhantomData }
    }

    /// Takes another allocation policy.
    pub fn policy<B: Aam>(self, policy: B) -> Runner<'a, S, B, D> {
        Runner::of(self.settings, policy, self.numbers)
    }

    /// Takes another abstraction of numbers.
    pub fn numbers<E: Numbers>(self, numbers: E) -> Runner<'a, S, A, E> {
        Runner::of(self.settings, self.policy, numbers)
    }

    /// Takes another engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Stops after so much time.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Stops when there are more states than this.
    pub fn max_states(mut self, states: usize) -> Self {
        self.settings.max_states = Some(states);
        self
    }

    /// Stops after so many steps.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.settings.max_steps = Some(steps);
        self
    }

    /// Stops a concrete run whose live data takes more bytes than this.
    pub fn max_heap(mut self, bytes: usize) -> Self {
        self.settings.max_heap = Some(bytes);
        self
    }

    /// Calls the hook about twenty times a second. `Break` stops the run.
    pub fn on_progress(mut self, hook: impl FnMut(Stats) -> ControlFlow<()> + 'a) -> Self {
        self.settings.progress = Some(Box::new(hook));
        self
    }

    /// Never frees the states. Millions of them take seconds to free, which a process that is
    /// about to exit need not wait for.
    pub fn leak_states(mut self) -> Self {
        self.settings.leak = true;
        self
    }
}

impl Settings<'_> {
    /// The limits, with the clock started.
    pub fn budget(&mut self) -> Budget<'_> {
        let mut budget = Budget::default();
        budget.time = self.timeout;
        budget.states = self.max_states.unwrap_or(usize::MAX);
        budget.steps = self.max_steps.unwrap_or(u64::MAX);
        budget.progress = self.progress.as_mut().map(|hook| &mut **hook as _);
        budget
    }

    pub fn solve<T: System>(
        &mut self,
        system: &mut T,
        space: &mut Space<T>,
    ) -> (Stats, Option<Limit>) {
        let (engine, mut budget) = (self.engine, self.budget());
        let limit = engine.solve(system, space, &mut budget).err();
        (budget.spent(), limit)
    }

    pub fn join<'a, 'p, L, S: MachineStack, C: Cells, I>(
        &self,
        language: &'a mut L,
        scopes: &'p Scopes,
        entry: Label,
        policy: impl Aam,
    ) -> Joined<'a, 'p, L, S, C, I>
    where
        L: Language<Val = C::Val> + Semantics<Machine<'p, S, C>, I>,
    {
        let machine = Machine::new(scopes, policy, self.switches);
        Joined::new(language, machine, entry, self.max_heap.unwrap_or(DEFAULT_MAX_HEAP))
    }
}

impl<S: MachineStack, A: Aam<Env: Environment>, D> Runner<'_, S, A, D> {
    /// Runs the machine of any language from the code `entry`, with an empty environment.
    pub fn explore<'p, L, I, J>(
        mut self,
        language: &mut L,
        scopes: &'p Scopes,
        entry: Label,
    ) -> Outcome<Explored>
    where
        Found<S::Cells, A::Env, L::Val, I>: Cells<Val = L::Val>,
        L: Language
            + Semantics<Machine<'p, S, Found<S::Cells, A::Env, <L as Language>::Val, I>>, J>,
    {
        let mut system = self.settings.join(language, scopes, entry, self.policy);
        let mut space = Space::default();
        let (stats, limit) = self.settings.solve(&mut system, &mut space);
        let addresses = if limit.is_none() { system.finish(&space) } else { None };
        if self.settings.leak {
            std::mem::forget((system, space));
        }
        Stopped::unless(limit, Explored { stats, addresses })
    }

    /// Analyses a CPS program.
    pub fn analyze<'p, I>(self, program: &'p Program) -> Outcome<Report<'p, D>>
    where
        D: Numbers,
        Found<S::Cells, A::Env, Val<D::Num>, I>: Cells<Val = Val<D::Num>>,
    {
        let domain = Abstract::new(program, self.numbers.clone());
        let mut cps = Cps::new(program, domain, Events::new(program));
        let outcome = self.explore::<_, I, ()>(&mut cps, program.scopes(), program.entry());
        Stopped::map(outcome, |explored| Report::new(cps.delta, cps.log, explored))
    }
}

/// What a run has covered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// The work that it took.
    pub stats: Stats,
    /// How many addresses of a shared store hold something at the fixed point.
    pub addresses: Option<usize>,
}
