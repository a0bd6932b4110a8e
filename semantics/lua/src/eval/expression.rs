//! Expressions.

use aam_analyses::{Eval, Label};

use super::call::{Position, new_function};
use super::{Lua, LuaMonad, table, with_stack};
use crate::syntax::{Constructor, Node};
use crate::value::{Entries, List, Value, booleans, nth, truths};

impl Lua<'_> {
    /// The first value of an expression.
    pub(super) fn value<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<Value> {
        with_stack(|| self.value_of_node(m, at))
    }

    fn value_of_node<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<Value> {
        match *self.node(at) {
            Node::Constant(ref value) => Ok(value.clone()),
            Node::Variable(variable) => Ok(m.lookup(variable)?.value.clone()),
            Node::Function(_) => Ok(new_function(m, at)),
            Node::Parenthesized(inner) => self.value(m, inner),
            Node::Table(ref constructor) => self.construct(m, at, constructor),
            Node::Index { object, key } => {
                let object = self.value(m, object)?;
                let key = self.value(m, key)?;
                self.index(m, at, &object, &key)
            }
            Node::Unary { operator, operand } => {
                let operand = self.value(m, operand)?;
                self.operate(m, at, operator, &operand, &operand)
            }
            Node::Binary { operator, left, right, is_swapped } => {
                let left = &self.value(m, left)?;
                let right = &self.value(m, right)?;
                let (left, right) = if is_swapped { (right, left) } else { (left, right) };
                self.operate(m, at, operator, left, right)
            }
            Node::Not(operand) => {
                let operand = self.value(m, operand)?;
                Ok(booleans(!truths(&operand)))
            }
            Node::And(left, right) => self.short_circuit(m, left, right, false),
            Node::Or(left, right) => self.short_circuit(m, left, right, true),
            _ => Ok(nth(&self.all_values(m, at)?, 0)),
        }
    }

    /// The values of a call, or of `...`.
    pub(super) fn all_values(&self, m: &mut impl LuaMonad, at: Label) -> Eval<List> {
        match self.node(at) {
            Node::Varargs(variable) => Ok(m.lookup(*variable)?.list.clone()),
            Node::Call(call) => self.call_expression(m, at, call, Position::Inner),
            _ => unreachable!("each other node is a statement, or has one value"),
        }
    }

    /// The values of a list of expressions, after the `receiver` of a method. The last expression
    /// gives all of its values, and each of the others just its first.
    pub(super) fn value_list(
        &self,
        m: &mut impl LuaMonad,
        receiver: Option<Value>,
        expressions: &[Label],
    ) -> Eval<List> {
        let (singles, multiple) = match *expressions {
            [ref front @ .., last] if self.may_have_many_values(last) => (front, Some(last)),
            _ => (expressions, None),
        };
        let singles = singles.iter().map(|&expression| self.value(m, expression));
        let front = receiver.map(Ok).into_iter().chain(singles);
        match multiple {
            None => front.collect(),
            Some(last) => {
                let front: Vec<Value> = front.collect::<Eval<_>>()?;
                Ok(self.all_values(m, last)?.after(front))
            }
        }
    }

    fn may_have_many_values(&self, expression: Label) -> bool {
        matches!(self.node(expression), Node::Call(_) | Node::Varargs(_))
    }

    /// `and` or `or`. The left value is the result if its truth is `decisive`.
    fn short_circuit<M: LuaMonad>(
        &self,
        m: &mut M,
        left: Label,
        right: Label,
        decisive: bool,
    ) -> Eval<Value> {
        let left = self.value(m, left)?;
        m.join(truths(&left), |m, truth| {
            if truth == decisive {
                Ok(left.filter(|atom| atom.is_true() == decisive))
            } else {
                self.value(m, right)
            }
        })
    }

    /// The table is allocated last, with all its entries. So an analysis whose writes only join does
    /// not think that those entries may be absent.
    fn construct(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        constructor: &Constructor,
    ) -> Eval<Value> {
        let mut entries = Entries::empty();
        let mut items = Vec::new();
        for field in &constructor.fields {
            match field.key {
                Some(key) => {
                    let key = self.value(m, key)?;
                    let value = self.value(m, field.value)?;
                    self.key_to_write(m, at, &key)?.write(&mut entries, &value);
                }
                None => items.push(self.value(m, field.value)?),
            }
        }
        let items = self.value_list(m, None, constructor.last_item.as_slice())?.after(items);
        Ok(table::allocate(m, at, entries, &items))
    }
}
