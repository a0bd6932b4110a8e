//! Fixpoint engines. They know a stack only through [`MonadStep`].

mod budget;
mod interner;
mod space;
mod worklist;

use std::hash::Hash;

pub use budget::{Budget, Limit, Stats};
pub use interner::Interner;
pub use space::{Ends, Space, State};
use worklist::{Due, Worklist};

use crate::{MonadStep, Running, StateId};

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

    /// Brings the cells of a branch that has ended at `control` into the form that a state keeps.
    #[inline]
    fn normalise(&mut self, _control: &Self::Control) {}

    /// A small number that few other states have, if there is one: see [`Interner`].
    #[inline]
    fn hint(&mut self, _control: &Self::Control) -> Option<usize> {
        None
    }

    /// Stops the run, if the system has met something that it cannot go on from.
    #[inline]
    fn check(&self) -> Result<(), Limit> {
        Ok(())
    }
}

/// A way to reach the fixed point. Both reach the same one, unless a lattice widens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Steps a state when it is new, or when something that it read has grown.
    #[default]
    Worklist,
    /// The paper's `iter (collect step)`: steps every state until a round changes nothing.
    Reference,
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
            _ if S::ONE_PATH => follow(system, budget),
            Engine::Worklist => worklist(system, space, budget),
            Engine::Reference => reference(system, space, budget),
        }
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
    let mut pending = Worklist::default();
    space.collect(system, |_, _| {}, &mut |state, due| pending.push(state, due));
    while let Some((state, due)) = pending.pop() {
        space.step(system, state, due, &mut |state, due| pending.push(state, due));
        budget.spend(space.len())?;
        system.check()?;
    }
    Ok(())
}

/// `Point` is bottom with no successor, and top with several.
fn follow<S: System>(system: &mut S, budget: &mut Budget) -> Result<(), Limit> {
    while let Some(control) = system.running().next_successor() {
        if system.running().next_successor().is_some() {
            return Err(Limit::Forked);
        }
        system.normalise(&control);
        system.step(&control);
        budget.spend(1)?;
        system.check()?;
    }
    Ok(())
}

/// How many entries a table by dense ids gains at a time.
pub(crate) const GROWTH: usize = 128;

/// The entry of a table by dense ids, which grows as they come.
#[inline(always)]
pub(crate) fn at<T: Default>(table: &mut Vec<T>, id: usize) -> &mut T {
    #[cold]
    fn extend<T: Default>(table: &mut Vec<T>, id: usize) {
        table.resize_with(id + GROWTH, T::default);
    }
    if table.len() <= id {
        extend(table, id);
    }
    &mut table[id]
}
