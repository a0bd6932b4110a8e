//! Rules and metafunctions after checking, as the evaluator takes them.

use aam_analyses::Marks;
use aam_domains::{Comparison, Operation};

use crate::error::Span;
use crate::external::HostFunction;
use crate::grammar::{Grammar, SortId};

use crate::term::{Head, Term};

/// A position in the arguments of a call, or in a value that is computed from them. Clauses that look
/// at the same position have the same path, so that they agree on what an analysis guesses there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path(pub u32);

/// A position in the rules that may allocate. It is a part of the name of an address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site(pub u32);

pub(crate) struct Pattern {
    pub shape: Shape,
    pub path: Path,
    pub span: Span,
}

pub(crate) enum Shape {
    Any,
    /// Binds the next slot.
    Bind,
    /// Binds the next slot to a term with one of these heads.
    BindAmong(Box<Marks>),
    /// Binds the next slot to a term that matches a pattern.
    BindAs(Box<Pattern>),
    /// A name that is repeated.
    Same(u32),
    Literal(Term),
    Node(Head, Box<[Pattern]>),
}

impl Shape {
    #[inline(always)]
    pub fn may_match(&self, head: Head) -> bool {
        match self {
            Shape::Node(own, _) => *own == head,
            Shape::Any | Shape::Bind | Shape::Same(_) => true,
            Shape::BindAmong(heads) => heads.contains(head.0 as u32),
            Shape::BindAs(pattern) => !matches!(pattern.shape, Shape::Node(own, _) if own != head),
            Shape::Literal(term) => term.head() == Some(head),
        }
    }

    #[inline]
    pub fn field(&self, index: usize) -> Option<&Pattern> {
        if let Shape::Node(_, fields) = self { fields.get(index) } else { None }
    }
}

pub(crate) enum Expr {
    Slot(u32),
    Literal(Term),
    /// Each field has a site, counting from the one given. A list has two for each length.
    Build(Head, Site, Box<[Expr]>),
    Call(Call),
    Builtin(Builtin, Site, Box<[Expr]>, Span),
    If(Box<[Expr; 3]>),
    /// The first argument is a set, for each of whose members the function is called.
    UnionMap(Call),
}

pub(crate) struct Call {
    pub function: u32,
    pub args: Box<[Expr]>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Arithmetic(Operation),
    Comparison(Comparison),
    Equal,
    New,
    Lookup,
    Weak,
    Refers,
    Get,
    Has,
    Put,
    Remove,
    Set,
    Union,
    Member,
    IsEmpty,
}

pub(crate) enum Condition {
    Where(Pattern, Expr),
    /// A `side-condition`. Its pattern is `#t`.
    Test(Pattern, Expr),
    Update(Expr, Expr),
    Emit(Expr),
    Tick(Expr),
}

pub(crate) struct Clause {
    pub patterns: Box<[Pattern]>,
    pub conditions: Box<[Condition]>,
    pub result: Expr,
}

pub(crate) struct Function {
    pub name: String,
    pub body: Body,
    /// Whether a call of it can lead to another.
    pub is_recursive: bool,
}

pub(crate) enum Body {
    Clauses(Vec<Clause>),
    /// A function in Rust, and the sort of its results.
    External(HostFunction, SortId),
}

pub(crate) struct Rule {
    pub name: String,
    pub span: Span,
    pub clause: Clause,
}

/// The rules that may apply to the states with some head.
pub(crate) struct Candidates {
    pub rules: Vec<u16>,
    /// The field that most of these rules match on. Testing its head first skips most of them.
    pub key: Option<(usize, Path)>,
}

impl Candidates {
    pub fn new(all: &[Rule], head: Head) -> Self {
        let shape = |rule: u16| &all[usize::from(rule)].clause.patterns[0].shape;
        let rules = Vec::from_iter((0..all.len() as u16).filter(|&it| shape(it).may_match(head)));
        let looking = |index| {
            let fields = rules.iter().filter_map(move |&rule| shape(rule).field(index));
            fields.filter(|it| !matches!(it.shape, Shape::Any | Shape::Bind | Shape::Same(_)))
        };
        let index = (0..4).rev().max_by_key(|&index| looking(index).count());
        let key = index.and_then(|index| Some((index, looking(index).nth(1)?.path)));
        Candidates { rules, key }
    }
}

/// A `final` or an `error`.
pub(crate) struct Halt {
    pub is_error: bool,
    pub clause: Clause,
}

/// All of a file that a step needs.
pub(crate) struct Definition {
    /// The file, which explanations quote.
    pub text: Box<str>,
    pub grammar: Grammar,
    pub programs: SortId,
    pub start: Clause,
    pub rules: Vec<Rule>,
    /// By the head of a state, the rules that may apply to it.
    pub candidates: Vec<Candidates>,
    pub halts: Vec<Halt>,
    pub functions: Vec<Function>,
    pub predicates: Vec<(String, Clause)>,
    /// Whether some rule says when the time ticks.
    pub has_ticks: bool,
}
