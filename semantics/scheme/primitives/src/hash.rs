//! Hashes that agree with `eqv?` and with `equal?`. They are the same on every run of a program,
//! so none depends on where something lies in the memory of the process.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::Value;
use crate::refusal::Outcome;
use crate::store::{Store, charge_pass, load, slots};

/// How many parts of a value count towards its hash. The bound also ends the walk of a cycle.
const MOST_PARTS: usize = 256;

pub(crate) fn eqv_hash(value: &Value) -> i64 {
    let mut hasher = FxHasher::default();
    add_identity(value, &mut hasher);
    finish(&hasher)
}

pub(crate) fn equal_hash(value: &Value, heap: &mut Store) -> Outcome<i64> {
    let (mut hasher, mut pending) = (FxHasher::default(), vec![value.clone()]);
    for _ in 0..MOST_PARTS {
        match pending.pop() {
            None => break,
            Some(Value::Pair(car, cdr)) => {
                hasher.write_u8(1);
                pending.extend([load(heap, cdr), load(heap, car)]);
            }
            Some(Value::Vector(addr)) => {
                let items = slots(heap, addr).items();
                hasher.write_usize(items.len());
                pending.extend(items.iter().take(MOST_PARTS).rev().cloned());
            }
            Some(Value::String(chars)) => add_items(&chars.items(), &mut hasher)?,
            Some(Value::Bytes(bytes)) => add_items(&bytes.items(), &mut hasher)?,
            Some(other) => add_identity(&other, &mut hasher),
        }
    }
    Ok(finish(&hasher))
}

fn add_items<T: Hash>(items: &[T], hasher: &mut FxHasher) -> Outcome<()> {
    charge_pass(items.len())?;
    items.hash(hasher);
    Ok(())
}

fn add_identity(value: &Value, hasher: &mut FxHasher) {
    value.kind().hash(hasher);
    match value {
        Value::Char(c) => c.hash(hasher),
        Value::Symbol(symbol) => symbol.as_str().hash(hasher),
        Value::Number(number) => number.hash(hasher),
        Value::Pair(addr, _) | Value::Vector(addr) | Value::Record(_, addr) => addr.hash(hasher),
        Value::Closure(closure) => closure.hash(hasher),
        Value::Prim(prim) => prim.hash(hasher),
        // These lie outside the store, and only their lengths never change.
        Value::String(chars) => chars.items().len().hash(hasher),
        Value::Bytes(bytes) => bytes.items().len().hash(hasher),
        _ => {}
    }
}

/// An exact integer of 32 bits.
fn finish(hasher: &FxHasher) -> i64 {
    let hash = hasher.finish();
    i64::from((hash ^ (hash >> 32)) as u32)
}
