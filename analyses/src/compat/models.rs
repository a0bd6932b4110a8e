//! The ways to make a model, and `solve`.

use std::hash::Hash;

use aam_machine::{Aam, Language, Machine, MachineStack, Scopes, TermLanguage, Transformer};
use aam_monads::place::Top;
use aam_monads::{Label, Running, Semantics, Stack};

use crate::model::{Model, Models};
use crate::problem::{MachineOf, MonadOf, PlainSystem, Solved, SystemOf, TermsOf, Transformers};
use crate::{Outcome, Plain, Runner, SmallStep, TermMachine};

#[doc(hidden)]
impl<'a, S: MachineStack, A: Aam, D, X> Runner<'a, S, A, D, X> {
    #[deprecated = "use `model_of(SmallStep::new(..))`"]
    pub fn machine<'l, 'p, L, I, J>(
        self,
        language: &'l mut L,
        scopes: &'p Scopes,
        entry: Label,
    ) -> Model<'a, SystemOf<'p, S, A, X, &'l mut L, I, J>>
    where
        MachineOf<S, A, L, I>: Machine<Val = L::Val>,
        Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
        L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
    {
        Models::<_, (I, J)>::model_of(self, SmallStep::new(language, scopes, entry))
    }

    #[expect(clippy::type_complexity, reason = "no caller names it")]
    #[deprecated = "use `model_of(TermMachine::new(..))`"]
    pub fn term_machine<'l, L, I, J>(
        self,
        language: &'l mut L,
        start: L::Term,
    ) -> Model<'a, SystemOf<'static, S, A, X, &'l mut L, I, J, TermsOf<L>>>
    where
        MachineOf<S, A, L, I>: Machine<Val = L::Val>,
        Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
        L: TermLanguage + Semantics<MonadOf<'static, S, A, X, L, I, TermsOf<L>>, J>,
    {
        Models::<_, (I, J)>::model_of(self, TermMachine::new(language, start))
    }
}

#[doc(hidden)]
impl<'a, S: Stack<Top: Top>, A, D> Runner<'a, S, A, D> {
    #[deprecated = "use `model_of(Plain::new(..)).solve()`"]
    pub fn solve<L, C, I>(self, semantics: &mut L, start: C) -> Outcome<Solved<S::Layers, C>>
    where
        L: Semantics<Running<S::Layers, C>, I>,
        C: Clone + Eq + Hash,
    {
        self.model::<L, C, I>(semantics, start).solve()
    }

    #[deprecated = "use `model_of(Plain::new(..))`"]
    pub fn model<'l, L, C, I>(
        self,
        semantics: &'l mut L,
        start: C,
    ) -> Model<'a, PlainSystem<&'l mut L, S, C, I>>
    where
        L: Semantics<Running<S::Layers, C>, I>,
        C: Clone + Eq + Hash,
    {
        Models::<_, I>::model_of(self, Plain::new(semantics, start))
    }
}
