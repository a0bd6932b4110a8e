//! `FlowT`.

use std::collections::BTreeMap;
use std::mem::take;
use std::panic::UnwindSafe;

use crate::dense::at;
use crate::{Lattice, MonadStep, Request, StateId, Widening};

/// A cell that each path has a copy of, until paths meet at a state: there the copies are joined.
///
/// Every cycle of states has a back edge, one to a state that was found no later than its source. So
/// it is enough to widen along those, and only once they have made a state grow a few times.
#[derive(Debug, Default)]
pub struct Flowing<V> {
    now: V,
    by_state: Vec<V>,
    /// The state that is being stepped.
    source: Option<StateId>,
    /// By state, how often a back edge has made it grow.
    growths: Vec<u16>,
    widening: Widening,
    /// The states that have been widened, once narrowing has started.
    heads: BTreeMap<StateId, Head<V>>,
    is_narrowing: bool,
}

/// What has come to the head of a loop in this round, joined and never widened.
#[derive(Debug, Default)]
struct Head<V> {
    entering: V,
    returning: V,
    /// What it had when the round began.
    guess: Option<V>,
}

super::register!(Flowing, now);

/// It owns its values, although a `BTreeMap` asks for more.
impl<V: UnwindSafe> UnwindSafe for Flowing<V> {}

impl<V> Flowing<V> {
    /// The state that is being stepped, if one has been loaded.
    pub fn source(&self) -> Option<StateId> {
        self.source
    }

    /// The join of all that has arrived at a state, if it is known to the layer.
    pub fn at(&self, state: StateId) -> Option<&V> {
        self.by_state.get(state.index())
    }
}

impl<V: Lattice> MonadStep for Flowing<V> {
    type Key = ();
    type Saved = V;
    const JOINS: bool = true;
    const IS_SHARED: bool = false;

    fn save(&self) -> V {
        self.now.clone()
    }

    fn restore(&mut self, saved: V) {
        self.now = saved;
    }

    fn key(&self) {}

    fn load(&mut self, state: StateId, (): &()) {
        self.source = Some(state);
        self.now.clone_from(&self.by_state[state.index()]);
    }

    fn arrive(&mut self, state: StateId) -> bool {
        let known = at(&mut self.by_state, state.index());
        let is_back = self.source >= Some(state);
        if let Some(head) = self.heads.get_mut(&state) {
            let side = if is_back { &mut head.returning } else { &mut head.entering };
            side.join(&self.now);
        }
        if !is_back || !self.now.needs_widening() {
            return known.join(&self.now);
        }
        self.widening.grow(at(&mut self.growths, state.index()), known, &self.now)
    }

    fn serve(&mut self, request: &mut Request) {
        if let Request::Widening(widening) = request {
            self.widening = *widening;
        }
    }

    /// The first round only watches what comes to the heads of the loops. Each later one starts from
    /// nothing, but for a guess at each head: what its loop changes, as the last round left it. Any
    /// guess is sound, since the run goes on from there to a fixed point.
    fn narrow(&mut self) -> bool {
        for (state, growths) in (0..).zip(take(&mut self.growths)) {
            if growths > self.widening.delay.into() {
                self.heads.entry(StateId(state)).or_default();
            }
        }
        self.now = V::default();
        self.source = None;
        if !self.is_narrowing {
            self.is_narrowing = true;
            return !self.heads.is_empty();
        }
        let mut is_new = false;
        for head in self.heads.values_mut() {
            let guess = take(&mut head.returning).beyond(&take(&mut head.entering));
            is_new |= head.guess.as_ref().is_none_or(|old| !old.leq(&guess));
            head.guess = Some(guess);
        }
        if is_new {
            self.by_state.fill(V::default());
            for (state, head) in &self.heads {
                self.by_state[state.index()] = head.guess.clone().unwrap_or_default();
            }
        }
        is_new
    }
}
