//! The parser.
//!
//! ```text
//! S ::= let X = E;  |  X = E;  |  E.X = E;  |  E[E] = E;  |  E;  |  sink(E);  |  throw E;
//!     | fn X(X, ...) B  |  if (E) B  |  if (E) B else B  |  while (E) B  |  try B catch (X) B
//! B ::= S  |  { S ... }
//! E ::= 12  |  "text"  |  nil  |  X  |  this  |  { X: E, ... }  |  fn (X, ...) B
//!     | E.X  |  E[E]  |  E(E, ...)  |  E OP E  |  -E  |  (E)  |  ?  |  input()  |  clean(E)
//! ```
//!
//! The value of a block, and so of a function, is that of its last statement, which needs no `;`.
//!
//! `?` reads a number, and `input()` a string that is tainted until it is `clean`ed. The calls in a
//! statement are made first, from the left and from the inside, each into a variable of its own.

mod expression;
mod lexer;
mod statement;

use self::lexer::Token;
use self::statement::Statement;
use crate::syntax::Term;

// The parser and the machine recurse on a term, and so does `Drop`. These keep them within the stack.
const MAX_DEPTH: usize = 100;
const MAX_STATEMENTS: usize = 2000;

// The names of the parser's own variables have spaces in them, so no program can write one.
/// The variable that `sink(E)` binds.
pub const SINK: &str = "the sink";
/// The variable that gets the value of the program.
pub const RESULT: &str = "the result";
/// The variable that gets the value of any other statement.
const UNUSED: &str = "an unused value";

const KEYWORDS: [&str; 12] =
    ["let", "fn", "throw", "try", "catch", "if", "else", "while", "nil", "input", "clean", "sink"];

/// The text of the token that follows the last one.
const END: &str = "";

type Parsed<T> = Result<T, String>;

pub fn parse(text: &str) -> Parsed<Term> {
    let tokens = lexer::tokens(text)?;
    let mut parser = Parser { tokens, ..Parser::default() };
    let program = parser.block(|parser| {
        while parser.peek().text != END {
            parser.statement()?;
        }
        Ok(())
    })?;
    Ok(Term::bind(RESULT, program, Term::nil(parser.peek().line)))
}

#[derive(Default)]
struct Parser<'t> {
    tokens: Vec<Token<'t>>,
    /// The index of the next token.
    position: usize,
    /// The statements of the current block, so far.
    statements: Vec<Statement>,
    /// How many statements and calls there have been in all.
    statement_count: usize,
    depth: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> Token<'t> {
        self.look_ahead(0)
    }

    fn look_ahead(&self, distance: usize) -> Token<'t> {
        match self.tokens.get(self.position + distance) {
            Some(&token) => token,
            None => Token { line: self.tokens.last().map_or(1, |last| last.line), text: END },
        }
    }

    fn advance(&mut self) {
        self.position += 1;
    }

    /// Passes the next token if it is this one, and says whether it was.
    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(text)) }
    }

    fn expected(&self, what: &str) -> String {
        let Token { line, text } = self.peek();
        match text {
            END => format!("line {line}: expected {what}, but the text ends"),
            _ => format!("line {line}: expected {what}, but found {text}"),
        }
    }

    fn name(&mut self) -> Parsed<String> {
        let word = self.peek().text;
        if !is_name(word) {
            return Err(self.expected("a name"));
        }
        self.advance();
        Ok(word.to_owned())
    }

    /// Items with commas between them, and then the token `end`.
    fn list<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesised<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let parsed = inside(self)?;
        self.expect(")")?;
        Ok(parsed)
    }

    /// Parses something that is one level deeper in the tree.
    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer_depth = self.depth;
        self.deepen()?;
        let parsed = inside(self)?;
        self.depth = outer_depth;
        Ok(parsed)
    }

    /// Counts one more level, until the enclosing [`nested`](Self::nested) ends. A chain such as
    /// `a + b + c` is parsed by a loop, but each of its links makes the tree deeper.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let line = self.peek().line;
            return Err(format!("line {line}: this nests more than {MAX_DEPTH} deep"));
        }
        Ok(())
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_') && !KEYWORDS.contains(&word)
}
