//! Maps whose keys are values of the program.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::rc::Rc;

use aam_monads::{Lattice, Tracer};

use crate::{Atom, Field, Trace};

/// A set of maps from [atoms](Atom) to values, kept in one cell. The entry of a wildcard stands for
/// the keys of its kind that have no entry of their own.
///
/// Unlike [`Objects`](crate::Objects) it keeps unknown keys of different kinds apart, and its keys can
/// be removed and walked in order. A dictionary that is not shared is changed in place.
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

/// With each value, whether the key may be absent. No entry is what it would be [by default](unlisted),
/// so that equal sets look equal.
type Entries<K, V> = BTreeMap<K, (V, bool)>;

/// Widening lets a dictionary grow to so many entries.
const MOST_KEYS: usize = 256;

impl<K, V> Default for Dictionary<K, V> {
    #[inline]
    fn default() -> Self {
        Dictionary(None)
    }
}

/// The entry of a key that has none of its own.
fn unlisted<K: Atom, V: Lattice>(entries: &Entries<K, V>, key: &K) -> (V, bool) {
    let entry = key.wildcard().filter(|it| it != key).and_then(|wildcard| entries.get(&wildcard));
    entry.cloned().unwrap_or((V::default(), true))
}

/// Each key of either map, with its entry in each.
fn pairs<'a, K: Atom, V: Lattice>(
    ours: &'a Entries<K, V>,
    theirs: &'a Entries<K, V>,
) -> impl Iterator<Item = (&'a K, [(V, bool); 2])> {
    let (mut left, mut right) = (ours.iter().peekable(), theirs.iter().peekable());
    std::iter::from_fn(move || {
        let order = match (left.peek(), right.peek()) {
            (Some((a, _)), Some((b, _))) => a.cmp(b),
            (Some(_), None) => Ordering::Less,
            (None, _) => Ordering::Greater,
        };
        let (a, b) = (left.next_if(|_| order.is_le()), right.next_if(|_| order.is_ge()));
        let (key, _) = a.or(b)?;
        let entry = |found: Option<(_, &(V, bool))>, all| {
            found.map_or_else(|| unlisted(all, key), |(_, entry)| entry.clone())
        };
        Some((key, [entry(a, ours), entry(b, theirs)]))
    })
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
            let of_kind =
                entries.iter().filter(|(known, _)| known.wildcard().as_ref() == Some(key));
            for (_, (more, _)) in of_kind {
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
        self.change(&key, |(known, _)| _ = known.join(value));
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
    fn change(&mut self, key: &K, change: impl Fn(&mut (V, bool))) {
        let Some(entries) = self.0.as_mut().map(Rc::make_mut) else { return };
        let default = unlisted(entries, key);
        let mut entry = entries.remove(key).unwrap_or_else(|| default.clone());
        change(&mut entry);
        if key.is_wildcard() {
            entries.retain(|known, other| {
                known.wildcard().as_ref() != Some(key) || (change(other), *other != entry).1
            });
        }
        if entry != default {
            entries.insert(key.clone(), entry);
        }
    }

    fn merge(&mut self, other: &Self, merge: fn(&mut (V, bool), &(V, bool)) -> bool) -> bool {
        if other.leq(self) {
            return false;
        }
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else {
            self.clone_from(other);
            return true;
        };
        let mut all = Entries::from_iter(pairs(ours, theirs).map(|(key, [mut entry, more])| {
            merge(&mut entry, &more);
            (key.clone(), entry)
        }));
        let plain = all.iter().filter(|&(key, entry)| entry.1 && *entry == unlisted(&all, key));
        let redundant = Vec::from_iter(plain.map(|(key, _)| key.clone()));
        for key in &redundant {
            all.remove(key);
        }
        self.0 = Some(if all == **theirs { theirs.clone() } else { Rc::new(all) });
        true
    }
}

impl<K: Atom, V: Lattice + Eq> Lattice for Dictionary<K, V> {
    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        other.0.is_some() && self.merge(other, Lattice::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        let full = self.0.clone().filter(|ours| ours.len() >= MOST_KEYS);
        let grew = other.0.is_some() && self.merge(other, Lattice::widen);
        if let Some(known) = full.filter(|_| grew) {
            // What is under a new key goes to its wildcard.
            let new =
                self.range(..).filter(|(key, _)| !known.contains_key(key) && !key.is_wildcard());
            for (key, value) in Vec::from_iter(new.map(|(key, value)| (key.clone(), value.clone())))
            {
                let Some(wildcard) = key.wildcard() else { continue };
                self.add(wildcard, &value);
                self.0.as_mut().map(|entries| Rc::make_mut(entries).remove(&key));
            }
        }
        grew
    }

    fn leq(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return self.0.is_none() };
        Rc::ptr_eq(ours, theirs)
            || pairs(ours, theirs).all(|(_, [a, b])| a.1 <= b.1 && a.0.leq(&b.0))
    }
}

impl<K: Trace, V: Trace> Trace for Dictionary<K, V> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        let Some(entries) = &self.0 else { return };
        // A node of the tree has room for about a dozen entries, and is at least half full.
        tracer.bytes += (2 * entries.len()).max(12) * size_of::<(K, V, bool)>();
        for (key, (value, _)) in entries.iter() {
            key.trace(tracer);
            value.trace(tracer);
        }
    }
}
