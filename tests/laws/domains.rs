//! The domains that are not of numbers, and the combinators.

use std::collections::BTreeMap;

use monadic_aam::domain::Comparison::*;
use monadic_aam::domain::*;
use monadic_aam::testkit::Kit;
use monadic_aam::{Addr, Closure, Heap, Label, Lattice, Split, Tracer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn intervals() -> impl Strategy<Value = Interval> + Clone {
    (-4..5i64, -4..5i64).prop_map(|(low, high)| Interval::from(low..=high))
}

fn words() -> impl Strategy<Value = Vec<String>> + Clone {
    vec(vec(select(&['a', 'b', 'é', 'è']), 0..4).prop_map(String::from_iter), 0..4)
}

fn strings() -> impl Strategy<Value = Strings<2>> + Clone {
    words().prop_map(Strings::from_iter)
}

fn truths() -> impl Strategy<Value = Truths> + Clone {
    any::<[bool; 2]>().prop_map(|[yes, no]| Truths::new(yes, no))
}

fn taints() -> impl Strategy<Value = Taint> {
    vec(0..5u32, 0..3)
        .prop_map(|all| all.iter().fold(Taint::default(), |a, &b| &a | &Taint::of(Label(b))))
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Value<N> {
    number: N,
    text: Strings<2>,
    closures: Closures,
    objects: Objects,
    shape: Shape<u8>,
}

lattice!(union Value<N> { number, text, closures, objects, shape } where shape: u8);

type V = Value<Set<i64, 64>>;

#[test]
fn domains_keep_the_laws() {
    let kit = Kit::new();
    kit.lattice(strings()).unwrap();
    kit.lattice(words().prop_map(Strings::<0>::from_iter)).unwrap();
    kit.lattice(truths()).unwrap();
    kit.lattice(taints()).unwrap();
    kit.lattice(vec(0..6u8, 0..4).prop_map(Set::<u8, 2>::from_iter)).unwrap();
    kit.lattice((0..3u32).prop_map(|id| Objects::of(Addr(id)))).unwrap();
    kit.lattice(scripts().prop_map(|script| {
        let mut heap = Cells { is_abstract: true, ..Cells::default() };
        play(&script, &mut heap, false);
        heap.cells
            .values()
            .map(|(value, _)| value.shape.clone())
            .find(|it| *it != Shape::default())
            .unwrap()
    }))
    .unwrap();
}

#[test]
fn combinators_keep_the_laws() {
    let kit = Kit::new();
    kit.lattice((intervals(), truths())).unwrap();
    kit.lattice(proptest::option::of(intervals())).unwrap();
    kit.lattice(vec((0..3u8, intervals()), 0..4).prop_map(Map::from_iter)).unwrap();
    let sides = (intervals().prop_map(Sum::Left), strings().prop_map(Sum::Right));
    kit.lattice(prop_oneof![sides.0, sides.1, Just(Sum::Top)]).unwrap();
    let value = |(number, text)| Value { number, text, ..Value::default() };
    kit.lattice((intervals(), strings()).prop_map(value)).unwrap();
}

#[test]
fn a_struct_widens_traces_and_splits_by_its_fields() {
    let (closures, objects) = (Closures::from([Closure::default()]), Objects::of(Addr(7)));
    let mut value = Value { number: Interval::of(1), closures, objects, ..Value::default() };
    value.widen(&Value { number: Interval::of(2), ..Value::default() });
    assert_eq!(value.number, Interval::from(1..=255));
    let (mut tracer, mut whole, mut kinds) = (Tracer::default(), Value::default(), Vec::new());
    value.trace(&mut tracer);
    assert_eq!((tracer.addrs, tracer.closures), (vec![Addr(7)], vec![Closure::default()]));
    value.split(&mut |kind, part| kinds.push((kind, part.kinds(), whole.join(&part))));
    assert_eq!(kinds, [(0, 1, true), (2, 4, true), (3, 8, true)]);
    assert_eq!(whole, value);
    assert_eq!([Value::<Interval>::FINITE_HEIGHT, Value::<Sign>::FINITE_HEIGHT], [false, true]);
}

#[test]
fn operations_on_strings_cover_the_concrete_ones() {
    let property = |[left, right]: &[Vec<String>; 2]| {
        let [a, b] = [left, right].map(|words| Strings::<2>::from_iter(words.clone()));
        let [c, d] = [left, right].map(|words| Set::<String, 2>::from_iter(words.clone()));
        for (x, y) in left.iter().flat_map(|x| right.iter().map(move |y| (x, y))) {
            assert!(a.contains(x) && a.concat(&b).contains(&format!("{x}{y}")));
            assert!(a.length::<Interval>().contains(x.len() as i64));
            assert!(c.contains(x) && c.equals(&d).contains(x == y));
            for how in [Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater] {
                assert!(a.compare(how, &b).contains(how.holds(x.cmp(y))));
            }
        }
        Ok(())
    };
    Kit::new().cases(1000).property([words(), words()], property).unwrap();
    let (get, set) = (Strings::<2>::starting_with("get"), Strings::of("set"));
    assert_eq!(get.compare(Equal, &set), Truths::of(false));
    assert_eq!(set.concat(&get), Strings::starting_with("setget"));
}

#[test]
fn operations_on_truths_cover_the_concrete_ones() {
    let property = |&[a, b]: &[Truths; 2]| {
        for (x, y) in a.into_iter().flat_map(|x| b.into_iter().map(move |y| (x, y))) {
            assert!((!a).contains(!x) && (a | b).contains(y));
            assert!(a.apply(b, |x, y| x && y).contains(x && y));
        }
        Ok(())
    };
    Kit::new().property([truths(), truths()], property).unwrap();
}

/// A heap of one path, with counting. An abstract one has an address for each site.
#[derive(Default)]
struct Cells {
    is_abstract: bool,
    site: u32,
    fields: BTreeMap<(Addr, u64), Addr>,
    cells: BTreeMap<Addr, (V, usize)>,
    next: u32,
}

impl Heap<V> for Cells {
    fn alloc(&mut self, _: u32) -> Addr {
        self.next += 1;
        Addr(if self.is_abstract { self.site } else { self.next })
    }

    fn field(&mut self, object: Addr, key: u64) -> Addr {
        self.next += 1;
        *self.fields.entry((object, key)).or_insert(Addr(1000 + self.next))
    }

    fn fetch(&mut self, addr: Addr) -> Option<&V> {
        self.cells.get(&addr).map(|(value, _)| value)
    }

    fn init(&mut self, addr: Addr, value: V) {
        let (cell, count) = self.cells.entry(addr).or_default();
        cell.join(&value);
        *count += 1;
    }

    fn update(&mut self, addr: Addr, value: V) {
        match self.cells.get_mut(&addr).unwrap() {
            (cell, 1) => *cell = value,
            (cell, _) => _ = cell.join(&value),
        }
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        self.cells[&addr].1 == 1
    }
}

/// Each action is its kind, the objects and the keys that may be meant, and whether the keys are
/// known. The first object and the first key are the real ones.
type Script = Vec<(u8, Vec<usize>, Vec<u8>, bool)>;

fn scripts() -> impl Strategy<Value = Script> {
    vec((0..6u8, vec(0..9usize, 1..3), vec(0..3u8, 1..3), proptest::bool::weighted(0.9)), 1..14)
}

/// Gives what each read finds.
fn play(script: &Script, heap: &mut Cells, is_exact: bool) -> Vec<Field<V>> {
    let (mut all, mut found) = (vec![Objects::create(heap, [])], Vec::new());
    for (number, (kind, objects, keys, is_known)) in (0..).zip(script) {
        let value = Value { number: Set::of(number), ..Value::default() };
        let (mut object, count) = (Objects::default(), if is_exact { 1 } else { 2 });
        for index in objects.iter().take(count) {
            object.join(&all[index % all.len()]);
        }
        let known = (is_exact || *is_known).then_some(&keys[..count.min(keys.len())]);
        heap.site = objects[0] as u32 % 3;
        match kind {
            0 => all.push(Objects::create(heap, keys[1..].iter().map(|&key| (key, value.clone())))),
            1..=3 => object.set(heap, known, &value),
            _ => found.push(object.get(heap, known)),
        }
    }
    found
}

#[test]
fn abstract_objects_cover_concrete_ones() {
    let property = |script: &Script| {
        let real = play(script, &mut Cells::default(), true);
        let found = play(script, &mut Cells { is_abstract: true, ..Cells::default() }, false);
        for (real, found) in real.iter().zip(&found) {
            assert_eq!(real.value.number.constant().is_none(), real.may_be_absent);
            assert!(real.value.leq(&found.value) && real.may_be_absent.leq(&found.may_be_absent));
        }
        Ok(())
    };
    Kit::new().cases(3000).property(scripts(), property).unwrap();
}
