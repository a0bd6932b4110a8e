//! Maps whose keys are values of the program.

use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::rc::Rc;

use aam_monads::{Lattice, Tracer};

use crate::tree::Tree;
use crate::{Atom, Field, Trace};

/// A set of maps from [atoms](Atom) to values, kept in one cell. The entry of a wildcard stands for
/// the keys of its kind that have no entry of their own.
///
/// Unlike [`Objects`](crate::Objects) it keeps unknown keys of different kinds apart, and its keys can
/// be removed and walked in order. A dictionary that is not shared is changed in place. A write to a
/// copy, and a join or a comparison with a near copy, take logarithmic time.
///
/// Widening keeps every key that [is a literal](Atom::is_literal) or has no wildcard, and up to
/// [`key_limit`](Atom::key_limit) others of each kind.
///
/// ```
/// # use aam_domains::*;
/// # #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
/// # enum Key { Name(&'static str), Int(i64), AnyInt }
/// # impl Atom for Key {
/// #     fn wildcard(&self) -> Option<Key> { (!matches!(self, Key::Name(_))).then_some(Key::AnyInt) }
/// # }
/// let mut array = Dictionary::empty();
/// array.set(Key::Name("size"), Interval::of(10));
/// array.add(Key::AnyInt, &Interval::of(0));
/// assert_eq!(array.get(&Key::Int(3)).value, Interval::of(0));
/// assert_eq!(array.get(&Key::Name("size")).value, Interval::of(10));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dictionary<K, V>(Option<Rc<Entries<K, V>>>);

/// No entry is what it would be [by default](unlisted), so that equal sets look equal.
type Entries<K, V> = Tree<K, Entry<V>>;

/// A value, and whether its key may be absent.
type Entry<V> = (V, bool);

impl<K, V> Default for Dictionary<K, V> {
    #[inline]
    fn default() -> Self {
        Dictionary(None)
    }
}

/// The entry of a key that has none of its own.
fn unlisted<K: Atom, V: Lattice>(entries: &Entries<K, V>, key: &K) -> Entry<V> {
    let wildcard = key.wildcard().filter(|wildcard| wildcard != key);
    let entry = wildcard.and_then(|wildcard| entries.get(&wildcard));
    entry.cloned().unwrap_or((V::default(), true))
}

/// Each key whose entries may differ between two maps, with its entry in each.
fn differences<'a, K: Atom, V: Lattice + Eq>(
    ours: &'a Entries<K, V>,
    theirs: &'a Entries<K, V>,
) -> impl Iterator<Item = (&'a K, Entry<V>, Entry<V>)> {
    ours.differences(theirs).map(|(key, left, right)| {
        let left = left.cloned().unwrap_or_else(|| unlisted(ours, key));
        let right = right.cloned().unwrap_or_else(|| unlisted(theirs, key));
        (key, left, right)
    })
}

/// The entries of the keys that a wildcard stands for, and its own.
fn of_kind<'a, K: Atom, V>(
    entries: &'a Entries<K, V>,
    wildcard: &K,
) -> impl Iterator<Item = &'a (K, Entry<V>)> {
    entries.iter().filter(move |(key, _)| key.wildcard().as_ref() == Some(wildcard))
}

/// Replaces a key's entry, and lists it only if it differs from the default. It copies no shared node
/// if nothing changes.
fn put<K: Atom, V: Lattice + Eq>(entries: &mut Entries<K, V>, key: &K, entry: Entry<V>) {
    let known = entries.get(key);
    if entry.1 && entry == unlisted(entries, key) {
        if known.is_some() {
            entries.remove(key);
        }
    } else if known != Some(&entry) {
        entries.insert(key.clone(), entry);
    }
}

/// Replaces a wildcard's entry, and drops the entries of its kind that now say the same.
fn put_wildcard<K: Atom, V: Lattice + Eq>(
    entries: &mut Entries<K, V>,
    wildcard: &K,
    entry: Entry<V>,
) {
    if entries.get(wildcard) == Some(&entry) {
        return;
    }
    let same = of_kind(entries, wildcard).filter(|(_, known)| *known == entry);
    for key in Vec::from_iter(same.map(|(key, _)| key.clone())) {
        entries.remove(&key);
    }
    put(entries, wildcard, entry);
}

/// Whether a map has as many keys of a kind, other than literals, as widening allows.
fn is_full<K: Atom, V>(entries: &Entries<K, V>, wildcard: &K) -> bool {
    let limit = wildcard.key_limit();
    let computed =
        of_kind(entries, wildcard).filter(|(key, _)| key != wildcard && !key.is_literal());
    entries.len() >= limit && computed.take(limit).count() == limit
}

/// A map above both. It is made by changing `theirs`, which is as a rule the newer version, and so
/// shares the most with the versions that are still to come.
fn merged<K: Atom, V: Lattice + Eq>(
    ours: &Entries<K, V>,
    theirs: &Entries<K, V>,
    widens: bool,
) -> Entries<K, V> {
    let merge = if widens { Entry::<V>::widen } else { Entry::<V>::join };
    let (mut keys, mut wildcards) = (Vec::new(), BTreeMap::new());
    for (key, mut entry, more) in differences(ours, theirs) {
        merge(&mut entry, &more);
        if key.is_wildcard() {
            wildcards.insert(key.clone(), entry);
        } else {
            keys.push((key, entry));
        }
    }
    let mut all = theirs.clone();
    let mut full_kinds = BTreeMap::new();
    let mut kept = Vec::new();
    for (key, entry) in keys {
        let is_bounded = widens && !key.is_literal() && ours.get(key).is_none();
        if is_bounded
            && let Some(wildcard) = key.wildcard()
            && *full_kinds.entry(wildcard.clone()).or_insert_with(|| is_full(ours, &wildcard))
        {
            wildcards.entry(wildcard).or_insert_with(|| unlisted(ours, key)).widen(&entry);
            all.remove(key);
        } else {
            kept.push((key, entry));
        }
    }
    // Whether a key is listed depends on its wildcard's entry, so those go first.
    for (wildcard, entry) in wildcards {
        put_wildcard(&mut all, &wildcard, entry);
    }
    for (key, entry) in kept {
        put(&mut all, key, entry);
    }
    all
}

impl<K: Atom, V: Lattice + Eq> Dictionary<K, V> {
    /// Just the map with no keys.
    pub fn empty() -> Self {
        Dictionary(Some(Rc::default()))
    }

    /// What is under a key; or, for a wildcard, under any key of its kind.
    #[inline]
    pub fn get(&self, key: &K) -> Field<V> {
        let Some(entries) = &self.0 else { return Field::default() };
        if key.is_wildcard() {
            let mut value = V::default();
            for (_, (more, _)) in of_kind(entries, key) {
                value.join(more);
            }
            return Field { value, may_be_absent: true };
        }
        let (value, may_be_absent) =
            entries.get(key).cloned().unwrap_or_else(|| unlisted(entries, key));
        Field { value, may_be_absent }
    }

    /// Replaces what is under a key. For a wildcard this is [`add`](Dictionary::add).
    #[inline]
    pub fn set(&mut self, key: K, value: V) {
        if key.is_wildcard() {
            self.add(key, &value);
        } else if let Some(entries) = &mut self.0 {
            Rc::make_mut(entries).insert(key, (value, false));
        }
    }

    /// Removes a key; or, for a wildcard, one key of its kind.
    pub fn remove(&mut self, key: &K) {
        if key.is_wildcard() {
            self.change(key, |(_, may_be_absent)| *may_be_absent = true);
        } else {
            self.change(key, |entry| *entry = (V::default(), true));
        }
    }

    /// Covers both the maps as they are, and those with the value under the key.
    pub fn add(&mut self, key: K, value: &V) {
        self.change(&key, |(known, _)| {
            known.join(value);
        });
    }

    /// The entries whose keys are in a range, in order. Those of wildcards are among them.
    pub fn range(&self, keys: impl RangeBounds<K>) -> impl DoubleEndedIterator<Item = (&K, &V)> {
        let entries = self.0.as_ref().map(|entries| entries.range(keys));
        entries.into_iter().flatten().map(|(key, (value, _))| (key, value))
    }

    /// How many entries it has.
    pub fn entries(&self) -> usize {
        self.0.as_ref().map_or(0, |entries| entries.len())
    }

    /// Changes the entry of each key that `key` stands for.
    fn change(&mut self, key: &K, change: impl Fn(&mut Entry<V>)) {
        let Some(entries) = self.0.as_mut().map(Rc::make_mut) else { return };
        let mut entry = entries.get(key).cloned().unwrap_or_else(|| unlisted(entries, key));
        change(&mut entry);
        if !key.is_wildcard() {
            return put(entries, key, entry);
        }
        let mut changed = Vec::new();
        for (known, old) in of_kind(entries, key).filter(|(known, _)| known != key) {
            let mut new = old.clone();
            change(&mut new);
            if new != *old {
                changed.push((known.clone(), new));
            }
        }
        put_wildcard(entries, key, entry);
        for (known, new) in changed {
            put(entries, &known, new);
        }
    }

    fn merge(&mut self, other: &Self, widens: bool) -> bool {
        if other.leq(self) {
            return false;
        }
        self.0 = match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) if widens || !self.leq(other) => {
                let all = merged(ours, theirs, widens);
                Some(if widens && all == **theirs { theirs.clone() } else { Rc::new(all) })
            }
            _ => other.0.clone(),
        };
        true
    }
}

impl<K: Atom, V: Lattice + Eq> Lattice for Dictionary<K, V> {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        other.0.is_some() && self.merge(other, false)
    }

    #[inline]
    fn widen(&mut self, other: &Self) -> bool {
        other.0.is_some() && self.merge(other, true)
    }

    fn leq(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return self.0.is_none() };
        Rc::ptr_eq(ours, theirs)
            || differences(ours, theirs).all(|(_, left, right)| left.leq(&right))
    }
}

impl<K: Trace, V: Trace> Trace for Dictionary<K, V> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        let Some(entries) = &self.0 else { return };
        // A node of the tree is as a rule at least half full.
        tracer.bytes += (2 * entries.len()).max(4) * size_of::<(K, V, bool)>();
        for (key, (value, _)) in entries.iter() {
            key.trace(tracer);
            value.trace(tracer);
        }
    }
}
