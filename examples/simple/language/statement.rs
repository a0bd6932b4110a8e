//! Statements.
//!
//! ```text
//! block     = "{" { "local" name [ ":=" expr ] { "," name [ ":=" expr ] } ";" | statement } "}"
//! action    = name ":=" expr | expr
//! statement = block | action ";" | "print" expr ";" | "return" expr ";"
//!           | "if" "(" expr ")" statement [ "else" statement ]
//!           | "while" "(" expr ")" statement
//!           | "for" "(" action ";" expr ";" action ")" statement
//!           | "spawn" statement
//!           | ( "acquire" | "release" ) "lock" "(" expr ")" ";"
//!           | "mark" name [ "(" expr ")" ] ";"
//! ```

use super::Op;
use super::code::Position;
use super::parser::{Parsed, Parser};

impl Parser<'_> {
    pub fn block(&mut self) -> Parsed {
        self.expect("{")?;
        let outer = self.scope.len();
        while !["}", ""].contains(&self.peek().text) {
            if self.eat("local") {
                self.list(";", |p| p.local(outer))?;
            } else {
                self.statement()?;
            }
        }
        self.emit(Op::Pop(self.scope.len() - outer), self.peek().position);
        self.scope.truncate(outer);
        self.expect("}")
    }

    fn local(&mut self, outer: usize) -> Parsed {
        let name = self.name()?;
        if self.eat(":=") {
            self.expression()?;
        } else {
            self.emit(Op::Push(0), name.position);
        }
        self.introduce(name, Some(self.depth - 1), outer)
    }

    fn statement(&mut self) -> Parsed {
        let at = self.peek().position;
        self.nested(|p| match p.peek().text {
            "{" => p.block(),
            _ if p.eat("if") => p.conditional(at),
            _ if p.eat("while") => p.while_loop(at),
            _ if p.eat("for") => p.for_loop(at),
            _ if p.eat("spawn") => p.spawn(at),
            _ => p.simple(at).and_then(|()| p.expect(";")),
        })
    }

    /// A statement that ends in a semicolon.
    fn simple(&mut self, at: Position) -> Parsed {
        let op = match self.peek().text {
            _ if self.eat("print") => self.expression().map(|()| Op::Print)?,
            _ if self.eat("return") => self.expression().map(|()| Op::Return)?,
            _ if self.eat("acquire") => self.lock().map(|()| Op::Acquire)?,
            _ if self.eat("release") => self.lock().map(|()| Op::Release)?,
            _ if self.eat("mark") => self.mark()?,
            _ => return self.action(),
        };
        self.emit(op, at);
        Ok(())
    }

    fn lock(&mut self) -> Parsed {
        self.expect("lock")?;
        self.parenthesised()
    }

    fn mark(&mut self) -> Parsed<Op> {
        let name = self.name()?;
        if self.peek().text == "(" {
            self.parenthesised()?;
        } else {
            self.emit(Op::Push(0), name.position);
        }
        let marks = &mut self.code.marks;
        Ok(Op::Mark(marks.iter().position(|mark| mark == name.text).unwrap_or_else(|| {
            marks.push(name.text.into());
            marks.len() - 1
        })))
    }

    fn action(&mut self) -> Parsed {
        let (at, mut op) = (self.peek().position, Op::Pop(1));
        if self.is_at_assignment() {
            let variable = self.name().and_then(|name| self.variable(name))?;
            self.code.variables[variable].assigned = true;
            self.expect(":=")?;
            op = Op::Store(variable);
        }
        self.expression()?;
        self.emit(op, at);
        Ok(())
    }

    fn conditional(&mut self, at: Position) -> Parsed {
        self.parenthesised()?;
        let mut skip = self.emit(Op::JumpUnless(0), at);
        self.statement()?;
        if self.eat("else") {
            let to_else = std::mem::replace(&mut skip, self.emit(Op::Jump(0), at));
            self.land(to_else);
            self.statement()?;
        }
        self.land(skip);
        Ok(())
    }

    fn while_loop(&mut self, at: Position) -> Parsed {
        let test = self.here();
        self.parenthesised()?;
        let exit = self.emit(Op::JumpUnless(0), at);
        self.statement()?;
        self.emit(Op::Jump(test), at);
        self.land(exit);
        Ok(())
    }

    fn for_loop(&mut self, at: Position) -> Parsed {
        self.expect("(")?;
        self.action()?;
        self.expect(";")?;
        let test = self.here();
        self.expression()?;
        self.expect(";")?;
        let exit = self.emit(Op::JumpUnless(0), at);
        let to_body = self.emit(Op::Jump(0), at);
        let advance = self.here();
        self.action()?;
        self.expect(")")?;
        self.emit(Op::Jump(test), at);
        self.land(to_body);
        self.statement()?;
        self.emit(Op::Jump(advance), at);
        self.land(exit);
        Ok(())
    }

    fn spawn(&mut self, at: Position) -> Parsed {
        let parent = self.emit(Op::Spawn(0), at);
        let outer = std::mem::replace(&mut self.before_spawn, self.code.variables.len());
        self.statement()?;
        self.leave();
        self.before_spawn = outer;
        self.land(parent);
        Ok(())
    }
}
