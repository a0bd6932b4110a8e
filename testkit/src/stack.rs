//! The laws of a cell, on a stack of layers and on a whole machine.

use std::fmt::Debug;
use std::marker::PhantomData;

use aam_analyses::layer::{MonadStep, Running, Stack};
use aam_analyses::solver::certify;
use aam_analyses::{Engine, MonadState, Widening};
use aam_monads::{Budget, Collecting, Monad, Transitions};
use proptest::prelude::*;

use crate::computation::{Cell, Computation};
use crate::contract::{self, Access};
use crate::kit::{Counterexample, Kit};
use crate::laws::{self, Place};

/// Far more steps than a generated computation needs.
const STEPS: u64 = 100_000;

/// The laws of the stack `S`, from [`Kit::stack`].
#[derive(Debug)]
pub struct StackLaws<S>(Kit, PhantomData<S>);

impl Kit {
    /// Names the stack whose laws [`StackLaws::cell`] checks.
    ///
    /// To check a layer of your own, put it in a stack by a tag that implements `Cell`.
    pub fn stack<S: Stack>(self) -> StackLaws<S> {
        StackLaws(self, PhantomData)
    }

    /// Checks the laws of [`StackLaws::cell`] on the whole machine that a runner makes: with its
    /// environment, its store and its transformers.
    ///
    /// ```
    /// # use {aam_analyses::prelude::*, aam_testkit::{Kit, Place}};
    /// #[derive(Clone, Copy)]
    /// struct Depth;
    ///
    /// impl Tag for Depth {
    ///     type Value = u8;
    /// }
    ///
    /// let runner = Runner::<GcT<StateT<Depth, PerPoint>>>::new;
    /// Kit::new().machine_cell(runner, Depth, Place::EachPath, 0..4u8).unwrap();
    /// ```
    #[expect(deprecated, reason = "the bound is released")]
    pub fn machine_cell<
        R: aam_analyses::ExploresTerm<Computation<T, V>, I>,
        T: Copy,
        V: Clone + PartialEq + Debug + 'static,
        I,
    >(
        self,
        runner: impl Fn() -> R,
        tag: T,
        place: Place,
        values: impl Strategy<Value = V> + 'static,
    ) -> Result<(), Counterexample> {
        laws::check(self, place, values.boxed(), |term| {
            let mut computation = Computation::new(tag, term);
            runner().explore_term(&mut computation, 0).map_err(|stopped| stopped.to_string())?;
            Ok(computation.outcomes())
        })
    }
}

impl<S: Stack> StackLaws<S> {
    /// Checks the monad, plus and state laws on computations that use one cell, and that its layer
    /// keeps the contract of `MonadStep` for its place. A `bind` takes the cell through a state of
    /// the solver, so the laws fail for a layer that does not bring it through whole.
    ///
    /// Where paths share a cell, the laws hold at the fixed point. They reorder joins, so take
    /// values on which `widen` is `join`.
    pub fn cell<T: Copy, I, V: Clone + PartialEq + Debug + 'static>(
        self,
        tag: T,
        place: Place,
        values: impl Strategy<Value = V> + 'static,
    ) -> Result<(), Counterexample>
    where
        Running<S::Layers, V>: MonadState<T, I, Value = V>,
    {
        let cell =
            Access::<S::Layers, V> { get: &|m| m.get(tag), put: &|m, value| m.put(tag, value) };
        let values = values.boxed();
        self.0.property([&values, &values], |[a, b]| contract::check(cell, place, a, b))?;
        laws::check(self.0, place, values, |term| {
            let layers =
                OnLayers { computation: Computation::new((), term), cell, running: <_>::default() };
            let mut budget = Budget::default();
            budget.steps = STEPS;
            let mut system = Collecting::new(layers, Widening::default(), budget);
            let solved = system.solve(&mut Engine::Worklist);
            solved.map_err(|_| "broken law: a shared cell stops growing")?;
            // A cell over `Point` is changed in place, so its states cannot be stepped again.
            if place != Place::OnePath {
                certify(&mut system).map_err(|limit| format!("broken law: {limit}"))?;
            }
            Ok(system.transitions.computation.outcomes())
        })
    }
}

/// A computation on bare layers.
struct OnLayers<'a, H: MonadStep, V> {
    computation: Computation<(), V>,
    cell: Access<'a, H, V>,
    running: Running<H, usize>,
}

/// The cell is reached through a stack with another type of control, which borrows the layers.
impl<H: MonadStep, V> Cell<Running<H, usize>, V> for Access<'_, H, V> {
    fn get(&self, m: &mut Running<H, usize>) -> V {
        lend(m, self.get)
    }

    fn put(&self, m: &mut Running<H, usize>, value: V) {
        lend(m, |m| (self.put)(m, value));
    }
}

fn lend<H: MonadStep, V, R>(
    m: &mut Running<H, usize>,
    to: impl FnOnce(&mut Running<H, V>) -> R,
) -> R {
    let mut other = Running::new(std::mem::take(&mut m.layers));
    let result = to(&mut other);
    m.layers = other.layers;
    result
}

impl<H: MonadStep, V: Clone + PartialEq> Transitions for OnLayers<'_, H, V> {
    type Control = usize;
    type Layers = H;
    /// A computation that does not fork has its states stepped in order, as a single path would.
    const ONE_PATH: bool = false;

    fn running(&mut self) -> &mut Running<H, usize> {
        &mut self.running
    }

    fn inject(&mut self) {
        self.running.goto(0);
    }

    fn step(&mut self, &at: &usize) {
        self.computation.step_with(&self.cell, &mut self.running, at);
    }
}
