//! The questions that can be asked of a machine's states.

use aam_monads::{Explorer, Graph, Matches, StateId, System, Truth};

use super::Outcome;
use crate::Stopped;
use crate::runner::Settings;

/// A system whose states a user can look at, through the monad that its step function runs in.
pub trait Viewed: System {
    type Monad;

    fn monad(&mut self) -> &mut Self::Monad;
}

/// A machine to draw, search or check, from [`Runner::model`](crate::Runner::model) or
/// [`Runner::machine`](crate::Runner::machine).
///
/// A closure sees a state as the step function does: the monad `m` with the state's cells, and the
/// control `at`. It may read them, and must change nothing.
///
/// The runner's limits apply to each question. States are stepped as a question needs them; but if
/// the stack joins, as a shared store does, the answer comes from the graph at the fixed point.
///
/// A stack that ends in `Point` keeps no states. It has a [`graph`](Model::graph), and any other
/// question does not compile.
pub struct Model<'a, S: Viewed> {
    explorer: Explorer<S>,
    settings: Settings<'a>,
}

impl<'a, S: Viewed> Model<'a, S> {
    pub(super) fn new(system: S, settings: Settings<'a>) -> Self {
        Model { explorer: Explorer::new(system, settings.engine), settings }
    }

    /// The state graph, in which each state keeps what `label` makes of it. On `Point` it is a line,
    /// with a state for each step of the run.
    pub fn graph<T>(
        mut self,
        mut label: impl FnMut(&mut S::Monad, &S::Control) -> T,
    ) -> Outcome<Graph<T>> {
        let budget = &mut self.settings.budget();
        let (graph, limit) = self.explorer.graph(budget, |system, at| label(system.monad(), at));
        Stopped::unless(limit, graph)
    }

    /// Every state at which a run can end, whether final or stuck.
    pub fn outcomes(&mut self) -> Outcome<Matches> {
        let budget = &mut self.settings.budget();
        let (matches, limit) = self.explorer.search(budget, usize::MAX, |_, at| at.ends.any());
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
        let budget = &mut self.settings.budget();
        let (matches, limit) = self.explorer.search(budget, most, |explorer, candidate| {
            let (system, at) = explorer.load(candidate.state);
            predicate(system.monad(), at).into().may_be(true)
        });
        Stopped::unless(limit, matches)
    }

    /// Looks at a state that an answer of this model names.
    pub fn view(&mut self, state: StateId) -> (&mut S::Monad, &S::Control) {
        let (system, at) = self.explorer.load(state);
        (system.monad(), at)
    }
}
