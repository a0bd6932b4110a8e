//! Tables and metatables in the store. Nothing here calls a metamethod.

use std::slice;

use aam_analyses::domain::{Field, Trace, Truths};
use aam_analyses::{Addr, Eval, Heap, Label, Lattice, Tables};
use smallvec::{SmallVec, smallvec};

use super::{Lua, LuaMonad};
use crate::syntax::registry;
use crate::value::{Atom, Entries, Key, Stored, Value, nil, without_nil};

/// The keys that a value may be.
pub type Keys = SmallVec<[Key; 1]>;

/// A float that is whole is the same key as the integer.
pub fn keys(m: &mut impl LuaMonad, at: Label, value: &Value) -> Keys {
    if let Some(atom) = value.known().filter(|atom| is_one_value(m, at, atom)) {
        return smallvec![key(atom)];
    }
    if value.may_be_unknown() {
        return Key::WILDCARDS.into_iter().collect();
    }
    let mut keys = Keys::new();
    for atom in value.samples() {
        if atom == Atom::AnyFloat {
            keys.push(Key::ANY_INTEGER);
        }
        let key = if atom.identity().is_some() { Key::AnyOther } else { key(atom) };
        if keys.last() != Some(&key) {
            keys.push(key);
        }
    }
    keys
}

fn key(atom: Atom) -> Key {
    match atom {
        Atom::Float(_) if let Some(integer) = atom.to_int() => Key::Atom(Atom::Int(integer)),
        _ => Key::Atom(atom),
    }
}

/// In an analysis, one address may stand for many tables or functions.
pub fn is_one_value(m: &mut impl LuaMonad, at: Label, atom: &Atom) -> bool {
    atom.identity().is_none_or(|addr| m.heap(at).is_single(addr))
}

/// To write `nil` is to remove the key.
pub fn field(value: &Value) -> Field<Value> {
    Field::new(without_nil(value), value.contains(&Atom::Nil))
}

/// What has to be written besides, so that `next` can give back an object that is used as a key.
pub fn other_keys(keys: &[Key], key: &Value) -> Option<Field<Value>> {
    let is_other = |atom: &Atom| atom.identity().is_some() || matches!(atom, Atom::Bool(_));
    keys.contains(&Key::AnyOther).then(|| Field::new(key.filter(is_other), true))
}

/// What the tables have under one of the keys, with `nil` if one of them may have nothing.
pub fn raw_get(m: &mut impl LuaMonad, at: Label, tables: &Tables, keys: &[Key]) -> Eval<Value> {
    let (found, lacking) = tables.get(m, at, keys)?;
    Ok(if lacking.is_empty() { found } else { found.with(&nil()) })
}

/// The metatables of some values, with `nil` if one may have none.
pub fn metatable(m: &mut impl LuaMonad, at: Label, objects: &Value) -> Eval<Value> {
    let mut metatables = raw_get(m, at, &objects.tables, &[Key::Metatable])?;
    let mut has_strings = false;
    for atom in objects.atoms.iter() {
        match atom {
            Atom::Str(..) | Atom::AnyStr => has_strings = true,
            Atom::Unknown => metatables = metatables.with(&Atom::Unknown.into()),
            _ => metatables = metatables.with(&nil()),
        }
    }
    if has_strings {
        metatables.join(&m.lookup(registry::STRING_METATABLE)?.value);
    }
    Ok(metatables)
}

/// The field of this name in the objects' metatables. It has `nil` if some object may lack it.
pub fn metafield(m: &mut impl LuaMonad, at: Label, objects: &Value, name: &str) -> Eval<Value> {
    let metatables = metatable(m, at, objects)?;
    let mut found = Value::from(metatables.atoms);
    if found.may_be_unknown() {
        found.join(&nil());
    }
    if !metatables.tables.is_empty() {
        found.join(&raw_get(m, at, &metatables.tables, slice::from_ref(&Key::name(name)))?);
    }
    Ok(found)
}

/// The keys of some tables, each with its values. Where they have more than `most` keys of a kind, those
/// are given as one.
pub fn pairs(
    m: &mut impl LuaMonad,
    at: Label,
    tables: &Tables,
    most: usize,
) -> Eval<Vec<[Value; 2]>> {
    let mut pairs = Vec::new();
    for wildcard in &Key::WILDCARDS {
        for (key, value) in tables.entries(m, at, wildcard, most)? {
            let key = match key {
                Key::Atom(atom) => atom.into(),
                _ => {
                    // Where there are too many, this one also stands for those that are known.
                    let objects = tables.get(m, at, &[Key::OtherKeys])?.0;
                    let exact = tables.entries(m, at, wildcard, usize::MAX)?.into_iter();
                    let exact = exact.filter_map(|(key, _)| match key {
                        Key::Atom(atom) => Some(atom),
                        _ => None,
                    });
                    objects.with(&exact.collect())
                }
            };
            if !key.is_empty() && !value.is_empty() {
                pairs.push([key, value]);
            }
        }
    }
    Ok(pairs)
}

/// Lua lets the length be any index that has a value and is followed by none. Programs rely on the one
/// that it picks, so this picks the same in the usual cases.
fn border(entries: &Entries) -> i64 {
    let has = |index: i64| !entries.get(&Key::Atom(Atom::Int(index))).value.is_empty();
    let positive = Key::Atom(Atom::Int(1))..=Key::Atom(Atom::Int(i64::MAX));
    let Some((&Key::Atom(Atom::Int(largest)), _)) = entries.range(positive).next_back() else {
        return 0;
    };
    // Lua's array has room for a constructor's items, or else is more than half full.
    let room = match entries.get(&Key::Items).value.known() {
        Some(Atom::Int(items)) if largest <= items => items,
        _ if (largest as usize) < 2 * entries.entries() => return largest,
        _ => return (1..).take_while(|&index| has(index)).count() as i64,
    };
    if largest >= room - 1 {
        return largest;
    }
    let (mut present, mut absent) = (0, room);
    while absent - present > 1 {
        let middle = (present + absent) / 2;
        if has(middle) { present = middle } else { absent = middle }
    }
    present
}

impl Lua<'_> {
    /// A table can be read at any key, but not written at `nil` or NaN.
    pub(super) fn keys_to_write(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        key: &Value,
    ) -> Eval<Keys> {
        let is_valid = |atom: &Atom| !atom.is_nil() && !atom.is_nan();
        let fails = if key.contains(&Atom::AnyFloat) { Truths::ANY } else { !key.test(is_valid) };
        if !fails.contains(true) {
            return Ok(keys(m, at, key));
        }
        let message =
            if key.contains(&Atom::Nil) { "table index is nil" } else { "table index is NaN" };
        self.fail_if(m, at, fails, message)?;
        Ok(keys(m, at, &key.filter(is_valid)))
    }

    /// Gives the same tables, with the knowledge that they have been written.
    pub fn raw_set(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        tables: &Tables,
        key: &Value,
        value: &Value,
    ) -> Eval<Tables> {
        let keys = self.keys_to_write(m, at, key)?;
        if let Some(objects) = other_keys(&keys, key) {
            tables.set(m, at, &[Key::OtherKeys], &objects)?;
        }
        tables.set(m, at, &keys, &field(value))
    }

    /// The length of the strings and tables in a value.
    pub fn raw_length(&self, m: &mut impl LuaMonad, at: Label, object: &Value) -> Eval<Value> {
        match object.known() {
            Some(Atom::Str(_, bytes)) => Ok(Atom::Int(bytes.len() as i64).into()),
            Some(Atom::Table(table)) if self.world.is_some() => {
                Ok(Atom::Int(look_at(m, at, table, border)?).into())
            }
            _ => Ok(Atom::AnyInt.into()),
        }
    }
}

/// Looks at the entries of a table, in a concrete run.
pub fn look_at<R: Trace>(
    m: &mut impl LuaMonad,
    at: Label,
    table: Addr,
    look: impl FnOnce(&Entries) -> R,
) -> Eval<R> {
    m.project(at, table, |stored: &Stored| look(stored.contents.dictionary()))
}
