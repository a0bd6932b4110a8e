//! What the parser makes of a valid chunk. Names are slices of the source.
//!
//! Chains are flat, so a tree is no deeper than the parser's limit on nesting allows.

use crate::value::{Atom, Operator};

pub struct Tree<'s> {
    pub main: Function<'s>,
    /// The number of the label that each `goto` goes to, in the order of the source.
    pub goto_targets: Vec<u32>,
}

pub struct Function<'s> {
    /// Lua's `linedefined`.
    pub line: usize,
    pub parameters: Vec<&'s str>,
    pub has_varargs: bool,
    pub body: Block<'s>,
}

pub type Block<'s> = Vec<Statement<'s>>;

pub struct Statement<'s> {
    /// For a `for`, this is the line on which Lua reports the loop's own errors.
    pub line: usize,
    pub kind: StatementKind<'s>,
}

pub enum StatementKind<'s> {
    /// `closed` is the position of the name that is `<close>`.
    Local {
        names: Vec<&'s str>,
        closed: Option<usize>,
        values: Vec<Expression<'s>>,
    },
    /// A `local function` whose body names it. Any other is a plain `Local`.
    RecursiveFunction(&'s str, Function<'s>),
    Assign {
        targets: Vec<Expression<'s>>,
        values: Vec<Expression<'s>>,
    },
    Call(Expression<'s>),
    Do(Block<'s>),
    If {
        arms: Vec<(Expression<'s>, Block<'s>)>,
        otherwise: Block<'s>,
    },
    While(Expression<'s>, Block<'s>),
    /// The block ends with an `Until`, since the test sees the block's variables.
    Repeat(Block<'s>),
    Until(Expression<'s>),
    NumericFor {
        name: &'s str,
        /// The start, the limit and the step.
        range: Box<[Expression<'s>; 3]>,
        body: Block<'s>,
    },
    GenericFor {
        names: Vec<&'s str>,
        iterator: Vec<Expression<'s>>,
        body: Block<'s>,
    },
    Return(Vec<Expression<'s>>),
    Break,
    /// `index` is its position in [`Tree::goto_targets`].
    Goto {
        index: usize,
        is_backward: bool,
    },
    Label(u32),
}

pub struct Expression<'s> {
    pub line: usize,
    pub kind: ExpressionKind<'s>,
}

pub enum ExpressionKind<'s> {
    Constant(Atom),
    Varargs,
    Name(&'s str),
    Function(Box<Function<'s>>),
    Table(Vec<(Key<'s>, Expression<'s>)>),
    Parenthesized(Box<Expression<'s>>),
    Not(Box<Expression<'s>>),
    Unary(Operator, Box<Expression<'s>>),
    /// An expression, and at least one thing that is done to it, as in `a.b(c)` or `a + b + c`.
    Chain(Box<Expression<'s>>, Vec<Suffix<'s>>),
}

/// The key of a field in a table's constructor.
pub enum Key<'s> {
    Position,
    Name(&'s str),
    Computed(Expression<'s>),
}

pub struct Suffix<'s> {
    pub line: usize,
    pub kind: SuffixKind<'s>,
}

pub enum SuffixKind<'s> {
    Field(&'s str),
    Index(Expression<'s>),
    Call { method: Option<&'s str>, arguments: Vec<Expression<'s>> },
    Binary(Infix, Expression<'s>),
}

/// A binary operator, in terms of those that have metamethods.
#[derive(Clone, Copy)]
pub enum Infix {
    And,
    Or,
    NotEqual,
    InOrder(Operator),
    Swapped(Operator),
}

impl<'s> Expression<'s> {
    pub fn followed_by(self, suffixes: Vec<Suffix<'s>>) -> Self {
        if suffixes.is_empty() {
            return self;
        }
        Expression { line: self.line, kind: ExpressionKind::Chain(Box::new(self), suffixes) }
    }

    pub fn last_suffix(&self) -> Option<&SuffixKind<'s>> {
        match &self.kind {
            ExpressionKind::Chain(_, suffixes) => suffixes.last().map(|suffix| &suffix.kind),
            _ => None,
        }
    }

    pub fn is_call(&self) -> bool {
        matches!(self.last_suffix(), Some(SuffixKind::Call { .. }))
    }
}
