//! `FlowT`.

use crate::{Lattice, MonadStep, StateId};

/// A cell that each path has a copy of, until paths meet at a state: there the copies are joined.
#[derive(Debug, Default)]
pub struct Flowing<V> {
    now: V,
    by_state: Vec<V>,
}

super::register!(Flowing, now);

impl<V: Lattice> MonadStep for Flowing<V> {
    type Key = ();
    type Saved = V;
    const JOINS: bool = true;

    fn save(&self) -> V {
        self.now.clone()
    }

    fn restore(&mut self, saved: V) {
        self.now = saved;
    }

    fn key(&self) {}

    fn load(&mut self, state: StateId, (): &()) {
        self.now.clone_from(&self.by_state[state.index()]);
    }

    fn arrive(&mut self, state: StateId) -> bool {
        if self.by_state.len() <= state.index() {
            self.by_state.resize_with(state.index() + 1, V::default);
        }
        self.by_state[state.index()].widen(&self.now)
    }
}
