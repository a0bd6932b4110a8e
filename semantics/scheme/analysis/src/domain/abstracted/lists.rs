//! The rules that walk lists. Each walk visits an abstract pair once, whatever the list's length.

use aam_analyses::{Lattice, Marks};
use aam_datum::Number;
use aam_primitives::{Contents, Kinds, Param};

use super::structures::{CAR, CDR, init_many, two_addrs};
use super::{Object, PrimCall, V, Val};
use crate::Numbers;

/// How many of the pairs that one call makes, or passes on its way to an index, are told apart.
pub const MOST_PAIRS: usize = 32;

const PROPER: Param = Param::ListOf(Kinds::ANY);

/// What is found along the `cdr`s of a value.
pub struct Spine<V> {
    /// The value itself, and each of its tails.
    pub tails: V,
    pub elements: V,
    /// Those of the tails that are no pairs.
    pub ends: V,
}

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    /// Takes the `cdr`s of whole sets of pairs at a time.
    pub fn spine(&mut self, list: &V<D>) -> Spine<V<D>> {
        let (mut tails, mut new) = (list.clone(), list.clone());
        while new.kinds.meets(Kinds::PAIR) {
            let next = self.domain.field(&new, Kinds::PAIR, CDR, self.heap);
            new = tails.gain(&next).unwrap_or_default();
        }
        let elements = self.domain.field(&tails, Kinds::PAIR, CAR, self.heap);
        Spine { elements, ends: self.domain.part(&tails, !Kinds::PAIR), tails }
    }

    /// Visits each pair with its `car`, and goes on past those for which `visit` says so. Gives the
    /// ends that it comes to, and whether it reaches a pair twice, as it does in a circular list.
    pub fn walk(
        &mut self,
        list: &V<D>,
        mut visit: impl FnMut(&mut Self, u32, &V<D>) -> bool,
    ) -> (V<D>, bool) {
        let (mut tails, mut may_circle) = (Val::default(), false);
        let (mut seen, mut pending, mut next) = (Marks::default(), Vec::new(), Some(list.clone()));
        loop {
            if let Some(tail) = next.take() {
                let is_pair = |id: u32| matches!(self.domain.objects[id as usize], Object::Pair(_));
                may_circle = may_circle
                    || seen.meets(&tail.objects) && seen.among(&tail.objects).iter().any(is_pair);
                if tails.join(&tail) {
                    seen.insert_all(&tail.objects, |id| pending.extend(is_pair(id).then_some(id)));
                }
            }
            let Some(id) = pending.pop() else {
                return (self.domain.part(&tails, !Kinds::PAIR), may_circle);
            };
            let addrs = self.domain.objects[id as usize].addrs();
            let (car, cdr) = (addrs[CAR], addrs[CDR]);
            if let Some(element) = self.heap.fetch(car).cloned()
                && visit(self, id, &element)
            {
                next = self.heap.fetch(cdr).cloned();
            }
        }
    }

    pub fn fitting_part(&self, arg: &V<D>, index: usize) -> V<D> {
        self.domain.part(arg, self.prim.param(index).kinds())
    }

    pub fn check_ends(&mut self, list: &V<D>, ends: &V<D>) -> Option<()> {
        self.may_refuse(false);
        self.expect(ends, Kinds::NULL, PROPER, list.kinds.within(Kinds::LIST))
    }

    pub fn is_list(&mut self, value: &V<D>) -> V<D> {
        let ends = self.spine(value).ends.kinds;
        let may_fail = ends.meets(!Kinds::NULL) || self.walk(value, |_, _, _| true).1;
        Val::truth([ends.meets(Kinds::NULL), may_fail])
    }

    pub fn list(&mut self, args: &[V<D>]) -> V<D> {
        let mut list = Val::bare(Kinds::NULL);
        for (at, arg) in args.iter().enumerate().rev() {
            let index = at.min(MOST_PAIRS) as u32;
            list = match self.many && at + 1 == args.len() {
                true => self.chain(index, arg.clone(), &list),
                false => self.cons(index, arg, &list),
            };
        }
        list
    }

    /// One or more new pairs before `end`; nothing if there can be no element.
    fn chain(&mut self, index: u32, elements: V<D>, end: &V<D>) -> V<D> {
        if elements.kinds.is_empty() {
            return elements;
        }
        let addrs = two_addrs(self.heap, index, false);
        let pairs = self.domain.object(Object::Pair(addrs));
        init_many(self.heap, addrs[CAR], elements);
        init_many(self.heap, addrs[CDR], pairs.clone().or(end));
        pairs
    }

    pub fn append(&mut self, args: &[V<D>]) -> Option<V<D>> {
        let Some((last, others)) = args.split_last() else { return Some(Val::bare(Kinds::NULL)) };
        let mut result = last.clone();
        if self.many {
            let spine = self.spine(last);
            self.check_ends(last, &spine.ends);
            result.join(&self.chain(MOST_PAIRS as u32, spine.elements, last));
        }
        let spines: Vec<_> = others.iter().map(|list| self.spine(list)).collect();
        let fits =
            others.iter().zip(&spines).map(|(list, spine)| self.check_ends(list, &spine.ends));
        // Every argument is checked, since a run may check them in any order.
        fits.fold(Some(()), Option::and)?;
        for (at, (list, spine)) in others.iter().zip(spines).enumerate().rev() {
            let copy = self.chain(at.min(MOST_PAIRS) as u32, spine.elements, &result);
            result = if list.kinds.meets(Kinds::NULL) { copy.or(&result) } else { copy };
        }
        Some(result)
    }

    pub fn reverse(&mut self, list: &V<D>) -> V<D> {
        let Spine { elements, ends, .. } = self.spine(list);
        let end = self.domain.part(&ends, Kinds::NULL);
        self.chain(0, elements, &end).or(&self.domain.part(list, Kinds::NULL))
    }

    pub fn copy_list(&mut self, list: &V<D>) -> V<D> {
        self.may_refuse(false);
        let spine = self.spine(&self.domain.part(list, Kinds::PAIR));
        self.chain(0, spine.elements, &spine.ends).or(&self.domain.part(list, !Kinds::PAIR))
    }

    pub fn new_list(&mut self, args: &[V<D>], contents: Contents) -> V<D> {
        let elements = self.contents(args, contents);
        let empty = match args.first() {
            // The length of what is unknown is unknown too.
            Some(source) => Val::due_to(Kinds::NULL, source, self.prim.param(0).kinds()),
            None => Val::bare(Kinds::NULL),
        };
        self.chain(0, elements, &empty).or(&empty)
    }

    /// What is left of a list after as many pairs as `index` says.
    pub fn tail(&mut self, list: &V<D>, index: &V<D>) -> V<D> {
        let (mut rest, mut ends) = (self.fitting_part(list, 0), Val::default());
        match self.domain.numbers.constant(&index.number) {
            Some(Number::Int(steps)) if steps <= MOST_PAIRS as i64 => {
                for _ in 0..steps {
                    ends.join(&self.domain.part(&rest, !Kinds::PAIR));
                    rest = self.domain.field(&rest, Kinds::PAIR, CDR, self.heap);
                }
            }
            _ => {
                let spine = self.spine(&rest);
                (rest, ends) = (spine.tails, spine.ends);
            }
        }
        self.check_ends(list, &ends);
        rest
    }

    /// The pairs that can hold the element at an index.
    pub fn pair_at(&mut self, list: &V<D>, index: &V<D>) -> V<D> {
        let rest = self.tail(list, index);
        self.check_ends(list, &self.domain.part(&rest, !Kinds::PAIR));
        self.domain.part(&rest, Kinds::PAIR)
    }
}
