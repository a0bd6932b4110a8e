//! What a runner can be given: a semantics, and where it starts.

mod big_step;
mod machines;
mod plain;
mod small_step;
mod style;
mod term_machine;

use aam_machine::{Aam, CellsOf, Language, MachineStack};
pub use big_step::BigStep;
pub(crate) use machines::{MonadOf, SystemOf};
pub use plain::{Plain, PlainSystem, Solved};
pub use small_step::{Drawn, SmallStep};
pub use style::Style;
pub use term_machine::TermMachine;
pub(crate) use term_machine::TermsOf;

use crate::{Outcome, Runner};

/// Something to solve: a [`BigStep`], a [`SmallStep`] or a [`TermMachine`].
///
/// A problem of your own can wrap one of those, to ask more of each run. If every `Runner`
/// [`Solves`] it, so does a [`ChoiceRunner`](crate::ChoiceRunner).
pub trait Problem {
    /// The way in which its semantics is written. Take that of the problem that you wrap.
    type Style: Style;

    /// What a run gives. `'r` is all that the run borrows.
    type Answer<'r>
    where
        Self: 'r;
}

/// A runner whose stack and policy can run the problem `P`. The compiler infers `I`.
///
/// A function that takes `runner: impl Solves<MyProblem, I>` needs no other bound.
#[diagnostic::on_unimplemented(
    message = "this runner cannot solve `{P}`",
    note = "with `choose`, the values must be `Lattice + Eq + Hash`, and the semantics must ask for no more than `Direct`, `Effects` or `TermEffects`",
    note = "to see which of these fails, try one stack by its type, such as `Runner::<PerPoint>::new()`"
)]
pub trait Solves<P: Problem, I> {
    /// As [`Runner::fixpoint`].
    fn fixpoint<'r>(self, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: 'r,
        P: 'r,
        I: 'r;
}

impl<S, A, D, X> Runner<'_, S, A, D, X> {
    /// Runs a problem to its [`Fixpoint`](crate::Fixpoint); or on a concrete stack, to its end.
    pub fn fixpoint<'r, P: Problem + 'r, I: 'r>(self, problem: P) -> Outcome<P::Answer<'r>>
    where
        Self: Solves<P, I> + 'r,
    {
        Solves::fixpoint(self, problem)
    }
}

/// The machine of the stack `S` with the policy `A`, for the values of the language `L`.
pub(crate) type MachineOf<S, A, L, I> =
    CellsOf<<S as MachineStack>::Cells, <A as Aam>::Env, <L as Language>::Val, I>;

/// The transformers that a runner has been given, outside those of its stack.
pub(crate) type Transformers<S, X> = (X, <S as MachineStack>::Transformers);
