//! Lowering names and expressions.

use aam_analyses::Label;
use full_moon::ast::{self, Expression, FunctionArgs, Suffix};
use full_moon::tokenizer::{StringLiteralQuoteType, TokenReference, TokenType};

use super::lowering::{Lowered, Lowering, text_of};
use super::string::{long_string, quoted_string};
use crate::syntax::{Call, Constructor, Field, Node, registry};
use crate::value::{Atom, Operator, parse_number, string};

/// What the code does with a variable. The library must know which variables are ever assigned.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Assign,
}

impl Lowering<'_> {
    pub fn expression(&mut self, expression: &Expression) -> Lowered<Label> {
        match expression {
            Expression::Number(token) | Expression::String(token) | Expression::Symbol(token) => {
                self.literal(token)
            }
            Expression::Var(variable) => self.variable(variable, Use::Read),
            Expression::FunctionCall(call) => self.chain(call.prefix(), call.suffixes()),
            Expression::TableConstructor(table) => self.scope(|this| this.constructor(table)),
            Expression::Function(function) => {
                self.declared_function(function.function_token(), false, function.body())
            }
            Expression::Parentheses { expression, .. } => {
                self.scope(|this| this.expression(expression).map(Node::Parenthesized))
            }
            Expression::UnaryOperator { unop, expression } => {
                self.scope(|this| this.unary(unop, expression))
            }
            Expression::BinaryOperator { lhs, binop, rhs } => {
                self.scope(|this| this.binary(lhs, binop, rhs))
            }
            _ => self.other_dialect(),
        }
    }

    pub fn expressions<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Lowered<Vec<Label>> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    /// A constant, or `...`.
    fn literal(&mut self, token: &TokenReference) -> Lowered<Label> {
        let text = self.read(token);
        let atom = match token.token_type() {
            TokenType::StringLiteral { literal, quote_type, .. } => match quote_type {
                StringLiteralQuoteType::Brackets => Some(Atom::string(long_string(literal))),
                _ => quoted_string(literal).map(Atom::string),
            },
            _ => match text.as_str() {
                "..." => return self.varargs(),
                "nil" => Some(Atom::Nil),
                "true" => Some(Atom::Bool(true)),
                "false" => Some(Atom::Bool(false)),
                numeral => parse_number(numeral.as_bytes()),
            },
        };
        match atom {
            Some(atom) => self.constant(atom),
            None => self.error("malformed literal"),
        }
    }

    fn varargs(&mut self) -> Lowered<Label> {
        match self.state.function.varargs {
            Some(variable) => self.scope(|this| Ok(Node::Varargs(this.names.mention(variable)))),
            None => self.error("cannot use '...' outside a vararg function"),
        }
    }

    /// A name or a field, which may be the target of an assignment.
    pub fn variable(&mut self, variable: &ast::Var, usage: Use) -> Lowered<Label> {
        match variable {
            ast::Var::Name(name) => self.name(name, usage),
            ast::Var::Expression(chain) => self.chain(chain.prefix(), chain.suffixes()),
            _ => self.other_dialect(),
        }
    }

    pub fn name(&mut self, token: &TokenReference, usage: Use) -> Lowered<Label> {
        let name = self.read(token);
        let resolved = match usage {
            Use::Read => self.names.resolve(&name),
            Use::Assign => self.names.assign(&name),
        };
        match resolved {
            Ok(registry::GLOBALS) if usage == Use::Assign => {
                self.add(Node::Unsupported("a change of `_ENV`"))
            }
            Ok(variable) => {
                // Labels are given in order, so a variable that is older than the function is outside it.
                let is_outside = variable < self.state.function.label;
                let role = if is_outside { "upvalue" } else { "local" };
                self.add_named(Node::Variable(variable), role, &name)
            }
            // The library runs before there are any globals. Its free names are the built-ins.
            Err(_) if self.state.place.is_in_library() => self.constant(Atom::Builtin(name.into())),
            Err(_) => self.global(token),
        }
    }

    /// A global `x` means `_ENV.x`, for whichever `_ENV` is in scope.
    fn global(&mut self, name: &TokenReference) -> Lowered<Label> {
        let environment = self.scope(|this| {
            Ok(Node::Variable(this.names.resolve("_ENV").expect("`_ENV` is bound for good")))
        })?;
        self.field(environment, "global", name)
    }

    /// `object.name`. Error messages call it by its `role`.
    pub fn field(&mut self, object: Label, role: &str, name: &TokenReference) -> Lowered<Label> {
        let name = self.read(name);
        let key = self.constant(Atom::string(&name))?;
        self.add_named(Node::Index { object, key }, role, &name)
    }

    /// An expression with indices and calls after it, such as `a.b[c]:d(e)`.
    pub fn chain<'s>(
        &mut self,
        prefix: &ast::Prefix,
        suffixes: impl Iterator<Item = &'s Suffix>,
    ) -> Lowered<Label> {
        let suffixes = Vec::from_iter(suffixes);
        let mut chain = self.deeper(suffixes.len(), |this| match prefix {
            ast::Prefix::Expression(expression) => this.expression(expression),
            ast::Prefix::Name(name) => this.name(name, Use::Read),
            _ => this.other_dialect(),
        })?;
        for suffix in suffixes {
            chain = self.suffix(chain, suffix)?;
        }
        Ok(chain)
    }

    fn suffix(&mut self, target: Label, suffix: &Suffix) -> Lowered<Label> {
        match suffix {
            Suffix::Index(ast::Index::Dot { name, .. }) => self.field(target, "field", name),
            Suffix::Index(ast::Index::Brackets { expression, .. }) => {
                let key = self.expression(expression)?;
                self.add_named(Node::Index { object: target, key }, "field", "?")
            }
            Suffix::Call(ast::Call::AnonymousCall(arguments)) => self.scope(|this| {
                let arguments = this.arguments(arguments)?;
                Ok(Node::Call(Call { target, method: None, arguments }))
            }),
            Suffix::Call(ast::Call::MethodCall(call)) => {
                let name = self.read(call.name());
                let arguments = self.arguments(call.args())?;
                let call = Call { target, method: Some(string(&name)), arguments };
                self.add_named(Node::Call(call), "method", &name)
            }
            _ => self.other_dialect(),
        }
    }

    /// A call stays on the line of its callee, however many lines its arguments take.
    fn arguments(&mut self, arguments: &FunctionArgs) -> Lowered<Vec<Label>> {
        let callee_line = self.state.place.line;
        let arguments = match arguments {
            FunctionArgs::Parentheses { arguments, .. } => self.expressions(arguments)?,
            FunctionArgs::String(token) => vec![self.literal(token)?],
            FunctionArgs::TableConstructor(table) => {
                vec![self.scope(|this| this.constructor(table))?]
            }
            _ => return self.other_dialect(),
        };
        self.state.place.line = callee_line;
        Ok(arguments)
    }

    fn constructor(&mut self, table: &ast::TableConstructor) -> Lowered<Node> {
        let mut fields = Vec::new();
        for field in table.fields() {
            let (key, value) = match field {
                ast::Field::NoKey(value) => (None, value),
                ast::Field::ExpressionKey { key, value, .. } => {
                    (Some(self.expression(key)?), &**value)
                }
                ast::Field::NameKey { key, value, .. } => {
                    (Some(self.constant(Atom::string(text_of(key)))?), &**value)
                }
                _ => return self.other_dialect(),
            };
            fields.push(Field { key, value: self.expression(value)? });
        }
        let last_item = fields.pop_if(|field| field.key.is_none()).map(|field| field.value);
        Ok(Node::Table(Constructor { fields, last_item }))
    }

    fn unary(&mut self, symbol: &ast::UnOp, operand: &Expression) -> Lowered<Node> {
        let symbol = self.read(symbol.token());
        let operand = self.expression(operand)?;
        let operator = match symbol.as_str() {
            "not" => return Ok(Node::Not(operand)),
            "#" => Operator::Length,
            "-" => Operator::Negate,
            "~" => Operator::BitNot,
            _ => return self.other_dialect(),
        };
        Ok(Node::Unary { operator, operand })
    }

    fn binary(
        &mut self,
        left: &Expression,
        symbol: &ast::BinOp,
        right: &Expression,
    ) -> Lowered<Node> {
        let symbol = self.read(symbol.token());
        let left = self.expression(left)?;
        let right = self.expression(right)?;
        let in_order = |operator| Node::Binary { operator, left, right, is_swapped: false };
        let swapped = |operator| Node::Binary { operator, left, right, is_swapped: true };
        Ok(match symbol.as_str() {
            "and" => Node::And(left, right),
            "or" => Node::Or(left, right),
            "+" => in_order(Operator::Add),
            "-" => in_order(Operator::Subtract),
            "*" => in_order(Operator::Multiply),
            "/" => in_order(Operator::Divide),
            "^" => in_order(Operator::Power),
            "//" => in_order(Operator::FloorDivide),
            "%" => in_order(Operator::Modulo),
            "&" => in_order(Operator::BitAnd),
            "|" => in_order(Operator::BitOr),
            "~" => in_order(Operator::BitXor),
            "<<" => in_order(Operator::ShiftLeft),
            ">>" => in_order(Operator::ShiftRight),
            ".." => in_order(Operator::Concatenate),
            "<" => in_order(Operator::Less),
            "<=" => in_order(Operator::LessOrEqual),
            ">" => swapped(Operator::Less),
            ">=" => swapped(Operator::LessOrEqual),
            "==" => in_order(Operator::Equal),
            "~=" => Node::Not(self.add(in_order(Operator::Equal))?),
            _ => return self.other_dialect(),
        })
    }
}
