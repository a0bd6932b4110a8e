//! Machines on labelled code.

use aam_machine::{Aam, Labels, Language, Machine, MachineStack, Scopes, Transformer};
use aam_monads::{Label, Semantics};
use aam_search::Graph;

use super::machines::{conclude, solve};
use super::{MachineOf, MonadOf, Problem, Solves, SystemOf, Transformers};
use crate::model::{Model, Models};
use crate::{Fixpoint, Outcome, Runner, Stopped};

/// A step function on [`Effects`](crate::Effects), and the code at which it starts with an empty
/// environment.
#[derive(Debug)]
pub struct SmallStep<'p, L> {
    language: L,
    scopes: &'p Scopes,
    entry: Label,
}

impl<'p, L> SmallStep<'p, L> {
    /// The language may be given, or lent as `&mut`.
    pub fn new(language: L, scopes: &'p Scopes, entry: Label) -> Self {
        SmallStep { language, scopes, entry }
    }

    /// Asks for the state graph too, in which a state's label is its code. Unlike
    /// [`Fixpoint::graph`], this also draws a concrete run, and the nearest states of a run that has
    /// too many.
    pub fn drawn(self) -> Drawn<'p, L> {
        Drawn(self)
    }
}

/// A machine whose run is drawn, from [`SmallStep::drawn`].
#[derive(Debug)]
pub struct Drawn<'p, L>(SmallStep<'p, L>);

impl<L: Language> Problem for SmallStep<'_, L> {
    type Style = Labels;
    type Answer<'r>
        = Fixpoint<'r, L>
    where
        Self: 'r;
}

impl<L: Language> Problem for Drawn<'_, L> {
    type Style = Labels;
    type Answer<'r>
        = (Fixpoint<'r, L>, Graph<Label>)
    where
        Self: 'r;
}

impl<'p, S: MachineStack, A: Aam, D, X, L, I, J> Solves<SmallStep<'p, L>, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
{
    fn fixpoint<'r>(self, problem: SmallStep<'p, L>) -> Outcome<Fixpoint<'r, L>>
    where
        Self: 'r,
        SmallStep<'p, L>: 'r,
        (I, J): 'r,
    {
        let SmallStep { language, scopes, entry } = problem;
        let (system, settings) = self.system::<_, _, Labels, _>(language, scopes, entry);
        solve(system.joining_results(), settings)
    }
}

impl<'p, S: MachineStack, A: Aam, D, X, L, I, J> Solves<Drawn<'p, L>, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
{
    fn fixpoint<'r>(self, problem: Drawn<'p, L>) -> Outcome<(Fixpoint<'r, L>, Graph<Label>)>
    where
        Self: 'r,
        Drawn<'p, L>: 'r,
        (I, J): 'r,
    {
        let leaks = self.settings.leaks_states;
        let mut model = Models::<_, (I, J)>::model_of(self, problem.0);
        let ((graph, limit), stats) = model.ask(|explorer| explorer.graph(|_, &code| code));
        let outcome = conclude(model.explorer.collecting, stats, limit, leaks);
        Stopped::map(outcome, |fixpoint| (fixpoint, graph))
    }
}

impl<'a, 'p, S: MachineStack, A: Aam, D, X, L, I, J> Models<'a, SmallStep<'p, L>, (I, J)>
    for Runner<'a, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
{
    type System = SystemOf<'p, S, A, X, L, I, J>;

    fn model_of(self, problem: SmallStep<'p, L>) -> Model<'a, Self::System> {
        let (system, settings) = self.system(problem.language, problem.scopes, problem.entry);
        Model::new(system, settings)
    }
}
