//! The built-ins on tables and metatables. Most of the `table` library is in `library.lua`.

use std::ops::Bound::{Excluded, Unbounded};

use aam_analyses::domain::{Field, Truths};
use aam_analyses::{Addr, Eval, Lattice, Tables};

use super::monadic::BuiltinCall;
use crate::eval::table::{self, look_at};
use crate::eval::{ERROR, Lua, LuaMonad, break_with, repeat};
use crate::value::{Atom, Entries, Key, List, Type, Value, list, lossy, nil, truths, without_nil};

/// `table.unpack` raises an error rather than make a longer list.
const MAX_ITEMS: i64 = 1 << 24;

/// To an analysis, `next` gives any key of a kind of which the tables have more than this.
const MOST_KEYS: usize = 16;

/// What `next` gives in a concrete run. The key `nil` comes before all others.
fn next_pair(entries: &Entries, key: &Key) -> List {
    let from = if *key == Key::Atom(Atom::Nil) { Unbounded } else { Excluded(key) };
    match entries.range((from, Excluded(&Key::AnyOther))).next() {
        Some((Key::Atom(key), value)) => list([key.clone().into(), value.clone()]),
        _ => list([nil()]),
    }
}

/// The unknown value, if the other has it.
fn unknown_part(value: &Value) -> Value {
    value.atoms.filter(|atom| *atom == Atom::Unknown).into()
}

impl Lua<'_> {
    pub(super) fn rawget(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let object = self.typed_argument(m, call, 0, Type::Table)?;
        let key = self.any_argument(m, call, 1)?;
        let keys = table::keys(m, call.at, &key);
        Ok(table::raw_get(m, call.at, &object.tables, &keys)?.with(&unknown_part(&object)))
    }

    pub(super) fn rawset(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let object = self.typed_argument(m, call, 0, Type::Table)?;
        let (key, value) = (self.any_argument(m, call, 1)?, self.any_argument(m, call, 2)?);
        if object.may_be_unknown() {
            self.escape(m, &key.clone().with(&value))?;
        }
        self.raw_set(m, call.at, &object.tables, &key, &value)?;
        Ok(object)
    }

    pub(super) fn rawlen(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let object = call.argument(0);
        let has_length = object.test(|atom| matches!(atom.type_of(), Type::Table | Type::String));
        self.bad_argument_if(m, call, 0, !has_length, "table or string expected")?;
        self.raw_length(m, call.at, &object)
    }

    /// Lua promises no order of keys. So to an analysis, `next` may give any pair, or the end.
    pub(super) fn next(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let object = self.typed_argument(m, call, 0, Type::Table)?;
        if let (Some(_), Some(id)) = (&self.world, object.tables.ids().single()) {
            let keys = table::keys(m, call.at, &call.argument(1));
            return look_at(m, call.at, Addr(id), |entries| next_pair(entries, &keys[0]));
        }
        let mut results = list([nil()]);
        for pair in self.pairs(m, call.at, &object, MOST_KEYS)? {
            results.join(&list(pair));
        }
        Ok(results)
    }

    /// `metafield(value, name)` reads a field of the value's metatable. The name is a constant.
    pub(super) fn metafield(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let name = call.argument(1).known().and_then(|name| name.to_bytes()).unwrap_or_default();
        table::metafield(m, call.at, &call.argument(0), &lossy(&name))
    }

    pub(super) fn setmetatable(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let at = call.at;
        let mut object = self.typed_argument(m, call, 0, Type::Table)?;
        let is_valid = |atom: &Atom| matches!(atom, Atom::Nil | Atom::Table(_));
        let given = call.arguments.get(1);
        let fails = !given.value.test(is_valid) | Truths::new(given.may_be_absent, false);
        self.bad_argument_if(m, call, 1, fails, "nil or table expected")?;
        let metatable = given.value.filter(is_valid);
        let protection = table::metafield(m, at, &object, "__metatable")?;
        let is_protected = !protection.test(Atom::is_nil);
        self.fail_if(m, at, is_protected, "cannot change a protected metatable")?;

        if object.may_be_unknown() {
            self.escape(m, &metatable)?;
        }
        object.tables = object.tables.set(m, at, &[Key::Metatable], &table::field(&metatable))?;
        self.heed_collector_fields(m, call, &object, &metatable.tables)?;
        Ok(object)
    }

    /// A run never clears a weak table, and calls finalizers only at its end. Lua allows both.
    fn heed_collector_fields<M: LuaMonad>(
        &self,
        m: &mut M,
        call: BuiltinCall,
        object: &Value,
        metatables: &Tables,
    ) -> Eval<()> {
        let at = call.at;
        let mode = metatables.get(m, at, &[Key::name("__mode")])?.0;
        let is_weak = mode.atoms.iter().any(|atom| atom.type_of() == Type::String);
        let finalizer = without_nil(&metatables.get(m, at, &[Key::name("__gc")])?.0);
        if !is_weak && finalizer.is_empty() {
            return Ok(());
        }
        if let Some(world) = &self.world {
            world.sees_collections.set(true);
            if !finalizer.is_empty() {
                let remember = self.support(m, at, "finalize_later")?;
                self.call(m, at, &remember, &list([object.clone()]))?;
            }
            return Ok(());
        }
        if is_weak {
            self.assumptions.note(at, "a weak table may lose any entry");
            object.tables.set(m, at, &Key::WILDCARDS, &Field::new(Value::default(), true))?;
        }
        if !finalizer.is_empty() {
            self.assumptions
                .note(at, "a finalizer may run at any time, and is listed as called here");
            m.join(truths(&finalizer.clone().with(&nil())), |m, runs| {
                let run =
                    |m: &mut M| self.call(m, at, &finalizer, &list([object.clone()])).map(drop);
                if runs { m.catch(ERROR, run, |_, _| Ok(())) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    /// `items(table, first, last)` gives the table's values from one index to the other.
    pub(super) fn items<M: LuaMonad>(&self, m: &mut M, call: BuiltinCall) -> Eval<List> {
        let (at, table) = (call.at, call.argument(0));
        let item = |m: &mut M, index: Atom| self.index(m, at, &table, &index.into());

        if let (Some(Atom::Int(first)), Some(Atom::Int(last))) =
            (call.argument(1).known(), call.argument(2).known())
            && (self.world.is_some() || last.saturating_sub(first) < MOST_KEYS as i64)
        {
            let are_too_many = last.saturating_sub(first) >= MAX_ITEMS;
            self.fail_if(m, at, Truths::of(are_too_many), "too many items")?;
            return (first..=last).map(|index| item(m, Atom::Int(index))).collect();
        }

        // An `__index` may run for each item and change the table. So when their number is not
        // known, the reads are a loop, which may end after any round.
        let items = repeat(m, at, Value::default(), &|m, items_so_far| {
            m.join(Truths::ANY, |m, ends| {
                if ends { break_with(m, items_so_far.clone()) } else { item(m, Atom::AnyInt) }
            })
        })?;
        Ok(List::any_number_of(items))
    }
}
