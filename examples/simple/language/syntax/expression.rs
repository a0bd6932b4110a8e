//! Expressions and units.
//!
//! From the loosest binding: `or`; `and`; `not`; `= != < <= > >=`; `+ -`; `* / %`; unary `-`.
//!
//! ```text
//! operand  = integer [ unit ] | "true" | "false" | "lock" "(" expr ")" | "(" expr ")"
//!          | name | name "(" [ expr { "," expr } ] ")"
//! constant = [ "-" ] integer [ unit ] | "true" | "false" | "lock" "(" [ "-" ] integer ")"
//! unit     = "[" product "]"
//! product  = factor { ( "*" | "/" ) factor }
//! factor   = "1" | name [ "^" [ "-" ] integer ] | "(" product ")"
//! ```

use std::str::FromStr;

use super::parser::{Parsed, Parser};
use super::{Expression, ExpressionKind, Infix, Literal, Located, Operator, Unit};

const NOT: u8 = 3;
const NEGATE: u8 = 7;

/// An operator, and how tightly it binds.
fn infix(symbol: &str) -> Option<(Infix, u8)> {
    let level = match symbol {
        "or" => return Some((Infix::Or, 1)),
        "and" => return Some((Infix::And, 2)),
        "+" | "-" => 5,
        "*" | "/" | "%" => 6,
        _ => 4,
    };
    Some((Infix::Strict(Operator::named(symbol)?), level))
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.tighter_than(0)
    }

    pub fn parenthesised(&mut self) -> Parsed<Expression> {
        self.expect("(")?;
        let inner = self.expression()?;
        self.expect(")")?;
        Ok(inner)
    }

    fn tighter_than(&mut self, outer: u8) -> Parsed<Expression> {
        self.nested(|p| {
            let first = p.operand()?;
            let mut rest = Vec::new();
            while let Some((kind, level)) = infix(p.peek().text)
                && level > outer
            {
                let token = p.peek();
                p.eat(token.text);
                rest.push((Located { kind, at: token.position }, p.tighter_than(level)?));
            }
            if rest.is_empty() {
                return Ok(first);
            }
            Ok(Located { at: first.at, kind: ExpressionKind::Chain(first.into(), rest) })
        })
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let token = self.peek();
        let at = token.position;
        let kind = match token.text {
            "(" => return self.parenthesised(),
            "true" | "false" => ExpressionKind::Literal(self.constant()?),
            text if text.starts_with(|c: char| c.is_ascii_digit()) => {
                ExpressionKind::Literal(self.constant()?)
            }
            _ if self.eat("lock") => ExpressionKind::Lock(self.parenthesised()?.into()),
            _ if self.eat("not") => ExpressionKind::Not(self.tighter_than(NOT)?.into()),
            _ if self.eat("-") => {
                let zero = Located { kind: ExpressionKind::Literal(Literal::Int(0, None)), at };
                let minus = Located { kind: Infix::Strict(Operator::Subtract), at };
                ExpressionKind::Chain(zero.into(), vec![(minus, self.tighter_than(NEGATE)?)])
            }
            _ if !(token.is_name() && self.eat(token.text)) => {
                return token.unexpected("an expression");
            }
            _ if self.eat("(") => {
                let arguments = self.list(")", Self::expression)?;
                self.calls.push((token, arguments.len()));
                ExpressionKind::Call(self.number_of(token), arguments)
            }
            _ => ExpressionKind::Variable(self.variable(token)?),
        };
        Ok(Located { kind, at })
    }

    pub fn constant(&mut self) -> Parsed<Literal> {
        const INTEGER: &str = "a 64-bit integer";
        Ok(match self.peek().text {
            _ if self.eat("true") => Literal::Bool(true),
            _ if self.eat("false") => Literal::Bool(false),
            _ if self.eat("lock") => {
                self.expect("(")?;
                let number = self.integer(INTEGER)?;
                self.expect(")")?;
                Literal::Lock(number)
            }
            _ if self.peek().is_name() => return self.peek().unexpected("a constant"),
            _ => Literal::Int(self.integer(INTEGER)?, self.unit()?),
        })
    }

    fn integer<N: FromStr + std::ops::Neg<Output = N>>(&mut self, expected: &str) -> Parsed<N> {
        let negative = self.eat("-");
        let token = self.peek();
        let Ok(number) = token.text.parse::<N>() else { return token.unexpected(expected) };
        self.eat(token.text);
        Ok(if negative { -number } else { number })
    }

    /// The annotation that stands here, if one does.
    pub fn unit(&mut self) -> Parsed<Option<Unit>> {
        let mut unit = Unit { powers: Vec::new(), at: self.peek().position };
        if !self.eat("[") {
            return Ok(None);
        }
        self.product(&mut unit, 1)?;
        self.expect("]")?;
        Ok(Some(unit))
    }

    /// Multiplies `unit` by a product, or with the sign -1 divides it.
    fn product(&mut self, unit: &mut Unit, outer: i16) -> Parsed {
        let mut sign = outer;
        loop {
            if self.eat("(") {
                self.nested(|p| p.product(unit, sign))?;
                self.expect(")")?;
            } else if !self.eat("1") {
                let base = self.name()?.text.into();
                let power = if self.eat("^") { self.integer("a 16-bit exponent")? } else { 1 };
                unit.powers.push((base, sign * power));
            }
            sign = match self.peek().text {
                _ if self.eat("*") => outer,
                _ if self.eat("/") => -outer,
                _ => return Ok(()),
            };
        }
    }
}
