//! A recursive-descent parser. It makes each check at the token where Lua's compiler makes it, so an
//! error has the same line.

mod expression;
mod scope;
mod statement;

use std::mem::{replace, take};
use std::rc::Rc;

use self::scope::{Jumps, Locals};
use super::lexer::{Lexer, Parsed, Token};
use super::tree::{Function, Tree};

/// Lua allows fewer than 200 nested levels, of which the calls that load a file take one.
const MAX_LEVELS: usize = 198;

/// Enough for that many levels, also in a build without optimisation.
const STACK_BYTES: usize = 4 << 20;

struct Parser<'s> {
    lexer: Lexer<'s>,
    /// The next token, which is the latest that the lexer has read.
    token: Token<'s>,
    /// How many statements, expressions and targets of an assignment are open.
    levels: usize,
    locals: Locals<'s>,
    goto_targets: Vec<u32>,
    /// These two are about the innermost function.
    jumps: Jumps<'s>,
    has_varargs: bool,
}

pub fn parse(chunk: Rc<str>, source: &[u8]) -> Parsed<Tree<'_>> {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || main_function(chunk, source))
}

fn main_function(chunk: Rc<str>, source: &[u8]) -> Parsed<Tree<'_>> {
    let mut parser = Parser {
        lexer: Lexer::new(chunk, source),
        token: Token::End,
        levels: 0,
        locals: Locals::default(),
        goto_targets: Vec::new(),
        jumps: Jumps::default(),
        has_varargs: true,
    };
    parser.advance()?;
    let body = parser.block()?;
    if parser.token != Token::End {
        return parser.lexer.error_near("<eof> expected");
    }
    parser.check_jumps_have_targets()?;
    let main = Function { line: 0, parameters: Vec::new(), has_varargs: true, body };
    Ok(Tree { main, goto_targets: parser.goto_targets })
}

impl<'s> Parser<'s> {
    /// Moves past the next token, and gives it.
    fn advance(&mut self) -> Parsed<Token<'s>> {
        let following = self.lexer.next_token()?;
        Ok(replace(&mut self.token, following))
    }

    /// The line on which the next token ends.
    fn line(&self) -> usize {
        self.lexer.line
    }

    /// The next token if it is a symbol, and otherwise the empty string.
    fn symbol(&self) -> &'s str {
        match self.token {
            Token::Symbol(symbol) => symbol,
            _ => "",
        }
    }

    /// Moves past this symbol if it is next.
    fn take(&mut self, symbol: &str) -> Parsed<bool> {
        let is_next = self.symbol() == symbol;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.take(symbol)? {
            return Ok(());
        }
        self.lexer.error_near(format_args!("'{symbol}' expected"))
    }

    /// Expects the symbol that closes the `opener` on `line`.
    fn close(&mut self, closer: &str, opener: &str, line: usize) -> Parsed<()> {
        if self.symbol() == closer || self.line() == line {
            return self.expect(closer);
        }
        self.lexer.error_near(format!("'{closer}' expected (to close '{opener}' at line {line})"))
    }

    fn name(&mut self) -> Parsed<&'s str> {
        let Token::Name(name) = self.token else {
            return self.lexer.error_near("<name> expected");
        };
        self.advance()?;
        Ok(name)
    }

    fn enter_level(&mut self) -> Parsed<()> {
        self.levels += 1;
        if self.levels > MAX_LEVELS {
            return self.lexer.error_near("too many nested levels (limit is 200)");
        }
        Ok(())
    }

    /// The parameters and the body of a function. A method has `self` as its first parameter.
    fn function(&mut self, line: usize, is_method: bool) -> Parsed<Function<'s>> {
        let mut parameters = if is_method { vec!["self"] } else { Vec::new() };
        let has_varargs = self.parameters(&mut parameters)?;

        let outer_jumps = take(&mut self.jumps);
        let outer_has_varargs = replace(&mut self.has_varargs, has_varargs);
        let body = self.block_with(&parameters)?;
        self.close("end", "function", line)?;
        self.check_jumps_have_targets()?;
        self.jumps = outer_jumps;
        self.has_varargs = outer_has_varargs;
        Ok(Function { line, parameters, has_varargs, body })
    }

    /// Adds the names in `(a, b, ...)`, and says whether there is a `...`.
    fn parameters(&mut self, names: &mut Vec<&'s str>) -> Parsed<bool> {
        self.expect("(")?;
        if self.take(")")? {
            return Ok(false);
        }
        loop {
            let is_varargs = match self.token {
                Token::Name(name) => {
                    names.push(name);
                    false
                }
                Token::Symbol("...") => true,
                _ => return self.lexer.error_near("<name> or '...' expected"),
            };
            self.advance()?;
            if is_varargs || !self.take(",")? {
                self.expect(")")?;
                return Ok(is_varargs);
            }
        }
    }
}
