//! `equal?`, which ends on cycles and takes no native stack.

use aam_monads::{Addr, budget};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Value;
use crate::refusal::Outcome;
use crate::store::{Store, charge_pass, load, slots};

/// How many parts are compared before it is worth looking out for cycles and sharing.
const UNGUARDED_PARTS: usize = 1 << 12;

/// Whether the two values unfold to the same tree of pairs, vectors, strings and bytevectors.
pub(crate) fn equal(left: &Value, right: &Value, heap: &mut Store) -> Outcome<bool> {
    let mut assumed = Assumed::default();
    let mut pending = SmallVec::<[(Value, Value); 8]>::new();
    let mut next = Some((left.clone(), right.clone()));
    while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
        budget::charge(1)?;
        match (&left, &right) {
            _ if left.is_eqv(&right) => {}
            (Value::Pair(car, cdr), Value::Pair(other_car, other_cdr)) => {
                if assumed.assume_equal(*car, *other_car, 2) {
                    pending.push((load(heap, *cdr), load(heap, *other_cdr)));
                    next = Some((load(heap, *car), load(heap, *other_car)));
                }
            }
            (Value::Vector(one), Value::Vector(other)) => {
                let (ones, others) = (slots(heap, *one).clone(), slots(heap, *other).clone());
                let (ones, others) = (ones.items(), others.items());
                if ones.len() != others.len() {
                    return Ok(false);
                }
                if assumed.assume_equal(*one, *other, ones.len()) {
                    for (one, other) in ones.iter().zip(others.iter()) {
                        budget::charge(1)?;
                        if !one.is_eqv(other) {
                            pending.push((one.clone(), other.clone()));
                        }
                    }
                }
            }
            (Value::String(one), Value::String(other))
                if same_items(&one.items(), &other.items())? => {}
            (Value::Bytes(one), Value::Bytes(other))
                if same_items(&one.items(), &other.items())? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn same_items<T: PartialEq>(one: &[T], other: &[T]) -> Outcome<bool> {
    charge_pass(one.len().min(other.len()))?;
    Ok(one == other)
}

/// Classes of objects that are equal unless a comparison under way fails, as a union-find forest.
#[derive(Default)]
struct Assumed {
    parts: usize,
    parents: FxHashMap<Addr, Addr>,
}

impl Assumed {
    /// Assumes two objects of so many parts equal, and says whether the parts are yet to compare.
    fn assume_equal(&mut self, one: Addr, other: Addr, parts: usize) -> bool {
        self.parts += parts;
        if self.parts <= UNGUARDED_PARTS {
            return true;
        }
        let (one, other) = (self.root(one), self.root(other));
        if one != other {
            self.parents.insert(one, other);
        }
        one != other
    }

    fn root(&mut self, mut addr: Addr) -> Addr {
        while let Some(&parent) = self.parents.get(&addr) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(addr, grandparent);
            }
            addr = parent;
        }
        addr
    }
}
