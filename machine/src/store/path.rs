//! The store of one path, and how an analysis with such stores comes to an end.

use std::ops::{Deref, DerefMut};

use aam_monads::{Addr, Keyed, MonadStep, Request, StateId, Widening};
use rustc_hash::FxHashMap;

use super::PathValue;
use super::persistent::{Copied, Merge, Persistent};

/// A store that is part of the state.
///
/// Two turns of a loop are two states here, and nothing joins them. So each address keeps its first few
/// values as they are, and the later ones are [coarsened](aam_monads::Lattice::coarsened) and widened.
pub struct PathStore<V> {
    store: Keyed<Persistent<V>>,
    exact: FxHashMap<(Addr, Merge), Vec<V>>,
    widening: Widening,
}

impl<V: PathValue> PathStore<V> {
    /// The answer for one value never changes, so a state that is stepped again does the same.
    fn keeps_exact(&mut self, addr: Addr, merge: Merge, value: &V) -> bool {
        let exact = self.exact.entry((addr, merge)).or_default();
        if !exact.contains(value) && exact.len() < self.widening.exact_values {
            exact.push(value.clone());
        }
        exact.contains(value)
    }
}

impl<V: PathValue> Copied for PathStore<V> {
    type Val = V;

    fn merge(&mut self, addr: Addr, merge: Merge, cell: &mut V, value: &V) {
        let mut new = if merge == Merge::Weak { cell.clone() } else { V::default() };
        if !new.join(value) && merge == Merge::Weak {
            return;
        }
        let (coarse, may_climb) = (new.coarsened(), merge == Merge::Weak && !V::FINITE_HEIGHT);
        if (coarse.is_none() && !may_climb) || self.keeps_exact(addr, merge, &new) {
            *cell = new;
        } else if let Some(coarse) = coarse {
            *cell = coarse;
        } else {
            cell.widen(value);
        }
    }
}

impl<V> Default for PathStore<V> {
    fn default() -> Self {
        PathStore {
            store: Keyed::default(),
            exact: FxHashMap::default(),
            widening: Widening::default(),
        }
    }
}

impl<V: PathValue> MonadStep for PathStore<V> {
    type Key = Persistent<V>;
    type Saved = Persistent<V>;

    fn save(&self) -> Persistent<V> {
        self.store.save()
    }

    fn restore(&mut self, saved: Persistent<V>) {
        self.store.restore(saved);
    }

    fn key(&self) -> Persistent<V> {
        self.store.key()
    }

    fn load(&mut self, state: StateId, key: &Persistent<V>) {
        self.store.load(state, key);
    }

    #[inline(always)]
    fn serve(&mut self, request: &mut Request) {
        if let Request::Widening(widening) = request {
            self.widening = *widening;
        }
    }
}

impl<V> Deref for PathStore<V> {
    type Target = Persistent<V>;

    fn deref(&self) -> &Persistent<V> {
        &self.store
    }
}

impl<V> DerefMut for PathStore<V> {
    fn deref_mut(&mut self) -> &mut Persistent<V> {
        &mut self.store
    }
}
