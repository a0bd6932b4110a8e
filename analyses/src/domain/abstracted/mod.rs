//! The abstract domains: one meaning for each [`Rule`](aam_primitives::Rule), over any [`Numbers`].

mod arithmetic;
mod call;
mod lists;
mod objects;
mod quote;
mod sameness;
mod things;
mod value;

use aam_datum::DatumId;
use aam_monads::{Closure, Heap, IdSet, Tracer};
use aam_primitives::{Kinds, Literal, Prim};
use aam_semantics::{Args, Callee, Delta, Problem, Program};
use call::Call;
pub use things::Thing;
use things::{THINGS, Things};
pub use value::Val;

use crate::Numbers;

/// The value domain whose numbers are abstracted by `D`.
#[derive(Clone)]
pub struct Abstract<'p, D> {
    pub(crate) program: &'p Program,
    pub(crate) numbers: D,
    pub(crate) things: Things,
}

type V<D> = Val<<D as Numbers>::Num>;

impl<'p, D: Numbers> Abstract<'p, D> {
    /// The domain for one analysis of a program.
    pub fn new(program: &'p Program, numbers: D) -> Self {
        Abstract { program, numbers, things: Things::default() }
    }

    #[inline]
    pub(crate) fn thing(&mut self, thing: Thing) -> V<D> {
        let kinds = thing.kind();
        Val { things: IdSet::of(self.things.intern(thing)), ..Val::bare(kinds) }
    }

    #[inline]
    pub(crate) fn things<'a>(&'a self, value: &'a V<D>) -> impl Iterator<Item = &'a Thing> + Clone {
        value.things.iter().map(|id| &self.things[id as usize])
    }

    /// Any value of these kinds, none of which has parts.
    #[inline]
    fn flat(&mut self, kinds: Kinds) -> V<D> {
        let mut value = Val::bare(kinds);
        if kinds.meets(Kinds::NUMBER) {
            value.number = self.numbers.any();
        }
        if self.numbers.keeps_names() {
            for any in [Thing::Symbol(None), Thing::Char(None)] {
                if kinds.meets(any.kind()) {
                    value = value.or(&self.thing(any));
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
            Kinds::SYMBOL | Kinds::CHAR => match self.things[value.things.single()? as usize] {
                Thing::Symbol(symbol) => symbol.map(Literal::Symbol),
                Thing::Char(c) => c.map(Literal::Char),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(never)]
    fn part(&self, value: &V<D>, kinds: Kinds) -> V<D> {
        let mut part = Val::bare(value.kinds & kinds);
        if part.kinds.meets(Kinds::NUMBER) {
            part.number = value.number.clone();
        }
        if !(value.kinds - kinds).meets(THINGS) {
            part.things = value.things.clone();
        } else if part.kinds.meets(THINGS) {
            part.things = self.things.of_kinds(&value.things, part.kinds);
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
            Literal::Char(c) if self.numbers.keeps_names() => self.thing(Thing::Char(Some(c))),
            Literal::Symbol(s) if self.numbers.keeps_names() => self.thing(Thing::Symbol(Some(s))),
            Literal::Char(_) => Val::bare(Kinds::CHAR),
            Literal::Symbol(_) => Val::bare(Kinds::SYMBOL),
            Literal::String(_) => Val::bare(Kinds::STRING),
            Literal::Bytes(_) => Val::bare(Kinds::BYTEVECTOR),
            Literal::Prim(prim) => self.thing(Thing::Prim(prim)),
        }
    }

    #[inline]
    fn clo(&mut self, closure: Closure) -> V<D> {
        self.thing(Thing::Closure(closure))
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
        Call { domain: self, prim, heap, problems, many: args.more.is_some() }.run(args)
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
        callees.extend(self.things(value).filter_map(|thing| match *thing {
            Thing::Closure(closure) => Some(Callee::Closure(closure)),
            Thing::Prim(prim) => Some(Callee::Prim(prim)),
            _ => None,
        }));
    }

    fn elim_pair(&mut self, value: &V<D>, heap: &mut dyn Heap<V<D>>) -> Option<[V<D>; 2]> {
        let [car, cdr] = [0, 1].map(|field| self.field(value, Kinds::PAIR, field, heap).some());
        Some([car?, cdr?])
    }

    fn message(&mut self, _: &Problem<V<D>>, _: &mut dyn Heap<V<D>>) -> V<D> {
        Val::bare(Kinds::STRING)
    }

    #[inline]
    fn trace(&self, value: &V<D>, tracer: &mut Tracer) {
        tracer.seen.insert_all(&value.things, |id| match &self.things[id as usize] {
            Thing::Closure(closure) => tracer.closures.push(*closure),
            thing => tracer.addrs.extend(thing.addrs().iter().copied()),
        });
    }
}
