//! A one-pass parser that emits instructions. This file has its tools, and whole programs.
//!
//! ```text
//! program  = { "global" names ";" } { "function" name "(" [ names ] ")" block }
//! ```

use std::collections::HashMap;

use super::code::{Instruction, Position, Variable};
use super::lexer::{Token, tokens};
use super::{Code, Error, Op};

pub type Parsed<T = ()> = Result<T, Error>;

const MAX_NESTING: usize = 100;

pub struct Parser<'t> {
    tokens: Vec<Token<'t>>,
    next: usize,
    nesting: usize,
    pub code: Code,
    /// The size of the frame here.
    pub depth: usize,
    /// The variables in scope, the innermost last.
    pub scope: Vec<usize>,
    /// How many variables there were at the innermost `spawn` around this place.
    pub before_spawn: usize,
    /// Each call's instruction, and its callee, which may come later.
    pub calls: Vec<(usize, Token<'t>)>,
}

impl Code {
    pub fn parse(source: &str) -> Parsed<Code> {
        let (tokens, (code, scope, calls)) = (tokens(source)?, Default::default());
        Parser { tokens, next: 0, nesting: 0, code, depth: 0, scope, before_spawn: 0, calls }
            .program()
    }
}

impl<'t> Parser<'t> {
    fn program(mut self) -> Parsed<Code> {
        self.emit(Op::Start { main: 0 }, self.peek().position);
        while self.eat("global") {
            self.list(";", |p| p.name().and_then(|name| p.introduce(name, None, 0)))?;
        }
        self.code.globals = self.scope.len();
        let mut functions = HashMap::new();
        while !self.peek().text.is_empty() {
            self.expect("function")?;
            let (name, entry) = (self.name()?, self.here());
            if functions.insert(name.text, (entry, self.function()?, name.position)).is_some() {
                return name.position.error(format!("`{}` is defined twice", name.text));
            }
        }
        for &(at, Token { text, position }) in &self.calls {
            let Op::Call { entry, arguments } = &mut self.code.instructions[at].op else {
                continue;
            };
            *entry = match functions.get(text) {
                Some(&(entry, parameters, _)) if parameters == *arguments => entry,
                Some((_, n, _)) => {
                    return position
                        .error(format!("`{text}` takes {n}, not {arguments} arguments"));
                }
                None => return position.error(format!("there is no function `{text}`")),
            };
        }
        match functions.get("main") {
            Some(&(main, 0, position)) => {
                self.code.instructions[0] =
                    Instruction { op: Op::Start { main }, position, depth: 0 };
                Ok(self.code)
            }
            Some((.., position)) => position.error("`main` takes no arguments"),
            None => self.peek().unexpected("a function `main`"),
        }
    }

    /// Gives the number of parameters.
    fn function(&mut self) -> Parsed<usize> {
        self.expect("(")?;
        let mut names = Vec::new();
        self.list(")", |p| p.name().map(|name| names.push(name)))?;
        self.depth = names.len();
        for (slot, &name) in names.iter().enumerate() {
            self.introduce(name, Some(slot), self.code.globals)?;
        }
        self.block()?;
        self.leave();
        self.scope.truncate(self.code.globals);
        Ok(names.len())
    }

    /// Brings a variable into scope. It must differ from those after the first `outer`.
    pub fn introduce(&mut self, name: Token, slot: Option<usize>, outer: usize) -> Parsed {
        let variables = &mut self.code.variables;
        if self.scope[outer..].iter().any(|&other| variables[other].name == name.text) {
            return name.position.error(format!("`{}` is declared twice", name.text));
        }
        let variable = variables.len();
        variables.push(Variable {
            name: name.text.into(),
            slot,
            assigned: false,
            inherited: false,
        });
        self.scope.push(variable);
        if slot.is_some() {
            self.emit(Op::Declare(variable), name.position);
        }
        Ok(())
    }

    pub fn variable(&mut self, name: Token) -> Parsed<usize> {
        let variables = &mut self.code.variables;
        let Some(&found) = self.scope.iter().rfind(|&&v| variables[v].name == name.text) else {
            return name.position.error(format!("there is no variable `{}`", name.text));
        };
        variables[found].inherited |= found < self.before_spawn;
        Ok(found)
    }

    pub fn here(&self) -> usize {
        self.code.instructions.len()
    }

    /// Gives the instruction's address.
    pub fn emit(&mut self, op: Op, position: Position) -> usize {
        self.code.instructions.push(Instruction { op, position, depth: self.depth });
        self.depth = match op {
            Op::Push(_) | Op::Load(_) => self.depth + 1,
            Op::Pop(count) => self.depth - count,
            Op::Call { arguments, .. } => self.depth - arguments + 1,
            Op::Start { .. } | Op::Declare(_) | Op::Jump(_) | Op::Spawn(_) => self.depth,
            Op::Store(_) | Op::Apply(_) | Op::JumpUnless(_) | Op::Return => self.depth - 1,
            Op::Print | Op::Acquire | Op::Release | Op::Mark(_) => self.depth - 1,
        };
        self.here() - 1
    }

    /// Makes an earlier jump come here.
    pub fn land(&mut self, jump: usize) {
        let here = self.here();
        if let Op::Jump(to) | Op::JumpUnless(to) | Op::Spawn(to) =
            &mut self.code.instructions[jump].op
        {
            *to = here;
        }
    }

    /// Returns 0, at the last token.
    pub fn leave(&mut self) {
        let position = self.tokens[self.next - 1].position;
        self.emit(Op::Push(0), position);
        self.emit(Op::Return, position);
    }

    pub fn peek(&self) -> Token<'t> {
        self.tokens[self.next]
    }

    pub fn is_at_assignment(&self) -> bool {
        self.peek().is_name() && self.tokens[self.next + 1].text == ":="
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { self.peek().unexpected(&format!("`{text}`")) }
    }

    pub fn name(&mut self) -> Parsed<Token<'t>> {
        let token = self.peek();
        if token.is_name() && self.eat(token.text) { Ok(token) } else { token.unexpected("a name") }
    }

    /// Items with commas between them, up to `close`. Gives their number.
    pub fn list(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed<usize> {
        let mut count = 0;
        while !self.eat(close) {
            if count > 0 && !self.eat(",") {
                return self.peek().unexpected(&format!("`,` or `{close}`"));
            }
            item(self)?;
            count += 1;
        }
        Ok(count)
    }

    /// Every recursion of the parser passes through here.
    pub fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == MAX_NESTING {
            return self.peek().position.error(format!("this is nested over {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        inner(self)?;
        self.nesting -= 1;
        Ok(())
    }
}
