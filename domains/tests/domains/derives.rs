use aam_domains::{
    Atom, Atoms, HoldsShape, Interval, Lattice, Numeric, Objects, Set, Shape, Sign, Trace, Truths,
};
use aam_monads::{Addr, Lattice, Split, Tracer};
use aam_testkit::Kit;
use proptest::prelude::*;

use crate::key::Key;

#[derive(Clone, Debug, Default, PartialEq, Lattice, Trace)]
#[lattice(union)]
struct Value<N, const MOST: usize = 2> {
    number: N,
    letters: Set<char, MOST>,
    objects: Objects,
    #[lattice(shape, key_limit = 7)]
    shape: Shape<u8>,
}

/// Its parameter is no lattice, and has no default.
#[derive(Clone, Debug, PartialEq, Lattice, Trace)]
struct Keys<K: Atom>(Atoms<K>, bool);

impl<K: Atom> Default for Keys<K> {
    fn default() -> Self {
        Keys(Atoms::default(), false)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Lattice, Trace)]
enum File<N> {
    Open {
        position: N,
        is_dirty: bool,
    },
    #[default]
    None,
    #[lattice(top)]
    Any,
    Closed,
    Failed(Truths),
}

#[derive(Clone, Debug, Default, PartialEq, Lattice)]
#[lattice(chain)]
enum Escape {
    #[default]
    Never,
    Upwards(Interval),
    Anywhere,
}

#[derive(Clone, Debug, Default, PartialEq, Lattice)]
enum Reached {
    Yes(Interval),
    #[default]
    No,
}

#[derive(Trace)]
enum Nested<T> {
    Leaf(T, #[trace(skip)] Addr),
    Many(Vec<Nested<T>>),
    One(Box<Self>),
}

fn intervals() -> impl Strategy<Value = Interval> {
    (-4..5i64, -4..5i64).prop_map(|(low, high)| Interval::from(low..=high))
}

#[test]
fn derived_structs_keep_the_laws() {
    let value =
        |(number, letter)| Value::<_> { number, letters: Set::of(letter), ..Value::default() };
    Kit::new().lattice((intervals(), prop::char::range('a', 'd')).prop_map(value)).unwrap();
    let keys = |(key, flag)| Keys(Key::Int(key).into(), flag);
    Kit::new().lattice((0..4u32, any::<bool>()).prop_map(keys)).unwrap();
}

#[test]
fn derived_enums_keep_the_laws() {
    let kit = Kit::new().cases(1000);
    let open = |(position, is_dirty)| File::Open { position, is_dirty };
    let files = prop_oneof![
        4 => (intervals(), any::<bool>()).prop_map(open),
        2 => any::<bool>().prop_map(|truth| File::Failed(Truths::of(truth))),
        1 => Just(File::Closed),
        1 => Just(File::Any),
    ];
    kit.lattice(files).unwrap();
    kit.lattice(prop_oneof![intervals().prop_map(Escape::Upwards), Just(Escape::Anywhere)])
        .unwrap();
    kit.lattice(intervals().prop_map(Reached::Yes)).unwrap();
}

#[test]
fn different_variants_join_as_the_attributes_say() {
    let mut file = File::<Sign>::Closed;
    file.join(&File::Failed(Truths::ANY));
    assert_eq!(file, File::Any);
    let mut escape = Escape::Upwards(Interval::of(1));
    escape.widen(&Escape::Upwards(Interval::of(2)));
    assert_eq!(escape, Escape::Upwards(Interval::from(1..=255)));
    escape.join(&Escape::Anywhere);
    assert_eq!(escape, Escape::Anywhere);
    assert_eq!([File::<Interval>::FINITE_HEIGHT, File::<Sign>::FINITE_HEIGHT], [false, true]);
}

#[test]
fn a_union_splits_by_its_fields_and_holds_its_shape() {
    let objects = Objects::of(Addr(7));
    let value = Value::<_> { number: Interval::of(2), objects, ..Value::default() };
    let (mut whole, mut kinds) = (Value::default(), Vec::new());
    value.split(&mut |kind, part| kinds.push((kind, part.kinds(), whole.join(&part))));
    assert_eq!(kinds, [(0, 1, true), (2, 4, true)]);
    assert_eq!(whole, value);
    assert_eq!(value.coarsened().unwrap().number, Interval::from(1..=255));
    assert_eq!(Value::<Sign>::KEY_LIMIT, 7);
    assert_eq!(Value::<Sign>::of_shape(value.shape().clone()), Value::default());
}

#[test]
fn a_trace_finds_every_field_that_is_not_skipped() {
    let (plain, mut tracer) = (Addr(0), Tracer::default());
    let inner = Nested::One(Box::new(Nested::Leaf(Addr(2), plain)));
    Nested::Many(vec![Nested::Leaf(Addr(1), plain), inner]).trace(&mut tracer);
    Value::<Sign> { objects: Objects::of(Addr(3)), ..Value::default() }.trace(&mut tracer);
    assert_eq!(tracer.addrs, [Addr(1), Addr(2), Addr(3)]);
}
