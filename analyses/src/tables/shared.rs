//! Tables on a shared store.
//!
//! There a value soon has hundreds of tables, and a cell for each would make every read slow. So the store
//! is kept the other way round, with a cell for each key: its *column*. A read of any number of tables looks
//! at the column of its key, and at that of the key's wildcard. A step is woken only by writes under those.
//! One more column for each kind of key, its *index*, serves the reads whose key is not known.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::rc::Rc;

use aam_domains::{Atom, Dictionary, Field};
use aam_monads::{Addr, Heap, IdSet, Lattice};

use super::column::Column;
use super::{Contents, HoldsTables, Tables, holding};

type ColumnOf<V> = Column<<V as HoldsTables>::Key, <V as HoldsTables>::Item>;

#[derive(Hash)]
enum Name<'a, K> {
    Key(&'a K),
    Index(&'a K),
}

/// A column is known by a digest of 64 bits. We take it that no two keys of a program share one.
fn address<V: HoldsTables>(heap: &mut dyn Heap<V>, name: Name<V::Key>) -> Addr {
    const NO_OBJECT: Addr = Addr(u32::MAX);
    heap.field(NO_OBJECT, BuildHasherDefault::<DefaultHasher>::default().hash_one(name))
}

fn fetch<V: HoldsTables>(heap: &mut dyn Heap<V>, column: Addr) -> Option<&ColumnOf<V>> {
    heap.fetch(column)?.contents().column.as_deref()
}

fn grow<V: HoldsTables>(heap: &mut dyn Heap<V>, column: Addr, more: ColumnOf<V>) {
    let contents = Contents { entries: Dictionary::default(), column: Some(Rc::new(more)) };
    heap.update(column, holding(contents));
}

fn common(ours: &IdSet, theirs: &IdSet) -> IdSet {
    if ours.meets(theirs) { ours.difference(&ours.difference(theirs)) } else { IdSet::default() }
}

pub(super) fn create<V: HoldsTables>(
    heap: &mut dyn Heap<V>,
    object: Addr,
    entries: &Dictionary<V::Key, V::Item>,
) {
    let mut table = Tables::of(object);
    for (key, item) in entries.range(..) {
        let is_sure = !key.is_wildcard() && !entries.get(key).may_be_absent;
        let (column, mut more) = written(heap, object.0, &table.objects, key, item);
        if is_sure {
            more.created_with = table.objects.clone();
            table.written.insert(column.0);
        }
        grow(heap, column, more);
    }

    // The address may also stand for tables that were created with other keys.
    let mut creation = ColumnOf::<V>::default();
    creation.creations = (table.written.clone(), table.clone());
    heap.init(
        object,
        holding(Contents { entries: Dictionary::default(), column: Some(Rc::new(creation)) }),
    );
    let Some((ever, always)) = fetch(heap, object).map(|own| &own.creations) else { return };
    for column in ever.difference(&always.written).iter() {
        let mut more = ColumnOf::<V>::default();
        more.removed = table.objects.clone();
        grow(heap, Addr(column), more);
    }
}

/// Adds a write to the index of its key. Gives the key's column, and what is to be added to that.
fn written<V: HoldsTables>(
    heap: &mut dyn Heap<V>,
    writer: u32,
    tables: &IdSet,
    key: &V::Key,
    item: &V::Item,
) -> (Addr, ColumnOf<V>) {
    let column = address(heap, Name::Key(key));
    if *item == V::Item::default() {
        return (column, Column::default());
    }
    if let Some(wildcard) = key.wildcard() {
        let index = address(heap, Name::Index(&wildcard));
        let slot = (item.clone(), IdSet::of(column.0));
        grow(heap, index, Column::of_write(&wildcard, writer, tables, slot));
    }
    (column, Column::of_write(key, writer, tables, (item.clone(), IdSet::default())))
}

pub(super) fn set<V: HoldsTables>(
    heap: &mut dyn Heap<V>,
    tables: &Tables,
    keys: &[V::Key],
    field: &Field<V::Item>,
) -> Tables {
    let mut after = tables.clone();
    if tables.is_empty() {
        return after;
    }
    let writer = heap.alloc(1).0;
    for key in keys {
        let (column, mut more) = written(heap, writer, &tables.objects, key, &field.value);
        if field.may_be_absent {
            more.removed = tables.objects.clone();
        } else if keys.len() == 1 && !key.is_wildcard() {
            after.written.insert(column.0);
        }
        grow(heap, column, more);
    }
    after
}

/// Gives the item, and the tables that may lack it.
pub(super) fn get<V: HoldsTables>(
    heap: &mut dyn Heap<V>,
    Tables { objects, written }: &Tables,
    keys: &[V::Key],
) -> (V::Item, IdSet) {
    let (mut item, mut lacking) = (V::Item::default(), IdSet::default());
    if objects.is_empty() {
        return (item, lacking);
    }
    let mut last_wildcard = None;
    for key in keys {
        if key.is_wildcard() {
            let index = address(heap, Name::Index(key));
            if let Some(index) = fetch(heap, index) {
                item.join(&index.read(objects).0);
            }
            lacking = objects.clone();
            continue;
        }
        let address_of_key = address(heap, Name::Key(key));
        let is_written = written.contains(address_of_key.0);
        match fetch(heap, address_of_key) {
            Some(column) => {
                item.join(&column.read(objects).0);
                lacking.join(&common(objects, &column.removed));
                if !is_written {
                    lacking.join(&objects.difference(&column.created_with));
                }
            }
            None => lacking = objects.clone(),
        }
        let wildcard = key.wildcard();
        if let Some(kind) = wildcard.as_ref().filter(|_| wildcard != last_wildcard) {
            let unknown_keys = address(heap, Name::Key(kind));
            if let Some(column) = fetch(heap, unknown_keys) {
                item.join(&column.read(objects).0);
                lacking.join(&common(objects, &column.removed));
            }
        }
        last_wildcard = wildcard;
    }
    (item, lacking)
}

pub(super) fn entries<V: HoldsTables>(
    heap: &mut dyn Heap<V>,
    tables: &Tables,
    wildcard: &V::Key,
    most: usize,
) -> Vec<(V::Key, V::Item)> {
    let index = address(heap, Name::Index(wildcard));
    let Some((all, columns)) = fetch(heap, index).map(|index| index.read(&tables.objects)) else {
        return Vec::new();
    };
    if columns.len() > most {
        return vec![(wildcard.clone(), all)];
    }
    let entry = |column| {
        let column = fetch(heap, Addr(column))?;
        Some((column.key.clone()?, column.read(&tables.objects).0))
    };
    columns.iter().filter_map(entry).collect()
}
