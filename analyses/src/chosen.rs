//! Stacks and contexts that are chosen at run time.

use aam_monads::Limit;

use crate::context::Mapped;
use crate::problem::Style;
use crate::solver::Chosen;
use crate::{
    Choice, ContextChoice, MCfa, Outcome, PerPoint, Problem, Runner, Solves, StoreChoice, Types,
    Widened, ZeroCfa,
};

/// A runner whose context and stack are chosen at run time, from [`Runner::choose`].
///
/// It [`Solves`] each problem whose values are a `Lattice + Eq + Hash`, and whose semantics asks for no
/// cell of its own. A recursive evaluator cannot keep a store for each path, so that choice stops it
/// at once.
pub struct ChoiceRunner<'a, X = ()> {
    runner: Runner<'a, Widened, ZeroCfa, Types, X>,
    choice: Choice,
}

impl<'a, S, A, D, X> Runner<'a, S, A, D, X> {
    /// Takes the context and the stack that `choice` names. Transformers that the runner has been
    /// [given](Runner::with) stand outside the chosen ones.
    ///
    /// The values of a [`Problem`] are its language's, whatever `choice` says of them.
    pub fn choose(self, choice: Choice) -> ChoiceRunner<'a, X> {
        ChoiceRunner { runner: self.stack().policy(ZeroCfa).numbers(Types), choice }
    }
}

impl<'a, X> ChoiceRunner<'a, X> {
    /// As [`Runner::fixpoint`].
    pub fn fixpoint<'r, P: Problem + 'r, I: 'r>(self, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: Solves<P, I> + 'r,
    {
        Solves::fixpoint(self, problem)
    }

    /// The runner with its settings and transformers, and the choice.
    pub fn into_parts(self) -> (Runner<'a, Widened, ZeroCfa, Types, X>, Choice) {
        (self.runner, self.choice)
    }
}

type Switches<P> = <<P as Problem>::Style as Style>::Switches;
type PathStack<P> = <<P as Problem>::Style as Style>::PathStack;

/// The runner for the problem `P` on one stack and one kind of environment.
type Case<'a, P, S, A, X> = Runner<'a, S, A, Types, (X, Switches<P>)>;

// A mistake in a semantics would otherwise be reported once for each of the nine cases.
#[diagnostic::do_not_recommend]
impl<'a, P: Problem, X, I, J, K> Solves<P, (I, J, K)> for ChoiceRunner<'a, X>
where
    Case<'a, P, Widened, ZeroCfa, X>: AnyContext<P, I>,
    Case<'a, P, PerPoint, ZeroCfa, X>: AnyContext<P, J>,
    Case<'a, P, PathStack<P>, ZeroCfa, X>: AnyContext<P, K>,
{
    fn fixpoint<'r>(self, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: 'r,
        P: 'r,
        (I, J, K): 'r,
    {
        let ChoiceRunner { runner, choice } = self;
        let transformers = (runner.transformers, P::Style::switches(choice));
        let mut runner: Case<P, Widened, ZeroCfa, X> =
            Runner::of(runner.settings, ZeroCfa, Types, transformers);
        match choice.store {
            StoreChoice::Shared => runner.solve_in(choice.context, problem),
            StoreChoice::Flow => runner.stack::<PerPoint>().solve_in(choice.context, problem),
            StoreChoice::Path => {
                if let Some(reason) = P::Style::NO_PATH_STACK {
                    runner.settings.strategy.solver = Chosen::Refusal(Limit::Transformer(reason));
                }
                runner.stack::<PathStack<P>>().solve_in(choice.context, problem)
            }
        }
    }
}

/// A runner that can solve the problem `P` in any context.
pub trait AnyContext<P: Problem, I> {
    fn solve_in<'r>(self, context: ContextChoice, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: 'r,
        P: 'r,
        I: 'r;
}

/// There is a machine for each kind of environment, and the policies share those.
impl<'a, P: Problem, S, X, I> AnyContext<P, I> for Runner<'a, S, ZeroCfa, Types, X>
where
    Runner<'a, S, ZeroCfa, Types, X>: Solves<P, I>,
    Runner<'a, S, MCfa, Types, X>: Solves<P, I>,
    Runner<'a, S, Mapped, Types, X>: Solves<P, I>,
{
    fn solve_in<'r>(self, context: ContextChoice, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: 'r,
        P: 'r,
        I: 'r,
    {
        match context {
            ContextChoice::KCfa(0) | ContextChoice::MCfa(0) => self.fixpoint(problem),
            ContextChoice::MCfa(m) => self.policy(MCfa(m)).fixpoint(problem),
            other => self.policy(Mapped(other)).fixpoint(problem),
        }
    }
}
