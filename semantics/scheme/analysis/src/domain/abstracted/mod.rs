//! The abstract domains: one meaning for each [`Rule`](aam_primitives::Rule), over any [`Numbers`].

mod arithmetic;
mod by_kinds;
mod call;
mod lists;
mod objects;
mod outside;
mod quote;
mod sameness;
mod search;
mod structures;
mod value;

use aam_analyses::{Closure, Heap, IdSet, Tracer};
use aam_cps::{Args, Callee, Delta, Problem, Program};
use aam_datum::DatumId;
use aam_primitives::{Kinds, Literal, Prim};
use call::PrimCall;
pub use objects::Object;
use objects::{OBJECTS, Objects};
use outside::Outside;
pub use value::Val;

use crate::Numbers;

/// The value domain whose numbers are abstracted by `D`.
#[derive(Clone)]
pub struct Abstract<'p, D> {
    pub(crate) program: &'p Program,
    pub(crate) numbers: D,
    pub(crate) objects: Objects,
    /// There is one from the first step of an open program on.
    outside: Option<Outside>,
}

type V<D> = Val<<D as Numbers>::Num>;

impl<'p, D: Numbers> Abstract<'p, D> {
    /// The domain for one analysis of a program.
    pub fn new(program: &'p Program, numbers: D) -> Self {
        let objects = Objects::new(program.scopes().labels());
        Abstract { program, numbers, objects, outside: None }
    }

    /// The same objects, beside other numbers.
    pub(crate) fn with_numbers<E>(self, numbers: E) -> Abstract<'p, E> {
        Abstract { program: self.program, numbers, objects: self.objects, outside: self.outside }
    }

    #[inline]
    pub(crate) fn object(&mut self, object: Object) -> V<D> {
        let kinds = object.kind();
        Val { objects: IdSet::of(self.objects.intern(object)), ..Val::bare(kinds) }
    }

    #[inline]
    pub(crate) fn objects<'a>(
        &'a self,
        value: &'a V<D>,
    ) -> impl Iterator<Item = &'a Object> + Clone {
        value.objects.iter().map(|id| &self.objects[id as usize])
    }

    /// Any value of these kinds, none of which has parts.
    #[inline]
    fn flat(&mut self, kinds: Kinds) -> V<D> {
        let mut value = Val::bare(kinds);
        if kinds.meets(Kinds::NUMBER) {
            value.number = self.numbers.any();
        }
        if self.numbers.keeps_names() {
            for any in [Object::Symbol(None), Object::Char(None)] {
                if kinds.meets(any.kind()) {
                    value = value.or(&self.object(any));
                }
            }
        }
        value
    }

    /// The constant that is the only member of a value.
    fn constant(&self, value: &V<D>) -> Option<Literal> {
        match value.kinds {
            Kinds::NULL => Some(Literal::Null),
            Kinds::TRUE | Kinds::FALSE => Some(Literal::Bool(value.kinds == Kinds::TRUE)),
            Kinds::NUMBER => self.numbers.constant(&value.number).map(Literal::Number),
            Kinds::SYMBOL | Kinds::CHAR => match self.objects[value.objects.single()? as usize] {
                Object::Symbol(symbol) => symbol.map(Literal::Symbol),
                Object::Char(c) => c.map(Literal::Char),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(never)]
    fn part(&self, value: &V<D>, kinds: Kinds) -> V<D> {
        let mut part = Val { own: value.own & kinds, ..Val::bare(value.kinds & kinds) };
        if part.kinds.meets(Kinds::NUMBER) {
            part.number = value.number.clone();
        }
        if !(value.kinds - kinds).meets(OBJECTS) {
            part.objects = value.objects.clone();
        } else if part.kinds.meets(OBJECTS) {
            part.objects = self.objects.of_kinds(&value.objects, part.kinds);
        }
        part
    }
}

impl<D: Numbers> Delta for Abstract<'_, D> {
    type Val = V<D>;
    const MERGES_CELLS: bool = true;

    fn lit(&mut self, literal: &Literal) -> V<D> {
        match *literal {
            Literal::Unspecified => Val::bare(Kinds::UNSPECIFIED),
            Literal::Null => Val::bare(Kinds::NULL),
            Literal::Bool(truth) => Val::truth([truth, !truth]),
            Literal::Number(ref number) => Val::numeric(self.numbers.of(number)),
            Literal::Char(c) if self.numbers.keeps_names() => self.object(Object::Char(Some(c))),
            Literal::Symbol(s) if self.numbers.keeps_names() => {
                self.object(Object::Symbol(Some(s)))
            }
            Literal::Char(_) => Val::bare(Kinds::CHAR),
            Literal::Symbol(_) => Val::bare(Kinds::SYMBOL),
            Literal::String(_) => Val::bare(Kinds::STRING),
            Literal::Bytes(_) => Val::bare(Kinds::BYTEVECTOR),
            Literal::Prim(prim) => self.object(Object::Prim(prim)),
        }
    }

    #[inline]
    fn clo(&mut self, closure: Closure) -> V<D> {
        self.object(Object::Closure(closure))
    }

    fn quote(&mut self, datum: DatumId, heap: &mut dyn Heap<V<D>>) -> V<D> {
        quote::quote(self, datum, heap)
    }

    fn op(
        &mut self,
        prim: Prim,
        args: Args<V<D>>,
        heap: &mut dyn Heap<V<D>>,
        problems: &mut Vec<Problem<V<D>>>,
    ) -> Option<V<D>> {
        PrimCall { domain: self, prim, heap, problems, many: args.more.is_some() }.run(args)
    }

    #[inline]
    fn kinds(&self, value: &V<D>) -> Kinds {
        value.kinds
    }

    #[inline(always)]
    fn narrow(&self, value: &V<D>, kinds: Kinds) -> Option<V<D>> {
        if !value.kinds.meets(kinds) {
            None
        } else if value.kinds.within(kinds) {
            Some(value.clone())
        } else {
            Some(self.part(value, kinds))
        }
    }

    #[inline]
    fn elim_clo(&self, value: &V<D>, callees: &mut Vec<Callee>) {
        self.objects(value).for_each(|object| match *object {
            Object::Closure(closure) => callees.push(Callee::Closure(closure)),
            Object::Prim(prim) => callees.push(Callee::Prim(prim)),
            _ => {}
        });
    }

    fn elim_pair(&mut self, value: &V<D>, heap: &mut dyn Heap<V<D>>) -> Option<[V<D>; 2]> {
        let [car, cdr] = [0, 1].map(|field| self.field(value, Kinds::PAIR, field, heap).some());
        Some([car?, cdr?])
    }

    fn elim_unknown(&self, list: &V<D>) -> Option<[V<D>; 2]> {
        let has_unknown = list.kinds != list.own || self.has_foreign_object(list, Kinds::PAIR);
        (has_unknown && list.kinds.meets(Kinds::LIST))
            .then(|| Some([self.own_part(list), self.unknown()?]))?
    }

    fn message(&mut self, _: &Problem<V<D>>, _: &mut dyn Heap<V<D>>) -> V<D> {
        Val::bare(Kinds::STRING)
    }

    #[inline]
    fn trace(&self, value: &V<D>, tracer: &mut Tracer) {
        tracer.seen.insert_all(&value.objects, |id| match &self.objects[id as usize] {
            Object::Closure(closure) => tracer.closures.push(*closure),
            object => tracer.addrs.extend(object.addrs().iter().copied()),
        });
    }
}
