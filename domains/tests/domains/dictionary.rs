use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use aam_domains::{Atom, Dictionary, Field, Interval, Numeric};
use aam_monads::Lattice;
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::key::Key;

type Table = Dictionary<Key, Interval>;

/// A key, whether the analysis knows just its kind, and the value to put there or none.
type Change = (Key, bool, Option<i64>);

fn keys(count: u32) -> impl Strategy<Value = Key> {
    prop_oneof![
        (0..count).prop_map(Key::Int),
        (0..count).prop_map(Key::Name),
        (0..count).prop_map(Key::Site)
    ]
}

fn changes(count: u32) -> impl Strategy<Value = Vec<Change>> {
    let change = (keys(count), prop::bool::weighted(0.15), prop::option::weighted(0.8, 0..3i64));
    vec(change, 0..4 * count as usize)
}

fn changed(mut table: Table, changes: &[Change]) -> Table {
    for &(key, is_unknown, value) in changes {
        let key = key.wildcard().filter(|_| is_unknown).unwrap_or(key);
        match value {
            Some(value) => table.set(key, Interval::of(value)),
            None => table.remove(&key),
        }
    }
    table
}

#[test]
fn dictionaries_are_a_lattice() {
    let table = |changes: Vec<Change>| changed(Table::empty(), &changes);
    Kit::new().cases(2000).lattice(changes(2).prop_map(table)).unwrap();
    Kit::new().lattice(changes(30).prop_map(table)).unwrap();
    // These share most of their nodes.
    let mut base = Table::empty();
    for number in 0..400 {
        base.set(Key::Int(number), Interval::of(0));
    }
    let near = vec((keys(500), prop::bool::weighted(0.1), prop::option::of(0..3i64)), 0..5);
    Kit::new().cases(40).lattice(near.prop_map(move |near| changed(base.clone(), &near))).unwrap();
}

#[test]
fn a_join_and_a_widening_cover_the_maps_of_both_sides() {
    let outcome = Kit::new().property([changes(12), changes(12), changes(2)], |[start, a, b]| {
        let base = changed(Table::empty(), start);
        let (left, right) = (changed(base.clone(), a), changed(base, b));
        for merge in [Table::join, Table::widen] {
            let mut both = left.clone();
            merge(&mut both, &right);
            for later in [a, b] {
                let writes = start.iter().chain(later).map(|&(key, _, value)| (key, value));
                for (key, real) in BTreeMap::from_iter(writes) {
                    let found = both.get(&key);
                    assert!(real.map_or(found.may_be_absent, |real| found.value.contains(real)));
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn with_known_keys_it_is_an_ordered_map() {
    let writes = vec((0..3000u32, prop::option::weighted(0.8, 0..3i64)), 0..4000);
    let outcome = Kit::new().cases(60).property((writes, 0..2000u32, 0..3000u32), |input| {
        let (writes, low, span) = input;
        let (mut table, mut real) = (Table::empty(), BTreeMap::new());
        let mut versions = Vec::new();
        // The last writes empty whole subtrees, and fill some again.
        let emptying = (*low..low + span).map(|key| (key, None));
        let filling = writes.iter().copied().take(40);
        for (step, (key, value)) in
            writes.iter().copied().chain(emptying).chain(filling).enumerate()
        {
            let key = Key::Int(key);
            table = changed(table, &[(key, false, value)]);
            match value {
                Some(value) => real.insert(key, Interval::of(value)),
                None => real.remove(&key),
            };
            if step % 700 == 0 {
                versions.push((table.clone(), real.clone()));
            }
        }
        versions.push((table, real));
        for (table, real) in &versions {
            assert_eq!(table.entries(), real.len());
            assert!(table.range(..).eq(real));
            assert!(real.iter().all(|(key, value)| table.get(key) == Field::new(*value, false)));
            let range = Key::Int(low / 2)..Key::Int(low + span);
            let (mut ours, mut theirs) = (table.range(range.clone()), real.range(range));
            for _ in 0..400 {
                assert_eq!(ours.next(), theirs.next());
                assert_eq!(ours.next_back(), theirs.next_back());
            }
            assert_eq!(*table == versions[0].0, *real == versions[0].1);
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn widening_keeps_literals_apart_and_bounds_the_other_keys() {
    let (mut table, mut growths) = (Table::empty(), 0);
    for number in 0..30_000 {
        let mut next = table.clone();
        next.set(Key::Name(number), Interval::of(number.into()));
        assert!(table.widen(&next));
        let mut next = table.clone();
        next.set(Key::Int(number), Interval::of(number.into()));
        growths += u32::from(table.widen(&next));
        assert!(next.leq(&table));
    }
    assert!(growths < 10, "{growths}");
    for number in 0..30_000 {
        assert_eq!(table.get(&Key::Name(number)).value, Interval::of(number.into()));
    }
    // The keys that came before the bound are not affected by it.
    assert_eq!(table.get(&Key::Int(2)).value, Interval::of(2));
}

thread_local! {
    static OPERATIONS: Cell<usize> = const { Cell::new(0) };
}

/// A key that counts how often it is copied or compared.
#[derive(PartialEq, Eq)]
struct Counted(u32);

impl Clone for Counted {
    fn clone(&self) -> Self {
        OPERATIONS.set(OPERATIONS.get() + 1);
        Counted(self.0)
    }
}

impl Ord for Counted {
    fn cmp(&self, other: &Self) -> Ordering {
        OPERATIONS.set(OPERATIONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Atom for Counted {
    fn wildcard(&self) -> Option<Self> {
        None
    }
}

#[test]
fn writes_on_two_branches_and_their_join_take_logarithmic_time() {
    let cost_of_a_key = |count: u32| {
        OPERATIONS.set(0);
        let mut table = Dictionary::empty();
        for number in 0..count {
            let mut other = table.clone();
            table.set(Counted(number.wrapping_mul(2_654_435_761)), true);
            other.set(Counted(number), true);
            table.join(&other);
            assert!(other.leq(&table));
        }
        OPERATIONS.get() / count as usize
    };
    let (small, large) = (cost_of_a_key(300), cost_of_a_key(30_000));
    assert!(large < 3 * small, "{small}, and then {large}");
}
