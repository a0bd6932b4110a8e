//! The standard library.
//!
//! `library.lua` builds the tables that a program sees, and has the functions that are best written
//! in Lua: those that loop over tables or call back. Each name that it does not declare is a
//! *built-in*, which is written in Rust and is one of two kinds.
//!
//! - A *primitive* computes on known atoms, and its signature gives it a meaning in an analysis. To
//!   add one, list it in the `PRIMITIVES` of a module and in `primitives.signatures`.
//! - Any other is written on the monad, as the evaluator is, because it uses the store, makes calls
//!   or takes an exit. To add one, list it in [`Lua::call_monadic`].
//!
//! A built-in that is listed in neither place is one that we lack. It stops a run, and an analysis
//! goes by its line of `unseen.signatures`.

mod arguments;
mod base;
mod coroutine;
mod date;
mod errors;
mod format;
mod helpers;
mod io;
pub mod kinds;
mod math;
mod monadic;
mod os;
mod pack;
mod package;
mod pattern;
mod primitive;
mod search;
mod string;
mod table;
mod utf8;

use aam_analyses::outside::Signatures;
use aam_analyses::{Eval, Label};

use self::monadic::BuiltinCall;
use crate::eval::table::metatable;
use crate::eval::{Lua, LuaMonad};
use crate::value::{Atom, List, list};

/// The text of the library's chunk.
pub const SOURCE: &str = include_str!("library.lua");

/// The signatures of the functions that we lack.
pub fn unseen_signatures() -> Signatures {
    Signatures::parse(include_str!("unseen.signatures"))
        .unwrap_or_else(|error| panic!("unseen.signatures:{error}"))
}

impl Lua<'_> {
    pub fn call_builtin(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        name: &str,
        arguments: &List,
    ) -> Eval<List> {
        if let Some(primitive) = primitive::find(name) {
            return self.call_primitive(m, at, primitive, arguments);
        }
        self.call_monadic(m, BuiltinCall { at, name, arguments })
    }

    fn call_monadic(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let result = match call.name {
            // These have any number of results.
            "assert" => return self.assert(m, call),
            "coroutine_close" => return self.coroutine_close(m, call),
            "coroutine_resume" => return self.coroutine_resume(m, call),
            "coroutine_status" => return self.coroutine_status(m, call),
            "coroutine_yield" => return self.coroutine_yield(m, call),
            "dofile" => return self.dofile(m, call),
            "error" => return self.error(m, call),
            "exit" => return self.exit(m, call),
            "expose" => return self.expose(m, call.at),
            "items" => return self.items(m, call),
            "load" => return self.load(m, call),
            "loadfile" => return self.loadfile(m, call),
            "next" => return self.next(m, call),
            "pcall" => return self.pcall(m, call),
            "require" => return self.require(m, call),
            "running" => return self.running(m, call),
            "select" => return self.select(m, call),
            "xpcall" => return self.xpcall(m, call),
            // These have one.
            "any_text" if self.world.is_some() => call.argument(0),
            "any_text" => Atom::AnyStr.into(),
            "collectgarbage" => self.collectgarbage(m, call)?,
            "metafield" => self.metafield(m, call)?,
            "metatable" => metatable(m, call.at, &call.argument(0))?,
            "rawequal" => self.rawequal(m, call)?,
            "rawget" => self.rawget(m, call)?,
            "rawlen" => self.rawlen(m, call)?,
            "rawset" => self.rawset(m, call)?,
            "setmetatable" => self.setmetatable(m, call)?,
            "show" => self.show(call),
            "thread" => self.thread(m, call)?,
            "type" => self.type_name(m, call)?,
            // `library.lua` writes `debug_getinfo` for `debug.getinfo`.
            name if !name.contains('.') => {
                return self.call_unseen(m, call.at, &name.replacen('_', ".", 1), call.arguments);
            }
            name => return self.call_unseen(m, call.at, name, call.arguments),
        };
        Ok(list([result]))
    }
}
