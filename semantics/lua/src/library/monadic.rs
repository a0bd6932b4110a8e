//! What the built-ins that are written on the monad share.

use aam_analyses::{Addr, Eval, Label};

use crate::eval::{Lua, LuaMonad};
use crate::value::{Atom, List, Value, nth};

/// A call of a built-in, for one atom of its first argument. Most built-ins decide on that argument
/// what to do, so they are all called once for each of its atoms.
#[derive(Clone, Copy)]
pub struct BuiltinCall<'a> {
    pub at: Label,
    pub name: &'a str,
    pub first: &'a Atom,
    /// All the arguments, with the whole of the first.
    pub arguments: &'a List,
}

impl BuiltinCall<'_> {
    /// The first argument, as a value of one atom.
    pub fn first_value(self) -> Value {
        self.first.clone().into()
    }

    /// An argument, counted from 0. A missing one is `nil`.
    pub fn argument(self, index: usize) -> Value {
        nth(self.arguments, index)
    }
}

impl Lua<'_> {
    /// The table that the first argument must be.
    pub(super) fn table_argument(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Addr> {
        if let Atom::Table(table) = *call.first {
            return Ok(table);
        }
        let (name, found) = (call.name, call.first.type_of());
        self.fail(m, call.at, format!("bad argument #1 to '{name}' (table expected, got {found})"))
    }

    pub(super) fn refuse_builtin(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        self.refuse(m, call.at, format_args!("`{}`", call.name))
    }
}
