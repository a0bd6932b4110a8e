//! `assert`, `error`, `pcall` and `xpcall`.

use std::cell::Cell;

use aam_analyses::Eval;
use aam_analyses::domain::Truths;

use super::monadic::BuiltinCall;
use crate::eval::{ERROR, Lua, LuaMonad, QUIT, break_with, repeat};
use crate::value::{Atom, List, Stored, Type, Value, list, nth, string, truths};

/// Lua gives up on a handler that keeps failing when its stack is full.
const MAX_HANDLER_FAILURES: u32 = 200;

pub fn failure(error: Value) -> List {
    list([Atom::Bool(false).into(), error])
}

pub fn success(results: &List) -> List {
    results.after([Atom::Bool(true).into()])
}

impl Lua<'_> {
    pub(super) fn assert(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let test = self.any_argument(m, call, 0)?;
        m.join(truths(&test), |m, holds| {
            if holds {
                return Ok(call.arguments.skip(1).after([test.filter(Atom::is_true)]));
            }
            m.exit(ERROR, call.arguments.get(1).or(string("assertion failed!")).into())
        })
    }

    /// `error(message, level)` starts a string with the place of the function that is `level` calls
    /// up. Level 0 is `error` itself, which has no place, and nor has a built-in that has called it.
    pub(super) fn error(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let (message, level) = (call.argument(0), call.argument(1));
        let is_level = |atom: &Atom| atom.is_nil() || atom.to_int().is_some();
        let fails = if level.known().is_some() { !level.test(is_level) } else { Truths::ANY };
        self.bad_argument_if(m, call, 1, fails, "number expected")?;
        let levels_up = level.known().map(|level| {
            usize::try_from(level.to_int().unwrap_or(1).max(0) - i64::from(self.builtin_depth()))
        });
        let is_string = |atom: &Atom| atom.type_of() == Type::String;
        let thrown = match (levels_up, message.known()) {
            (Some(Err(_)), _) => message,
            _ if !message.test(is_string).contains(true) => message,
            (Some(Ok(levels_up)), Some(Atom::Str(_, text))) if self.world.is_some() => {
                string([self.location(call.at, levels_up).as_bytes(), &text].concat())
            }
            _ => message.with(&Atom::AnyStr.into()),
        };
        m.exit(ERROR, thrown.into())
    }

    pub(super) fn pcall<M: LuaMonad>(&self, m: &mut M, call: BuiltinCall) -> Eval<List> {
        let function = self.any_argument(m, call, 0)?;
        self.protected_calls.borrow_mut().insert((call.at, None));
        let attempt =
            |m: &mut M| Ok(success(&self.call(m, call.at, &function, &call.arguments.skip(1))?));
        m.catch(ERROR, attempt, |_, error| Ok(failure(error.value)))
    }

    pub(super) fn xpcall<M: LuaMonad>(&self, m: &mut M, call: BuiltinCall) -> Eval<List> {
        let handler = self.typed_argument(m, call, 1, Type::Function)?;
        let closures = handler.atoms.iter().map(|atom| match atom {
            Atom::Function(closure, _) => (call.at, Some(closure.label)),
            _ => (call.at, None),
        });
        self.protected_calls.borrow_mut().extend(closures);
        let attempt = |m: &mut M| {
            Ok(success(&self.call(m, call.at, &call.argument(0), &call.arguments.skip(2))?))
        };
        m.catch(ERROR, attempt, |m, error| {
            Ok(failure(self.handle(m, call, &handler, error.value)?))
        })
    }

    /// An error in the handler goes to the handler too.
    fn handle<M: LuaMonad>(
        &self,
        m: &mut M,
        call: BuiltinCall,
        handler: &Value,
        error: Value,
    ) -> Eval<Value> {
        let failures = Cell::new(0);
        repeat(m, call.at, error, &|m, error| {
            let attempt = |m: &mut M| {
                let result = nth(&self.call(m, call.at, handler, &list([error.clone()]))?, 0);
                break_with(m, result)
            };
            m.catch(ERROR, attempt, |m, Stored { value: next_error, .. }| {
                failures.update(|count| count + 1);
                let gives_up = match self.world {
                    Some(_) => Truths::of(failures.get() > MAX_HANDLER_FAILURES),
                    None => Truths::ANY,
                };
                m.join(gives_up, |m, gives_up| {
                    if gives_up {
                        break_with(m, string("error in error handling"))
                    } else {
                        Ok(next_error.clone())
                    }
                })
            })
        })
    }

    /// `os.exit`, once `library.lua` has checked its argument.
    pub(super) fn exit(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        m.exit(QUIT, call.argument(0).into())
    }
}
