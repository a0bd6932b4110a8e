//! The syntax of partitioned CPS.
//!
//! Procedures are values. Continuations are not: one is either the current procedure's own, or a
//! block of that procedure. So a call, a tail call, a jump and a return differ in the syntax.

use aam_datum::{DatumId, Span, Symbol};
use aam_monads::Label;
use aam_primitives::{Kinds, Prim};

/// A literal's index in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LitId(pub u32);

/// An expression whose evaluation has no effect and cannot fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    /// A constant, or a primitive as a value.
    Lit(LitId),
    /// A variable, and the kinds that the tests on the way here leave possible for it.
    Var(Label, Kinds),
    /// A procedure.
    Lam(Label),
}

/// A variable, of any kind.
impl From<Label> for Atom {
    fn from(variable: Label) -> Atom {
        Atom::Var(variable, Kinds::ANY)
    }
}

/// The right-hand side of a binding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Op {
    /// The value of an atom.
    Atom(Atom),
    /// A call of a known primitive, at a site.
    Prim(Label, Prim, Box<[Atom]>),
    /// A new copy of a datum, allocated at a site.
    Quote(Label, DatumId),
}

/// A step within a block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stmt {
    /// Binds a variable, or drops the value. For a global variable, this is its definition.
    Let(Option<Label>, Op),
    /// Binds variables to procedures that may refer to each other.
    Fix(Box<[(Label, Label)]>),
    /// Binds an assigned variable to a location that holds nothing yet.
    Declare(Label),
    /// Assigns to a variable.
    Set(Label, Atom),
    /// Fails at a site if the variable holds nothing yet.
    Defined(Label, Label),
    /// Binds an assigned variable, which only [`Call::Throw`] may use, to a continuation.
    Capture(Label, Kont),
}

/// Where a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kont {
    /// To the caller of the current procedure.
    Return,
    /// To a block of the current procedure.
    Block(Label),
}

impl Kont {
    /// The frame that a call with this continuation pushes. A tail call pushes none.
    #[inline]
    pub fn frame(self) -> Option<Label> {
        match self {
            Kont::Return => None,
            Kont::Block(block) => Some(block),
        }
    }
}

/// How a block ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Call {
    /// Goes to the first block unless the atom is `#f`, and otherwise to the second. Neither block
    /// has a parameter; other blocks may go to them too.
    If(Atom, Label, Label),
    /// Calls a procedure.
    App {
        /// The site of the call.
        site: Label,
        /// The operator.
        f: Atom,
        /// The arguments.
        args: Box<[Atom]>,
        /// A list of further arguments, as for `apply`.
        spread: Option<Atom>,
        /// Where the result goes.
        kont: Kont,
    },
    /// Passes a value to a continuation.
    Ret(Kont, Atom),
    /// Passes a value to the continuation that [`Stmt::Capture`] bound to a variable.
    Throw(Label, Atom),
    /// Fails at a site, because the name has no definition.
    Unbound(Label, Symbol),
    /// Ends the program with a value.
    Halt(Atom),
}

/// Straight-line code. Each block is one step of the machine.
#[derive(Clone, Debug)]
pub struct Block {
    /// The variable that gets the value passed to the block as a continuation.
    pub param: Option<Label>,
    /// What it does.
    pub stmts: Vec<Stmt>,
    /// How it ends.
    pub call: Call,
}

/// One way to call a procedure.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The required parameters.
    pub params: Box<[Label]>,
    /// The parameter that gets a list of the other arguments.
    pub rest: Option<Label>,
    /// The first block, which has no parameter of its own.
    pub body: Label,
}

/// A procedure. A call takes the first clause that accepts its number of arguments.
#[derive(Clone, Debug)]
pub struct Lambda {
    /// The name that it is defined under.
    pub name: Option<Symbol>,
    /// Where it is written, if it is a procedure of the user's source.
    pub span: Option<Span>,
    /// Its clauses.
    pub clauses: Box<[Clause]>,
}

impl Lambda {
    /// The clause that a call with so many arguments takes.
    #[inline]
    pub fn clause(&self, given: usize) -> Option<&Clause> {
        self.clauses
            .iter()
            .find(|c| c.params.len() == given || c.rest.is_some() && c.params.len() < given)
    }
}

/// What reports say of a variable.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name.
    pub name: Symbol,
    /// Its binding occurrences in the user's source: none for a temporary, and several for a
    /// top-level name that is defined again.
    pub spans: Vec<Span>,
}

/// A place that calls, allocates or can fail.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Where in the user's source a failure here is shown.
    pub span: Span,
    /// What the site was made from.
    pub origin: Origin,
}

/// What a site was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A call that the user wrote.
    Call,
    /// Another form that the user wrote, such as a variable or the turn of a `do` loop.
    Form,
    /// One step of a call such as `(cadr x)`, which is taken as a `cdr` and a `car`.
    Step {
        /// The procedure that the user named.
        name: Symbol,
        /// Whether the call has succeeded if this step has.
        last: bool,
    },
    /// Code in a copy of a library procedure.
    Library {
        /// The procedure that the user named.
        name: Symbol,
        /// Whether every call of that procedure gets here before anything else can happen, so that
        /// a certain failure here is a certain failure of the call.
        first: bool,
        /// The procedure's label, if the user took it as a value and so calls it from elsewhere.
        value: Option<Label>,
    },
    /// What stands for the unseen code of an open program. It is never at fault.
    Outside,
}

/// A call in the user's source whose operator is a known built-in, and so is no [`Call::App`].
#[derive(Clone, Copy, Debug)]
pub struct BuiltinCall {
    /// Where the call is written.
    pub span: Span,
    /// The built-in's name.
    pub name: Symbol,
    /// The block in which the call is made.
    pub block: Label,
}
