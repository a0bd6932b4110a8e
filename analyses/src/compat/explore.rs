//! `explore` and its kin.

use aam_machine::{Aam, Language, Machine, MachineStack, Scopes, TermLanguage, Transformer};
use aam_monads::{Heap, Label, Semantics};
use aam_search::Graph;

use super::MachineIndices;
use crate::problem::{MachineOf, MonadOf, TermsOf, Transformers};
use crate::{
    ChoiceRunner, Drawn, Explored, Fixpoint, Outcome, Runner, SmallStep, Solves, Stopped,
    TermMachine,
};

/// A runner that can run the machine of the language `L`.
#[deprecated = "use `Solves<SmallStep<..>, I>`"]
pub trait Explores<L, I> {
    /// Runs the machine from the code `entry`, with an empty environment.
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored>;
}

/// As [`Explores`], for code that wants the state graph too.
#[deprecated = "use `Solves<Drawn<..>, I>`"]
pub trait ExploresGraph<L, I> {
    /// Runs the machine, and gives its state graph too.
    fn explore_graph(
        self,
        language: &mut L,
        scopes: &Scopes,
        entry: Label,
    ) -> Outcome<(Explored, Graph<Label>)>;
}

/// As [`Explores`], for a machine whose control is a term.
#[deprecated = "use `Solves<TermMachine<..>, I>`"]
pub trait ExploresTerm<L: TermLanguage, I> {
    /// Runs the machine from the term `start`.
    fn explore_term(self, language: &mut L, start: L::Term) -> Outcome<Explored>;
}

fn explored<L: Language>(outcome: Outcome<Fixpoint<L>>) -> Outcome<Explored> {
    Stopped::map(outcome, |fixpoint| fixpoint.explored())
}

fn drawn<L: Language>(
    outcome: Outcome<(Fixpoint<L>, Graph<Label>)>,
) -> Outcome<(Explored, Graph<Label>)> {
    Stopped::map(outcome, |(fixpoint, graph)| (fixpoint.explored(), graph))
}

#[doc(hidden)]
impl<S, A, D, X> Runner<'_, S, A, D, X> {
    #[deprecated = "use `fixpoint(SmallStep::new(..))`"]
    pub fn explore<L, I, J>(
        self,
        language: &mut L,
        scopes: &Scopes,
        entry: Label,
    ) -> Outcome<Explored>
    where
        Self: Explores<L, (I, J)>,
    {
        Explores::explore(self, language, scopes, entry)
    }
}

#[doc(hidden)]
impl<S: MachineStack, A: Aam, D, X> Runner<'_, S, A, D, X> {
    #[deprecated = "use `fixpoint(SmallStep::new(..))` and `Fixpoint::look`"]
    pub fn explore_and<'p, L, I, J, R>(
        self,
        language: &mut L,
        scopes: &'p Scopes,
        entry: Label,
        look: impl FnOnce(&mut L, &mut dyn Heap<L::Val>) -> R,
    ) -> Outcome<(Explored, R)>
    where
        MachineOf<S, A, L, I>: Machine<Val = L::Val>,
        Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
        L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
    {
        let outcome = self.fixpoint::<_, (I, J)>(SmallStep::new(language, scopes, entry));
        Stopped::map(outcome, |mut fixpoint| {
            (fixpoint.explored(), fixpoint.look(|language, heap| look(language, heap)))
        })
    }

    #[deprecated = "use `fixpoint(SmallStep::new(..).drawn())`"]
    pub fn explore_graph<'p, L, I, J>(
        self,
        language: &mut L,
        scopes: &'p Scopes,
        entry: Label,
    ) -> Outcome<(Explored, Graph<Label>)>
    where
        MachineOf<S, A, L, I>: Machine<Val = L::Val>,
        Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
        L: Language + Semantics<MonadOf<'p, S, A, X, L, I>, J>,
    {
        drawn(self.fixpoint::<_, (I, J)>(SmallStep::new(language, scopes, entry).drawn()))
    }

    #[deprecated = "use `fixpoint(TermMachine::new(..))`"]
    pub fn explore_term<L, I, J>(self, language: &mut L, start: L::Term) -> Outcome<Explored>
    where
        MachineOf<S, A, L, I>: Machine<Val = L::Val>,
        Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
        L: TermLanguage + Semantics<MonadOf<'static, S, A, X, L, I, TermsOf<L>>, J>,
    {
        explored(self.fixpoint::<_, (I, J)>(TermMachine::new(language, start)))
    }
}

impl<S: MachineStack, A: Aam, D, X, L: Language, I, J> Explores<L, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: for<'p> Semantics<MonadOf<'p, S, A, X, L, I>, J>,
{
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored> {
        explored(self.fixpoint::<_, (I, J)>(SmallStep::new(language, scopes, entry)))
    }
}

impl<S: MachineStack, A: Aam, D, X, L: Language, I, J> ExploresGraph<L, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: for<'p> Semantics<MonadOf<'p, S, A, X, L, I>, J>,
{
    fn explore_graph(
        self,
        language: &mut L,
        scopes: &Scopes,
        entry: Label,
    ) -> Outcome<(Explored, Graph<Label>)> {
        Runner::explore_graph(self, language, scopes, entry)
    }
}

impl<S: MachineStack, A: Aam, D, X, L: TermLanguage, I, J> ExploresTerm<L, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: Machine<Val = L::Val>,
    Transformers<S, X>: Transformer<MachineOf<S, A, L, I>>,
    L: Semantics<MonadOf<'static, S, A, X, L, I, TermsOf<L>>, J>,
{
    fn explore_term(self, language: &mut L, start: L::Term) -> Outcome<Explored> {
        Runner::explore_term(self, language, start)
    }
}

#[diagnostic::do_not_recommend]
impl<L: Language, X> Explores<L, ()> for ChoiceRunner<'_, X>
where
    Self: for<'l> Solves<SmallStep<'l, &'l mut L>, MachineIndices>,
{
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored> {
        explored(self.fixpoint(SmallStep::new(language, scopes, entry)))
    }
}

#[diagnostic::do_not_recommend]
impl<L: Language, X> ExploresGraph<L, ()> for ChoiceRunner<'_, X>
where
    Self: for<'l> Solves<Drawn<'l, &'l mut L>, MachineIndices>,
{
    fn explore_graph(
        self,
        language: &mut L,
        scopes: &Scopes,
        entry: Label,
    ) -> Outcome<(Explored, Graph<Label>)> {
        drawn(self.fixpoint(SmallStep::new(language, scopes, entry).drawn()))
    }
}

#[diagnostic::do_not_recommend]
impl<L: TermLanguage, X> ExploresTerm<L, ()> for ChoiceRunner<'_, X>
where
    Self: for<'l> Solves<TermMachine<&'l mut L>, MachineIndices>,
{
    fn explore_term(self, language: &mut L, start: L::Term) -> Outcome<Explored> {
        explored(self.fixpoint(TermMachine::new(language, start)))
    }
}
