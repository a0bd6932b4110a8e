//! What the two kinds of machine have in common: how a runner builds one, and runs it.

use aam_machine::{
    Aam, Drives, Labels, Language, Machine, MachineMonad, MachineStack, MachineSystem, Scopes,
    Transformer,
};
use aam_monads::{Collecting, Label, Limit, Semantics, StateId, Stats, System};

use super::{MachineOf, Transformers};
use crate::fixpoint::{Clock, Ended, Look};
use crate::settings::Settings;
use crate::{Explored, Fixpoint, Outcome, Runner, Stopped};

pub(crate) type MonadOf<'p, S, A, X, L, I, K = Labels> =
    MachineMonad<'p, MachineOf<S, A, L, I>, Transformers<S, X>, K>;

pub(crate) type SystemOf<'p, S, A, X, L, I, J, K = Labels> =
    MachineSystem<'p, L, MachineOf<S, A, L, I>, Transformers<S, X>, K, J>;

impl<'a, S: MachineStack, A: Aam, D, X> Runner<'a, S, A, D, X> {
    /// Joins a language to the runner's stack, policy and transformers.
    #[expect(clippy::type_complexity, reason = "it is taken apart at once")]
    pub(super) fn system<'p, L, M: Machine, K: Drives<L>, J>(
        self,
        language: L,
        scopes: &'p Scopes,
        entry: K::Control,
    ) -> (MachineSystem<'p, L, M, Transformers<S, X>, K, J>, Settings<'a>)
    where
        Transformers<S, X>: Transformer<M>,
        L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, Transformers<S, X>, K>, J>,
    {
        let Runner { mut settings, policy, transformers, .. } = self;
        let transformers = (transformers, S::transformers());
        let machine = MachineMonad::new(scopes, policy, transformers, settings.budget.heap);
        if machine.asks_for_narrowing() {
            settings.strategy.narrow_by_default();
        }
        (MachineSystem::new(language, machine, entry), settings)
    }
}

/// Runs a machine to its fixed point.
pub(super) fn solve<'r, 'p: 'r, L, M, T, K, J>(
    system: MachineSystem<'p, L, M, T, K, J>,
    mut settings: Settings<'r>,
) -> Outcome<Fixpoint<'r, L>>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, J> + 'r,
    M: Machine + 'r,
    T: Transformer<M> + 'r,
    K: Drives<L> + 'r,
    J: 'r,
{
    let mut run = Collecting::new(system, settings.widening, settings.budget);
    run.budget.start();
    let limit = run.solve(&mut settings.strategy).err();
    let stats = run.budget.stop();
    conclude(run, stats, limit, settings.leaks_states)
}

/// Shows a run that has finished to its transformers, and keeps it.
pub(super) fn conclude<'r, 'p: 'r, L, M, T, K, J>(
    mut run: Collecting<'r, MachineSystem<'p, L, M, T, K, J>>,
    stats: Stats,
    limit: Option<Limit>,
    leaks: bool,
) -> Outcome<Fixpoint<'r, L>>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, J> + 'r,
    M: Machine + 'r,
    T: Transformer<M> + 'r,
    K: Drives<L> + 'r,
    J: 'r,
{
    let limit = limit.or_else(|| MachineSystem::finish(&mut run).err());
    let addresses = run.transitions.machine.shared_addresses().filter(|_| limit.is_none());
    Stopped::unless(limit, Fixpoint::new(run, Explored { stats, addresses }, leaks))
}

impl<'p, L, M: Machine, T: Transformer<M>, K: Drives<L>, J> Ended<L>
    for Collecting<'_, MachineSystem<'p, L, M, T, K, J>>
where
    L: Language<Val = M::Val> + Semantics<MachineMonad<'p, M, T, K>, J>,
{
    fn system(&self) -> &dyn System {
        self
    }

    fn system_mut(&mut self) -> &mut dyn System {
        self
    }

    fn budget(&mut self) -> &mut dyn Clock {
        &mut self.budget
    }

    fn language(&self) -> &L {
        &self.transitions.language
    }

    fn value_at(&mut self, state: StateId, variable: Label) -> Option<L::Val> {
        let (system, _) = self.show(state);
        system.machine.value_of(variable)
    }

    fn look(&mut self, look: Look<'_, L>) {
        let system = &mut self.transitions;
        look(&mut system.language, &mut system.machine.heap_at(Label::default()));
    }

    fn into_language(self: Box<Self>, leaks: bool) -> L {
        let (system, states) = self.into_parts();
        if leaks {
            std::mem::forget((system.machine, states));
        }
        system.language
    }
}
