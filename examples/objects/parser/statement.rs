//! Statements and blocks.

use std::mem;

use super::{END, MAX_STATEMENTS, Parsed, Parser, SINK, UNUSED};
use crate::syntax::{Form, Primitive, Term};

pub struct Statement {
    /// The variable that has its value for the rest of the block, if there is one.
    variable: Option<String>,
    value: Term,
}

impl Statement {
    pub fn binding(variable: &str, value: Term) -> Statement {
        Statement { variable: Some(variable.to_owned()), value }
    }

    fn unnamed(line: usize, form: Form) -> Statement {
        Statement { variable: None, value: Term::new(line, form) }
    }
}

impl Parser<'_> {
    /// Adds a statement to the current block.
    pub(super) fn add(&mut self, statement: Statement) -> Parsed<()> {
        self.statement_count += 1;
        if self.statement_count > MAX_STATEMENTS {
            let line = statement.value.line;
            let message = format!("there are over {MAX_STATEMENTS} statements and calls");
            return Err(format!("line {line}: {message}"));
        }
        self.statements.push(statement);
        Ok(())
    }

    /// Starts a new block, and gives the statements that `fill` adds to it as a nest of `Let`s.
    pub(super) fn block(&mut self, fill: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<Term> {
        let outer = mem::take(&mut self.statements);
        self.nested(fill)?;
        let mut statements = mem::replace(&mut self.statements, outer);

        let mut term = match statements.pop_if(|last| last.variable.is_none()) {
            Some(last) => last.value,
            None => Term::nil(self.peek().line),
        };
        for Statement { variable, value } in statements.into_iter().rev() {
            term = Term::bind(variable.as_deref().unwrap_or(UNUSED), value, term);
        }
        Ok(term)
    }

    /// One statement, or several in braces.
    fn body(&mut self) -> Parsed<Term> {
        self.block(|parser| {
            if !parser.eat("{") {
                return parser.statement();
            }
            while !parser.eat("}") {
                parser.statement()?;
            }
            Ok(())
        })
    }

    /// The parameters and the body of a function.
    pub(super) fn function(&mut self, line: usize, name: String) -> Parsed<Term> {
        self.expect("(")?;
        let parameters = self.list(")", Self::name)?;
        let body = self.body()?;
        Ok(Term::new(line, Form::Function { name, parameters, body }))
    }

    /// Parses a statement, and adds it to the current block after the calls that are in it.
    pub(super) fn statement(&mut self) -> Parsed<()> {
        let line = self.peek().line;
        let statement = match self.peek().text {
            // `fn (` starts an expression.
            "fn" if self.look_ahead(1).text != "(" => self.function_statement(line)?,
            "if" => self.if_statement(line)?,
            "while" => self.while_statement(line)?,
            "try" => self.try_statement(line)?,
            _ => {
                let statement = self.short_statement(line)?;
                if !matches!(self.peek().text, "}" | "else" | "catch" | END) {
                    self.expect(";")?;
                }
                statement
            }
        };
        self.add(statement)
    }

    fn function_statement(&mut self, line: usize) -> Parsed<Statement> {
        self.expect("fn")?;
        let name = self.name()?;
        let function = self.function(line, name.clone())?;
        Ok(Statement::binding(&name, function))
    }

    fn if_statement(&mut self, line: usize) -> Parsed<Statement> {
        self.expect("if")?;
        let test = self.parenthesised(Self::expression)?;
        let then = self.body()?;
        let otherwise = if self.eat("else") { self.body()? } else { Term::nil(line) };
        Ok(Statement::unnamed(line, Form::If { test, then, otherwise }))
    }

    /// `while (test) body` is `loop { if (test) { body; continue } }`.
    fn while_statement(&mut self, line: usize) -> Parsed<Statement> {
        self.expect("while")?;
        // The test is in the loop's own block, so that its calls are made in each round.
        let round = self.block(|parser| {
            let test = parser.parenthesised(Self::expression)?;
            let then = Term::bind(UNUSED, parser.body()?, Term::new(line, Form::Continue));
            let otherwise = Term::nil(line);
            parser.add(Statement::unnamed(line, Form::If { test, then, otherwise }))
        })?;
        Ok(Statement::unnamed(line, Form::Loop(round)))
    }

    fn try_statement(&mut self, line: usize) -> Parsed<Statement> {
        self.expect("try")?;
        let body = self.body()?;
        self.expect("catch")?;
        let variable = self.parenthesised(Self::name)?;
        let handler = self.body()?;
        Ok(Statement::unnamed(line, Form::Try { body, variable, handler }))
    }

    /// A statement that ends with `;`, without that.
    fn short_statement(&mut self, line: usize) -> Parsed<Statement> {
        if self.eat("let") {
            let variable = self.name()?;
            self.expect("=")?;
            return Ok(Statement::binding(&variable, self.expression()?));
        }
        if self.eat("sink") {
            return Ok(Statement::binding(SINK, self.parenthesised(Self::expression)?));
        }
        if self.eat("throw") {
            return Ok(Statement::unnamed(line, Form::Throw(self.expression()?)));
        }
        // Only the `=` after it shows that an expression is the left side of an assignment.
        let form = match *self.expression()?.form {
            Form::Variable(variable) if self.eat("=") => {
                Form::Assign { variable, value: self.expression()? }
            }
            Form::Primitive(Primitive::Get, mut operands) if self.eat("=") => {
                operands.push(self.expression()?);
                Form::Primitive(Primitive::Set, operands)
            }
            other => other,
        };
        Ok(Statement::unnamed(line, form))
    }
}
