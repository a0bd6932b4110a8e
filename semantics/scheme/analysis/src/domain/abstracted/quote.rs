//! Quoted data. A small constant has an address for each field; a large one, for each depth.

use std::collections::hash_map::Entry;

use aam_analyses::{Addr, Heap, Lattice};
use aam_cps::Delta;
use aam_datum::{Datum, DatumId};
use aam_primitives::{Kinds, Literal};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::structures::{CAR, CDR, ITEMS, LENGTH, init_many, two_addrs};
use super::{Abstract, Object, V, Val};
use crate::Numbers;

/// The most pairs and vectors in a constant that is kept exactly.
const SMALL: u32 = 64;
/// In a larger one, lists deeper than this are merged.
const DEPTHS: u32 = 4;

#[derive(Clone, Copy)]
struct Place {
    depth: u32,
    /// How many pairs and vectors come before it.
    first: u32,
}

pub fn quote<D: Numbers>(
    domain: &mut Abstract<D>,
    root: DatumId,
    heap: &mut dyn Heap<V<D>>,
) -> V<D> {
    let data = domain.program.data();
    let (mut places, mut order) = (FxHashMap::default(), Vec::new());
    let (mut pending, mut size) = (vec![(root, 0)], 0);
    while let Some((id, depth)) = pending.pop() {
        let (items, tail, cells) = match &data[id] {
            Datum::List(items, tail) if !items.is_empty() => (items, *tail, items.len() as u32),
            Datum::Vector(items) => (items, None, 1),
            _ => continue,
        };
        if let Entry::Vacant(place) = places.entry(id) {
            place.insert(Place { depth, first: size });
            order.push(id);
            size += cells;
            pending.extend(items.iter().chain(&tail).map(|&item| (item, depth + 1)));
        }
    }
    let mut copy = Copy { domain, heap, places, exact: size <= SMALL, cells: IndexMap::default() };
    order.into_iter().for_each(|id| copy.fill(id));
    let value = copy.value(root);
    for (addr, (value, many)) in copy.cells {
        if many { init_many(copy.heap, addr, value) } else { copy.heap.init(addr, value) }
    }
    value
}

struct Copy<'a, 'h, 'p, D: Numbers> {
    domain: &'a mut Abstract<'p, D>,
    heap: &'a mut (dyn Heap<V<D>> + 'h),
    places: FxHashMap<DatumId, Place>,
    exact: bool,
    /// What each address will hold, and whether it stands for several cells.
    cells: IndexMap<Addr, (V<D>, bool), FxBuildHasher>,
}

impl<D: Numbers> Copy<'_, '_, '_, D> {
    /// The addresses of a vector, or of the pair at an offset in a list.
    fn addrs(&mut self, id: DatumId, offset: usize, is_vector: bool) -> [Addr; 2] {
        let Place { depth, first } = self.places[&id];
        let index = if self.exact { first + offset as u32 } else { depth.min(DEPTHS) };
        two_addrs(self.heap, index, is_vector)
    }

    fn value(&mut self, id: DatumId) -> V<D> {
        let datum = &self.domain.program.data()[id];
        let object = match (Literal::of(datum), datum) {
            (Some(literal), _) => return self.domain.lit(&literal),
            (_, Datum::Vector(_)) => Object::Vector(self.addrs(id, 0, true)),
            _ => Object::Pair(self.addrs(id, 0, false)),
        };
        self.domain.object(object)
    }

    fn put(&mut self, addr: Addr, value: V<D>) {
        let cell = self.cells.entry(addr).and_modify(|(old, many)| *many = old.join(&value) | true);
        cell.or_insert((value, false));
    }

    fn fill(&mut self, id: DatumId) {
        match &self.domain.program.data()[id] {
            Datum::List(items, tail) => {
                let mut rest = tail.map_or(Val::bare(Kinds::NULL), |tail| self.value(tail));
                for (offset, &item) in items.iter().enumerate().rev() {
                    let (addrs, item) = (self.addrs(id, offset, false), self.value(item));
                    self.put(addrs[CAR], item);
                    self.put(addrs[CDR], rest);
                    rest = self.domain.object(Object::Pair(addrs));
                }
            }
            Datum::Vector(items) => {
                let addrs = self.addrs(id, 0, true);
                let length = self.domain.numbers.of(&(items.len() as i64).into());
                self.put(addrs[LENGTH], Val::numeric(length));
                self.put(addrs[ITEMS], Val::default());
                for &item in items {
                    let item = self.value(item);
                    self.put(addrs[ITEMS], item);
                }
            }
            _ => {}
        }
    }
}
