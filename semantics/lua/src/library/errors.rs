//! `assert`, `error` and `pcall`.

use aam_analyses::Eval;

use super::monadic::BuiltinCall;
use crate::eval::{ERROR, Lua, LuaMonad};
use crate::value::{Atom, List, Stored, Type, Value, list, string};

pub fn assert(m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
    if call.first.is_true() {
        return Ok(call.arguments.skip(1).after([call.first_value()]));
    }
    let message = call.arguments.get(1).or(string("assertion failed!"));
    m.exit(ERROR, message.into())
}

impl Lua<'_> {
    pub(super) fn error(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        m.exit(ERROR, Value::from(self.thrown_by(call)).into())
    }

    /// `error(message, level)` starts a string with the place of the function that is `level` calls
    /// up. Level 0 is `error` itself, which has no place, and nor has a built-in that has called it.
    fn thrown_by(&self, call: BuiltinCall) -> Atom {
        if call.first.type_of() != Type::String {
            return call.first.clone();
        }
        let level = call.argument(1);
        let Some(level) = level.known() else { return Atom::AnyStr };
        let level = level.to_int().unwrap_or(1).max(0);
        let Ok(level_in_program) = usize::try_from(level - i64::from(self.builtin_depth())) else {
            return call.first.clone();
        };
        match call.first {
            Atom::Str(_, message) if self.world.is_some() => {
                let location = self.location(call.at, level_in_program);
                Atom::string([location.as_bytes(), message].concat())
            }
            _ => Atom::AnyStr,
        }
    }

    pub(super) fn pcall<M: LuaMonad>(&self, m: &mut M, call: BuiltinCall) -> Eval<List> {
        let attempt = |m: &mut M| {
            let results = self.call(m, call.at, &call.first_value(), &call.arguments.skip(1))?;
            Ok(results.after([Atom::Bool(true).into()]))
        };
        let on_error = |_: &mut M, error: Stored| Ok(list([Atom::Bool(false).into(), error.value]));
        m.catch(ERROR, attempt, on_error)
    }
}
