//! `StateT` above `NondetT`.

use std::hash::Hash;

use crate::{MonadStep, StateId};

/// A cell that each path has a copy of. It is part of the state.
#[derive(Debug, Default)]
pub struct Keyed<V>(V);

super::register!(Keyed, 0);

impl<V: Clone + Default + Eq + Hash> MonadStep for Keyed<V> {
    type Key = V;
    type Saved = V;

    #[inline]
    fn save(&self) -> V {
        self.0.clone()
    }

    #[inline]
    fn restore(&mut self, saved: V) {
        self.0 = saved;
    }

    #[inline]
    fn key(&self) -> V {
        self.0.clone()
    }

    #[inline]
    fn load(&mut self, _: StateId, key: &V) {
        self.0.clone_from(key);
    }
}
