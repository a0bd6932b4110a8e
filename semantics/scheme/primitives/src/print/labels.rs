//! Which objects need a datum label.

use std::collections::hash_map::Entry;

use aam_monads::{Addr, budget};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Labels;
use crate::store::{Store, load, slots};
use crate::{Array, RecordType, Value};

/// What tells an object that holds values from every other.
pub(super) fn identity(value: &Value) -> Option<Addr> {
    match value {
        Value::Pair(addr, _) | Value::Vector(addr) | Value::Record(_, addr) => Some(*addr),
        _ => None,
    }
}

enum Visit {
    Enter(Value),
    Slots(Array<Value>, usize),
    Leave(Addr),
}

/// The objects to label, found by a depth-first search of at most so many steps, in the order of
/// printing. Every cycle has an edge back to an object that the search is still inside.
pub(super) fn find(
    root: &Value,
    labels: Labels,
    records: &[RecordType],
    heap: &mut Store,
    steps: usize,
) -> FxHashSet<Addr> {
    let mut found = FxHashSet::default();
    if identity(root).is_none() {
        return found;
    }
    let mut inside = FxHashMap::default();
    let mut visits = vec![Visit::Enter(root.clone())];
    for _ in 0..steps {
        // After a refusal the printer stops too, so it needs no more labels.
        if budget::charge(1).is_err() {
            break;
        }
        match visits.pop() {
            None => break,
            Some(Visit::Leave(addr)) => drop(inside.insert(addr, false)),
            Some(Visit::Slots(slots, index)) => {
                let slot = slots.items().get(index).cloned();
                if let Some(slot) = slot {
                    visits.extend([Visit::Slots(slots, index + 1), Visit::Enter(slot)]);
                }
            }
            Some(Visit::Enter(Value::Record(id, _))) if records[id.0 as usize].is_opaque() => {}
            Some(Visit::Enter(value)) => {
                let Some(addr) = identity(&value) else { continue };
                match inside.entry(addr) {
                    Entry::Occupied(seen) if *seen.get() || labels == Labels::Shared => {
                        found.insert(addr);
                    }
                    Entry::Occupied(_) => {}
                    Entry::Vacant(unseen) => {
                        unseen.insert(true);
                        visits.push(Visit::Leave(addr));
                        match value {
                            Value::Pair(car, cdr) => {
                                visits.extend([cdr, car].map(|at| Visit::Enter(load(heap, at))));
                            }
                            _ => visits.push(Visit::Slots(slots(heap, addr).clone(), 0)),
                        }
                    }
                }
            }
        }
    }
    found
}
