//! What the entries of a shared table have gained, for the states that fork on them.

use std::mem::{replace, take};

use crate::dense::at;
use crate::{Lattice, StateId};

/// The states that watch an entry: one more than the number of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Watchers(u32);

/// Each state watches at most one entry, and keeps what that has gained since the state's last step.
#[derive(Debug, Default)]
pub(super) struct Watches<V> {
    /// By state.
    watches: Vec<Watch>,
    /// Few states wait with a delta at any time, so they take turns with these.
    deltas: Vec<V>,
    free: Vec<u32>,
    /// The states whose deltas have grown in this step.
    pub notified: Vec<StateId>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Watch {
    #[default]
    Never,
    /// Most states are stepped once, so the first time is an ordinary read.
    NextTime,
    /// `delta` is one more than the index of what the entry has gained, or 0.
    At { id: u32, delta: u32, next: Watchers },
}

/// How a state looks at an entry.
pub(super) enum Look<V> {
    /// It does not watch the entry, and must be noted as a reader.
    Unwatched,
    /// It watches the entry from now on.
    First,
    /// It has seen all of the entry but this.
    Again(V),
}

impl<V: Default> Watches<V> {
    pub fn reserve(&mut self, states: usize) {
        self.watches.reserve(states);
    }

    /// A state is about to read the entry at `id`. If it starts to watch that, it joins `watchers`.
    #[inline(always)]
    pub fn look(&mut self, state: StateId, id: u32, watchers: &mut Watchers) -> Look<V> {
        let watch = at(&mut self.watches, state.index());
        match watch {
            Watch::Never => *watch = Watch::NextTime,
            Watch::NextTime => {
                *watch = Watch::At { id, delta: 0, next: replace(watchers, Watchers(state.0 + 1)) };
                return Look::First;
            }
            Watch::At { id: watched, delta, .. } if *watched == id => {
                let Some(index) = take(delta).checked_sub(1) else {
                    return Look::Again(V::default());
                };
                self.free.push(index);
                return Look::Again(take(&mut self.deltas[index as usize]));
            }
            Watch::At { .. } => {}
        }
        Look::Unwatched
    }

    /// A part of the entry that these states watch has gained something.
    #[inline(never)]
    pub fn tell<P: Lattice>(
        &mut self,
        mut watchers: Watchers,
        part: impl Fn(&mut V) -> &mut P,
        gain: &P,
    ) {
        while let Some(state) = watchers.0.checked_sub(1)
            && let Watch::At { delta, next, .. } = &mut self.watches[state as usize]
        {
            if *delta == 0 {
                *delta = 1 + self.free.pop().unwrap_or_else(|| {
                    self.deltas.push(V::default());
                    self.deltas.len() as u32 - 1
                });
            }
            part(&mut self.deltas[*delta as usize - 1]).join(gain);
            self.notified.push(StateId(state));
            watchers = *next;
        }
    }
}
