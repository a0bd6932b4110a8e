//! A recursive-descent parser. This file has its tools, and whole programs.
//!
//! ```text
//! program  = { "global" global { "," global } ";" } { function }
//! global   = name [ unit ] [ ":=" constant ]
//! function = "function" name "(" [ name [ unit ] { "," name [ unit ] } ] ")" [ unit ] block
//! ```

use std::collections::HashMap;
use std::mem::take;

use super::lexer::{Token, tokens};
use super::{Error, Function, Literal, Position, Program, Unit, Variable};

pub type Parsed<T = ()> = Result<T, Error>;

const MAX_NESTING: usize = 100;

#[derive(Default)]
pub struct Parser<'t> {
    tokens: Vec<Token<'t>>,
    next: usize,
    nesting: usize,
    pub program: Program,
    /// The variables in scope, the innermost last.
    pub scope: Vec<usize>,
    /// How many variables there were at the innermost `spawn` around this place.
    pub before_spawn: usize,
    /// The number of each function that has been named. Its definition may come later.
    numbers: HashMap<&'t str, usize>,
    /// Each call's callee, and its number of arguments.
    pub calls: Vec<(Token<'t>, usize)>,
}

impl Program {
    pub fn parse(source: &str) -> Parsed<Program> {
        Parser { tokens: tokens(source)?, ..Parser::default() }.whole()
    }
}

impl<'t> Parser<'t> {
    fn whole(mut self) -> Parsed<Program> {
        while self.eat("global") {
            let globals = self.list(";", Self::global)?;
            self.program.globals.extend(globals);
        }
        let mut defined = HashMap::new();
        while !self.peek().text.is_empty() {
            self.expect("function")?;
            let name = self.name()?;
            if defined.insert(self.number_of(name), self.function(name)?).is_some() {
                return name.position.error(format!("`{}` is defined twice", name.text));
            }
        }
        for (Token { text, position }, arguments) in take(&mut self.calls) {
            match defined.get(&self.numbers[text]).map(|callee| callee.parameters.len()) {
                Some(n) if n == arguments => {}
                Some(n) => {
                    return position
                        .error(format!("`{text}` takes {n}, not {arguments} arguments"));
                }
                None => return position.error(format!("there is no function `{text}`")),
            }
        }
        let Some(&main) = self.numbers.get("main") else {
            return self.peek().unexpected("a function `main`");
        };
        if !defined[&main].parameters.is_empty() {
            return defined[&main].at.error("`main` takes no arguments");
        }
        let functions = (0..defined.len()).filter_map(|number| defined.remove(&number)).collect();
        Ok(Program { functions, main, ..self.program })
    }

    /// Declares a global, and gives its first value, which is 0 by default.
    fn global(&mut self) -> Parsed<(Literal, Position)> {
        let name = self.name()?;
        let unit = self.unit()?;
        self.introduce(name, unit, 0)?;
        if !self.eat(":=") {
            return Ok((Literal::Int(0, None), name.position));
        }
        let at = self.peek().position;
        Ok((self.constant()?, at))
    }

    fn function(&mut self, name: Token) -> Parsed<Function> {
        let (globals, calls) = (self.scope.len(), self.calls.len());
        self.expect("(")?;
        let parameters = self.list(")", |p| {
            let name = p.name()?;
            let unit = p.unit()?;
            p.introduce(name, unit, globals)
        })?;
        let unit = self.unit()?;
        let body = self.block()?;
        self.scope.truncate(globals);
        let callees = self.calls[calls..].iter().map(|(name, _)| self.numbers[name.text]).collect();
        Ok(Function { name: name.text.into(), at: name.position, parameters, unit, body, callees })
    }

    pub fn number_of(&mut self, function: Token<'t>) -> usize {
        let fresh = self.numbers.len();
        *self.numbers.entry(function.text).or_insert(fresh)
    }

    /// Brings a variable into scope. Its name must be new among those of `scope[outer..]`.
    pub fn introduce(&mut self, name: Token, unit: Option<Unit>, outer: usize) -> Parsed<usize> {
        let variables = &mut self.program.variables;
        if self.scope[outer..].iter().any(|&other| variables[other].name == name.text) {
            return name.position.error(format!("`{}` is declared twice", name.text));
        }
        let (name, at) = (name.text.into(), name.position);
        variables.push(Variable { name, at, unit, assigned: false, inherited: false });
        self.scope.push(variables.len() - 1);
        Ok(variables.len() - 1)
    }

    pub fn variable(&mut self, name: Token) -> Parsed<usize> {
        let variables = &mut self.program.variables;
        let Some(&found) = self.scope.iter().rfind(|&&v| variables[v].name == name.text) else {
            return name.position.error(format!("there is no variable `{}`", name.text));
        };
        variables[found].inherited |= found < self.before_spawn;
        Ok(found)
    }

    pub fn peek(&self) -> Token<'t> {
        self.tokens[self.next]
    }

    pub fn is_at_assignment(&self) -> bool {
        self.peek().is_name() && self.tokens[self.next + 1].text == ":="
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        if found {
            self.next += 1;
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { self.peek().unexpected(&format!("`{text}`")) }
    }

    pub fn name(&mut self) -> Parsed<Token<'t>> {
        let token = self.peek();
        if token.is_name() && self.eat(token.text) { Ok(token) } else { token.unexpected("a name") }
    }

    /// Items with commas between them, up to `close`.
    pub fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return self.peek().unexpected(&format!("`,` or `{close}`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Every recursion of the parser passes through here, which bounds the depth of the tree.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return self.peek().position.error(format!("this is nested over {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        let parsed = inner(self)?;
        self.nesting -= 1;
        Ok(parsed)
    }
}
