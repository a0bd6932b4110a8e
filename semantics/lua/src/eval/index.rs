//! Reading and writing `object[key]`, through `__index` and `__newindex`.

use std::cell::Cell;
use std::slice;

use aam_analyses::{Eval, Label};

use super::loops::{break_with, repeat};
use super::table::{Key, metafield, raw_get};
use super::{Lua, LuaMonad};
use crate::value::{Atom, List, Value, list, without_nil};

/// So many objects are tried one by one, before the rest of a chain is followed by a loop.
const SHORT_CHAIN: usize = 4;

/// Lua takes a longer chain of metatables for a cycle.
const MAX_CHAIN: u32 = 2000;

/// A read or a write. Both go from object to object until one has the key, or has no metamethod.
struct Access<'a> {
    at: Label,
    /// The key as the program gave it, which is what a metamethod gets.
    key: &'a Value,
    raw_key: Key,
    /// The value to write. A read has none.
    new_value: Option<&'a Value>,
}

impl Access<'_> {
    fn event(&self) -> &'static str {
        if self.new_value.is_some() { "__newindex" } else { "__index" }
    }

    fn metamethod_arguments(&self, object: &Atom) -> List {
        let (object, key) = (object.clone().into(), self.key.clone());
        match self.new_value {
            Some(value) => list([object, key, value.clone()]),
            None => list([object, key]),
        }
    }
}

impl Lua<'_> {
    /// `object[key]`.
    pub fn index(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        object: &Value,
        key: &Value,
    ) -> Eval<Value> {
        let access = Access { at, key, raw_key: Key::new(m, at, key), new_value: None };
        self.access(m, &access, object.clone())
    }

    /// `object[key] = value`.
    pub fn set_index(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        object: &Value,
        key: &Value,
        value: &Value,
    ) -> Eval<()> {
        let access = Access { at, key, raw_key: Key::new(m, at, key), new_value: Some(value) };
        self.access(m, &access, object.clone())?;
        Ok(())
    }

    /// Most accesses follow a short chain of known tables, and so need no fixed point.
    fn access(&self, m: &mut impl LuaMonad, access: &Access, mut objects: Value) -> Eval<Value> {
        for _ in 0..SHORT_CHAIN {
            let [object] = &*objects else { break };
            let found = raw_get(m, access.at, object, &access.raw_key)?;
            if !found.contains(&Atom::Nil) {
                return self.end_access(m, access, object, found);
            }
            let handlers = metafield(m, access.at, &objects, access.event())?;
            match *handlers {
                [Atom::Nil] => return self.end_access(m, access, object, found),
                [Atom::Table(_)] if *found == [Atom::Nil] => objects = handlers,
                _ => break,
            }
        }
        self.follow_chain(m, access, objects)
    }

    /// In an analysis a chain may branch, or be a cycle. So it is a loop, which carries the objects
    /// that the access has reached, and breaks with its result.
    fn follow_chain<M: LuaMonad>(&self, m: &mut M, access: &Access, objects: Value) -> Eval<Value> {
        let links = Cell::new(0);
        repeat(m, access.at, objects, &|m, objects| {
            links.set(links.get() + 1);
            if links.get() > MAX_CHAIN {
                return self.fail(m, access.at, "'__index' chain too long; possible loop");
            }
            m.join(objects.iter(), |m, object| self.follow_link(m, access, object))
        })
    }

    /// Breaks with the result, or gives the objects to which this one passes the access on.
    fn follow_link(&self, m: &mut impl LuaMonad, access: &Access, object: &Atom) -> Eval<Value> {
        let found = raw_get(m, access.at, object, &access.raw_key)?;
        let handlers = if found.contains(&Atom::Nil) {
            metafield(m, access.at, slice::from_ref(object), access.event())?
        } else {
            Value::default()
        };

        // The handler `nil` stands for an access that ends here. One also does if the key is present,
        // and a missing key gives `nil` only if the metamethod may be missing too.
        let may_lack_handler = handlers.contains(&Atom::Nil);
        let found = if may_lack_handler { found } else { without_nil(&found) };
        let own_entry = (!may_lack_handler && !found.is_empty()).then_some(&Atom::Nil);

        m.join(handlers.iter().chain(own_entry), |m, handler| {
            let result = match handler {
                Atom::Nil => self.end_access(m, access, object, found.clone())?,
                Atom::Function(..) | Atom::Builtin(_) => self.call_metamethod(
                    m,
                    access.at,
                    handler,
                    &access.metamethod_arguments(object),
                )?,
                next_object => return Ok(next_object.clone().into()),
            };
            break_with(m, result)
        })
    }

    /// Ends an access at this object, where `found` is under the key. A write gives the object.
    fn end_access(
        &self,
        m: &mut impl LuaMonad,
        access: &Access,
        object: &Atom,
        found: Value,
    ) -> Eval<Value> {
        let Atom::Table(table) = *object else {
            return self.fail_on_operand(m, access.at, "index", object);
        };
        match access.new_value {
            None => Ok(found),
            Some(value) => {
                self.raw_set(m, access.at, table, access.key, value)?;
                Ok(object.clone().into())
            }
        }
    }
}
