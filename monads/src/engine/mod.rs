//! Fixpoint engines. They know a stack only through [`MonadStep`].

mod frontier;
mod narrowing;
mod ranking;
mod space;
mod worklist;

use std::hash::Hash;

use crate::budget::Budget;
pub use space::{Ends, Space, State};
use worklist::{Due, Worklist};

use crate::{Limit, MonadStep, Running, StateId};

/// A semantics, joined to the stack that it runs in.
pub trait System {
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

    /// A fixed point has been reached. Says whether to [narrow](MonadStep::narrow) it, by starting over.
    fn restart(&mut self) -> bool {
        false
    }

    /// Stops the run, if the system has met something that it cannot go on from.
    #[inline]
    fn check(&mut self) -> Result<(), Limit> {
        Ok(())
    }
}

/// A way to reach the fixed point. `Worklist` and `Reference` reach the same one, unless a lattice
/// widens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Steps a state when it is new, or when something that it read has grown.
    #[default]
    Worklist,
    /// The paper's `iter (collect step)`: steps every state until a round changes nothing.
    Reference,
    /// The timestamped frontier with store deltas, of Glaze's dissertation. It steps a round of
    /// states on one store, replays their writes, and goes on with the successors that have not been
    /// seen with that store.
    ///
    /// A state is stepped again only if a path comes back to it, so a later write does not reach an
    /// earlier read. Unless a lattice widens, it therefore finds no more than `Worklist`, and may
    /// find less; but it takes more steps. A state graph needs every state to agree with the last
    /// store, and a recursive evaluator has no states, so both take `Worklist` in its place.
    Frontier,
}

impl Engine {
    /// Adds the states that the system can reach to `space`.
    pub fn solve<S: System>(
        self,
        system: &mut S,
        space: &mut Space<S>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        system.inject();
        match self {
            _ if S::ONE_PATH => follow(system, budget)?,
            Engine::Worklist => worklist(system, space, budget)?,
            Engine::Reference => reference(system, space, budget)?,
            Engine::Frontier => frontier::frontier(system, space, budget)?,
        }
        while !S::ONE_PATH && system.restart() {
            narrowing::solve_again(system, space, budget)?;
        }
        system.check()
    }
}

fn reference<S: System>(
    system: &mut S,
    space: &mut Space<S>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut changed = space.collect(system, |_, _| {}, &mut |_, _| {});
    while std::mem::take(&mut changed) {
        for state in 0..space.len() as u32 {
            changed |= space.step(system, StateId(state), Due::All, &mut |_, _| {});
            budget.spend(space.len())?;
            system.check()?;
        }
    }
    Ok(())
}

fn worklist<S: System>(
    system: &mut S,
    space: &mut Space<S>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut pending = Worklist::with_capacity(system.hints() / 2);
    space.reserve(system.hints());
    space.collect(system, |_, _| {}, &mut |state, due| pending.push(state, due));
    while let Some((state, due)) = pending.pop() {
        space.step(system, state, due, &mut |state, due| pending.push(state, due));
        pending.variants = space.variants();
        budget.spend(space.len())?;
        system.check()?;
    }
    Ok(())
}

#[inline(never)]
fn follow<S: System>(system: &mut S, budget: &mut Budget) -> Result<(), Limit> {
    while let Some(control) = only_successor(system)? {
        system.step(&control);
        budget.spend(1)?;
        system.check()?;
    }
    Ok(())
}

/// Moves a system on `Point` to the successor of its last step. `Point` is bottom if there is none,
/// and top if there are several.
#[inline(always)]
pub fn only_successor<S: System>(system: &mut S) -> Result<Option<S::Control>, Limit> {
    let Some(mut control) = system.running().next_successor() else { return Ok(None) };
    if system.running().next_successor().is_some() {
        return Err(Limit::Forked);
    }
    Ok(system.normalise(&mut control).then_some(control))
}
