//! The tables, dictionaries and objects of a recursive evaluator.

mod column;
mod shared;

use std::collections::BTreeMap;
use std::hash::Hash;
use std::rc::Rc;

use aam_domains::{Atom, Dictionary, Field, Trace};
use aam_machine::{Direct, Eval};
use aam_monads::{Addr, Heap, IdSet, Label, Lattice, Tracer};
use column::Column;

/// A set of tables in the store: mutable maps whose keys are values of the program. It is as cheap to
/// join as an [`IdSet`], and its operations take thousands of tables at once.
///
/// An operation is given the keys that it may be about. A key is a wildcard, or else must be one and the
/// same value in every run.
///
/// On a shared store, a write only ever adds to a field. Yet a field is not "perhaps absent" if the table
/// was [created](Tables::create) with it, or if this reference has come from a [`set`](Tables::set) of it.
/// So [refine](Direct::refine) the variable `self` after `self.x = 1`, and all that a constructor has set
/// is known to be there, wherever its result goes.
///
/// ```
/// # use aam_analyses::{Contents, HoldsTables, Tables, direct::*, domain::*};
/// #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
/// struct Name(&'static str);
///
/// impl Atom for Name {
///     fn wildcard(&self) -> Option<Name> { None }
/// }
///
/// impl Trace for Name {}
///
/// #[derive(Clone, Default, PartialEq, Eq)]
/// struct Value { number: Interval, contents: Contents<Name, Interval> }
/// lattice!(Value { number, contents });
///
/// impl HoldsTables for Value {
///     type Key = Name;
///     type Item = Interval;
///
///     fn contents(&self) -> &Contents<Name, Interval> { &self.contents }
///     fn contents_mut(&mut self) -> &mut Contents<Name, Interval> { &mut self.contents }
/// }
///
/// /// `t = {}; t.x = 1; t.x`
/// fn round_trip(m: &mut impl Direct<Value>, at: Label) -> Eval<Interval> {
///     let (x, one) = ([Name("x")], Field::new(Interval::of(1), false));
///     let table = Tables::create(m, at, []).set(m, at, &x, &one)?;
///     let (value, lacking) = table.get(m, at, &x)?;
///     assert!(lacking.is_empty());
///     Ok(value)
/// }
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tables {
    objects: IdSet,
    /// On a shared store, the columns of the keys that have been written to whichever table this is.
    written: IdSet,
}

/// What [`Tables`] keep in the store. Give the language's value a field of this type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents<K, I> {
    /// The entries of one table. A shared store has none, and keeps a column for each key.
    entries: Dictionary<K, I>,
    column: Option<Rc<Column<K, I>>>,
}

/// A language's value, of which [`Contents`] are a part.
pub trait HoldsTables: Lattice {
    /// The keys of its tables.
    type Key: Atom + Hash + Trace;
    /// What they hold under a key.
    type Item: Lattice + Eq + Trace;

    /// That part.
    fn contents(&self) -> &Contents<Self::Key, Self::Item>;

    /// That part, to change.
    fn contents_mut(&mut self) -> &mut Contents<Self::Key, Self::Item>;
}

impl Tables {
    /// A new table. Each entry is [set](Tables::set) in turn.
    pub fn create<'a, V: HoldsTables<Key: 'a>>(
        m: &mut impl Direct<V>,
        site: Label,
        entries: impl IntoIterator<Item = (&'a [V::Key], Field<V::Item>)>,
    ) -> Tables {
        let mut all = Dictionary::empty();
        for (keys, field) in entries {
            assign(&mut all, keys, &field, true);
        }
        let mut heap = m.heap(site);
        let object = heap.alloc(0);
        if heap.is_shared() {
            shared::create(&mut heap, object, &all);
        } else {
            heap.charge(all.entries() * size_of::<(V::Key, V::Item)>());
            heap.init(object, holding(Contents { entries: all, column: None }));
        }
        Tables::of(object)
    }

    /// Just the table at this address.
    #[inline]
    pub fn of(object: Addr) -> Tables {
        Tables { objects: IdSet::of(object.0), written: IdSet::default() }
    }

    /// Whether it has no table.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.objects.is_empty()
    }

    /// The addresses of the tables.
    #[inline]
    pub fn ids(&self) -> &IdSet {
        &self.objects
    }

    /// Those of its tables whose addresses are not in `ids`.
    pub fn without(&self, ids: &IdSet) -> Tables {
        self.among(self.objects.difference(ids))
    }

    /// Some of its own tables.
    #[inline]
    fn among(&self, objects: IdSet) -> Tables {
        if objects.is_empty() {
            return Tables::default();
        }
        Tables { objects, written: self.written.clone() }
    }

    /// What the tables can hold under one of the keys, and those of them that may have nothing there.
    #[inline]
    pub fn get<V: HoldsTables>(
        &self,
        m: &mut impl Direct<V>,
        site: Label,
        keys: &[V::Key],
    ) -> Eval<(V::Item, Tables)> {
        if m.heap(site).is_shared() {
            let (item, lacking) = shared::get(&mut m.heap(site), self, keys);
            return Ok((item, self.among(lacking)));
        }
        let (mut item, mut lacking) = (V::Item::default(), IdSet::default());
        for object in self.objects.iter() {
            for key in keys {
                let read = |cell: &V| {
                    let field = cell.contents().entries.get(key);
                    (field.value, field.may_be_absent)
                };
                // An analysis may have an address from a path on which it has no table yet.
                let Ok((more, may_be_absent)) = m.project(site, Addr(object), read) else {
                    continue;
                };
                item.join(&more);
                if may_be_absent {
                    lacking.insert(object);
                }
            }
        }
        Ok((item, self.among(lacking)))
    }

    /// Writes to one of the tables, under one of the keys. Where the field may be absent, the key may be
    /// removed instead. Gives the same tables, with the knowledge that they have been written.
    #[inline]
    pub fn set<V: HoldsTables>(
        &self,
        m: &mut impl Direct<V>,
        site: Label,
        keys: &[V::Key],
        field: &Field<V::Item>,
    ) -> Eval<Tables> {
        if m.heap(site).is_shared() {
            return Ok(shared::set(&mut m.heap(site), self, keys, field));
        }
        m.heap(site).charge(size_of::<(V::Key, V::Item)>());
        let is_sure = self.objects.single().is_some();
        for object in self.objects.iter().map(Addr) {
            let write =
                |cell: &mut V| assign(&mut cell.contents_mut().entries, keys, field, is_sure);
            _ = m.modify(site, object, write);
        }
        Ok(self.clone())
    }

    /// The entries that the tables can have under keys of one kind. That of the `wildcard` itself has what
    /// has been written under keys that were not known. If there are more than `most`, it has all.
    pub fn entries<V: HoldsTables>(
        &self,
        m: &mut impl Direct<V>,
        site: Label,
        wildcard: &V::Key,
        most: usize,
    ) -> Eval<Vec<(V::Key, V::Item)>> {
        let mut heap = m.heap(site);
        if heap.is_shared() {
            return Ok(shared::entries(&mut heap, self, wildcard, most));
        }
        let mut all = BTreeMap::<V::Key, V::Item>::new();
        for object in self.objects.iter().map(Addr) {
            let entries =
                heap.fetch(object).into_iter().flat_map(|cell| cell.contents().entries.range(..));
            for (key, item) in entries.filter(|(key, _)| key.wildcard().as_ref() == Some(wildcard))
            {
                all.entry(key.clone()).or_default().join(item);
            }
        }
        if all.len() <= most {
            return Ok(all.into_iter().collect());
        }
        let mut joined = V::Item::default();
        for item in all.values() {
            joined.join(item);
        }
        Ok(vec![(wildcard.clone(), joined)])
    }
}

/// `is_sure` says that no other table may be meant.
#[inline]
fn assign<K: Atom, I: Lattice + Eq>(
    entries: &mut Dictionary<K, I>,
    keys: &[K],
    field: &Field<I>,
    is_sure: bool,
) {
    let has_value = field.value != I::default();
    if let (true, [key]) = (is_sure && has_value != field.may_be_absent, keys) {
        return if has_value {
            entries.set(key.clone(), field.value.clone())
        } else {
            entries.remove(key)
        };
    }
    for key in keys {
        if has_value {
            entries.add(key.clone(), &field.value);
        }
        if field.may_be_absent {
            let mut without = entries.clone();
            without.remove(key);
            entries.join(&without);
        }
    }
}

fn holding<V: HoldsTables>(contents: Contents<V::Key, V::Item>) -> V {
    let mut value = V::default();
    *value.contents_mut() = contents;
    value
}

impl Lattice for Tables {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Tables) -> bool {
        if other.is_empty() {
            return false;
        }
        if self.is_empty() {
            self.clone_from(other);
            return true;
        }
        let knows_less = !self.written.leq(&other.written);
        if knows_less {
            self.written = self.written.filter(|column| other.written.contains(column));
        }
        self.objects.join(&other.objects) | knows_less
    }

    #[inline]
    fn leq(&self, other: &Tables) -> bool {
        self.is_empty() || (self.objects.leq(&other.objects) && other.written.leq(&self.written))
    }
}

impl Trace for Tables {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        tracer.addrs.extend(self.objects.iter().map(Addr));
    }
}

impl<K, I> Contents<K, I> {
    /// In a concrete run, the entries of the table whose cell this is, in order.
    #[inline]
    pub fn dictionary(&self) -> &Dictionary<K, I> {
        &self.entries
    }
}

impl<K, I> Default for Contents<K, I> {
    #[inline]
    fn default() -> Self {
        Contents { entries: Dictionary::default(), column: None }
    }
}

impl<K: Atom, I: Lattice + Eq> Contents<K, I> {
    /// All that is kept in this cell, on any store. [`Solution::why`](crate::Solution::why) follows a value
    /// through tables if its test looks at these.
    pub fn items(&self) -> impl Iterator<Item = &I> {
        let own = self.entries.range(..).map(|(_, item)| item);
        own.chain(self.column.iter().flat_map(|column| column.items()))
    }

    #[inline]
    fn merge_column(&mut self, other: &Self, merge: fn(&mut I, &I) -> bool) -> bool {
        let Some(theirs) = &other.column else { return false };
        let ours = self.column.get_or_insert_default();
        !Rc::ptr_eq(ours, theirs) && Rc::make_mut(ours).merge(theirs, merge)
    }
}

impl<K: Atom, I: Lattice + Eq> Lattice for Contents<K, I> {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.entries.join(&other.entries) | self.merge_column(other, I::join)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        self.entries.widen(&other.entries) | self.merge_column(other, I::widen)
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.entries.leq(&other.entries)
            && (self.column.is_none() || !other.clone().merge_column(self, I::join))
    }
}

/// A shared store is collected only at its fixed point, where no column is read any more.
impl<K: Trace, I: Trace> Trace for Contents<K, I> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.entries.trace(tracer);
    }
}
