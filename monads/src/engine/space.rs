//! The states that an engine has reached.

use super::Due;
use crate::{End, Interner, MonadStep, StateId, System};

/// A state of a system: its control, and the key of each layer.
pub type State<S> = (<S as System>::Control, <<S as System>::Layers as MonadStep>::Key);

/// The ways in which a run can end at a state. An abstract state may have both, and successors too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ends([bool; 2]);

impl Ends {
    /// Whether the run can end in this way.
    pub fn has(self, end: End) -> bool {
        self.0[end as usize]
    }

    /// Whether the run can end at all.
    pub fn any(self) -> bool {
        self != Ends::default()
    }

    /// Steps the state that is loaded, and gives the ways in which the run can end there.
    #[inline]
    pub fn of_step<S: System>(system: &mut S, control: &S::Control) -> Ends {
        system.running().ends = [false; 2];
        system.step(control);
        Ends(system.running().ends)
    }
}

/// The states that have been reached, numbered in order.
pub struct Space<S: System> {
    states: Interner<State<S>>,
}

impl<S: System> Default for Space<S> {
    fn default() -> Self {
        Space { states: Interner::default() }
    }
}

impl<S: System> Space<S> {
    /// How many states there are.
    #[expect(clippy::len_without_is_empty, reason = "a run starts with a state")]
    pub fn len(&self) -> usize {
        self.states.items().len()
    }

    /// How many states are not the first with their hint.
    #[inline]
    pub(super) fn variants(&self) -> usize {
        self.states.unhinted()
    }

    pub(super) fn reserve(&mut self, hints: usize) {
        self.states.reserve(hints / 2, hints);
    }

    /// A state, by its number.
    #[inline]
    pub fn get(&self, state: StateId) -> &State<S> {
        &self.states[state.index()]
    }

    /// Sets the system's cells to those of a state, and gives its control.
    #[inline]
    pub fn load(&self, system: &mut S, state: StateId) -> &S::Control {
        let (control, key) = &self.states[state.index()];
        system.running().layers.load(state, key);
        control
    }

    /// The first states, as the system gives them.
    pub fn start(&mut self, system: &mut S) -> Vec<StateId> {
        let mut first = Vec::new();
        system.inject();
        self.collect(system, |_, state| first.push(state), &mut |_, _| {});
        first
    }

    /// Steps a state and shows `edge` each successor, with the system's cells as they are there.
    /// Gives the ways in which the run can end at the state.
    ///
    /// If [a layer joins](MonadStep::JOINS), these are all the edges only at the fixed point.
    #[inline]
    pub fn expand(
        &mut self,
        system: &mut S,
        state: StateId,
        edge: impl FnMut(&mut S, StateId),
    ) -> Ends {
        let control = self.load(system, state);
        let ends = Ends::of_step(system, control);
        self.collect(system, edge, &mut |_, _| {});
        ends
    }

    /// Steps a state, wakes those that need a step because of it, and says whether anything changed.
    #[inline]
    pub(super) fn step(
        &mut self,
        system: &mut S,
        state: StateId,
        due: Due,
        wake: &mut impl FnMut(StateId, Due),
    ) -> bool {
        let control = self.load(system, state);
        if due == Due::Delta {
            system.running().layers.expect_delta();
        }
        system.step(control);
        self.collect(system, |_, _| {}, wake)
    }

    /// Adds the successors that the system has found, and wakes those that need a step.
    #[inline]
    pub(super) fn collect(
        &mut self,
        system: &mut S,
        mut edge: impl FnMut(&mut S, StateId),
        wake: &mut impl FnMut(StateId, Due),
    ) -> bool {
        let mut changed = false;
        self.arrivals(system, |system, state, is_changed| {
            if is_changed {
                wake(state, Due::Reached);
                changed = true;
            }
            edge(system, state);
        });
        let layers = &mut system.running().layers;
        layers.notify(&mut |state| wake(state, Due::Delta));
        layers.settle(&mut |state| wake(state, Due::All)) | changed
    }

    /// Adds the successors that the system has found. Shows `edge` each one, and whether it is new or
    /// its own cells have grown.
    #[inline(always)]
    pub(super) fn arrivals(&mut self, system: &mut S, mut edge: impl FnMut(&mut S, StateId, bool)) {
        while let Some(mut control) = system.running().next_successor() {
            if !system.normalise(&mut control) {
                continue;
            }
            let (hint, known) = (system.hint(&control), self.len());
            let layers = &mut system.running().layers;
            let state = StateId(self.states.intern(hint, (control, layers.key())));
            let is_changed = layers.arrive(state) | (state.index() == known);
            edge(system, state, is_changed);
        }
    }
}
