//! Lowering names and expressions.

use aam_analyses::Label;

use super::{Lowering, PairLoop};
use crate::read::clues::{Loader, literal_call};
use crate::read::lexer::printable;
use crate::read::tree::{Expression, ExpressionKind, Infix, Key, Suffix, SuffixKind};
use crate::syntax::{Call, Constructor, Field, Node};
use crate::value::{Atom, Operator, string};

/// What the code does with a variable. The library must know which variables are ever assigned.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Assign,
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Label {
        let line = expression.line;
        match &expression.kind {
            ExpressionKind::Constant(atom) => {
                if let Atom::Str(_, bytes) = atom {
                    self.state.clues.literals.push(bytes.clone());
                }
                self.constant(line, atom.clone())
            }
            ExpressionKind::Varargs => {
                let variable = self.state.function.varargs.expect("the parser has checked `...`");
                self.scope(line, |this| Node::Varargs(this.names.mention(variable)))
            }
            ExpressionKind::Name(name) => self.name(line, name, Use::Read),
            ExpressionKind::Function(function) => self.function(function),
            ExpressionKind::Table(fields) => self.scope(line, |this| this.constructor(fields)),
            ExpressionKind::Parenthesized(inner) => {
                self.scope(line, |this| Node::Parenthesized(this.expression(inner)))
            }
            ExpressionKind::Not(operand) => {
                self.scope(line, |this| Node::Not(this.expression(operand)))
            }
            ExpressionKind::Unary(operator, operand) => self.scope(line, |this| Node::Unary {
                operator: *operator,
                operand: this.expression(operand),
            }),
            ExpressionKind::Chain(first, suffixes) => {
                if let Some((name, argument)) = literal_call(first, suffixes)
                    && let Some(loader) = Loader::named(name.as_bytes())
                    && self.names.resolve(name).is_err()
                {
                    self.state.clues.literal_calls.push((loader, argument.clone()));
                }
                let mut chain = self.expression(first);
                for suffix in suffixes {
                    chain = self.suffix(chain, suffix);
                }
                chain
            }
        }
    }

    pub(super) fn expressions(&mut self, expressions: &[Expression]) -> Vec<Label> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub(super) fn name(&mut self, line: usize, name: &str, usage: Use) -> Label {
        let resolved = match usage {
            Use::Read => self.names.resolve(name),
            Use::Assign => self.names.assign(name),
        };
        match resolved {
            Ok(variable) => {
                // Labels are given in order, so a variable that is older than the function is outside it.
                let is_outside = variable < self.state.function.label;
                let role = if is_outside { "upvalue" } else { "local" };
                self.add_named(line, Node::Variable(variable), role, name)
            }
            // The library runs before there are any globals. Its free names are the built-ins.
            Err(_) if self.state.place.is_in_library() => {
                self.constant(line, Atom::Builtin(name.into()))
            }
            // A global `x` means `_ENV.x`. Each chunk binds an `_ENV`.
            Err(_) => {
                let environment = self.name(line, "_ENV", Use::Read);
                self.field(line, environment, "global", name)
            }
        }
    }

    /// Whether the expression is just the name of this variable.
    pub(super) fn is_variable(&mut self, expression: &Expression, variable: Label) -> bool {
        matches!(expression.kind, ExpressionKind::Name(name) if self.names.resolve(name) == Ok(variable))
    }

    /// `object.name`. Error messages call it by its `role`.
    fn field(&mut self, line: usize, object: Label, role: &str, name: &str) -> Label {
        let key = self.constant(line, Atom::string(name));
        self.add_named(line, Node::Index { object, key }, role, name)
    }

    fn suffix(&mut self, target: Label, suffix: &Suffix) -> Label {
        let line = suffix.line;
        match &suffix.kind {
            SuffixKind::Field(name) => self.field(line, target, "field", name),
            SuffixKind::Index(key) => {
                let name = match &key.kind {
                    ExpressionKind::Constant(Atom::Str(_, bytes)) => printable(bytes),
                    _ => "?".into(),
                };
                let key = self.expression(key);
                self.add_named(line, Node::Index { object: target, key }, "field", &name)
            }
            SuffixKind::Call { method, arguments } => self.call(line, target, *method, arguments),
            SuffixKind::Binary(operator, right) => {
                let right = self.expression(right);
                self.binary(line, target, *operator, right)
            }
        }
    }

    fn call(
        &mut self,
        line: usize,
        target: Label,
        method: Option<&str>,
        arguments: &[Expression],
    ) -> Label {
        if let Some(pair) = self.state.pair_loop
            && arguments.iter().any(|argument| self.is_variable(argument, pair.key))
            && arguments.iter().any(|argument| self.is_variable(argument, pair.value))
        {
            self.state.pair_loop = Some(PairLoop { copies_fields: true, ..pair });
        }
        let arguments = self.expressions(arguments);
        let call = Node::Call(Call { target, method: method.map(string), arguments });
        match method {
            Some(name) => self.add_named(line, call, "method", name),
            None => self.add(line, call),
        }
    }

    fn binary(&mut self, line: usize, left: Label, operator: Infix, right: Label) -> Label {
        let node = match operator {
            Infix::And => Node::And(left, right),
            Infix::Or => Node::Or(left, right),
            Infix::NotEqual => {
                Node::Not(self.binary(line, left, Infix::InOrder(Operator::Equal), right))
            }
            Infix::InOrder(operator) => Node::Binary { operator, left, right, is_swapped: false },
            Infix::Swapped(operator) => Node::Binary { operator, left, right, is_swapped: true },
        };
        self.add(line, node)
    }

    fn constructor(&mut self, written: &[(Key, Expression)]) -> Node {
        let mut fields = Vec::new();
        for (key, value) in written {
            let key = match key {
                Key::Position => None,
                Key::Name(name) => Some(self.constant(value.line, Atom::string(name))),
                Key::Computed(key) => Some(self.expression(key)),
            };
            fields.push(Field { key, value: self.expression(value) });
        }
        let last_item = fields.pop_if(|field| field.key.is_none()).map(|field| field.value);
        Node::Table(Constructor { fields, last_item })
    }
}
