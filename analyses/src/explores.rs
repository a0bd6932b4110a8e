//! Bounds for code that runs one language on many stacks.

use aam_monads::{Here, Label, Semantics, There};
use aam_semantics::{Aam, Language, Scopes};

use crate::env::Environment;
use crate::machine::{Cells, Found, Machine};
use crate::transformer::{Switched, Switches};
use crate::{
    Choice, ContextChoice, Explored, KCfa, MCfa, MachineStack, PerPath, PerPoint, Runner, Stopped,
    StoreChoice, Widened, ZeroCfa,
};

type Outcome = Result<Explored, Stopped<Explored>>;

/// Any [`Runner`] whose stack and policy can run the language `L`. The compiler infers `I`.
///
/// A function that takes `runner: impl Explores<MyLanguage, I>` needs no other bound.
pub trait Explores<L, I> {
    /// As [`Runner::explore`].
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome;
}

impl<S: MachineStack, A: Aam<Env: Environment>, D, L: Language, I, J> Explores<L, (I, J)>
    for Runner<'_, S, A, D>
where
    Found<S::Cells, A::Env, L::Val, I>: Cells<Val = L::Val>,
    L: for<'p> Semantics<Machine<'p, S, Found<S::Cells, A::Env, <L as Language>::Val, I>>, J>,
{
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome {
        Runner::explore(self, language, scopes, entry)
    }
}

/// A language that [`Runner::explore_as`] can run. It is implemented for each language whose values
/// are a `Lattice + Eq + Hash`, and whose step function asks for no more than `Effects`.
pub trait Portable {
    #[doc(hidden)]
    fn explore_as(&mut self, runner: Runner, choice: Choice, scopes: &Scopes, at: Label)
    -> Outcome;
}

impl<S, A, D> Runner<'_, S, A, D> {
    /// As [`explore`](Runner::explore), with the context and the stack that `choice` names in place
    /// of the runner's own. The values are the language's, whatever `choice` says of them.
    pub fn explore_as(
        self,
        choice: Choice,
        language: &mut impl Portable,
        scopes: &Scopes,
        entry: Label,
    ) -> Outcome {
        let (mut settings, Choice { gc, count, summarize, .. }) = (self.settings, choice);
        settings.switches = Switches { gc, count, summarize };
        language.explore_as(Runner::of(settings, ZeroCfa, <_>::default()), choice, scopes, entry)
    }
}

// The indices of the environment, the time and the store.
type StoreLast = (Here, There<Here>, There<There<Here>>);
type TimeLast = (Here, There<There<Here>>, There<Here>);

macro_rules! portable {
    ($($store:ident => $stack:ty, $indices:ty;)*) => {
        impl<L> Portable for L
        where
            $(for<'a> Runner<'a, Switched<$stack>, ZeroCfa>: Explores<L, ($indices, ())>,
            for<'a> Runner<'a, Switched<$stack>, KCfa>: Explores<L, ($indices, ())>,
            for<'a> Runner<'a, Switched<$stack>, MCfa>: Explores<L, ($indices, ())>,)*
        {
            fn explore_as(&mut self, runner: Runner, choice: Choice, scopes: &Scopes, at: Label) -> Outcome {
                fn on<L, S, A, I>(runner: Runner, policy: A, language: &mut L, scopes: &Scopes, at: Label) -> Outcome
                where
                    for<'a> Runner<'a, Switched<S>, A>: Explores<L, (I, ())>,
                {
                    let runner = Runner::<Switched<S>, A>::of(runner.settings, policy, runner.numbers);
                    Explores::explore(runner, language, scopes, at)
                }
                use ContextChoice as Context;
                match (choice.store, choice.context) {$(
                    (StoreChoice::$store, Context::KCfa(0) | Context::MCfa(0)) => {
                        on::<L, $stack, _, $indices>(runner, ZeroCfa, self, scopes, at)
                    }
                    (StoreChoice::$store, Context::KCfa(k)) => {
                        on::<L, $stack, _, $indices>(runner, KCfa(k), self, scopes, at)
                    }
                    (StoreChoice::$store, Context::MCfa(m)) => {
                        on::<L, $stack, _, $indices>(runner, MCfa(m), self, scopes, at)
                    }
                )*}
            }
        }
    };
}

portable! {
    Shared => Widened, StoreLast;
    Flow => PerPoint, StoreLast;
    Path => PerPath, TimeLast;
}
