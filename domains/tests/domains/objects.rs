use std::collections::HashMap;

use aam_domains::{Interval, Numeric, Objects, Shape, lattice};
use aam_monads::{Addr, Heap, Lattice};
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Value {
    number: Interval,
    shape: Shape<u32>,
}

lattice!(Value { number, shape } where shape: u32, key_limit = 4);

/// A shared store: every write joins.
#[derive(Default)]
struct Store {
    site: u32,
    addresses: HashMap<(Option<Addr>, u64), Addr>,
    cells: HashMap<Addr, Value>,
    growths: usize,
}

impl Store {
    fn address(&mut self, object: Option<Addr>, key: u64) -> Addr {
        let next = Addr(self.addresses.len() as u32);
        *self.addresses.entry((object, key)).or_insert(next)
    }

    fn write(&mut self, site: u32, object: &Objects, key: u32) {
        self.site = site;
        object.set(
            self,
            Some(&[key]),
            &Value { number: Interval::of(key.into()), ..Value::default() },
        );
    }
}

impl Heap<Value> for Store {
    fn alloc(&mut self, field: u32) -> Addr {
        self.address(None, u64::from(self.site) << 32 | u64::from(field))
    }

    fn field(&mut self, object: Addr, key: u64) -> Addr {
        self.address(Some(object), key)
    }

    fn fetch(&mut self, addr: Addr) -> Option<&Value> {
        self.cells.get(&addr)
    }

    fn init(&mut self, addr: Addr, value: Value) {
        self.growths += usize::from(self.cells.entry(addr).or_default().widen(&value));
    }

    fn update(&mut self, addr: Addr, value: Value) {
        self.init(addr, value);
    }

    fn is_single(&mut self, _: Addr) -> bool {
        false
    }
}

#[test]
fn keys_that_are_written_at_sites_of_their_own_stay_apart() {
    let mut store = Store::default();
    let module = Objects::create(&mut store, []);
    for _pass in 0..2 {
        for key in 0..30_000 {
            store.write(key + 1, &module, key);
        }
    }
    for key in 0..30_000 {
        assert_eq!(module.get(&mut store, Some(&[key])).value.number, Interval::of(key.into()));
    }
}

#[test]
fn a_site_that_computes_ever_new_keys_stops_changing_the_store() {
    let mut store = Store::default();
    let object = Objects::create(&mut store, []);
    for key in 0..1000 {
        store.write(1, &object, key);
    }
    assert!(store.growths < 30, "{}", store.growths);
    for key in 0..1000 {
        assert!(object.get(&mut store, Some(&[key])).value.number.contains(key.into()));
    }
}

#[test]
fn shapes_past_the_limit_are_a_lattice() {
    let shapes = vec((1..4u32, 0..20u32), 0..20).prop_map(|writes| {
        let mut store = Store::default();
        let object = Objects::create(&mut store, [(0, Value::default())]);
        for (site, key) in writes {
            store.write(site, &object, key);
        }
        store.cells[&Addr(0)].shape.clone()
    });
    Kit::new().lattice(shapes).unwrap();
}
