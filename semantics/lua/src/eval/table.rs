//! Tables and metatables in the store. Nothing here calls a metamethod.

use aam_analyses::domain::Truths;
use aam_analyses::{Addr, Eval, Heap, Label, Lattice};

use super::{Lua, LuaMonad};
use crate::syntax::registry;
use crate::value::{Atom, Entries, List, Stored, Value, nil, string};

/// A value in its role as a key.
pub struct Key {
    /// The keys that it may be.
    pub atoms: Value,
    /// Whether it is the same one key in every run. Only then can a write replace an entry, and a
    /// read be sure to find it.
    pub is_exact: bool,
}

impl Key {
    /// A float that is whole is the same key as the integer.
    pub fn new(m: &mut impl LuaMonad, at: Label, value: &Value) -> Key {
        let atoms = value.iter().map(|atom| match atom {
            Atom::Float(_) if let Some(integer) = atom.to_int() => Atom::Int(integer),
            _ => atom.clone(),
        });
        let whole_floats = value.contains(&Atom::AnyFloat).then_some(Atom::AnyInt);
        let is_exact = value.known().is_some_and(|atom| is_one_value(m, at, atom));
        Key { atoms: atoms.chain(whole_floats).collect(), is_exact }
    }

    fn exactly(atom: Atom) -> Key {
        Key { atoms: atom.into(), is_exact: true }
    }

    fn read(&self, entries: &Entries) -> Value {
        if self.is_exact {
            return entries.get(&self.atoms[0]).or(nil());
        }
        let mut found = nil();
        for atom in self.atoms.iter() {
            found.join(&entries.get(atom).value);
        }
        found
    }

    pub(super) fn write(&self, entries: &mut Entries, value: &Value) {
        if !self.is_exact {
            for atom in self.atoms.iter() {
                entries.add(atom.clone(), value);
            }
        } else if **value == [Atom::Nil] {
            entries.remove(&self.atoms[0]);
        } else {
            entries.set(self.atoms[0].clone(), value.clone());
        }
    }
}

/// In an analysis, one address may stand for many tables or functions.
pub fn is_one_value(m: &mut impl LuaMonad, at: Label, atom: &Atom) -> bool {
    atom.identity().is_none_or(|addr| m.heap(at).is_single(addr))
}

/// A new table with these entries, and with the items under the keys from 1 on.
pub fn allocate(m: &mut impl LuaMonad, at: Label, mut entries: Entries, items: &List) -> Value {
    match items.known() {
        Some(items) => {
            for (index, item) in (1..).zip(items) {
                Key::exactly(Atom::Int(index)).write(&mut entries, item);
            }
        }
        None => entries.add(Atom::AnyInt, &items.members()),
    }
    let mut heap = m.heap(at);
    let table = heap.alloc(0);
    heap.charge(entries.entries() * size_of::<Value>());
    heap.init(table, entries.into());
    Atom::Table(table).into()
}

/// What is not a table has no entries of its own.
pub fn raw_get(m: &mut impl LuaMonad, at: Label, object: &Atom, key: &Key) -> Eval<Value> {
    let Atom::Table(table) = *object else { return Ok(nil()) };
    let found = m.select(at, table, |stored| key.read(&stored.entries).into())?;
    Ok(found.value)
}

pub fn metatable(m: &mut impl LuaMonad, at: Label, object: &Atom) -> Eval<Value> {
    match object {
        Atom::Str(..) | Atom::AnyStr => Ok(m.lookup(registry::STRING_METATABLE)?.value.clone()),
        _ => raw_get(m, at, object, &Key::exactly(Atom::MetatableKey)),
    }
}

/// The field of this name in the objects' metatables. It has `nil` if some object may lack it.
pub fn metafield(m: &mut impl LuaMonad, at: Label, objects: &[Atom], name: &str) -> Eval<Value> {
    let metatables = m.join(objects, |m, object| metatable(m, at, object))?;
    if *metatables == [Atom::Nil] {
        return Ok(nil());
    }
    let key = Key { atoms: string(name), is_exact: true };
    m.join(metatables.iter(), |m, metatable| raw_get(m, at, metatable, &key))
}

/// Lua lets the length be any index that has a value and is followed by none. This is the largest
/// index, unless the table is sparse. Then it is the index before the first hole.
fn border(entries: &Entries) -> i64 {
    let indices =
        || entries.range(Atom::Int(1)..=Atom::Int(i64::MAX)).filter_map(|(key, _)| key.to_int());
    match indices().next_back() {
        Some(largest) if largest as usize <= 2 * entries.entries() => largest,
        _ => indices().zip(1..).take_while(|(index, expected)| index == expected).count() as i64,
    }
}

impl Lua<'_> {
    /// A table can be read at any key, but not written at `nil` or NaN.
    pub(super) fn key_to_write(&self, m: &mut impl LuaMonad, at: Label, key: &Value) -> Eval<Key> {
        let is_valid = |atom: &Atom| !atom.is_nil() && !atom.is_nan();
        let fails = if key.contains(&Atom::AnyFloat) { Truths::ANY } else { !key.test(is_valid) };
        let message =
            if key.contains(&Atom::Nil) { "table index is nil" } else { "table index is NaN" };
        self.fail_if(m, at, fails, message)?;
        Ok(Key::new(m, at, &key.filter(is_valid)))
    }

    pub fn raw_set(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        table: Addr,
        key: &Value,
        value: &Value,
    ) -> Eval<()> {
        let key = self.key_to_write(m, at, key)?;
        m.heap(at).charge(size_of::<Value>());
        m.modify(at, table, |stored| key.write(&mut stored.entries, value))
    }

    pub fn raw_length(&self, m: &mut impl LuaMonad, at: Label, object: &Atom) -> Eval<Value> {
        match *object {
            Atom::Str(_, ref bytes) => Ok(Atom::Int(bytes.len() as i64).into()),
            Atom::Table(table) if self.world.is_some() => {
                let length =
                    |stored: &Stored| Value::from(Atom::Int(border(&stored.entries))).into();
                Ok(m.select(at, table, length)?.value)
            }
            Atom::Table(_) | Atom::AnyStr => Ok(Atom::AnyInt.into()),
            _ => self.fail_on_operand(m, at, "get length of", object),
        }
    }
}
