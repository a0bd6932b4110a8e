//! `StateT` under `NondetT`: cells that all paths share, and that therefore only grow.

use std::mem::{swap, take};

use super::groups::Groups;
use super::readers::{List, Readers};
use super::round::Round;
use super::watches::{Look, Watchers, Watches};
use crate::dense::{Sparse, at};
use crate::{
    IdSet, Lattice, Marks, MonadStep, Register, Request, StateId, Widening, shortcuts_are_off,
};

/// A shared table of lattice values by dense id. It notes which states have read an entry, and
/// wakes just those when the entry grows.
#[derive(Debug, Default)]
pub struct Table<V> {
    entries: Sparse<Entry<V>>,
    filled: Marks,
    /// By id, how often a part that can be widened has been set or has grown.
    growths: Vec<u16>,
    widening: Widening,
    readers: Readers,
    groups: Groups<V>,
    watches: Watches<V>,
    /// Whether this step is only for a delta, and the delta that it has taken.
    delta_only: bool,
    delta: V,
    woken: Vec<StateId>,
    grown: Option<u32>,
    round: Option<Box<Round<V>>>,
}

#[derive(Debug, Default)]
struct Entry<V> {
    value: V,
    /// Those that have read the value since it last grew.
    readers: List,
    watchers: Watchers,
}

impl<V: Default> Table<V> {
    /// Makes room for the ids below a bound.
    pub fn reserve(&mut self, ids: usize) {
        self.entries.reserve(ids);
        self.readers.reserve(ids);
        self.watches.reserve(ids);
    }

    /// The value at an id. The current state is stepped again if it grows.
    #[inline(always)]
    pub fn read(&mut self, id: u32) -> &V {
        let entry = self.entries.entry(id);
        self.readers.add(&mut entry.readers);
        &entry.value
    }

    /// The value at an id, without depending on it.
    #[inline]
    pub fn peek(&self, id: u32) -> Option<&V> {
        (id < self.entries.ids()).then(|| &self.entries.get(id).value)
    }

    /// The last entry that has grown during the current step.
    pub fn grown(&self) -> Option<u32> {
        self.grown
    }

    /// How many entries are above bottom.
    pub fn filled(&self) -> usize {
        self.filled.count()
    }

    /// The ids of the entries that are above bottom, in order.
    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.filled.iter()
    }

    /// Empties the entries whose ids fail the test. No state may read those again.
    pub fn retain(&mut self, keep: impl Fn(u32) -> bool) {
        for id in self.ids().filter(|&id| !keep(id)).collect::<Vec<_>>() {
            *self.entries.entry(id) = Entry::default();
            self.filled.remove(id);
        }
        self.groups = Groups::default();
    }
}

impl<V: Lattice> Table<V> {
    /// As [`read`](Table::read), for a value whose parts the step takes one at a time, such as a
    /// set of callees. If nothing else has changed since the state's last step, this gives just
    /// what the value has [gained](Lattice::gain), and `true`.
    ///
    /// Only the first such read in a step may be made this way, in whichever table.
    #[inline(always)]
    pub fn read_delta(&mut self, id: u32) -> (&V, bool) {
        let entry = self.entries.entry(id);
        match self.watches.look(self.readers.state(), id, &mut entry.watchers) {
            Look::Again(delta) if self.delta_only => {
                self.delta = delta;
                return (&self.delta, true);
            }
            Look::Unwatched => self.readers.add(&mut entry.readers),
            _ => {}
        }
        (&entry.value, false)
    }

    /// The join of the entries that `entry` gives for a set of ids, as [`Heap::fetch_all`] describes.
    /// `None` if it would be no quicker than to [`read`](Table::read) them one by one.
    ///
    /// [`Heap::fetch_all`]: crate::Heap::fetch_all
    #[inline]
    pub fn read_all(
        &mut self,
        ids: &IdSet,
        family: u32,
        entry: &dyn Fn(u32) -> Option<u32>,
    ) -> Option<&V> {
        // In a round the entries go back and forth between their old values and their new ones.
        if ids.words().is_empty() || self.round.is_some() || shortcuts_are_off() {
            return None;
        }
        let value_at = |id: u32| &self.entries.get(id).value;
        Some(self.groups.read((family, ids), entry, value_at, &mut self.readers))
    }

    /// The older name of [`read_delta`](Table::read_delta).
    #[deprecated = "renamed to `read_delta`"]
    pub fn read_news(&mut self, id: u32) -> (&V, bool) {
        self.read_delta(id)
    }

    /// Joins `more` to the value at an id, or to the `part` of it that is given; or widens, once it has
    /// grown a few times. Gives that part if it has grown.
    #[inline(always)]
    pub fn grow<P: Lattice>(
        &mut self,
        id: u32,
        part: impl Fn(&mut V) -> &mut P,
        more: &P,
    ) -> Option<&P> {
        let entry = self.entries.entry(id);
        if let Some(round) = &mut self.round {
            round.will_grow(id, &mut entry.value, &part, more);
        }
        if more.needs_widening()
            && *at(&mut self.growths, id as usize) <= self.widening.delay.into()
        {
            part(&mut entry.value).join(more).then_some(())?;
            self.growths[id as usize] += 1;
            self.watches.tell(entry.watchers, &part, more);
        } else if entry.watchers == Watchers::default() {
            part(&mut entry.value).widen(more).then_some(())?;
        } else {
            let gain = part(&mut entry.value).gain(more)?;
            self.watches.tell(entry.watchers, &part, &gain);
        }
        self.grown = Some(id);
        self.filled.insert(id);
        let mut wake = |list| self.readers.wake(list, self.delta_only, &mut self.woken);
        if entry.readers != List::default() {
            wake(take(&mut entry.readers));
        }
        if self.groups.has(id) {
            self.groups.grow(id, &entry.value, wake);
        }
        Some(part(&mut entry.value))
    }
}

impl<V: Default> MonadStep for Table<V> {
    type Key = ();
    type Saved = ();
    const JOINS: bool = true;

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}

    #[inline]
    fn load(&mut self, state: StateId, (): &()) {
        if self.readers.is_untidy(self.entries.ids() as usize + self.groups.len()) {
            let lists = self.entries.used().iter_mut().map(|entry| &mut entry.readers);
            self.readers.tidy(lists.chain(self.groups.readers()));
        }
        self.readers.start(state);
        self.delta_only = false;
    }

    #[inline]
    fn settle(&mut self, wake: &mut impl FnMut(StateId)) -> bool {
        self.woken.iter().copied().for_each(wake);
        self.woken.clear();
        if let Some(round) = &mut self.round {
            round.end_step(|id, value| swap(value, &mut self.entries.entry(id).value));
        }
        self.grown.take().is_some()
    }

    #[inline]
    fn notify(&mut self, wake: &mut impl FnMut(StateId)) {
        self.watches.notified.iter().copied().for_each(wake);
        self.watches.notified.clear();
    }

    #[inline]
    fn expect_delta(&mut self) {
        self.delta_only = true;
    }

    #[inline(always)]
    fn serve(&mut self, request: &mut Request) {
        match request {
            Request::Widening(widening) => self.widening = *widening,
            Request::StartRound => self.round = Some(Box::new(Round::new())),
            Request::EndRound => {
                if let Some(round) = self.round.take() {
                    round.replay(|id, write| write(&mut self.entries.entry(id).value));
                }
            }
            Request::Turn(_) => {}
        }
    }

    super::deprecated_hooks!();
}

/// One shared lattice value: a table of one entry.
pub type Shared<V> = Table<V>;

impl<V: Lattice> Register for Shared<V> {
    type Value = V;

    fn get(&mut self) -> &V {
        self.read(0)
    }

    fn put(&mut self, value: V) {
        self.grow(0, |all| all, &value);
    }
}
