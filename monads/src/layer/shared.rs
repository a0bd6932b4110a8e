//! `StateT` under `NondetT`: cells that all paths share, and that therefore only grow.

use crate::{IdSet, Lattice, MonadStep, Register, StateId};

/// A shared table of lattice values by dense id. It notes which states have read an entry, and
/// wakes just those when the entry grows.
#[derive(Debug, Default)]
pub struct Table<V> {
    entries: Vec<Entry<V>>,
    state: StateId,
    /// Counts steps, so that an entry can say whether this one has read it. It may wrap, which at
    /// worst wakes a state for nothing.
    step: u32,
    woken: Vec<StateId>,
    grew: bool,
}

#[derive(Debug, Default)]
struct Entry<V> {
    value: V,
    /// Those that have read the value since it last grew.
    readers: IdSet,
    last_read: u32,
}

impl<V: Default> Table<V> {
    /// The value at an id. The current state is stepped again if it grows.
    #[inline]
    pub fn read(&mut self, id: u32) -> &V {
        let entry = entry(&mut self.entries, id);
        entry.readers.insert(self.state.0);
        entry.last_read = self.step;
        &entry.value
    }

    /// The value at an id, without depending on it.
    pub fn peek(&self, id: u32) -> Option<&V> {
        self.entries.get(id as usize).map(|entry| &entry.value)
    }

    /// Every value, by id.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.entries.iter().map(|entry| &entry.value)
    }

    /// Applies a join to the value at an id. Both say whether the value grew.
    #[inline]
    pub fn grow(&mut self, id: u32, join: impl FnOnce(&mut V) -> bool) -> bool {
        let entry = entry(&mut self.entries, id);
        if !join(&mut entry.value) {
            return false;
        }
        self.grew = true;
        if !entry.readers.is_empty() {
            // A state that has yet to read the entry in this step will see the new value.
            let spared = (entry.last_read != self.step).then_some(self.state);
            let readers = std::mem::take(&mut entry.readers);
            self.woken.extend(readers.iter().map(StateId).filter(|&state| Some(state) != spared));
        }
        true
    }

    /// Empties the entries whose ids fail the test. No state may read those again.
    pub fn retain(&mut self, keep: impl Fn(u32) -> bool) {
        for (_, entry) in (0..).zip(&mut self.entries).filter(|(id, _)| !keep(*id)) {
            *entry = Entry::default();
        }
    }
}

#[inline]
fn entry<V: Default>(entries: &mut Vec<Entry<V>>, id: u32) -> &mut Entry<V> {
    #[cold]
    fn extend<V: Default>(entries: &mut Vec<Entry<V>>, id: u32) {
        entries.resize_with(id as usize + 64, Entry::default);
    }
    if entries.len() <= id as usize {
        extend(entries, id);
    }
    &mut entries[id as usize]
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
        self.state = state;
        self.step = self.step.wrapping_add(1);
    }

    #[inline]
    fn settle(&mut self, wake: &mut impl FnMut(StateId)) -> bool {
        self.woken.drain(..).for_each(wake);
        std::mem::take(&mut self.grew)
    }
}

/// One shared lattice value: a table of one entry.
pub type Shared<V> = Table<V>;

impl<V: Lattice> Register for Shared<V> {
    type Value = V;

    fn get(&mut self) -> &V {
        self.read(0)
    }

    fn put(&mut self, value: V) {
        self.grow(0, |cell| cell.widen(&value));
    }
}
