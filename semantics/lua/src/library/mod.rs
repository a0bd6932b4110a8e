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
//! A built-in that is listed in neither place is refused when it is called.

mod arguments;
mod base;
mod date;
mod errors;
mod format;
mod helpers;
mod io;
mod kinds;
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

use aam_analyses::{Eval, Label};

use self::monadic::BuiltinCall;
use crate::eval::{Lua, LuaMonad};
use crate::value::{List, list, nth};

/// The text of the library's chunk.
pub const SOURCE: &str = include_str!("library.lua");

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
        m.join(nth(arguments, 0).iter(), |m, first| {
            self.call_monadic(m, BuiltinCall { at, name, first, arguments })
        })
    }

    fn call_monadic(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let result = match call.name {
            // These have any number of results.
            "assert" => return errors::assert(m, call),
            "error" => return self.error(m, call),
            "exit" => return os::exit(m, call),
            "items" => return self.items(m, call),
            "load" => return self.load(m, call),
            "next" => return self.next(m, call),
            "pcall" => return self.pcall(m, call),
            "select" => return self.select(m, call),
            // These have one.
            "collectgarbage" => self.collectgarbage(m, call)?,
            "metafield" => self.metafield(m, call)?,
            "metatable" => table::metatable(m, call)?,
            "missing" => self.missing(m, call)?,
            "rawequal" => base::rawequal(m, call),
            "rawget" => self.rawget(m, call)?,
            "rawlen" => self.raw_length(m, call.at, call.first)?,
            "rawset" => self.rawset(m, call)?,
            "require" => self.require(m, call)?,
            "setmetatable" => self.setmetatable(m, call)?,
            "show" => self.show(call),
            "type" => base::type_name(call),
            _ => self.refuse_builtin(m, call)?,
        };
        Ok(list([result]))
    }
}
