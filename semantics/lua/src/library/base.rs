//! The basic functions on values and on lists of arguments.

use aam_analyses::domain::{Atom as _, Truths};
use aam_analyses::{Eval, Lattice};

use super::monadic::BuiltinCall;
use crate::eval::table::Key;
use crate::eval::{Lua, LuaMonad};
use crate::value::{Atom, List, Operator, Value, booleans, list, lossy, string};

/// Lua's `type`.
pub fn type_name(call: BuiltinCall) -> Value {
    string(call.first.type_of().name())
}

pub fn rawequal(m: &mut impl LuaMonad, call: BuiltinCall) -> Value {
    let first = call.first_value();
    if Key::new(m, call.at, &first).is_exact {
        Operator::Equal.apply(&first, &call.argument(1)).results
    } else {
        booleans(Truths::ANY)
    }
}

impl Lua<'_> {
    /// `show(value)` is `tostring` without `__tostring`.
    pub(super) fn show(&self, call: BuiltinCall) -> Value {
        if let Some(text) = call.first.to_text() {
            return string(text);
        }
        if self.world.is_none() {
            return Atom::AnyStr.into();
        }
        let address = call.first.identity().unwrap_or_default().0;
        string(format!("{}: 0x{address:08x}", call.first.type_of()))
    }

    pub(super) fn select(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let BuiltinCall { at, first: selector, arguments, .. } = call;
        let count = arguments.known().map(|all| all.len() as i64 - 1);
        if selector.is_word("#") {
            return Ok(list([count.map_or(Atom::AnyInt, Atom::Int).into()]));
        }
        match (selector.to_int(), count) {
            (Some(index @ 1..), _) => Ok(arguments.skip(index as usize)),
            (Some(from_end), Some(count)) if (-count..0).contains(&from_end) => {
                Ok(arguments.skip((count + 1 + from_end) as usize))
            }
            _ => {
                let may_succeed = selector.is_wildcard() || count.is_none();
                let message = "bad argument #1 to 'select' (index out of range)";
                self.fail_if(m, at, Truths::new(true, may_succeed), message)?;
                // An unknown selector may be `#`, which gives an integer.
                let mut results = arguments.skip(1).members();
                results.join(&Atom::AnyInt.into());
                Ok(List::any_number_of(results))
            }
        }
    }

    /// With no finalizers and no weak tables, a program cannot tell whether a collection took place.
    pub(super) fn collectgarbage(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        if call.first.is_nil() || call.first.is_word("collect") {
            Ok(Atom::Int(0).into())
        } else {
            self.refuse_builtin(m, call)
        }
    }

    /// `missing(table, name)` is the `__index` of a library of which we have only a part. To give
    /// `nil` for the rest would make a program take a way that it does not take in Lua.
    pub(super) fn missing(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        match &*call.argument(1) {
            [Atom::Str(_, name)] => self.refuse(m, call.at, lossy(name)),
            _ => self.refuse_builtin(m, call),
        }
    }
}
