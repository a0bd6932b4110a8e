//! Code that an analysis cannot see: C modules, modules that are missing, text that is computed.
//!
//! [`Atom::Unknown`] stands for all that such code supplies. What is handed to it *escapes*: a function
//! may be called with unknown arguments, and a table may be read and written at any key. One function of
//! the library's, `outside`, does all that, and every call of unseen code calls it.

use aam_analyses::domain::{Field, Truths};
use aam_analyses::outside::{Escaped, Procedure};
use aam_analyses::{Eval, Label, Lattice, Tables};

use super::table::{self, raw_get};
use super::{ERROR, Lua, LuaMonad};
use crate::library::kinds;
use crate::syntax::registry;
use crate::value::{Atom, Key, List, Stored, Type, Value, list};

const ESCAPED: Escaped = Escaped::in_variable(registry::ESCAPED);

/// The tables that unseen code is taken to read, but not to change: the environments of loaded text.
const VISIBLE: Escaped = Escaped::in_variable(registry::VISIBLE);

pub fn unknown_results() -> List {
    List::any_number_of(Atom::Unknown.into())
}

fn objects(value: &Value) -> Value {
    let atoms = value.atoms.filter(|atom| atom.identity().is_some());
    Value { atoms, tables: value.tables.clone() }
}

/// All that the tables hold: their keys, their values and their metatables.
fn parts(m: &mut impl LuaMonad, at: Label, tables: &Tables) -> Eval<Value> {
    let mut parts = tables.get(m, at, &[Key::Metatable])?.0;
    for [key, value] in table::pairs(m, at, tables, 0)? {
        parts = parts.with(&key).with(&value);
    }
    Ok(objects(&parts))
}

impl Lua<'_> {
    pub fn escape(&self, m: &mut impl LuaMonad, value: &Value) -> Eval<()> {
        let objects = objects(value);
        if objects.is_empty() { Ok(()) } else { ESCAPED.add(m, &objects.into()) }
    }

    /// Lets unseen code call each function that it can find from an environment. That may also get new
    /// fields.
    pub fn reveal(&self, m: &mut impl LuaMonad, at: Label, environment: &Value) -> Eval<()> {
        environment.tables.set(m, at, &[Key::Open], &Field::new(Atom::Unknown.into(), true))?;
        VISIBLE.add(m, &Value::from(environment.tables.clone()).into())
    }

    /// Calls a function of which nothing is known.
    pub fn call_unknown(&self, m: &mut impl LuaMonad, at: Label, arguments: &List) -> Eval<List> {
        let all = arguments.members();
        self.escape(m, &all)?;
        // Unseen code most likely calls a function at once. Then the caller is in the graph too.
        self.call_back(m, at, &all)?;
        self.run_outside(m, at)?;
        self.may_raise_unknown(m)?;
        Ok(unknown_results())
    }

    /// Calls a function that we lack, by its name.
    pub fn call_unseen(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        name: &str,
        arguments: &List,
    ) -> Eval<List> {
        if self.world.is_some() {
            return self.refuse(m, at, format_args!("`{name}`"));
        }
        match self.signatures.get(name).and_then(|signature| signature.procedure()) {
            Some(signature) => {
                self.assumptions.note(at, format!("`{name}` does no more than its signature says"));
                self.call_by_signature(m, at, signature, arguments)
            }
            None => {
                self.assumptions.note(at, format!("`{name}` uses only what it is handed"));
                self.call_unknown(m, at, arguments)
            }
        }
    }

    fn call_by_signature(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        signature: &Procedure,
        arguments: &List,
    ) -> Eval<List> {
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let is_rest = signature.parameter(index + 1) == Some(parameter)
                && index + 1 == signature.parameters.len();
            let argument =
                if is_rest { arguments.skip(index).members() } else { arguments.get(index).value };
            if parameter.is_kept {
                self.escape(m, &argument)?;
                self.run_outside(m, at)?;
            }
            if parameter.is_called {
                self.call_back(m, at, &argument)?;
                self.may_raise_unknown(m)?;
            }
        }
        self.fail_if(m, at, Truths::new(kinds::may_fail(signature, arguments), true), "")?;
        Ok(kinds::results(signature))
    }

    /// A field of the unknown value is unknown. A method may also be that of any table that has escaped.
    pub(super) fn index_unknown(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        key: &Value,
    ) -> Eval<Value> {
        self.escape(m, key)?;
        self.may_raise_unknown(m)?;
        let mut found = Value::from(Atom::Unknown);
        if let Some(name @ Atom::Str(..)) = key.known() {
            let escaped = ESCAPED.get(m)?.value.tables;
            let fields = raw_get(m, at, &escaped, &[Key::Atom(name)])?;
            found.atoms.join(&fields.filter(|atom| atom.type_of() == Type::Function).atoms);
        }
        Ok(found)
    }

    fn may_raise_unknown(&self, m: &mut impl LuaMonad) -> Eval<()> {
        m.join(Truths::ANY, |m, fails| {
            if fails { m.exit(ERROR, Value::from(Atom::Unknown).into()) } else { Ok(()) }
        })
    }

    /// Unseen code may call the functions in a value, any number of times. Their results escape.
    fn call_back<M: LuaMonad>(&self, m: &mut M, at: Label, value: &Value) -> Eval<()> {
        let functions = Value::from(value.atoms.filter(|atom| matches!(atom, Atom::Function(..))));
        if functions.is_empty() {
            return Ok(());
        }
        super::repeat(m, at, Value::default(), &|m, _| {
            m.join(Truths::ANY, |m, ends| {
                if ends {
                    return super::break_with(m, Value::default());
                }
                let results = self.call_from_outside(m, at, &functions)?;
                self.escape(m, &results)?;
                Ok(Value::default())
            })
        })?;
        Ok(())
    }

    /// Gives all that the functions can return or raise.
    fn call_from_outside<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        functions: &Value,
    ) -> Eval<Value> {
        let call = |m: &mut M| Ok(self.call(m, at, functions, &unknown_results())?.members());
        m.catch(ERROR, call, |_, error| Ok(error.value))
    }

    /// The function is its own call site, so that it has one context.
    fn run_outside(&self, m: &mut impl LuaMonad, at: Label) -> Eval<()> {
        let outside = self.support(m, at, "outside")?;
        let Some(Atom::Function(closure, _)) = outside.atoms.first() else { return Ok(()) };
        self.call(m, closure.label, &outside, &list([]))?;
        Ok(())
    }

    /// The body of `outside`.
    pub fn expose<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<List> {
        ESCAPED.run(m, at, |m, Stored { value: escaped, .. }| {
            let mut found = parts(m, at, &escaped.tables)?.with(&self.visible_functions(m, at)?);
            let anything = Field::new(Atom::Unknown.into(), true);
            escaped.tables.set(m, at, &Key::WILDCARDS, &anything)?;
            escaped.tables.set(m, at, &[Key::Metatable, Key::OtherKeys], &anything)?;
            let results =
                m.join(escaped.atoms.iter().map(Some).chain([None]), |m, atom| match atom {
                    Some(function @ Atom::Function(..)) => {
                        self.call_from_outside(m, at, &function.clone().into())
                    }
                    Some(&Atom::Thread(thread)) => {
                        Ok(self.resume(m, at, thread, &unknown_results())?.members())
                    }
                    _ => Ok(Value::default()),
                })?;
            found.join(&objects(&results));
            Ok(found.into())
        })?;
        Ok(list([]))
    }

    /// The program's own functions that can be found from the visible tables, short of `package.loaded`.
    fn visible_functions(&self, m: &mut impl LuaMonad, at: Label) -> Eval<Value> {
        let mut seen = m.lookup(registry::LOADED)?.value.tables.clone();
        let (mut tables, mut functions) = (VISIBLE.get(m)?.value.tables, Value::default());
        while !tables.is_empty() {
            seen.join(&tables);
            let parts = parts(m, at, &tables)?;
            functions.atoms.join(&parts.atoms.filter(|atom| match atom {
                Atom::Function(closure, _) => !self.program.place(closure.label).is_in_library(),
                _ => false,
            }));
            tables = parts.tables.without(seen.ids());
        }
        Ok(functions)
    }
}
