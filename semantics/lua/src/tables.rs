//! The evaluator's tables, and the operations that metatables can change.

use crate::*;

/// The keys that a value may be, and whether it is surely just one key.
pub type Key = (Value, bool);

/// A float that is whole is the same key as the integer.
pub fn key(m: &mut impl Run, at: Label, of: Ref) -> Key {
    let is_one = |it: &Atom| it.identity().is_none_or(|addr| m.heap(at).is_single(addr));
    let whole = |it: &Atom| matches!(it, Float(_)).then(|| it.to_int().map(Int)).flatten();
    let keys = of.iter().map(|it| whole(it).unwrap_or_else(|| it.clone()));
    (keys.chain(of.contains(&AnyFloat).then_some(AnyInt)).collect(), of.known().is_some_and(is_one))
}

pub fn put(entries: &mut Entries, (keys, is_sure): &Key, value: Ref) {
    match (is_sure, &**value) {
        (true, [Nil]) => entries.remove(&keys[0]),
        (true, _) => entries.set(keys[0].clone(), value.clone()),
        _ => keys.iter().for_each(|key| entries.add(key.clone(), value)),
    }
}

pub fn new_table(m: &mut impl Run, at: Label, mut entries: Entries, items: &List) -> Value {
    let mut add = |key: Atom, is_sure, item: Ref| put(&mut entries, &(key.into(), is_sure), item);
    match items.known() {
        Some(items) => (1..).zip(items).for_each(|(index, item)| add(Int(index), true, item)),
        None => add(AnyInt, false, &items.members()),
    }
    let mut heap = m.heap(at);
    let table = heap.alloc(0);
    heap.charge(entries.entries() * size_of::<Value>());
    heap.init(table, Cell { entries, ..Cell::default() });
    Table(table).into()
}

/// What is not a table has no fields.
pub fn raw_get(m: &mut impl Run, at: Label, of: &Atom, (keys, is_sure): &Key) -> Eval {
    let Table(table) = *of else { return Ok(Nil.into()) };
    let found = m.select(at, table, |Cell { entries, .. }| {
        let each = keys.iter().map(|key| entries.get(key).or(Nil.into()));
        let all = each.chain((!is_sure).then(|| Nil.into()));
        all.reduce(|mut all, more| (all.join(&more), all).1).unwrap_or_default().into()
    });
    Ok(found?.value)
}

pub fn metatable(m: &mut impl Run, at: Label, of: &Atom) -> Eval {
    match of {
        Str(..) | AnyStr => Ok(m.lookup(REGISTRY[2])?.value.clone()),
        _ => raw_get(m, at, of, &(Meta.into(), true)),
    }
}

pub fn get_meta<M: Run>(m: &mut M, at: Label, of: &[Atom], event: &str) -> Eval {
    let metatables = m.join(of, |m, it| metatable(m, at, it))?;
    let get = |m: &mut M, it| raw_get(m, at, it, &(string(event), true));
    if *metatables == [Nil] { Ok(metatables.clone()) } else { m.join(&*metatables, get) }
}

impl Lua<'_> {
    /// A key that is about to be written.
    pub fn new_key(&self, m: &mut impl Run, at: Label, of: Ref) -> Eval<Key> {
        let is_bad = |it: &Atom| *it == Nil || matches!(it, Float(_)) && it.compare(it).is_none();
        let fails = if of.contains(&AnyFloat) { Truths::ANY } else { of.test(is_bad) };
        let why = if of.contains(&Nil) { "table index is nil" } else { "table index is NaN" };
        self.check(m, at, fails, why).map(|()| key(m, at, &of.filter(|it| !is_bad(it))))
    }

    pub fn raw_set(&self, m: &mut impl Run, at: Label, of: Addr, key: Ref, new: Ref) -> Eval {
        let key = self.new_key(m, at, key)?;
        m.heap(at).charge(size_of::<Value>());
        m.modify(at, of, |cell| put(&mut cell.entries, &key, new)).map(|()| Table(of).into())
    }

    /// The first result of a metamethod.
    fn handle(&self, m: &mut impl Run, at: Label, handler: &Atom, args: List) -> Eval {
        Ok(nth(&self.call(m, at, from_ref(handler), &args)?, 0))
    }

    /// `of[by]`, or `of[by] = new`.
    pub fn access<M: Run>(&self, m: &mut M, at: Label, of: Ref, by: Ref, new: Option<Ref>) -> Eval {
        let (key, rounds) = (key(m, at, by), cell::Cell::new(0));
        let event = if new.is_some() { "__newindex" } else { "__index" };
        let finish = |m: &mut M, object: &Atom, found| match (object, new) {
            (Table(_), None) => Ok(found),
            (&Table(table), Some(new)) => self.raw_set(m, at, table, by, new),
            _ => self.fail(m, at, format_args!("attempt to index {}", self.blame(at, 0, object))),
        };
        // Most accesses follow a short and known chain, and need no fixed point.
        let mut of = of.clone();
        for _ in 0..4 {
            let [object] = &*of else { break };
            let found = raw_get(m, at, object, &key)?;
            let next = found.contains(&Nil).then(|| get_meta(m, at, &of, event)).transpose()?;
            match next.as_deref() {
                None | Some([Nil]) => return finish(m, object, found),
                Some([it @ Table(_)]) if *found == [Nil] => of = it.clone().into(),
                _ => break,
            }
        }
        // A round gives the objects to which the access is passed on.
        let round = |m: &mut M, object: &Atom| {
            let (found, mut handlers) = (raw_get(m, at, object, &key)?, Value::default());
            if found.contains(&Nil) {
                handlers = get_meta(m, at, from_ref(object), event)?;
            }
            let found = found.filter(|it| *it != Nil || handlers.contains(&Nil));
            let is_own = !found.is_empty() && !handlers.contains(&Nil);
            let args = || [object.clone().into(), by.clone()].into_iter().chain(new.cloned());
            m.join(handlers.iter().chain(is_own.then_some(&Nil)), |m, handler| {
                let value = match handler {
                    Nil => finish(m, object, found.clone()),
                    Function(..) | Builtin(_) => self.handle(m, at, handler, args().collect()),
                    _ => return Ok(handler.clone().into()),
                };
                m.exit(BREAK, value?.into())
            })
        };
        repeat(m, at, of, &|m, objects| match rounds.replace(rounds.get() + 1) {
            2000.. => self.fail(m, at, "'__index' chain too long; possible loop"),
            _ => m.join(objects.iter(), round),
        })
    }

    /// An operator. A unary one has its operand twice.
    pub fn operate<M: Run>(&self, m: &mut M, at: Label, op: Op, a: Ref, b: Ref) -> Eval {
        let (mut results, mut is_open) = apply(op, a, b);
        if op == Op::Eq {
            // One address may stand for several objects, and two tables may have `__eq`.
            let mut shared = a.iter().filter(|it| b.contains(it)).filter_map(Atom::identity);
            let are_many = shared.any(|addr| !m.heap(at).is_single(addr));
            results.join(&are_many.then_some(Bool(false)).into_iter().collect());
            let has_table = |of: Ref| of.iter().any(|it| matches!(it, Table(_)));
            is_open = has_table(a) && has_table(b) && results.contains(&Bool(false));
            results = results.filter(|it| !is_open || a.len() + b.len() > 2 || *it == Bool(true));
        } else if let [Str(_, bytes)] = &*results {
            m.heap(at).charge(bytes.len());
        }
        if !is_open {
            return Ok(results);
        }
        let mut handlers = get_meta(m, at, a, op.event())?;
        if handlers.contains(&Nil) {
            handlers = handlers.filter(|it| *it != Nil);
            handlers.join(&get_meta(m, at, b, op.event())?);
        }
        let own = (!results.is_empty()).then_some(None);
        m.join(handlers.iter().map(Some).chain(own), |m, handler| match (handler, op) {
            (None, _) => Ok(results.clone()),
            (Some(Nil), Op::Eq) => Ok(Bool(false).into()),
            (Some(Nil), Op::Len) => m.join(a.iter(), |m, it| self.raw_length(m, at, it)),
            (Some(Nil), _) => self.fail(m, at, self.complaint(at, op, &a[0], &b[0])),
            (Some(handler), _) => {
                let result = self.handle(m, at, handler, list([a.clone(), b.clone()]))?;
                let is_test = matches!(op, Op::Eq | Op::Lt | Op::Le);
                Ok(if is_test { truths(&result).into_iter().map(Bool).collect() } else { result })
            }
        })
    }

    pub fn raw_length(&self, m: &mut impl Run, at: Label, of: &Atom) -> Eval {
        let border = |Cell { entries, .. }: &Cell| {
            let keys = || entries.range(Int(1)..=Int(i64::MAX)).filter_map(|it| it.0.to_int());
            let last = keys().next_back().filter(|&it| it as usize <= 2 * entries.entries());
            let before_hole = || keys().zip(1..).take_while(|(a, b)| a == b).count() as i64;
            Value::from(Int(last.unwrap_or_else(before_hole))).into()
        };
        match *of {
            Str(_, ref bytes) => Ok(Int(bytes.len() as i64).into()),
            Table(table) if self.world.is_some() => Ok(m.select(at, table, border)?.value),
            Table(_) | AnyStr => Ok(AnyInt.into()),
            _ => self.fail(m, at, format!("attempt to get length of {}", self.blame(at, 0, of))),
        }
    }
}
