//! Machines whose control is a term.

use std::sync::LazyLock;

use aam_machine::{Aam, Machine, MachineStack, Scopes, TermLanguage, Terms, Transformer};
use aam_monads::Semantics;

use super::machines::solve;
use super::{MachineOf, MonadOf, Problem, Solves, SystemOf, Transformers};
use crate::model::{Model, Models};
use crate::{Fixpoint, Outcome, Runner};

/// A step function on [`TermEffects`](crate::TermEffects), and the term at which it starts. The
/// stack's store, policy and transformers serve it as they do any other machine.
#[derive(Debug)]
pub struct TermMachine<L: TermLanguage> {
    language: L,
    start: L::Term,
}

impl<L: TermLanguage> TermMachine<L> {
    /// The language may be given, or lent as `&mut`.
    pub fn new(language: L, start: L::Term) -> Self {
        TermMachine { language, start }
    }
}

pub(crate) type TermsOf<L> = Terms<<L as TermLanguage>::Term>;

/// A machine that keeps its own environments mentions no variables.
static NO_SCOPES: LazyLock<Scopes> = LazyLock::new(Scopes::default);

impl<L: TermLanguage> Problem for TermMachine<L> {
    type Style = TermsOf<L>;
    type Answer<'r>
        = Fixpoint<'r, L>
    where
        Self: 'r;
}

impl<S: MachineStack, A: Aam, D, X, L, I, J> Solves<TermMachine<L>, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: TermLanguage + Semantics<MonadOf<'static, S, A, X, L, I, TermsOf<L>>, J>,
{
    fn fixpoint<'r>(self, problem: TermMachine<L>) -> Outcome<Fixpoint<'r, L>>
    where
        Self: 'r,
        TermMachine<L>: 'r,
        (I, J): 'r,
    {
        let TermMachine { language, start } = problem;
        let (system, settings) = self.system::<_, _, TermsOf<L>, _>(language, &NO_SCOPES, start);
        solve(system, settings)
    }
}

impl<'a, S: MachineStack, A: Aam, D, X, L, I, J> Models<'a, TermMachine<L>, (I, J)>
    for Runner<'a, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: TermLanguage + Semantics<MonadOf<'static, S, A, X, L, I, TermsOf<L>>, J>,
{
    type System = SystemOf<'static, S, A, X, L, I, J, TermsOf<L>>;

    fn model_of(self, problem: TermMachine<L>) -> Model<'a, Self::System> {
        let (system, settings) = self.system(problem.language, &NO_SCOPES, problem.start);
        Model::new(system, settings)
    }
}
