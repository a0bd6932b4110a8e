//! Programs, with their names resolved.

use crate::*;

pub enum Node {
    Constant(Value),
    Var(Label),
    Varargs(Label),
    /// The parameters, the variable for `...`, and the body.
    Lambda(Vec<Label>, Option<Label>, Label),
    Index(Label, Label),
    /// The callee, or an object and the name of its method; and the arguments.
    Call(Label, Option<Value>, Vec<Label>),
    First(Label),
    /// The fields, and a last item that may have several values.
    Constructor(Vec<(Option<Label>, Label)>, Option<Label>),
    Unary(Op, Label),
    /// The flag swaps the operands once they are evaluated, for `>` and `>=`.
    Binary(Op, Label, Label, bool),
    Not(Label),
    /// `or` ends on a true value, and `and` on a false one.
    ShortCircuit(bool, Label, Label),
    Block(Vec<Label>),
    Local(Vec<Label>, Vec<Label>),
    Assign(Vec<Label>, Vec<Label>),
    If(Label, Label, Label),
    Loop(Label),
    NumericFor(Label, [Label; 3], Label),
    GenericFor(Vec<Label>, Vec<Label>, Label),
    Return(Vec<Label>),
    Break,
    /// The library's chunk, and the main one.
    Start(Label, Label),
    Refused(&'static str),
}

/// The variables for the globals, the modules that have been loaded, and the metatable of strings.
pub const REGISTRY: [Label; 3] = [Label(0), Label(1), Label(2)];

/// The name of the library's chunk. Only the names of files do not start with a bracket.
pub const LIBRARY: &str = "[library]";

#[derive(Clone, Default)]
pub struct Place {
    pub chunk: Rc<str>,
    pub line: usize,
    /// The line of the function that the node is, or is in; and 0 at the top level.
    pub function: usize,
    /// How an error names its value, such as ` (global 'x')`.
    pub name: String,
}

/// Something that has been lowered, or a syntax error.
pub type Made<T = Label> = Result<T, String>;

/// A main chunk, and the chunks that its literals may stand for.
#[derive(Default)]
pub struct Program {
    pub syntax: Syntax<Node>,
    pub places: Vec<Place>,
    pub start: Label,
    /// By name. A module that has no file is `None`.
    pub modules: HashMap<Rc<[u8]>, Option<Made>>,
    /// By their text.
    pub texts: HashMap<Rc<[u8]>, Made>,
}
