//! The built-ins on tables and metatables. Most of the `table` library is in `library.lua`.

use std::ops::Bound::{Excluded, Unbounded};

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Lattice};

use super::monadic::BuiltinCall;
use crate::eval::table::{self, Key};
use crate::eval::{Lua, LuaMonad, break_with, repeat};
use crate::value::{Atom, Entries, List, Type, Value, list, lossy, nil};

/// `table.unpack` raises an error rather than make a longer list.
const MAX_ITEMS: i64 = 1 << 24;

/// The fields of a metatable that the collector would have to act on, with the type that each needs.
const COLLECTOR_FIELDS: [(&str, Type); 2] = [("__gc", Type::Function), ("__mode", Type::String)];

/// `metatable(value)` is `getmetatable` without `__metatable`.
pub fn metatable(m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
    table::metatable(m, call.at, call.first)
}

/// Each key after this one, with its value. The key `nil` comes before all others.
fn pairs_after<'a>(entries: &'a Entries, key: &'a Atom) -> impl Iterator<Item = List> {
    let from = if key.is_nil() { Unbounded } else { Excluded(key) };
    entries
        .range((from, Excluded(&Atom::MetatableKey)))
        .filter(|(_, value)| !value.is_empty())
        .map(|(key, value)| list([key.clone().into(), value.clone()]))
}

/// What `next` gives in a concrete run.
fn next_pair(entries: &Entries, key: &Atom) -> List {
    pairs_after(entries, key).next().unwrap_or_else(|| list([nil()]))
}

/// Lua promises no order of keys. So to an analysis, `next` may give any pair, or the end.
fn any_pair(entries: &Entries) -> List {
    let mut results = list([nil()]);
    for pair in pairs_after(entries, &Atom::Nil) {
        results.join(&pair);
    }
    results
}

impl Lua<'_> {
    pub(super) fn rawget(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        self.table_argument(m, call)?;
        let key = Key::new(m, call.at, &call.argument(1));
        table::raw_get(m, call.at, call.first, &key)
    }

    pub(super) fn rawset(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let table = self.table_argument(m, call)?;
        self.raw_set(m, call.at, table, &call.argument(1), &call.argument(2))?;
        Ok(call.first_value())
    }

    pub(super) fn next(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let table = self.table_argument(m, call)?;
        let key = Key::new(m, call.at, &call.argument(1));
        let results = m.select(call.at, table, |stored| match self.world {
            Some(_) => next_pair(&stored.entries, &key.atoms[0]).into(),
            None => any_pair(&stored.entries).into(),
        })?;
        Ok(results.list)
    }

    /// `metafield(value, name)` reads a field of the value's metatable. The name is a constant.
    pub(super) fn metafield(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        match &*call.argument(1) {
            [Atom::Str(_, name)] => table::metafield(m, call.at, &call.first_value(), &lossy(name)),
            _ => self.refuse_builtin(m, call),
        }
    }

    pub(super) fn setmetatable(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let at = call.at;
        let table = self.table_argument(m, call)?;
        let object = call.first_value();

        let metatable = call.argument(1);
        let is_valid = |atom: &Atom| matches!(atom, Atom::Nil | Atom::Table(_));
        self.fail_if(m, at, !metatable.test(is_valid), "a metatable must be a table or nil")?;
        let protection = table::metafield(m, at, &object, "__metatable")?;
        self.fail_if(m, at, !protection.test(Atom::is_nil), "cannot change a protected metatable")?;
        self.raw_set(m, at, table, &Atom::MetatableKey.into(), &metatable.filter(is_valid))?;

        for (name, needed_type) in COLLECTOR_FIELDS {
            let field = table::metafield(m, at, &object, name)?;
            if field.iter().any(|atom| atom.type_of() == needed_type) {
                return self.refuse(m, at, format_args!("`{name}`"));
            }
        }
        Ok(object)
    }

    /// `items(table, first, last)` gives the table's values from one index to the other.
    pub(super) fn items<M: LuaMonad>(&self, m: &mut M, call: BuiltinCall) -> Eval<List> {
        let at = call.at;
        let table = call.first_value();
        let item = |m: &mut M, index: Atom| self.index(m, at, &table, &index.into());

        if let (&[Atom::Int(first)], &[Atom::Int(last)]) = (&*call.argument(1), &*call.argument(2))
        {
            let are_too_many = last.saturating_sub(first) >= MAX_ITEMS;
            self.fail_if(m, at, Truths::of(are_too_many), "too many items")?;
            return (first..=last).map(|index| item(m, Atom::Int(index))).collect();
        }

        // An `__index` may run for each item and change the table. So when their number is not
        // known, the reads are a loop, which may end after any round.
        self.fail_if(m, at, Truths::ANY, "an index is not an integer")?;
        let items = repeat(m, at, Value::default(), &|m, items_so_far| {
            m.join(Truths::ANY, |m, ends| {
                if ends { break_with(m, items_so_far.clone()) } else { item(m, Atom::AnyInt) }
            })
        })?;
        Ok(List::any_number_of(items))
    }
}
