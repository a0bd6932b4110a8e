//! `require` and `load`. The chunks that they run were compiled with the program.

use aam_analyses::{Eval, Label};

use super::monadic::BuiltinCall;
use crate::eval::{Lua, LuaMonad};
use crate::syntax::{Code, Module, registry};
use crate::value::{Atom, List, Value, list, lossy, nil, nth, string, truths, without_nil};

/// The value, with `fallback` in place of `nil`.
fn or_else(value: Value, fallback: &[Atom]) -> Value {
    if !value.contains(&Atom::Nil) {
        return value;
    }
    without_nil(&value).iter().chain(fallback).cloned().collect()
}

impl Lua<'_> {
    pub(super) fn require(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let loaded = m.lookup(registry::LOADED)?.value.clone();
        let module = self.index(m, call.at, &loaded, &call.first_value())?;
        m.join(truths(&module), |m, is_loaded| {
            if is_loaded {
                return Ok(module.filter(Atom::is_true));
            }
            let chunk = self.find_module(m, call)?;
            self.run_module(m, call, chunk, &loaded)
        })
    }

    fn find_module(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Label> {
        let Some(name) = call.first.to_bytes() else {
            return self.refuse(m, call.at, "`require` of a name that is not known");
        };
        match self.program.loadable.find(&name, Some(b"./?.lua;./?/init.lua")).pop() {
            Some(Module { code: Code::Compiled(chunk), .. }) => Ok(chunk),
            Some(Module { code: Code::Faulty(error), .. }) => {
                self.refuse(m, call.at, format!("a faulty module ({error})"))
            }
            Some(Module { code: Code::NotCompiled, path }) => {
                self.refuse(m, call.at, format!("`require` of {} by a computed name", lossy(&path)))
            }
            None => self.fail(m, call.at, format!("module '{}' not found", lossy(&name))),
        }
    }

    /// Runs a module's chunk, and records the module in the table `loaded`.
    fn run_module(
        &self,
        m: &mut impl LuaMonad,
        call: BuiltinCall,
        chunk: Label,
        loaded: &Value,
    ) -> Eval<Value> {
        let name = call.first_value();
        let globals = m.lookup(registry::GLOBALS)?.value.clone();
        let function = self.chunk_function(m, chunk, globals)?;
        // The chunk is its own call site, so that its context does not depend on who asks first.
        let results = self.call(m, chunk, &function, &list([name.clone()]))?;

        // A chunk that returns nothing may have recorded a module itself. If not, the module is `true`.
        let recorded = self.index(m, call.at, loaded, &name)?;
        let module = or_else(or_else(nth(&results, 0), &recorded), &[Atom::Bool(true)]);
        self.set_index(m, call.at, loaded, &name, &module)?;
        Ok(module)
    }

    pub(super) fn load(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let has_environment = *call.argument(3) != [Atom::Nil];
        match call.first.to_bytes().map(|text| self.program.loadable.text(&text)) {
            Some(Code::Compiled(chunk)) if !has_environment => {
                let globals = m.lookup(registry::GLOBALS)?.value.clone();
                Ok(list([self.chunk_function(m, chunk, globals)?]))
            }
            Some(Code::Faulty(error)) => Ok(list([nil(), string(error.to_string())])),
            _ => self.refuse(m, call.at, "`load` of anything but literal text"),
        }
    }
}
