//! Expressions.

use aam_analyses::domain::Field;
use aam_analyses::{Eval, Label, Tables};
use smallvec::smallvec;

use super::call::{Position, new_function};
use super::table::Keys;
use super::{Lua, LuaMonad, table};
use crate::syntax::{Constructor, Node};
use crate::value::{Atom, Key, List, Value, booleans, nth, truths, without_nil};

impl Lua<'_> {
    /// The first value of an expression.
    pub(super) fn value<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<Value> {
        match *self.node(at) {
            Node::Constant(ref value) => Ok(value.clone()),
            Node::Variable(variable) => Ok(m.lookup(variable)?.value.clone()),
            _ => m.with_stack(|m| self.compound_value(m, at)),
        }
    }

    #[inline(never)]
    fn compound_value<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<Value> {
        match *self.node(at) {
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
        let value = self.value(m, left)?;
        m.join(truths(&value), |m, truth| {
            if truth == decisive {
                Ok(value.filter(|atom| atom.is_true() == decisive))
            } else {
                self.assume(m, left, truth)?;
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
        let mut entries: Vec<(Keys, Field<Value>)> = Vec::new();
        let mut items = Vec::new();
        for field in &constructor.fields {
            let Some(key) = field.key else {
                items.push(self.value(m, field.value)?);
                continue;
            };
            let key = self.value(m, key)?;
            let value = self.value(m, field.value)?;
            let keys = self.keys_to_write(m, at, &key)?;
            entries.extend(
                table::other_keys(&keys, &key).map(|keys| (smallvec![Key::OtherKeys], keys)),
            );
            entries.push((keys, table::field(&value)));
        }

        let last_items = self.value_list(m, None, constructor.last_item.as_slice())?;
        match last_items.known() {
            Some(last_items) => items.extend_from_slice(last_items),
            None => entries.push((
                smallvec![Key::ANY_INTEGER],
                Field::new(without_nil(&last_items.members()), false),
            )),
        }
        for (index, item) in (1..).zip(&items) {
            entries.push((smallvec![Key::Atom(Atom::Int(index))], table::field(item)));
        }
        if self.world.is_some() && items.iter().any(|item| item.is(&Atom::Nil)) {
            let count = Value::from(Atom::Int(items.len() as i64));
            entries.push((smallvec![Key::Items], table::field(&count)));
        }
        let (keys, fields): (Vec<Keys>, Vec<_>) = entries.into_iter().unzip();
        Ok(Tables::create(m, at, keys.iter().map(|keys| &keys[..]).zip(fields)).into())
    }
}
