//! The states that an engine has reached.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{MonadStep, StateId, System};

/// A state of a system: its control, and the key of each layer.
pub type State<S> = (<S as System>::Control, <<S as System>::Layers as MonadStep>::Key);

/// The states that have been reached, numbered in order.
pub struct Space<S: System> {
    states: IndexSet<State<S>, FxBuildHasher>,
}

impl<S: System> Default for Space<S> {
    fn default() -> Self {
        Space { states: IndexSet::default() }
    }
}

impl<S: System> Space<S> {
    /// How many states there are.
    #[expect(clippy::len_without_is_empty, reason = "a run starts with a state")]
    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// Sets the system's cells to those of a state, and gives its control.
    #[inline]
    pub fn load(&self, system: &mut S, state: StateId) -> &S::Control {
        let (control, key) = &self.states[state.index()];
        system.running().layers.load(state, key);
        control
    }

    /// Steps a state, wakes those that need a step because of it, and says whether anything changed.
    #[inline]
    pub(super) fn step(
        &mut self,
        system: &mut S,
        state: StateId,
        wake: &mut impl FnMut(StateId),
    ) -> bool {
        let control = self.load(system, state);
        system.step(control);
        self.collect(system, Some(state), wake)
    }

    /// Adds the successors that the system has found.
    #[inline]
    pub(super) fn collect(
        &mut self,
        system: &mut S,
        _from: Option<StateId>,
        wake: &mut impl FnMut(StateId),
    ) -> bool {
        let mut changed = false;
        while let Some(control) = system.running().next_successor() {
            system.normalise(&control);
            let layers = &mut system.running().layers;
            let (index, new) = self.states.insert_full((control, layers.key()));
            let state = StateId(index as u32);
            if layers.arrive(state) | new {
                wake(state);
                changed = true;
            }
        }
        system.running().layers.settle(wake) | changed
    }
}
