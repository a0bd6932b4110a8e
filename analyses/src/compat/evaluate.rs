//! `eval`.

use aam_machine::{
    Aam, DirectMachine, DirectMonad, DirectTransformer, Evaluate, Exit, Language, MachineStack,
    Scopes,
};
use aam_monads::{Label, Stats};

use super::EvaluatorIndices;
use crate::problem::{MachineOf, Transformers};
use crate::{BigStep, ChoiceRunner, Outcome, Runner, Solves, Stopped};

/// What a recursive evaluator has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[deprecated = "use `Fixpoint`"]
pub struct Evaluated<V> {
    /// The program's value, if it can have one.
    pub value: Option<V>,
    /// The exits that it can take and does not catch, each with its value.
    pub exits: Vec<(Exit, V)>,
    /// The work that it took.
    pub stats: Stats,
}

impl<V> Default for Evaluated<V> {
    fn default() -> Self {
        Evaluated { value: None, exits: Vec::new(), stats: Stats::default() }
    }
}

/// A runner that can run the recursive evaluator `L`.
#[deprecated = "use `Solves<BigStep<..>, I>`"]
pub trait Evaluates<L: Language, I> {
    /// Evaluates the code `program`, with an empty environment.
    fn eval(self, language: &L, scopes: &Scopes, program: Label) -> Outcome<Evaluated<L::Val>>;
}

#[doc(hidden)]
impl<S, A, D, X> Runner<'_, S, A, D, X> {
    #[deprecated = "use `fixpoint(BigStep::new(..))`"]
    pub fn eval<L: Language, I, J>(
        self,
        language: &L,
        scopes: &Scopes,
        program: Label,
    ) -> Outcome<Evaluated<L::Val>>
    where
        Self: Evaluates<L, (I, J)>,
    {
        Evaluates::eval(self, language, scopes, program)
    }
}

fn eval<'p, L: Language, I>(
    runner: impl Solves<BigStep<'p, L>, I>,
    problem: BigStep<'p, L>,
) -> Outcome<Evaluated<L::Val>> {
    Stopped::map(runner.fixpoint(problem), |fixpoint| Evaluated {
        stats: fixpoint.stats(),
        value: fixpoint.value,
        exits: fixpoint.exits,
    })
}

impl<S: MachineStack, A: Aam, D, X, L: Language, I, J> Evaluates<L, (I, J)>
    for Runner<'_, S, A, D, X>
where
    MachineOf<S, A, L, I>: DirectMachine<Val = L::Val>,
    Transformers<S, X>: DirectTransformer<MachineOf<S, A, L, I>>,
    L: for<'y, 'p> Evaluate<DirectMonad<'y, 'p, MachineOf<S, A, L, I>, Transformers<S, X>>, J>,
{
    fn eval(self, language: &L, scopes: &Scopes, program: Label) -> Outcome<Evaluated<L::Val>> {
        eval::<L, (I, J)>(self, BigStep::new(language, scopes, program))
    }
}

#[diagnostic::do_not_recommend]
impl<L: Language, X> Evaluates<L, ()> for ChoiceRunner<'_, X>
where
    Self: for<'p> Solves<BigStep<'p, L>, EvaluatorIndices>,
{
    fn eval(self, language: &L, scopes: &Scopes, program: Label) -> Outcome<Evaluated<L::Val>> {
        eval(self, BigStep::new(language, scopes, program))
    }
}
