//! What all the tables of a shared store hold under one key.

use std::cell::RefCell;

use aam_monads::{IdSet, Lattice, shortcuts_are_off};
use rustc_hash::FxHashMap;

use super::Tables;

/// A write to more tables than this is kept whole, and a read of more is remembered. This changes only
/// the cost, since a write that is kept whole is joined with no other but itself.
const FEW: usize = 8;

/// What a table holds in a column. In the index of a kind of key, it is all that the table holds under such
/// keys, and the addresses of their columns.
pub(super) type Slot<I> = (I, IdSet);

#[derive(Clone, Debug)]
pub(super) struct Column<K, I> {
    pub key: Option<K>,
    /// By table.
    slots: FxHashMap<u32, Slot<I>>,
    /// The writes that may have gone to many tables.
    writes: Vec<Write<I>>,
    /// The tables that are created with the key, and those from which it may be removed.
    pub created_with: IdSet,
    pub removed: IdSet,
    /// In a table's own cell: the columns that it has ever been created with, and, as what has been
    /// written to it, those that it always has.
    pub creations: (IdSet, Tables),
    /// The reads of many tables since it last grew.
    answers: RefCell<FxHashMap<IdSet, Slot<I>>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Write<I> {
    /// A name for its site and its context.
    writer: u32,
    tables: IdSet,
    slot: Slot<I>,
}

impl<K, I> Default for Column<K, I> {
    fn default() -> Self {
        Column {
            key: None,
            slots: FxHashMap::default(),
            writes: Vec::new(),
            created_with: IdSet::default(),
            removed: IdSet::default(),
            creations: Default::default(),
            answers: RefCell::default(),
        }
    }
}

impl<K, I> Column<K, I> {
    /// What the tables hold under its key. An index has nothing of its own.
    pub fn items(&self) -> impl Iterator<Item = &I> {
        let slots = self.slots.values().chain(self.writes.iter().map(|write| &write.slot));
        slots.filter(|(_, columns)| columns.is_empty()).map(|(item, _)| item)
    }
}

impl<K: PartialEq, I: PartialEq> PartialEq for Column<K, I> {
    fn eq(&self, other: &Self) -> bool {
        (&self.key, &self.slots, &self.writes) == (&other.key, &other.slots, &other.writes)
            && (&self.created_with, &self.removed) == (&other.created_with, &other.removed)
            && self.creations == other.creations
    }
}

impl<K: Eq, I: Eq> Eq for Column<K, I> {}

fn is_few(tables: &IdSet) -> bool {
    tables.iter().nth(FEW).is_none()
}

fn merge_slot<I>(slot: &mut Slot<I>, more: &Slot<I>, merge: fn(&mut I, &I) -> bool) -> bool {
    merge(&mut slot.0, &more.0) | slot.1.join(&more.1)
}

impl<K: Clone, I: Lattice> Column<K, I> {
    /// The column that has just this write, to join to the one in the store.
    pub fn of_write(key: &K, writer: u32, tables: &IdSet, slot: Slot<I>) -> Self {
        let writes = vec![Write { writer, tables: tables.clone(), slot }];
        Column { key: Some(key.clone()), writes, ..Column::default() }
    }

    pub fn merge(&mut self, other: &Self, merge: fn(&mut I, &I) -> bool) -> bool {
        if self.key.is_none() {
            self.key.clone_from(&other.key);
        }
        let mut grew = false;
        for (&table, slot) in &other.slots {
            grew |= merge_slot(self.slots.entry(table).or_default(), slot, merge);
        }
        for write in &other.writes {
            grew |= self.add(write, merge);
        }
        if grew {
            self.answers.get_mut().clear();
        }
        grew | self.created_with.join(&other.created_with)
            | self.removed.join(&other.removed)
            | self.creations.join(&other.creations)
    }

    fn add(&mut self, write: &Write<I>, merge: fn(&mut I, &I) -> bool) -> bool {
        if is_few(&write.tables) {
            let mut grew = false;
            for table in write.tables.iter() {
                grew |= merge_slot(self.slots.entry(table).or_default(), &write.slot, merge);
            }
            return grew;
        }
        match self.writes.binary_search_by_key(&write.writer, |known| known.writer) {
            Ok(index) => {
                let known = &mut self.writes[index];
                known.tables.join(&write.tables) | merge_slot(&mut known.slot, &write.slot, merge)
            }
            Err(index) => {
                self.writes.insert(index, write.clone());
                true
            }
        }
    }

    /// The join of what the tables hold.
    pub fn read(&self, tables: &IdSet) -> Slot<I> {
        if is_few(tables) || shortcuts_are_off() {
            return self.read_anew(tables);
        }
        let mut answers = self.answers.borrow_mut();
        answers.entry(tables.clone()).or_insert_with(|| self.read_anew(tables)).clone()
    }

    fn read_anew(&self, tables: &IdSet) -> Slot<I> {
        let mut all = Slot::<I>::default();
        for write in self.writes.iter().filter(|write| write.tables.meets(tables)) {
            all.join(&write.slot);
        }
        if tables.len() <= self.slots.len() {
            for slot in tables.iter().filter_map(|table| self.slots.get(&table)) {
                all.join(slot);
            }
        } else {
            for (_, slot) in self.slots.iter().filter(|&(&table, _)| tables.contains(table)) {
                all.join(slot);
            }
        }
        all
    }
}
