//! The rules that make, read and assign pairs, vectors and records.

use aam_analyses::{Addr, Heap, Lattice};
use aam_cps::Problem;
use aam_primitives::{Contents, Kinds, Param, Prim, RecordId, Relation};

use super::{Abstract, Object, PrimCall, V, Val};
use crate::Numbers;

pub const CAR: usize = 0;
pub const CDR: usize = 1;
pub const LENGTH: usize = 0;
pub const ITEMS: usize = 1;

/// The kinds of datum that have no parts.
const ATOMS: Kinds = Kinds::BOOLEAN
    .or(Kinds::NUMBER)
    .or(Kinds::CHAR)
    .or(Kinds::STRING)
    .or(Kinds::SYMBOL)
    .or(Kinds::NULL)
    .or(Kinds::BYTEVECTOR);

/// The two addresses of the `index`th pair or vector that a site makes.
pub fn two_addrs<V>(heap: &mut dyn Heap<V>, index: u32, is_vector: bool) -> [Addr; 2] {
    let first = 4 * index + 2 * u32::from(is_vector);
    [heap.alloc(first), heap.alloc(first + 1)]
}

/// Makes any number of cells at an address.
pub fn init_many<V: Clone>(heap: &mut dyn Heap<V>, addr: Addr, value: V) {
    heap.init(addr, value.clone());
    heap.init(addr, value);
}

impl<D: Numbers> Abstract<'_, D> {
    /// What a field holds, in the objects of one kind that a value can be.
    #[inline]
    pub(super) fn field(
        &self,
        of: &V<D>,
        kind: Kinds,
        field: usize,
        heap: &mut dyn Heap<V<D>>,
    ) -> V<D> {
        let address = |id: u32| {
            let object = &self.objects[id as usize];
            (object.kind() == kind).then(|| object.addrs().get(field).copied())?
        };
        heap.fetch_all(&of.objects, 1 + field as u32 * u64::BITS + kind.ordinal(), &address)
    }
}

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    pub fn cons(&mut self, index: u32, car: &V<D>, cdr: &V<D>) -> V<D> {
        let addrs = two_addrs(self.heap, index, false);
        self.heap.init(addrs[CAR], car.clone());
        self.heap.init(addrs[CDR], cdr.clone());
        self.domain.object(Object::Pair(addrs))
    }

    pub fn path(&mut self, path: &str, pair: &V<D>) -> Option<V<D>> {
        let mut fields = path.bytes().rev().map(|step| if step == b'a' { CAR } else { CDR });
        let mut value = self.domain.field(pair, Kinds::PAIR, fields.next()?, self.heap);
        for field in fields {
            self.expect(&value, Kinds::PAIR, Param::Of(Kinds::PAIR), true)?;
            value = self.domain.field(&value, Kinds::PAIR, field, self.heap);
        }
        Some(value)
    }

    /// Assigns to a field of one of the objects. Only if there is no other can the update be strong;
    /// and only if the call cannot fail, since a handler gets this same store.
    pub fn assign(&mut self, objects: &V<D>, kind: Kinds, field: usize, value: &V<D>) -> V<D> {
        let targets = self.domain.objects(objects).filter(|object| object.kind() == kind);
        let only = targets.clone().nth(1).is_none() && self.problems.is_empty();
        for object in targets {
            let addr = self.domain.destination(object.addrs()[field]);
            if only { self.heap.update(addr, value.clone()) } else { add(self.heap, addr, value) }
        }
        Val::bare(Kinds::UNSPECIFIED)
    }

    pub fn vector(&mut self, length: D::Num, elements: V<D>) -> V<D> {
        let addrs = two_addrs(self.heap, 0, true);
        self.heap.init(addrs[LENGTH], Val::numeric(length));
        init_many(self.heap, addrs[ITEMS], elements);
        self.domain.object(Object::Vector(addrs))
    }

    /// The elements of the lists and vectors that a value can be.
    pub fn elements(&mut self, of: &V<D>) -> V<D> {
        self.spine(of).elements.or(&self.domain.field(of, Kinds::VECTOR, ITEMS, self.heap))
    }

    pub fn element(&mut self, of: &V<D>, index: &V<D>) -> Option<V<D>> {
        if self.prim.param(0) != Param::Of(Kinds::VECTOR) {
            let pairs = self.pair_at(of, index);
            return Some(self.domain.field(&pairs, Kinds::PAIR, CAR, self.heap));
        }
        let length = self.domain.field(of, Kinds::VECTOR, LENGTH, self.heap).some()?;
        let numbers = &self.domain.numbers;
        let past_the_end = match [index, &length].map(|n| numbers.constant(&n.number)) {
            [Some(index), Some(length)] => index.compare(&length).is_none_or(|order| order.is_ge()),
            _ => !numbers.compare(Relation::Less, &index.number, &length.number)[0],
        };
        (!past_the_end).then(|| self.domain.field(of, Kinds::VECTOR, ITEMS, self.heap))
    }

    /// A wrong element is sure to be met only if the whole vector is taken, and it is not empty.
    pub fn string_of_vector(&mut self, args: &[V<D>]) -> Option<V<D>> {
        let items = self.domain.field(&args[0], Kinds::VECTOR, ITEMS, self.heap);
        let length = self.domain.field(&args[0], Kinds::VECTOR, LENGTH, self.heap).some()?;
        let fits = self.expect(&items, Kinds::CHAR, Param::Of(Kinds::CHAR), true).is_some();
        let may_take_none = args.len() > 1 || self.compare_zero(Relation::Equal, &length)[0];
        (fits || may_take_none).then(|| self.domain.flat(Kinds::STRING))
    }

    pub fn contents(&mut self, args: &[V<D>], contents: Contents) -> V<D> {
        match contents {
            Contents::Flat(kinds) => self.domain.flat(kinds),
            Contents::Argument(at) => {
                args.get(at).cloned().unwrap_or(Val::bare(Kinds::UNSPECIFIED))
            }
            Contents::ElementsOf(at) => self.elements(&args[at]),
            Contents::ElementsOfAll => {
                args.iter().fold(Val::default(), |all, arg| all.or(&self.elements(arg)))
            }
        }
    }

    pub fn fill(&mut self, args: &[V<D>], contents: Contents) -> V<D> {
        let value = self.contents(args, contents);
        let (objects, kind, field) = match self.prim.param(0) {
            Param::Of(Kinds::VECTOR) => (args[0].clone(), Kinds::VECTOR, ITEMS),
            _ => (self.pair_at(&args[0], &args[1]), Kinds::PAIR, CAR),
        };
        for object in self.domain.objects(&objects).filter(|object| object.kind() == kind) {
            add(self.heap, self.domain.destination(object.addrs()[field]), &value);
        }
        Val::bare(Kinds::UNSPECIFIED)
    }

    pub fn any_datum(&mut self) -> V<D> {
        let [pair, vector] = [false, true].map(|is_vector| two_addrs(self.heap, 0, is_vector));
        let mut datum = self.domain.flat(ATOMS);
        for object in [Object::Pair(pair), Object::Vector(vector)] {
            datum.join(&self.domain.object(object));
        }
        for addr in [pair[CAR], pair[CDR], vector[ITEMS]] {
            init_many(self.heap, addr, datum.clone());
        }
        init_many(self.heap, vector[LENGTH], Val::numeric(self.domain.numbers.count()));
        datum
    }

    pub fn record(&mut self, args: &[V<D>]) -> Option<V<D>> {
        match self.prim {
            Prim::Make(id) => {
                // Counted down from the top, to keep clear of the pairs that the site may make.
                let fields =
                    (0..=args.len() as u32).map(|field| self.heap.alloc(u32::MAX / 2 - field));
                let addrs: Box<[Addr]> = fields.collect();
                let identity = [Val::bare(Kinds::UNSPECIFIED)];
                for (&addr, value) in addrs.iter().zip(identity.iter().chain(args)) {
                    self.heap.init(addr, value.clone());
                }
                Some(self.domain.object(Object::Record(id, addrs)))
            }
            Prim::Is(id) => {
                let (ours, others) = self.records_of(id, &args[0]);
                let is_other = !others.kinds.is_empty() || !args[0].kinds.within(Kinds::record(id));
                Some(Val::truth([!ours.kinds.is_empty(), is_other]))
            }
            Prim::Get(id, field) | Prim::Set(id, field) => {
                let (ours, others) = self.records_of(id, &args[0]);
                if let Some(got) = others.some() {
                    let (prim, expected) = (self.prim, self.prim.param(0));
                    self.problems.push(Problem::Argument { prim, expected, got, inside: false });
                }
                let (ours, kind, field) = (ours.some()?, Kinds::record(id), usize::from(field) + 1);
                Some(match args.get(1) {
                    Some(value) => self.assign(&ours, kind, field, value),
                    None => self.domain.field(&ours, kind, field, self.heap),
                })
            }
            Prim::Builtin(_) => None,
        }
    }

    /// The records of a type, and those of other types that share its kind.
    fn records_of(&self, id: RecordId, value: &V<D>) -> (V<D>, V<D>) {
        let records = self.domain.part(value, Kinds::record(id));
        if Kinds::tells_apart(id) {
            return (records, Val::default());
        }
        let mut parts = [Val::default(), Val::default()];
        for (object_id, object) in records.objects.iter().zip(self.domain.objects(&records)) {
            let part: &mut V<D> =
                &mut parts[usize::from(!matches!(object, Object::Record(of, _) if *of == id))];
            part.kinds = records.kinds;
            if !self.domain.is_foreign(object_id) {
                part.own = records.kinds;
            }
            part.objects.insert(object_id);
        }
        parts.into()
    }
}

/// A weak update.
pub fn add<V: Lattice>(heap: &mut dyn Heap<V>, addr: Addr, value: &V) {
    let mut value = value.clone();
    if heap.is_single(addr)
        && let Some(old) = heap.fetch(addr)
    {
        value.widen(old);
    }
    heap.update(addr, value);
}
