//! Recursive evaluators.

use aam_machine::{
    Aam, DirectMachine, DirectMonad, DirectTransformer, Evaluate, Exit, Language, MachineStack,
    Scopes,
};
use aam_monads::{Label, StateId, System};

use super::style::Recursive;
use super::{MachineOf, Problem, Solves, Transformers};
use crate::fixpoint::{Clock, Ended, Look};
use crate::settings::Settings;
use crate::{Explored, Fixpoint, Outcome, Runner, Stopped};

/// A [recursive evaluator](Evaluate), and the code that it evaluates in an empty environment.
///
/// The stack is [`Concrete`](crate::Concrete), [`Widened`](crate::Widened) or
/// [`PerPoint`](crate::PerPoint), under any transformers. Calls and returns always match, so
/// [`Summary`](crate::Summary) adds nothing.
#[derive(Debug)]
pub struct BigStep<'p, L> {
    language: &'p L,
    scopes: &'p Scopes,
    program: Label,
}

impl<'p, L> BigStep<'p, L> {
    /// The problem of evaluating `program`.
    pub fn new(language: &'p L, scopes: &'p Scopes, program: Label) -> Self {
        BigStep { language, scopes, program }
    }
}

impl<'p, L: Language> Problem for BigStep<'p, L> {
    type Style = Recursive;
    type Answer<'r>
        = Fixpoint<'r, &'p L>
    where
        Self: 'r;
}

impl<'p, S: MachineStack, A: Aam, D, X, L: Language, I, J> Solves<BigStep<'p, L>, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: DirectMachine<Val = L::Val>,
    Transformers<S, X>: DirectTransformer<MachineOf<S, A, L, I>>,
    L: for<'y, 'r> Evaluate<DirectMonad<'y, 'r, MachineOf<S, A, L, I>, Transformers<S, X>>, J>,
{
    fn fixpoint<'r>(self, problem: BigStep<'p, L>) -> Outcome<Fixpoint<'r, &'p L>>
    where
        Self: 'r,
        BigStep<'p, L>: 'r,
        (I, J): 'r,
    {
        let BigStep { language, scopes, program } = problem;
        let Settings { strategy, widening, budget, leaks_states } = self.settings;
        let transformers = (self.transformers, S::transformers());
        let mut monad = DirectMonad::<'r, 'r, MachineOf<S, A, L, I>, _>::new(
            (language, scopes, program),
            self.policy,
            transformers,
            budget,
            widening,
        );
        if strategy.is_reference() {
            monad.defer_calls();
        }

        monad.budget.start();
        let (mut exits, limit) = monad.run(&mut strategy.for_evaluator());
        let stats = monad.budget.stop();

        let addresses = monad.shared_addresses().filter(|_| limit.is_none());
        let dead_ends = monad.dead_ends();
        let run = Evaluation { monad, language };
        let mut fixpoint = Fixpoint::new(run, Explored { stats, addresses }, leaks_states);
        let returned = exits.iter().position(|&(exit, _)| exit == Exit::RETURN);
        fixpoint.value = returned.map(|index| exits.remove(index).1);
        fixpoint.exits = exits;
        fixpoint.dead_ends = dead_ends;
        Stopped::unless(limit, fixpoint)
    }
}

struct Evaluation<'r, 'p, L, M: DirectMachine, T: DirectTransformer<M>> {
    monad: DirectMonad<'r, 'r, M, T>,
    language: &'p L,
}

impl<'p, L: Language, M: DirectMachine<Val = L::Val>, T: DirectTransformer<M>> Ended<&'p L>
    for Evaluation<'_, 'p, L, M, T>
{
    fn system(&self) -> &dyn System {
        &self.monad
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.monad
    }

    fn budget(&mut self) -> &mut dyn Clock {
        &mut self.monad.budget
    }

    fn language(&self) -> &&'p L {
        &self.language
    }

    fn value_at(&mut self, state: StateId, variable: Label) -> Option<L::Val> {
        self.monad.value_at(state, variable)
    }

    fn look(&mut self, look: Look<'_, &'p L>) {
        look(&mut self.language, &mut self.monad.last_heap());
    }

    fn into_language(self: Box<Self>, leaks: bool) -> &'p L {
        if leaks {
            std::mem::forget(self.monad);
        }
        self.language
    }
}
