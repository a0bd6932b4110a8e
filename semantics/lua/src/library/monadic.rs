//! What the built-ins that are written on the monad share.

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Label};

use crate::eval::{Lua, LuaMonad};
use crate::value::{Atom, List, Type, Value, nth};

/// A call of a built-in.
#[derive(Clone, Copy)]
pub struct BuiltinCall<'a> {
    pub at: Label,
    pub name: &'a str,
    pub arguments: &'a List,
}

impl BuiltinCall<'_> {
    /// An argument, counted from 0. A missing one is `nil`.
    pub fn argument(self, index: usize) -> Value {
        nth(self.arguments, index)
    }
}

impl Lua<'_> {
    /// An argument that must be there, though it may be `nil`.
    pub(super) fn any_argument(
        &self,
        m: &mut impl LuaMonad,
        call: BuiltinCall,
        index: usize,
    ) -> Eval<Value> {
        let argument = call.arguments.get(index);
        if argument.may_be_absent {
            let fails = Truths::new(true, !argument.value.is_empty());
            self.bad_argument_if(m, call, index, fails, "value expected")?;
        }
        Ok(argument.value)
    }

    /// An argument that must have a type. What is left of it may be unknown.
    pub(super) fn typed_argument(
        &self,
        m: &mut impl LuaMonad,
        call: BuiltinCall,
        index: usize,
        expected: Type,
    ) -> Eval<Value> {
        let argument = call.argument(index);
        let has_type = |atom: &Atom| atom.type_of() == expected;
        let fails = !argument.test(has_type);
        if fails.contains(true) {
            let given = call.arguments.get(index).value;
            let found = given.samples().next().map_or("no value", |atom| atom.type_of().name());
            self.bad_argument_if(
                m,
                call,
                index,
                fails,
                &format!("{expected} expected, got {found}"),
            )?;
        }
        Ok(argument.filter(has_type))
    }

    pub(super) fn bad_argument_if(
        &self,
        m: &mut impl LuaMonad,
        call: BuiltinCall,
        index: usize,
        fails: Truths,
        reason: &str,
    ) -> Eval<()> {
        m.join(fails, |m, fails| {
            if !fails {
                return Ok(());
            }
            let name = call.name.replace('_', ".");
            let caller = self.caller(call.at, &name);
            self.raise(m, &caller, &caller.bad_argument(&name, index + 1, reason)).map(drop)
        })
    }
}
