//! The rule for `eq?`, `eqv?` and `equal?`.

use aam_primitives::{Kinds, Sameness};

use super::structures::{CAR, CDR};
use super::{OBJECTS, Object, PrimCall, V};
use crate::Numbers;

/// The kinds that have one value each.
const UNIQUE: Kinds = Kinds::BOOLEAN.or(Kinds::NULL).or(Kinds::EOF).or(Kinds::UNSPECIFIED);

const COMPARED_PAIRS: u32 = 8;

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    /// Whether two values can be the same, and whether they can differ.
    pub fn same(&mut self, sameness: Sameness, a: &V<D>, b: &V<D>) -> [bool; 2] {
        let mut pairs = if sameness == Sameness::Equal { COMPARED_PAIRS } else { 0 };
        [self.may_be_same(sameness, a, b), !self.must_be_equal(a, b, &mut pairs)]
    }

    /// Looks into at most so many `pairs`. Two that can each hold just one thing are equal if that is.
    fn must_be_equal(&mut self, a: &V<D>, b: &V<D>, pairs: &mut u32) -> bool {
        let is_own_pair = |value: &V<D>| {
            value.kinds == Kinds::PAIR && !self.domain.has_foreign_object(value, Kinds::PAIR)
        };
        let has_parts = *pairs > 0 && is_own_pair(a) && is_own_pair(b);
        *pairs -= u32::from(has_parts);
        self.must_be_same(a, b)
            || has_parts
                && [CAR, CDR].into_iter().all(|field| {
                    let [a, b] =
                        [a, b].map(|it| self.domain.field(it, Kinds::PAIR, field, self.heap));
                    self.must_be_equal(&a, &b, pairs)
                })
    }

    /// The kinds of which two values may be known to differ.
    pub fn told_apart(&self, sameness: Sameness) -> Kinds {
        let mut kinds = OBJECTS | Kinds::NUMBER;
        if !self.domain.numbers.keeps_names() {
            kinds = kinds - Kinds::SYMBOL - Kinds::CHAR;
        }
        if sameness == Sameness::Equal {
            kinds = kinds - Kinds::PAIR - Kinds::VECTOR - Kinds::RECORD;
        }
        kinds
    }

    pub fn may_be_same(&self, sameness: Sameness, a: &V<D>, b: &V<D>) -> bool {
        let (domain, shared) = (&self.domain, a.kinds & b.kinds);
        if shared.is_empty() {
            return false;
        }
        if !shared.within(self.told_apart(sameness)) {
            return true;
        }
        // Unseen code may hand back what has escaped.
        if [a, b].iter().any(|value| domain.has_foreign_object(value, shared)) {
            return true;
        }
        let numbers = [a, b].map(|value| domain.numbers.constant(&value.number));
        if shared.meets(Kinds::NUMBER) && !matches!(numbers, [Some(x), Some(y)] if x != y) {
            return true;
        }
        let is_any = |object: &Object| {
            matches!(object, Object::Symbol(None) | Object::Char(None))
                && object.kind().meets(shared)
        };
        // A policy that copies closures gives one procedure several environments.
        let code = |value| {
            domain.objects(value).filter_map(|object| match object {
                Object::Closure(closure) => Some(closure.label),
                _ => None,
            })
        };
        shared.meets(OBJECTS)
            && (a.objects.meets(&b.objects)
                || domain.objects(a).chain(domain.objects(b)).any(is_any)
                || code(a).any(|label| code(b).any(|other| other == label)))
    }

    fn must_be_same(&mut self, a: &V<D>, b: &V<D>) -> bool {
        let is_several = a.objects.iter().nth(1).is_some();
        if is_several || (a.kinds, &a.objects, &a.number) != (b.kinds, &b.objects, &b.number) {
            return false;
        }
        if a.kinds.within(UNIQUE) {
            return a.kinds.iter().count() == 1;
        }
        let Some(object) = a.objects.single().map(|id| &self.domain.objects[id as usize]) else {
            return self.domain.constant(a).is_some();
        };
        a.kinds == object.kind()
            && !self.domain.has_foreign_object(a, a.kinds)
            && match object {
                Object::Prim(_) | Object::Symbol(Some(_)) | Object::Char(Some(_)) => true,
                // An address with itself is the same object only if it stands for one.
                _ => object.addrs().first().is_some_and(|&addr| self.heap.is_single(addr)),
            }
    }
}
