//! Statements.
//!
//! ```text
//! block     = "{" { "local" local { "," local } ";" | statement } "}"
//! local     = name [ unit ] [ ":=" expr ]
//! action    = name ":=" expr | expr
//! statement = block | action ";" | "return" [ expr ] ";"
//!           | ( "print" | "acquire" | "release" ) expr ";"
//!           | "if" "(" expr ")" statement [ "else" statement ]
//!           | "while" "(" expr ")" statement
//!           | "for" "(" action ";" expr ";" action ")" statement
//!           | "spawn" statement
//!           | "mark" name [ "(" expr ")" ] ";"
//! ```

use super::parser::{Parsed, Parser};
use super::{
    Block, Expression, ExpressionKind, Literal, Located, Position, Statement, StatementKind,
};

fn nothing(at: Position) -> Expression {
    Located { kind: ExpressionKind::Literal(Literal::Nothing), at }
}

impl Parser<'_> {
    pub fn block(&mut self) -> Parsed<Block> {
        self.expect("{")?;
        let (outer, mut statements) = (self.scope.len(), Vec::new());
        while !["}", ""].contains(&self.peek().text) {
            if self.eat("local") {
                statements.extend(self.list(";", |p| p.local(outer))?);
            } else {
                statements.push(self.statement()?);
            }
        }
        self.scope.truncate(outer);
        let end = self.peek().position;
        self.expect("}")?;
        Ok(Block { statements, end })
    }

    fn local(&mut self, outer: usize) -> Parsed<Statement> {
        let name = self.name()?;
        let unit = self.unit()?;
        let value = if self.eat(":=") { Some(self.expression()?) } else { None };
        let kind = StatementKind::Local(self.introduce(name, unit, outer)?, value);
        Ok(Located { kind, at: name.position })
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let at = self.peek().position;
        let kind = self.nested(|p| match p.peek().text {
            "{" => p.block().map(StatementKind::Block),
            _ if p.eat("if") => {
                let test = p.parenthesised()?;
                let yes = p.statement()?;
                let no = if p.eat("else") { Some(p.statement()?) } else { None };
                Ok(StatementKind::If(test, yes.into(), no.map(Box::new)))
            }
            _ if p.eat("while") => {
                Ok(StatementKind::While(p.parenthesised()?, p.statement()?.into()))
            }
            _ if p.eat("for") => p.for_loop(at),
            _ if p.eat("spawn") => {
                let outer = std::mem::replace(&mut p.before_spawn, p.program.variables.len());
                let body = p.statement()?;
                p.before_spawn = outer;
                Ok(StatementKind::Spawn(body.into()))
            }
            _ => {
                let kind = p.simple(at)?;
                p.expect(";")?;
                Ok(kind)
            }
        })?;
        Ok(Located { kind, at })
    }

    /// A statement that ends in a semicolon.
    fn simple(&mut self, at: Position) -> Parsed<StatementKind> {
        Ok(match self.peek().text {
            _ if self.eat("print") => StatementKind::Print(self.expression()?),
            _ if self.eat("acquire") => StatementKind::Acquire(self.expression()?),
            _ if self.eat("release") => StatementKind::Release(self.expression()?),
            _ if self.eat("return") => StatementKind::Return(match self.peek().text {
                ";" => nothing(at),
                _ => self.expression()?,
            }),
            _ if self.eat("mark") => self.mark(at)?,
            _ => self.action()?.kind,
        })
    }

    fn mark(&mut self, at: Position) -> Parsed<StatementKind> {
        let name = self.name()?;
        let argument = if self.peek().text == "(" { self.parenthesised()? } else { nothing(at) };
        let marks = &mut self.program.marks;
        let mark = marks.iter().position(|mark| mark == name.text).unwrap_or_else(|| {
            marks.push(name.text.into());
            marks.len() - 1
        });
        Ok(StatementKind::Mark(mark, argument))
    }

    fn action(&mut self) -> Parsed<Statement> {
        let at = self.peek().position;
        if !self.is_at_assignment() {
            return Ok(Located { kind: StatementKind::Evaluate(self.expression()?), at });
        }
        let variable = self.name().and_then(|name| self.variable(name))?;
        self.program.variables[variable].assigned = true;
        self.expect(":=")?;
        Ok(Located { kind: StatementKind::Assign(variable, self.expression()?), at })
    }

    /// `for (start; test; advance) body` is `{ start; while (test) { body advance; } }`.
    fn for_loop(&mut self, at: Position) -> Parsed<StatementKind> {
        let block = |statements| StatementKind::Block(Block { statements, end: at });
        self.expect("(")?;
        let start = self.action()?;
        self.expect(";")?;
        let test = self.expression()?;
        self.expect(";")?;
        let advance = self.action()?;
        self.expect(")")?;
        let body = self.statement()?;
        let turn = Located { kind: block(vec![body, advance]), at };
        Ok(block(vec![start, Located { kind: StatementKind::While(test, turn.into()), at }]))
    }
}
