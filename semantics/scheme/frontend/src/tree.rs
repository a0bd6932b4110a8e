//! The core language between the expander and CPS conversion. Names are resolved, derived forms
//! are gone, and each library procedure that the program uses has been copied in.

use aam_datum::{Data, DatumId, Source, Span, Symbol};
use aam_primitives::{Literal, RecordType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId(pub u32);

/// A whole program, with all its libraries. An expression has one parent.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
    /// The top-level forms in the order they run. The last gives the program's value.
    pub forms: Vec<ExprId>,
    /// The global whose procedure gets each failure, if the program can install a handler.
    pub handler: Option<VarId>,
    pub records: Vec<RecordType>,
    pub data: Data,
    pub sources: Vec<Source>,
    /// Whether any node is the work of [`Author::Outside`].
    pub is_open: bool,
    /// Whether such nodes stand for code that really runs, and so may assign to any pair.
    pub has_unseen_code: bool,
    /// Whether the program is to tell which of its top-level forms return.
    pub has_milestones: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Symbol,
    /// Its binding occurrences in the user's source.
    pub spans: Vec<Span>,
    pub global: bool,
    /// For a global that redefines a built-in: an expression for the built-in, which the variable
    /// holds until its definition has run.
    pub builtin: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub expr: Expr,
    /// Always in the user's source: for code that a macro made, the macro's use; for library code,
    /// the user's call of it, or the name where it is taken as a value.
    pub span: Span,
    pub author: Author,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The user, or a macro of theirs. Such a call or procedure gets a row in reports.
    User,
    /// The expansion of a derived form, such as the loop of a `do`.
    Form,
    /// A copy of the library procedure that the user named so.
    Library(Symbol),
    /// What stands for the unseen code of an open program.
    Outside,
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// A constant, or a primitive.
    Literal(Literal),
    /// A pair or a vector in `Tree::data`.
    Quote(DatumId),
    Ref(VarId),
    /// A use of a name that nothing defines.
    Unbound(Symbol),
    Set(VarId, ExprId),
    /// A top-level form that defines a global, perhaps not for the first time.
    Define(VarId, ExprId),
    If(ExprId, ExprId, ExprId),
    /// The first operand that is not `#f`, or the last. There is at least one.
    Or(Vec<ExprId>),
    /// There is at least one expression.
    Seq(Vec<ExprId>),
    /// Binds in order. Names are resolved, so this is both `let` and `let*`.
    Let(Vec<(VarId, ExprId)>, ExprId),
    /// `letrec*`. An entry with no variable is an expression between definitions.
    Letrec(Vec<(Option<VarId>, ExprId)>, ExprId),
    Lambda(Option<Symbol>, Vec<Clause>),
    Call(ExprId, Vec<ExprId>),
    /// A call whose last operand is a list of further arguments.
    Apply(ExprId, Vec<ExprId>),
    /// A copy of the library procedure with this name, made for this one reference: a `Lambda`, or
    /// a `Letrec` of the copies that it needs around a `Ref` or `Lambda`.
    Library(Symbol, ExprId),
    /// Evaluates the body with the variable bound to the raw current continuation.
    Capture(VarId, ExprId),
    /// Passes a value to a raw continuation.
    Throw(VarId, ExprId),
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub params: Vec<VarId>,
    pub rest: Option<VarId>,
    pub body: ExprId,
}
