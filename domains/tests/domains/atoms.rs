use std::collections::BTreeSet;

use aam_domains::{Atom, Atoms, Field};
use aam_monads::Lattice;
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::key::Key;

/// Short lists and long ones, so that both bisection and merging are used.
fn lists() -> impl Strategy<Value = Vec<Key>> {
    let key = prop_oneof![
        4 => (0..4u32).prop_map(Key::Int),
        60 => (0..40u32).prop_map(Key::Name),
        30 => (0..20u32).prop_map(Key::Site),
        1 => Just(Key::AnyInt),
        1 => Just(Key::AnyName),
    ];
    prop_oneof![vec(key.clone(), 0..4), vec(key, 0..60)]
}

/// The definition of a set's members, with no regard for speed.
fn members(keys: &[Key]) -> Vec<Key> {
    let all = BTreeSet::from_iter(keys.iter().copied());
    let is_crowded = |kind: &Key| {
        all.contains(kind)
            || all.iter().filter(|key| key.wildcard() == Some(*kind)).count() > kind.limit()
    };
    let bounded = all.iter().map(|key| key.wildcard().filter(is_crowded).unwrap_or(*key));
    Vec::from_iter(BTreeSet::from_iter(bounded))
}

#[test]
fn sets_of_atoms_are_a_lattice() {
    Kit::new().lattice(lists().prop_map(Atoms::from_iter)).unwrap();
}

#[test]
fn a_join_and_a_filter_have_just_the_members_that_they_should() {
    let outcome = Kit::new().property((lists(), lists()), |(left, right)| {
        let mut joined = Atoms::from_iter(left.clone());
        joined.join(&Atoms::from_iter(right.clone()));
        let mut expected = members(&[&left[..], right].concat());
        assert_eq!(*joined, expected);
        expected.retain(|key| left.contains(key));
        assert_eq!(joined.filter(|key| left.contains(key)), Atoms::from_iter(expected));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_set_is_copied_only_when_it_is_new() {
    let large = Atoms::from_iter((0..64).map(Key::Site));
    let mut small = Atoms::from_iter((0..8).map(Key::Site));
    let mut copy = large.clone();
    assert!(!copy.join(&small) && !copy.join(&Key::Site(3).into()) && small.join(&large));
    for set in [copy, small, large.filter(|_| true)] {
        assert_eq!(set.as_ptr(), large.as_ptr());
    }
}

#[test]
fn a_field_that_may_be_absent_has_the_default_too() {
    let (value, nil) = (Atoms::from(Key::Int(1)), Atoms::from(Key::Site(0)));
    assert_eq!(Field::new(value.clone(), false).or(nil.clone()), value);
    assert_eq!(*Field::new(value, true).or(nil), [Key::Int(1), Key::Site(0)]);
}
