//! What a test tells of the variables in it.

use aam_analyses::domain::Atom as _;
use aam_analyses::{Eval, Label, NoValue};

use super::table::{keys, raw_get};
use super::{Lua, LuaMonad};
use crate::syntax::Node;
use crate::value::{Atom, Operator, Type, Value};

impl Lua<'_> {
    /// The expression `test` has just been evaluated, and its truth on this branch is `holds`. Refines its
    /// variables, and has no value if that leaves one of them none.
    pub(super) fn assume(&self, m: &mut impl LuaMonad, test: Label, holds: bool) -> Eval<()> {
        // In a concrete run there is nothing to learn.
        if self.world.is_some() {
            return Ok(());
        }
        // With each part, whether nothing has been evaluated after it.
        let mut pending = vec![(test, holds, true)];
        while let Some((test, holds, is_last)) = pending.pop() {
            match *self.node(test) {
                Node::Parenthesized(inner) => pending.push((inner, holds, is_last)),
                Node::Not(inner) => pending.push((inner, !holds, is_last)),
                Node::And(left, right) if holds => {
                    pending.extend([(left, true, false), (right, true, is_last)]);
                }
                Node::Or(left, right) if !holds => {
                    pending.extend([(left, false, false), (right, false, is_last)]);
                }
                Node::Variable(variable) => {
                    self.keep(m, variable, is_last, |value| {
                        value.filter(|atom| atom.is_true() == holds)
                    })?;
                }
                Node::Binary { operator: Operator::Equal, left, right, .. } => {
                    match (self.node(left), self.node(right)) {
                        (_, Node::Constant(constant)) => {
                            self.assume_equal(m, left, constant, holds, is_last)?;
                        }
                        (Node::Constant(constant), _) => {
                            self.assume_equal(m, right, constant, holds, is_last)?;
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `operand == constant`, where the operand may be a variable, or the `type` of one.
    fn assume_equal(
        &self,
        m: &mut impl LuaMonad,
        operand: Label,
        constant: &Value,
        holds: bool,
        is_last: bool,
    ) -> Eval<()> {
        // A number is equal to others than itself, as 1 is to 1.0.
        let Some(constant) = constant.known().filter(|atom| atom.type_of() != Type::Number) else {
            return Ok(());
        };
        match self.node(operand) {
            &Node::Variable(variable) => self.keep(m, variable, is_last, |value| {
                if !holds {
                    return value.filter(|atom| *atom != constant);
                }
                let may_be_equal = value.may_be_unknown() || value.atoms.covers(&constant);
                if may_be_equal { constant.clone().into() } else { Value::default() }
            }),
            Node::Call(call) if call.method.is_none() => {
                let &[argument] = &call.arguments[..] else { return Ok(()) };
                let &Node::Variable(variable) = self.node(argument) else { return Ok(()) };
                if !self.is_builtin_type(m, call.target, is_last)? {
                    return Ok(());
                }
                let has_type = |atom: &Atom| constant.is_word(atom.type_of().name());
                self.keep(m, variable, is_last, |value| {
                    value.filter(|atom| has_type(atom) == holds)
                })
            }
            _ => Ok(()),
        }
    }

    /// Whether a variable or a global name surely holds Lua's own `type`.
    fn is_builtin_type(&self, m: &mut impl LuaMonad, callee: Label, is_last: bool) -> Eval<bool> {
        let function = match *self.node(callee) {
            Node::Variable(variable) if self.is_unchanged(variable, is_last) => {
                m.lookup(variable)?.value.clone()
            }
            Node::Index { object, key } => {
                let (&Node::Variable(environment), Node::Constant(name)) =
                    (self.node(object), self.node(key))
                else {
                    return Ok(false);
                };
                let environment = m.lookup(environment)?.value.clone();
                let name = keys(m, callee, name);
                raw_get(m, callee, &environment.tables, &name)?.with(&environment.atoms.into())
            }
            _ => return Ok(false),
        };
        // Whatever cannot be called has not been.
        let callable = function.filter(|atom| !atom.is_nil() && !atom.is_wildcard());
        Ok(matches!(callable.known(), Some(Atom::Builtin(name)) if &*name == "type"))
    }

    /// Whether a variable still holds what was tested. Only a closure can assign one within an expression.
    fn is_unchanged(&self, variable: Label, is_last: bool) -> bool {
        is_last || !self.shared_variables.contains(&variable)
    }

    fn keep(
        &self,
        m: &mut impl LuaMonad,
        variable: Label,
        is_last: bool,
        part: impl Fn(&Value) -> Value,
    ) -> Eval<()> {
        if !self.is_unchanged(variable, is_last) {
            return Ok(());
        }
        let whole = &m.lookup(variable)?.value;
        let part = part(whole);
        if part.is_empty() {
            return Err(NoValue);
        }
        if part != *whole {
            m.refine(variable, &part.into());
        }
        Ok(())
    }
}
