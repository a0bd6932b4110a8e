//! State graphs, search and model checking, from a [`Runner`].

mod model;
mod plain;

use aam_monads::place::Top;
use aam_monads::{Explorer, Graph, Label, Running, Semantics, Space, Stack};
use aam_semantics::{Aam, Cps, Language, Program, Scopes};
pub use model::{Model, Viewed};
use plain::Plain;
pub use plain::Solved;

use crate::domain::{Abstract, Val};
use crate::env::Environment;
use crate::machine::{Cells, Found, Joined, Machine};
use crate::report::Events;
use crate::{Explored, MachineStack, Numbers, Outcome, Report, Runner, Stopped};

/// A plain stack has only the cells that its author names. The runner's policy and numbers play no
/// part in it.
impl<'a, S: Stack<Top: Top>, A, D> Runner<'a, S, A, D> {
    /// Runs a semantics on a plain stack, from the control `start` and the cells' defaults.
    ///
    /// ```
    /// # use aam_analyses::*;
    /// # use aam_monads::*;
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
    /// let mut solved = Runner::<StateT<Steps, Point>>::new().solve(&mut Collatz, 27).unwrap();
    /// assert_eq!(solved.cells.get(Steps), 111);
    /// ```
    pub fn solve<L, C, I>(mut self, semantics: &mut L, start: C) -> Outcome<Solved<S::Layers, C>>
    where
        L: Semantics<Running<S::Layers, C>, I>,
        C: Clone + Eq + std::hash::Hash,
    {
        let mut system = Plain::<L, S, C, I>::new(semantics, start);
        let mut space = Space::default();
        let (stats, limit) = self.settings.solve(&mut system, &mut space);
        Stopped::unless(limit, Solved { stats, cells: system.running })
    }

    /// A semantics on a plain stack, to draw, search or check. It starts as in [`solve`](Runner::solve).
    pub fn model<'l, L, C, I>(
        self,
        semantics: &'l mut L,
        start: C,
    ) -> Model<'a, Plain<'l, L, S, C, I>>
    where
        L: Semantics<Running<S::Layers, C>, I>,
        C: Clone + Eq + std::hash::Hash,
    {
        Model::new(Plain::new(semantics, start), self.settings)
    }
}

type CellsOf<S, A, V, I> = Found<<S as MachineStack>::Cells, <A as Aam>::Env, V, I>;
type MachineOf<'l, 'p, L, S, A, I, J> =
    Joined<'l, 'p, L, S, CellsOf<S, A, <L as Language>::Val, I>, J>;

impl<'a, S: MachineStack, A: Aam<Env: Environment>, D> Runner<'a, S, A, D> {
    /// The machine of any language, to draw, search or check. It starts as in
    /// [`explore`](Runner::explore).
    pub fn machine<'l, 'p, L, I, J>(
        self,
        language: &'l mut L,
        scopes: &'p Scopes,
        entry: Label,
    ) -> Model<'a, MachineOf<'l, 'p, L, S, A, I, J>>
    where
        CellsOf<S, A, L::Val, I>: Cells<Val = L::Val>,
        L: Language + Semantics<Machine<'p, S, CellsOf<S, A, <L as Language>::Val, I>>, J>,
    {
        let mut system = self.settings.join(language, scopes, entry, self.policy);
        // A formula may count steps, so each must be one of the language's own.
        system.machine.joins_results = false;
        Model::new(system, self.settings)
    }

    /// Analyses a CPS program, and gives its state graph too. A state's label is its control: the
    /// label of the code that it is about to run, or [`Label::RETURN`].
    pub fn graph<'p, I>(mut self, program: &'p Program) -> Outcome<(Report<'p, D>, Graph<Label>)>
    where
        D: Numbers,
        CellsOf<S, A, Val<D::Num>, I>: Cells<Val = Val<D::Num>>,
    {
        let mut cps = Cps::new(program, Abstract::new(program, self.numbers), Events::new(program));
        let system: MachineOf<_, S, A, I, ()> =
            self.settings.join(&mut cps, program.scopes(), program.entry(), self.policy);
        let mut explorer = Explorer::new(system, self.settings.engine);
        let (leak, mut budget) = (self.settings.leak, self.settings.budget());
        let (graph, limit) = explorer.graph(&mut budget, |_, &at| at);
        let (mut system, space) = explorer.into_parts();
        let addresses = if limit.is_none() { system.finish(&space) } else { None };
        let explored = Explored { stats: budget.spent(), addresses };
        if leak {
            std::mem::forget((system, space))
        } else {
            drop((system, space))
        }
        Stopped::unless(limit, (Report::new(cps.delta, cps.log, explored), graph))
    }
}

impl<'p, L, S: MachineStack, C: Cells, I> Viewed for Joined<'_, 'p, L, S, C, I>
where
    L: Language<Val = C::Val> + Semantics<Machine<'p, S, C>, I>,
{
    type Monad = Machine<'p, S, C>;

    fn monad(&mut self) -> &mut Self::Monad {
        &mut self.machine
    }
}
