//! Expressions. Each gives a simple term, and adds its calls to the current block.

use aam_analyses::domain::{Comparison, Operation};

use super::lexer::Token;
use super::statement::Statement;
use super::{Parsed, Parser, is_name};
use crate::syntax::{Form, Primitive, Term};

/// The binary operators, from the loosest level to the tightest.
const LEVELS: [&[(&str, Primitive)]; 3] = [
    &[
        ("<", Primitive::Compare(Comparison::Less)),
        ("<=", Primitive::Compare(Comparison::LessOrEqual)),
        ("==", Primitive::Compare(Comparison::Equal)),
        ("!=", Primitive::Compare(Comparison::NotEqual)),
        (">=", Primitive::Compare(Comparison::GreaterOrEqual)),
        (">", Primitive::Compare(Comparison::Greater)),
    ],
    &[
        ("+", Primitive::Arithmetic(Operation::Add)),
        ("-", Primitive::Arithmetic(Operation::Subtract)),
    ],
    &[
        ("*", Primitive::Arithmetic(Operation::Multiply)),
        ("/", Primitive::Arithmetic(Operation::Quotient)),
        ("%", Primitive::Arithmetic(Operation::Remainder)),
    ],
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Term> {
        self.nested(|parser| parser.binary(0))
    }

    /// An expression whose operators are of this level, or tighter. They associate to the left.
    fn binary(&mut self, level: usize) -> Parsed<Term> {
        let Some(operators) = LEVELS.get(level) else { return self.postfix() };
        let mut left = self.binary(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(text, _)| *text == self.peek().text)
        {
            self.advance();
            self.deepen()?;
            let right = self.binary(level + 1)?;
            left = Term::primitive(left.line, operator.clone(), vec![left, right]);
        }
        Ok(left)
    }

    /// An expression, and the fields and the calls that follow it.
    fn postfix(&mut self) -> Parsed<Term> {
        let mut term = self.primary()?;
        loop {
            let line = self.peek().line;
            let key = self.key(line)?;
            if self.eat("(") {
                let arguments = self.list(")", Self::expression)?;
                let call = match key {
                    Some(key) => Form::MethodCall { object: term, key, arguments },
                    None => Form::Call { callee: term, arguments },
                };
                term = self.add_call(line, call)?;
            } else if let Some(key) = key {
                self.deepen()?;
                term = Term::primitive(line, Primitive::Get, vec![term, key]);
            } else {
                return Ok(term);
            }
        }
    }

    /// `.name` or `[key]`, if one comes next.
    fn key(&mut self, line: usize) -> Parsed<Option<Term>> {
        if self.eat(".") {
            return Ok(Some(Term::constant(line, Primitive::Text(self.name()?))));
        }
        if self.eat("[") {
            let key = self.expression()?;
            self.expect("]")?;
            return Ok(Some(key));
        }
        Ok(None)
    }

    /// Makes a call a statement of its own, and gives the variable that has its result.
    fn add_call(&mut self, line: usize, call: Form) -> Parsed<Term> {
        let result = format!("result {}", self.statement_count);
        self.add(Statement::binding(&result, Term::new(line, call)))?;
        Ok(Term::new(line, Form::Temporary(result)))
    }

    fn primary(&mut self) -> Parsed<Term> {
        let Token { line, text } = self.peek();
        if let Some(form) = single_token(text) {
            self.advance();
            Ok(Term::new(line, form))
        } else if text == "(" {
            self.parenthesised(Self::expression)
        } else if self.eat("fn") {
            self.function(line, format!("fn on line {line}"))
        } else if self.eat("input") {
            self.expect("(")?;
            self.expect(")")?;
            Ok(Term::constant(line, Primitive::TextInput))
        } else if self.eat("clean") {
            let operand = self.parenthesised(Self::expression)?;
            Ok(Term::primitive(line, Primitive::Clean, vec![operand]))
        } else if self.eat("-") {
            let zero = Term::constant(line, Primitive::Number(0));
            let operand = self.nested(Self::postfix)?;
            let subtract = Primitive::Arithmetic(Operation::Subtract);
            Ok(Term::primitive(line, subtract, vec![zero, operand]))
        } else if self.eat("{") {
            let (keys, values) = self.list("}", Self::field)?.into_iter().unzip();
            Ok(Term::primitive(line, Primitive::Object(keys), values))
        } else {
            Err(self.expected("an expression"))
        }
    }

    /// `name: value`
    fn field(&mut self) -> Parsed<(String, Term)> {
        let name = self.name()?;
        self.expect(":")?;
        Ok((name, self.expression()?))
    }
}

/// The expression that a token is by itself, if it is one.
fn single_token(text: &str) -> Option<Form> {
    let constant = match text {
        _ if is_name(text) => return Some(Form::Variable(text.to_owned())),
        "nil" => Primitive::Nil,
        "?" => Primitive::NumberInput,
        _ if text.starts_with('"') => Primitive::Text(text.trim_matches('"').to_owned()),
        _ => Primitive::Number(text.parse().ok()?),
    };
    Some(Form::Primitive(constant, Vec::new()))
}
