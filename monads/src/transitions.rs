//! A small-step semantics, joined to the stack that it runs in.

use std::hash::Hash;

use crate::{Ends, Growth, Limit, MonadStep, Named, Running, StateId};

/// A transition relation whose states are a control and the keys of some layers.
/// [`Collecting`](crate::Collecting) numbers those states, and makes a [`System`](crate::System) of it.
pub trait Transitions {
    /// The part of a state that is in no cell.
    type Control: Clone + Eq + Hash;
    /// The stack's layers.
    type Layers: MonadStep;
    /// Whether the stack ends in `Point`, whose state space is a single state.
    const ONE_PATH: bool;

    /// The stack.
    fn running(&mut self) -> &mut Running<Self::Layers, Self::Control>;

    /// Goes to the first states.
    fn inject(&mut self);

    /// Goes to the successors of the state that is loaded.
    fn step(&mut self, control: &Self::Control);

    /// Brings a branch that has ended at `control` into the form that a state keeps. If this gives
    /// `false`, the branch is dropped.
    #[inline]
    fn normalise(&mut self, _control: &mut Self::Control) -> bool {
        true
    }

    /// The cells have been set to those of the state at `control`, for somebody to look at.
    #[inline]
    fn show(&mut self, _control: &Self::Control) {}

    /// A small number that few other states have, if there is one: see [`Interner`](crate::Interner).
    #[inline]
    fn hint(&mut self, _control: &Self::Control) -> Option<usize> {
        None
    }

    /// A bound on the hints. There will be room for a state for every other one.
    fn hints(&self) -> usize {
        0
    }

    /// As [`System::code`](crate::System::code).
    fn code(&self, _control: &Self::Control) -> Option<Named> {
        None
    }

    /// As [`System::needs_waking`](crate::System::needs_waking).
    fn needs_waking(&self) -> bool {
        false
    }

    /// The run starts over, to narrow.
    fn restart(&mut self) {}

    /// From now on, each step is to be taken just as the semantics has it.
    fn drop_shortcuts(&mut self) {}

    /// Names something that this step has added to a shared store, or that this branch would add to
    /// the store of the state `target`.
    fn growth(&mut self, _target: Option<StateId>) -> Option<Growth> {
        None
    }

    /// Stops the run, if it has met something that it cannot go on from.
    #[inline]
    fn check(&mut self) -> Result<(), Limit> {
        Ok(())
    }

    /// Steps the state that is loaded, and gives the ways in which the run can end there.
    #[inline(always)]
    fn step_to_ends(&mut self, control: &Self::Control) -> Ends {
        self.running().ends = Ends::default();
        self.step(control);
        self.running().ends
    }

    /// On `Point`, moves to the successor of the last step. `Point` is bottom if there is none, and
    /// top if there are several.
    #[inline(always)]
    fn only_successor(&mut self) -> Result<Option<Self::Control>, Limit> {
        let Some(mut control) = self.running().next_successor() else { return Ok(None) };
        if self.running().next_successor().is_some() {
            return Err(Limit::Forked);
        }
        Ok(self.normalise(&mut control).then_some(control))
    }
}
