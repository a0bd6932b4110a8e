//! Expressions. Each value is an integer, and 0 is false.
//!
//! From the loosest binding: `or`; `and`; `not`; `= != < <= > >=`; `+ -`; `* / %`; unary `-`.

use super::code::Position;
use super::parser::{Parsed, Parser};
use super::{Op, Operator};

const NOT: u8 = 3;
const NEGATE: u8 = 7;

fn precedence(symbol: &str) -> Option<u8> {
    match symbol {
        "or" => Some(1),
        "and" => Some(2),
        "+" | "-" => Some(5),
        "*" | "/" | "%" => Some(6),
        _ => Operator::named(symbol).map(|_| 4),
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed {
        self.tighter_than(0)
    }

    pub fn parenthesised(&mut self) -> Parsed {
        self.expect("(")?;
        self.expression()?;
        self.expect(")")
    }

    fn tighter_than(&mut self, outer: u8) -> Parsed {
        self.nested(|p| {
            p.operand()?;
            while let Some(level) = precedence(p.peek().text).filter(|&level| level > outer) {
                let token = p.peek();
                p.eat(token.text);
                if let Some(operator) = Operator::named(token.text) {
                    p.tighter_than(level)?;
                    p.emit(Op::Apply(operator), token.position);
                } else {
                    p.short_circuit(token.text == "or", level, token.position)?;
                }
            }
            Ok(())
        })
    }

    /// If the left operand's truth is `decisive`, that is the value. If not, the right one's is.
    fn short_circuit(&mut self, decisive: bool, level: u8, at: Position) -> Parsed {
        if decisive {
            self.compare_with_zero(Operator::Equal, at);
        }
        let decided = self.emit(Op::JumpUnless(0), at);
        self.tighter_than(level)?;
        self.compare_with_zero(Operator::Unequal, at);
        let done = self.emit(Op::Jump(0), at);
        self.land(decided);
        self.depth -= 1;
        self.emit(Op::Push(decisive.into()), at);
        self.land(done);
        Ok(())
    }

    fn compare_with_zero(&mut self, operator: Operator, at: Position) {
        self.emit(Op::Push(0), at);
        self.emit(Op::Apply(operator), at);
    }

    fn operand(&mut self) -> Parsed {
        let token = self.peek();
        let at = token.position;
        if token.text == "(" {
            self.parenthesised()?;
        } else if self.eat("not") {
            self.tighter_than(NOT)?;
            self.compare_with_zero(Operator::Equal, at);
        } else if self.eat("-") {
            self.emit(Op::Push(0), at);
            self.tighter_than(NEGATE)?;
            self.emit(Op::Apply(Operator::Subtract), at);
        } else if token.text.starts_with(|c: char| c.is_ascii_digit()) {
            let Ok(number) = token.text.parse() else {
                return token.unexpected("a 64-bit integer");
            };
            self.eat(token.text);
            self.emit(Op::Push(number), at);
        } else if !(token.is_name() && self.eat(token.text)) {
            return token.unexpected("an expression");
        } else if self.eat("(") {
            let arguments = self.list(")", Self::expression)?;
            let call = self.emit(Op::Call { entry: 0, arguments }, at);
            self.calls.push((call, token));
        } else {
            let variable = self.variable(token)?;
            self.emit(Op::Load(variable), at);
        }
        Ok(())
    }
}
