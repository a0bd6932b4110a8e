//! Parsing expressions.

use super::Parser;
use crate::read::lexer::{Parsed, Token};
use crate::read::tree::{Expression, ExpressionKind, Infix, Key, Suffix, SuffixKind};
use crate::value::{Atom, Operator};

/// Only `^` binds more tightly than a unary operator.
const UNARY_PRECEDENCE: u8 = 11;

/// A binary operator, and how tightly it binds.
fn infix(symbol: &str) -> Option<(Infix, u8)> {
    Some(match symbol {
        "or" => (Infix::Or, 1),
        "and" => (Infix::And, 2),
        "==" => (Infix::InOrder(Operator::Equal), 3),
        "~=" => (Infix::NotEqual, 3),
        "<" => (Infix::InOrder(Operator::Less), 3),
        "<=" => (Infix::InOrder(Operator::LessOrEqual), 3),
        ">" => (Infix::Swapped(Operator::Less), 3),
        ">=" => (Infix::Swapped(Operator::LessOrEqual), 3),
        "|" => (Infix::InOrder(Operator::BitOr), 4),
        "~" => (Infix::InOrder(Operator::BitXor), 5),
        "&" => (Infix::InOrder(Operator::BitAnd), 6),
        "<<" => (Infix::InOrder(Operator::ShiftLeft), 7),
        ">>" => (Infix::InOrder(Operator::ShiftRight), 7),
        ".." => (Infix::InOrder(Operator::Concatenate), 8),
        "+" => (Infix::InOrder(Operator::Add), 9),
        "-" => (Infix::InOrder(Operator::Subtract), 9),
        "*" => (Infix::InOrder(Operator::Multiply), 10),
        "/" => (Infix::InOrder(Operator::Divide), 10),
        "//" => (Infix::InOrder(Operator::FloorDivide), 10),
        "%" => (Infix::InOrder(Operator::Modulo), 10),
        "^" => (Infix::InOrder(Operator::Power), 12),
        _ => return None,
    })
}

impl<'s> Parser<'s> {
    pub(super) fn expression(&mut self) -> Parsed<Expression<'s>> {
        self.expression_above(0)
    }

    pub(super) fn expressions(&mut self) -> Parsed<Vec<Expression<'s>>> {
        let mut expressions = vec![self.expression()?];
        while self.take(",")? {
            expressions.push(self.expression()?);
        }
        Ok(expressions)
    }

    /// An expression that stops at the first operator whose precedence is not above `floor`.
    fn expression_above(&mut self, floor: u8) -> Parsed<Expression<'s>> {
        self.enter_level()?;
        let first = self.operand()?;
        let mut operations = Vec::new();
        while let Some((operator, precedence)) = infix(self.symbol())
            && precedence > floor
        {
            let line = self.line();
            let is_right_associative = matches!(self.advance()?, Token::Symbol(".." | "^"));
            let right = self.expression_above(precedence - u8::from(is_right_associative))?;
            operations.push(Suffix { line, kind: SuffixKind::Binary(operator, right) });
        }
        self.levels -= 1;
        Ok(first.followed_by(operations))
    }

    fn operand(&mut self) -> Parsed<Expression<'s>> {
        let line = self.line();
        let kind = match &self.token {
            Token::Literal(atom) => self.constant(atom.clone())?,
            Token::Symbol("nil") => self.constant(Atom::Nil)?,
            Token::Symbol("true") => self.constant(Atom::Bool(true))?,
            Token::Symbol("false") => self.constant(Atom::Bool(false))?,
            Token::Symbol("not") => ExpressionKind::Not(self.after_unary()?),
            Token::Symbol("#") => ExpressionKind::Unary(Operator::Length, self.after_unary()?),
            Token::Symbol("-") => ExpressionKind::Unary(Operator::Negate, self.after_unary()?),
            Token::Symbol("~") => ExpressionKind::Unary(Operator::BitNot, self.after_unary()?),
            Token::Symbol("{") => self.constructor()?,
            Token::Symbol("...") => self.varargs()?,
            Token::Symbol("function") => {
                self.advance()?;
                ExpressionKind::Function(Box::new(self.function(self.line(), false)?))
            }
            _ => return self.suffixed_expression(),
        };
        Ok(Expression { line, kind })
    }

    fn constant(&mut self, atom: Atom) -> Parsed<ExpressionKind<'s>> {
        self.advance()?;
        Ok(ExpressionKind::Constant(atom))
    }

    fn after_unary(&mut self) -> Parsed<Box<Expression<'s>>> {
        self.advance()?;
        self.expression_above(UNARY_PRECEDENCE).map(Box::new)
    }

    fn varargs(&mut self) -> Parsed<ExpressionKind<'s>> {
        if !self.has_varargs {
            return self.lexer.error_near("cannot use '...' outside a vararg function");
        }
        self.advance()?;
        Ok(ExpressionKind::Varargs)
    }

    /// An expression with indices and calls after it, such as `a.b[c]:d(e)`.
    pub(super) fn suffixed_expression(&mut self) -> Parsed<Expression<'s>> {
        let line = self.line();
        let kind = if let Token::Name(name) = self.token {
            self.advance()?;
            self.locals.mention(name);
            ExpressionKind::Name(name)
        } else if self.take("(")? {
            let inner = self.expression()?;
            self.close(")", "(", line)?;
            ExpressionKind::Parenthesized(Box::new(inner))
        } else {
            return self.lexer.error_near("unexpected symbol");
        };
        let mut suffixes = Vec::new();
        while let Some(suffix) = self.suffix(line)? {
            suffixes.push(suffix);
        }
        Ok(Expression { line, kind }.followed_by(suffixes))
    }

    /// A call is on the `first_line` of its whole expression.
    fn suffix(&mut self, first_line: usize) -> Parsed<Option<Suffix<'s>>> {
        if self.take(".")? {
            return Ok(Some(Suffix { line: self.line(), kind: SuffixKind::Field(self.name()?) }));
        }
        if self.take("[")? {
            let key = self.expression()?;
            let line = self.line();
            self.expect("]")?;
            return Ok(Some(Suffix { line, kind: SuffixKind::Index(key) }));
        }
        let method = if self.take(":")? { Some(self.name()?) } else { None };
        let arguments = match self.token {
            Token::Symbol("(") => self.parenthesized_arguments(first_line)?,
            Token::Symbol("{") | Token::Literal(Atom::Str(..)) => vec![self.operand()?],
            _ if method.is_some() => return self.lexer.error_near("function arguments expected"),
            _ => return Ok(None),
        };
        Ok(Some(Suffix { line: first_line, kind: SuffixKind::Call { method, arguments } }))
    }

    fn parenthesized_arguments(&mut self, line: usize) -> Parsed<Vec<Expression<'s>>> {
        self.expect("(")?;
        let arguments = if self.symbol() == ")" { Vec::new() } else { self.expressions()? };
        self.close(")", "(", line)?;
        Ok(arguments)
    }

    fn constructor(&mut self) -> Parsed<ExpressionKind<'s>> {
        let line = self.line();
        self.expect("{")?;
        let mut fields = Vec::new();
        while self.symbol() != "}" {
            fields.push((self.key()?, self.expression()?));
            if !self.take(",")? && !self.take(";")? {
                break;
            }
        }
        self.close("}", "{", line)?;
        Ok(ExpressionKind::Table(fields))
    }

    /// The `name =` or the `[key] =` that may start a field.
    fn key(&mut self) -> Parsed<Key<'s>> {
        let key = if self.take("[")? {
            let key = self.expression()?;
            self.expect("]")?;
            Key::Computed(key)
        } else if matches!(self.token, Token::Name(_))
            && self.lexer.clone().next_token()? == Token::Symbol("=")
        {
            Key::Name(self.name()?)
        } else {
            return Ok(Key::Position);
        };
        self.expect("=")?;
        Ok(key)
    }
}
