//! A semantics on a stack that has only its author's cells.

use std::hash::Hash;
use std::marker::PhantomData;

use aam_monads::place::Top;
use aam_monads::{Monad, MonadStep, Running, Semantics, Stack, Stats, Transitions};
use aam_search::Explorer;

use crate::model::{Model, Models, Viewed};
use crate::{Outcome, Runner, Stopped};

/// A step function for a stack that has only the cells that its author names, and the control at which
/// it starts. The cells start as their defaults.
///
/// Give it to [`Runner::model_of`]. The runner's policy and numbers play no part.
#[derive(Debug)]
pub struct Plain<L, C> {
    semantics: L,
    start: C,
}

impl<L, C> Plain<L, C> {
    /// The semantics may be given, or lent as `&mut`.
    pub fn new(semantics: L, start: C) -> Self {
        Plain { semantics, start }
    }
}

/// What a run on a plain stack has left.
#[non_exhaustive]
pub struct Solved<H: MonadStep, C> {
    /// The work that it took.
    pub stats: Stats,
    /// The stack, to [`get`](aam_monads::MonadState::get) cells from. A cell over `Point` has its
    /// last value, and one under `NondetT` has its fixed point. Any other has a value for each
    /// state, which a [`Model`] shows.
    pub cells: Running<H, C>,
}

impl<'a, S: Stack<Top: Top>, A, D, L, C: Clone + Eq + Hash, I> Models<'a, Plain<L, C>, I>
    for Runner<'a, S, A, D>
where
    L: Semantics<Running<S::Layers, C>, I>,
{
    type System = PlainSystem<L, S, C, I>;

    fn model_of(self, problem: Plain<L, C>) -> Model<'a, Self::System> {
        let system = PlainSystem { problem, running: Running::default(), indices: PhantomData };
        Model::new(system, self.settings)
    }
}

pub struct PlainSystem<L, S: Stack, C, I> {
    problem: Plain<L, C>,
    pub(crate) running: Running<S::Layers, C>,
    indices: PhantomData<I>,
}

impl<L, S: Stack<Top: Top>, C: Clone + Eq + Hash, I> Transitions for PlainSystem<L, S, C, I>
where
    L: Semantics<Running<S::Layers, C>, I>,
{
    type Control = C;
    type Layers = S::Layers;
    const ONE_PATH: bool = <S::Top as Top>::ONE_PATH;

    #[inline]
    fn running(&mut self) -> &mut Running<S::Layers, C> {
        &mut self.running
    }

    fn inject(&mut self) {
        self.running.goto(self.problem.start.clone());
    }

    #[inline]
    fn step(&mut self, control: &C) {
        self.problem.semantics.step(&mut self.running, control.clone());
    }

    fn needs_waking(&self) -> bool {
        S::Layers::IS_SHARED && self.problem.semantics.needs_waking()
    }

    fn restart(&mut self) {
        self.problem.semantics.restart();
    }
}

impl<L, S: Stack<Top: Top>, C: Clone + Eq + Hash, I> Viewed for PlainSystem<L, S, C, I>
where
    L: Semantics<Running<S::Layers, C>, I>,
{
    type Monad = Running<S::Layers, C>;

    fn monad(&mut self) -> &mut Self::Monad {
        &mut self.running
    }
}

impl<L, S: Stack, C, I> Model<'_, PlainSystem<L, S, C, I>>
where
    PlainSystem<L, S, C, I>: Viewed,
{
    /// Runs to the fixed point, and gives the cells as they are there.
    ///
    /// ```
    /// # use aam_analyses::{Point, StateT, terms::*};
    /// struct Steps;
    /// impl Tag for Steps {
    ///     type Value = u32;
    /// }
    ///
    /// struct Collatz;
    /// impl<M: MonadState<Steps, I, Control = u64, Value = u32>, I> Semantics<M, I> for Collatz {
    ///     fn step(&mut self, m: &mut M, n: u64) {
    ///         if n == 1 {
    ///             return m.end(End::Final);
    ///         }
    ///         let steps = m.get(Steps);
    ///         m.put(Steps, steps + 1);
    ///         m.goto(if n % 2 == 0 { n / 2 } else { 3 * n + 1 });
    ///     }
    /// }
    ///
    /// let model = Runner::<StateT<Steps, Point>>::new().model_of(Plain::new(Collatz, 27));
    /// assert_eq!(model.solve().unwrap().cells.get(Steps), 111);
    /// ```
    pub fn solve(mut self) -> Outcome<Solved<S::Layers, C>> {
        let (solved, stats) = self.within_limits(Explorer::solve);
        let cells = self.explorer.collecting.transitions.running;
        Stopped::unless(solved.err(), Solved { stats, cells })
    }

    /// Declares that the semantics abstracts nothing, so that every path is a real run. Then a
    /// formula can [fail](aam_search::Checked::Fails). It does not compile on a stack that joins.
    pub fn concrete(mut self) -> Self {
        const {
            assert!(
                !S::Layers::JOINS,
                "a stack that joins is not concrete: put each `StateT` above `NondetT`, with no `FlowT`"
            );
        }
        self.concrete = true;
        self
    }
}
