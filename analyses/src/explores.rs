//! Bounds for code that runs one language on many stacks.

use aam_monads::{Here, Label, Semantics, There};
use aam_semantics::{Aam, Language, Scopes};

use crate::env::Environment;
use crate::machine::{Cells, Found, Machine};
use crate::runner::Settings;
use crate::transformer::{Switched, Switches};
use crate::{
    Choice, ContextChoice, Explored, KCfa, MCfa, MachineStack, Outcome, PerPath, PerPoint, Runner,
    StoreChoice, Types, Widened, ZeroCfa,
};

/// Any [`Runner`] whose stack and policy can run the language `L`. The compiler infers `I`.
///
/// A function that takes `runner: impl Explores<MyLanguage, I>` needs no other bound.
pub trait Explores<L, I> {
    /// As [`Runner::explore`].
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored>;
}

impl<S: MachineStack, A: Aam<Env: Environment>, D, L: Language, I, J> Explores<L, (I, J)>
    for Runner<'_, S, A, D>
where
    Found<S::Cells, A::Env, L::Val, I>: Cells<Val = L::Val>,
    L: for<'p> Semantics<Machine<'p, S, Found<S::Cells, A::Env, <L as Language>::Val, I>>, J>,
{
    fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored> {
        Runner::explore(self, language, scopes, entry)
    }
}

/// A runner whose context and stack are chosen at run time, from [`Runner::choose`].
///
/// It [`Explores`] each language whose values are a `Lattice + Eq + Hash`, and whose step function
/// asks for no more than `Effects`.
pub struct Chosen<'a> {
    settings: Settings<'a>,
    choice: Choice,
}

impl<'a, S, A, D> Runner<'a, S, A, D> {
    /// Takes the context and the stack that `choice` names, for a language of your own. The values
    /// are that language's, whatever `choice` says of them.
    pub fn choose(self, choice: Choice) -> Chosen<'a> {
        let (mut settings, Choice { gc, count, summarize, .. }) = (self.settings, choice);
        settings.switches = Switches { gc, count, summarize };
        Chosen { settings, choice }
    }
}

// The indices of the environment, the time and the store.
type StoreLast = (Here, There<Here>, There<There<Here>>);
type TimeLast = (Here, There<There<Here>>, There<Here>);

macro_rules! chosen {
    ($($store:ident => $stack:ty, $indices:ty;)*) => {
        impl<'a, L> Explores<L, ()> for Chosen<'a>
        where
            $(Runner<'a, Switched<$stack>, ZeroCfa>: Explores<L, ($indices, ())>,
            Runner<'a, Switched<$stack>, KCfa>: Explores<L, ($indices, ())>,
            Runner<'a, Switched<$stack>, MCfa>: Explores<L, ($indices, ())>,)*
        {
            fn explore(self, language: &mut L, scopes: &Scopes, entry: Label) -> Outcome<Explored> {
                match self.choice.store {$(
                    StoreChoice::$store => {
                        let runner = Runner::<Switched<$stack>>::of(self.settings, ZeroCfa, Types);
                        match self.choice.context {
                            ContextChoice::KCfa(0) | ContextChoice::MCfa(0) => {
                                Explores::explore(runner, language, scopes, entry)
                            }
                            ContextChoice::KCfa(k) => {
                                Explores::explore(runner.policy(KCfa(k)), language, scopes, entry)
                            }
                            ContextChoice::MCfa(m) => {
                                Explores::explore(runner.policy(MCfa(m)), language, scopes, entry)
                            }
                        }
                    }
                )*}
            }
        }
    };
}

chosen! {
    Shared => Widened, StoreLast;
    Flow => PerPoint, StoreLast;
    Path => PerPath, TimeLast;
}
