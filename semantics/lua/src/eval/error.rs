//! Raising Lua's errors, and giving up on what is not supported.

use std::fmt::Display;
use std::iter;

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Label, NoValue};

use super::{ERROR, Lua, LuaMonad};
use crate::syntax::Node;
use crate::value::{Atom, Value};

/// Which operand of a node. The object of an index and the callee of a call are `First`.
#[derive(Clone, Copy)]
pub enum Operand {
    First,
    Second,
}

impl Lua<'_> {
    /// Raises an error that the program can catch. In an analysis its message is any string.
    pub fn fail<T>(&self, m: &mut impl LuaMonad, at: Label, message: impl Display) -> Eval<T> {
        let message = match self.world {
            Some(_) => Atom::string(format!("{}{message}", self.location(at, 0))),
            None => Atom::AnyStr,
        };
        m.exit(ERROR, Value::from(message).into())
    }

    /// Raises an error if the test holds. An analysis may both raise it and go on.
    pub fn fail_if(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        test: Truths,
        message: &str,
    ) -> Eval<()> {
        m.join(test, |m, holds| if holds { self.fail(m, at, message) } else { Ok(()) })
    }

    /// Raises an error such as `attempt to call a nil value (global 'f')`.
    pub(super) fn fail_on_operand<T>(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        action: &str,
        operand: &Atom,
    ) -> Eval<T> {
        let operand = self.describe(at, Operand::First, operand);
        self.fail(m, at, format_args!("attempt to {action} {operand}"))
    }

    /// Stops the whole run or analysis. An error would be wrong here: a program could catch it, and
    /// an analysis would lose all that real Lua goes on to do.
    pub fn refuse<T>(&self, m: &mut impl LuaMonad, at: Label, what: impl Display) -> Eval<T> {
        self.refusal.get_or_init(|| format!("{}{what} is not supported", self.location(at, 0)));
        // The library asks `gave_up` at each step.
        m.step(at)?;
        Err(NoValue)
    }

    /// The `file:line: ` that starts a message, for the code that is `level` calls up from `at`.
    /// The library's code does not count, just as Lua's C functions have no lines.
    pub fn location(&self, at: Label, level: usize) -> String {
        let call_sites = self.world.as_ref().map(|world| world.call_sites.borrow());
        let callers = call_sites.iter().flat_map(|sites| sites.iter().rev().copied());
        let places = iter::once(at).chain(callers).map(|site| self.program.place(site));
        match places.filter(|place| !place.is_in_library()).nth(level) {
            Some(place) => format!("{}:{}: ", place.chunk, place.line),
            None => String::new(),
        }
    }

    /// Describes the value of an operand, as in `a nil value (global 'x')`.
    pub(super) fn describe(&self, at: Label, operand: Operand, value: &Atom) -> String {
        let source = match (self.node(at), operand) {
            // A missing method has no node of its own, so the call bears its name.
            (Node::Call(call), _) if call.method.is_some() && value.is_nil() => Some(at),
            (Node::Call(call), Operand::First) => Some(call.target),
            (Node::Index { object, .. }, Operand::First) => Some(*object),
            (Node::Unary { operand, .. }, Operand::First) => Some(*operand),
            (Node::Binary { left, .. }, Operand::First) => Some(*left),
            (Node::Binary { right, .. }, Operand::Second) => Some(*right),
            _ => None,
        };
        match source.and_then(|node| self.program.place(node).description.as_ref()) {
            Some(description) => format!("a {} value ({description})", value.type_of()),
            None => format!("a {} value", value.type_of()),
        }
    }
}
