//! Reading and writing `object[key]`, through `__index` and `__newindex`.
//!
//! Both go from object to object, until one has the key or has no metamethod. An analysis follows all
//! such chains at once, a link at a time, and makes the calls at their ends afterwards.

use aam_analyses::{Eval, Label, Lattice, Tables};

use super::table::{self, metafield};
use super::{Lua, LuaMonad};
use crate::value::{Atom, Key, Type, Value, list, nil, nth};

/// One way in which an access can end.
enum Way {
    /// A read gives this value.
    Found(Value),
    /// A write goes to one of these tables.
    Stored(Tables),
    /// One of the functions is called on one of the objects.
    Handled {
        handlers: Value,
        objects: Value,
    },
    /// It comes to a value that has no fields.
    NotIndexable(Atom),
    Cycle,
    /// It comes to the unknown value.
    Unseen,
}

/// The chains of one access.
struct Chains {
    ways: Vec<Way>,
    /// All the objects that a metamethod has passed the access on to.
    reached: Value,
}

impl Chains {
    /// Some objects lack the key. Gives those that the access goes on to, and says whether one of the
    /// tables may have no metamethod.
    fn follow(
        &mut self,
        m: &mut impl LuaMonad,
        at: Label,
        event: &str,
        objects: Value,
    ) -> Eval<(Value, bool)> {
        let mut handlers = metafield(m, at, &objects.tables.clone().into(), event)?;
        let may_lack_handler = handlers.contains(&Atom::Nil);
        for atom in objects.atoms.iter().filter(|atom| atom.type_of() != Type::String) {
            self.end_at(atom);
        }
        if let Some(text) = objects.atoms.iter().find(|atom| atom.type_of() == Type::String) {
            let of_strings = metafield(m, at, &text.clone().into(), event)?;
            if of_strings.contains(&Atom::Nil) {
                self.end_at(text);
            }
            handlers.join(&of_strings);
        }

        let is_function = |atom: &Atom| atom.type_of() == Type::Function;
        let functions = Value::from(handlers.filter(is_function).atoms);
        if !functions.is_empty() {
            let objects =
                objects.filter(|atom| matches!(atom.type_of(), Type::Table | Type::String));
            self.ways.push(Way::Handled { handlers: functions, objects });
        }
        let next = handlers.filter(|atom| !atom.is_nil() && !is_function(atom));
        let new = Value {
            atoms: next.atoms.filter(|atom| !self.reached.contains(atom)),
            tables: next.tables.without(self.reached.tables.ids()),
        };
        if new != next {
            self.ways.push(Way::Cycle);
        }
        self.reached.join(&new);
        Ok((new, may_lack_handler))
    }

    /// All errors are alike to an analysis, so one of them will do.
    fn end_at(&mut self, atom: &Atom) {
        if *atom == Atom::Unknown {
            self.ways.push(Way::Unseen);
        } else if !self.ways.iter().any(|way| matches!(way, Way::NotIndexable(_))) {
            self.ways.push(Way::NotIndexable(atom.clone()));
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
        let keys = table::keys(m, at, key);
        let (mut found, mut lacking) = object.tables.get(m, at, &keys)?;
        if lacking.is_empty() && object.atoms.is_empty() {
            return Ok(found);
        }
        let mut chains = Chains { ways: Vec::new(), reached: Value::default() };
        let (mut atoms, mut all_lacking) = (object.atoms.clone(), Tables::default());
        let mut may_be_nil = false;
        while !lacking.is_empty() || !atoms.is_empty() {
            all_lacking.join(&lacking);
            let (next, ends) = chains.follow(m, at, "__index", Value { atoms, tables: lacking })?;
            may_be_nil |= ends;
            let more;
            (more, lacking) = next.tables.get(m, at, &keys)?;
            found.join(&more);
            atoms = next.atoms;
        }
        if found.is_empty() && self.world.is_none() {
            found = all_lacking.get(m, at, &[Key::Open])?.0;
        }
        if may_be_nil {
            found.join(&nil());
        }
        if chains.ways.is_empty() {
            return Ok(found);
        }
        if !found.is_empty() {
            chains.ways.push(Way::Found(found));
        }
        m.join(chains.ways, |m, way| self.end_access(m, at, way, key, None))
    }

    /// `object[key] = value`. Gives the tables of `object`, with the knowledge that they have been
    /// written if that is sure.
    pub fn set_index(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        object: &Value,
        key: &Value,
        value: &Value,
    ) -> Eval<Tables> {
        let mut chains = Chains { ways: Vec::new(), reached: Value::default() };
        let (mut objects, mut targets) = (object.clone(), Tables::default());
        while !objects.is_empty() {
            // Most tables have no `__newindex`. Then it does not matter whether they have the key.
            let mut lacking = Tables::default();
            let mut may_have_key = true;
            if !objects.tables.is_empty()
                && !metafield(m, at, &objects.tables.clone().into(), "__newindex")?.is(&Atom::Nil)
            {
                let (old, keys);
                keys = table::keys(m, at, key);
                (old, lacking) = objects.tables.get(m, at, &keys)?;
                may_have_key = !old.is_empty();
            }
            let missing = Value { atoms: objects.atoms, tables: lacking };
            let (next, may_lack_handler) = chains.follow(m, at, "__newindex", missing)?;
            if may_have_key || may_lack_handler {
                targets.join(&objects.tables);
            }
            objects = next;
        }

        let is_plain = chains.reached.is_empty()
            && chains.ways.iter().all(|way| !matches!(way, Way::Handled { .. }));
        if !targets.is_empty() {
            chains.ways.push(Way::Stored(targets));
        }
        let written =
            m.join(chains.ways, |m, way| self.end_access(m, at, way, key, Some(value)))?;
        Ok(if is_plain { written.tables } else { object.tables.clone() })
    }

    /// A write has a `new_value`, and gives the tables that it has written.
    fn end_access(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        way: Way,
        key: &Value,
        new_value: Option<&Value>,
    ) -> Eval<Value> {
        match (way, new_value) {
            (Way::Found(value), _) => Ok(value),
            (Way::Stored(tables), value) => {
                Ok(self.raw_set(m, at, &tables, key, value.unwrap_or(&nil()))?.into())
            }
            (Way::Handled { handlers, objects }, None) => {
                Ok(nth(&self.call(m, at, &handlers, &list([objects, key.clone()]))?, 0))
            }
            (Way::Handled { handlers, objects }, Some(value)) => {
                self.call(m, at, &handlers, &list([objects, key.clone(), value.clone()]))?;
                Ok(Value::default())
            }
            (Way::NotIndexable(atom), _) => self.fail_on_operand(m, at, "index", &atom),
            (Way::Cycle, None) => self.fail(m, at, "'__index' chain too long; possible loop"),
            (Way::Cycle, Some(_)) => self.fail(m, at, "'__newindex' chain too long; possible loop"),
            (Way::Unseen, None) => self.index_unknown(m, at, key),
            (Way::Unseen, Some(value)) => {
                self.call_unknown(m, at, &list([key.clone(), value.clone()]))?;
                Ok(Value::default())
            }
        }
    }
}
