//! The unknown value, which stands for whatever the unseen code of an open program supplies.
//!
//! It has every kind, and owns none. Its pair, its vector and its records are ordinary abstract
//! objects whose fields hold the unknown value again, so the other rules need not know of them.
//! What is written to such a field goes to the pool of values that have escaped instead.
//!
//! Unseen code does not run when it is called. One loop at the start of the program calls each
//! procedure in the pool, and assigns to each field there. That covers every moment at which this
//! could really happen, but only if all states share one store.

use aam_analyses::{Addr, Heap, IdSet, Lattice, Marks};
use aam_cps::Op;
use aam_primitives::{Builtin, Kinds, Literal, Prim, RecordId};
use rustc_hash::FxHashSet;

use super::structures::{ITEMS, add, init_many};
use super::{Abstract, OBJECTS, Object, PrimCall, V, Val};
use crate::Numbers;

#[derive(Clone)]
pub struct Outside {
    /// The members of the unknown value.
    objects: Vec<u32>,
    /// Those of them that stand for nothing of the program's own, in order.
    foreign: Vec<u32>,
    /// Every field of the foreign objects.
    field: Addr,
    pool: Addr,
    /// The fields of records whose modifiers the program mentions.
    assignable: FxHashSet<(RecordId, u16)>,
}

impl<D: Numbers> Abstract<'_, D> {
    pub(super) fn unknown(&self) -> Option<V<D>> {
        let objects = self.outside.as_ref()?.objects.iter().copied().collect();
        Some(Val { kinds: Kinds::ANY, own: Kinds::NONE, objects, number: self.numbers.any() })
    }

    /// Whether the object with this id is a member of the unknown value alone.
    pub(crate) fn is_foreign(&self, id: u32) -> bool {
        self.outside.as_ref().is_some_and(|outside| outside.foreign.binary_search(&id).is_ok())
    }

    /// Whether the value can be an object of these kinds that comes from unseen code.
    #[inline]
    pub(crate) fn has_foreign_object(&self, value: &V<D>, kinds: Kinds) -> bool {
        self.outside.as_ref().is_some_and(|outside| {
            let mut present = outside.foreign.iter().filter(|&&id| value.objects.contains(id));
            present.any(|&id| self.objects[id as usize].kind().meets(kinds))
        })
    }

    /// The value without what is unknown of it.
    pub(crate) fn own_part(&self, value: &V<D>) -> V<D> {
        let mut own = self.part(value, value.own);
        let foreign = self.outside.iter().flat_map(|outside| &outside.foreign).copied();
        let present: IdSet = foreign.filter(|&id| own.objects.contains(id)).collect();
        own.objects = own.objects.difference(&present);
        own
    }

    /// Where a value goes that is assigned to the field at this address.
    #[inline]
    pub(super) fn destination(&self, addr: Addr) -> Addr {
        self.outside.as_ref().filter(|it| it.field == addr).map_or(addr, |it| it.pool)
    }

    fn meet_outside(&mut self, heap: &mut dyn Heap<V<D>>) -> Outside {
        let [field, length, pool] = [0, 1, 2].map(|index| heap.alloc(index));
        let procedure = Builtin::named("%unknown").expect("`%unknown` is a primitive");
        let records = (0..).zip(self.program.records()).map(|(id, record)| {
            Object::Record(RecordId(id), vec![field; record.fields.len() + 1].into())
        });
        let others = [
            Object::Pair([field; 2]),
            Object::Vector([length, field]),
            Object::Prim(Prim::Builtin(procedure)),
            // A record of a type that the program does not define.
            Object::Record(RecordId(u32::MAX), [field].into()),
        ];
        let mut foreign = IdSet::default();
        for object in records.chain(others) {
            foreign.insert(self.objects.intern(object));
        }
        let mut objects = self.flat(Kinds::SYMBOL | Kinds::CHAR).objects;
        objects.join(&foreign);
        init_many(heap, length, Val::numeric(self.numbers.count()));
        init_many(heap, pool, Val::default());
        let [objects, foreign] = [objects, foreign].map(|ids| ids.iter().collect());
        Outside { objects, foreign, field, pool, assignable: self.assignable() }
    }

    fn assignable(&self) -> FxHashSet<(RecordId, u16)> {
        let as_values = self.program.literals().iter().filter_map(|literal| match literal {
            Literal::Prim(prim) => Some(*prim),
            _ => None,
        });
        let stmts = self.program.blocks().flat_map(|(_, block)| &block.stmts);
        let called = stmts.filter_map(|stmt| match stmt {
            aam_cps::Stmt::Let(_, Op::Prim(_, prim, _)) => Some(*prim),
            _ => None,
        });
        let field = |prim| if let Prim::Set(id, field) = prim { Some((id, field)) } else { None };
        as_values.chain(called).filter_map(field).collect()
    }
}

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    /// Hands the values to unseen code, and gives what that may give back.
    pub fn escape(&mut self, values: &[V<D>]) -> Option<V<D>> {
        if self.domain.outside.is_none() {
            let outside = self.domain.meet_outside(self.heap);
            let field = outside.field;
            self.domain.outside = Some(outside);
            init_many(self.heap, field, self.domain.unknown()?);
        }
        let pool = self.domain.outside.as_ref()?.pool;
        for value in values.iter().filter(|value| value.own.meets(OBJECTS)) {
            self.heap.update(pool, value.clone());
        }
        self.domain.unknown()
    }

    /// The closures that can be reached from the pool. Each field on the way that can be assigned
    /// becomes unknown.
    pub fn escaped(&mut self) -> Option<V<D>> {
        let unknown = self.escape(&[])?;
        let (domain, heap) = (&*self.domain, &mut *self.heap);
        let outside = domain.outside.as_ref()?;
        let (mut closures, mut seen) = (Val::bare(Kinds::FALSE), Marks::default());
        for &id in &outside.objects {
            seen.insert(id);
        }
        let mut pending = vec![(outside.pool, false)];
        while let Some((addr, assignable)) = pending.pop() {
            let Some(value) = heap.fetch(addr) else { continue };
            seen.insert_all(&value.objects, |id| match &domain.objects[id as usize] {
                Object::Closure(_) => {
                    closures.join(&Val { objects: IdSet::of(id), ..Val::bare(Kinds::PROCEDURE) });
                }
                Object::Pair(addrs) => pending.extend(addrs.map(|addr| (addr, true))),
                Object::Vector(addrs) => pending.push((addrs[ITEMS], true)),
                Object::Record(id, addrs) => {
                    let can_change = (0..).map(|field| outside.assignable.contains(&(*id, field)));
                    pending.extend(addrs[1..].iter().copied().zip(can_change));
                }
                _ => {}
            });
            if assignable && !unknown.leq(value) {
                add(heap, addr, &unknown);
            }
        }
        Some(closures)
    }
}
