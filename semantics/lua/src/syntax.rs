//! Programs, with their names resolved. A label stands for a node or for a variable.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::rc::Rc;

use aam_analyses::{Label, Syntax};

use crate::value::{Operator, Value};

pub enum Node {
    // Expressions with one value.
    Constant(Value),
    Variable(Label),
    Function(Function),
    /// `object[key]`. A global name is an index of `_ENV`.
    Index {
        object: Label,
        key: Label,
    },
    /// Parentheses cut an expression down to its first value.
    Parenthesized(Label),
    Table(Constructor),
    Unary {
        operator: Operator,
        operand: Label,
    },
    /// `a > b` is `b < a`, but `a` is still evaluated first. So `is_swapped` swaps the values.
    Binary {
        operator: Operator,
        left: Label,
        right: Label,
        is_swapped: bool,
    },
    Not(Label),
    And(Label, Label),
    Or(Label, Label),

    // Expressions with any number of values.
    /// `...`, with the variable that holds its list.
    Varargs(Label),
    /// A call is a statement too.
    Call(Call),

    // Statements.
    Block(Vec<Label>),
    Local {
        variables: Vec<Label>,
        values: Vec<Label>,
    },
    Assign {
        targets: Vec<Label>,
        values: Vec<Label>,
    },
    If {
        test: Label,
        then: Label,
        otherwise: Label,
    },
    /// Repeats its body until a `Break`. Both `while` and `repeat` become this.
    Loop(Label),
    NumericFor(NumericFor),
    GenericFor(GenericFor),
    Return(Vec<Label>),
    Break,
    /// The whole program: it runs the library's chunk, and then the main one.
    Start {
        library: Label,
        main: Label,
    },

    /// Valid Lua that has no meaning here, by its description. It is refused only if it is reached.
    Unsupported(&'static str),
}

pub struct Function {
    pub parameters: Vec<Label>,
    /// The variable for `...`.
    pub varargs: Option<Label>,
    pub body: Label,
}

pub struct Call {
    /// The function, or the object whose method is called.
    pub target: Label,
    pub method: Option<Value>,
    pub arguments: Vec<Label>,
}

pub struct Constructor {
    pub fields: Vec<Field>,
    /// The last field, if it has no key. All of its values go into the table.
    pub last_item: Option<Label>,
}

pub struct Field {
    pub key: Option<Label>,
    pub value: Label,
}

pub struct NumericFor {
    pub variable: Label,
    pub start: Label,
    pub limit: Label,
    pub step: Label,
    pub body: Label,
}

pub struct GenericFor {
    pub variables: Vec<Label>,
    /// The expressions after `in`.
    pub iterator: Vec<Label>,
    pub body: Label,
}

/// The variables that hold the state of the whole program. The library's chunk returns their values
/// in the order of [`ALL`](registry::ALL), and the reader binds them before any other label.
pub mod registry {
    use aam_analyses::Label;

    /// `_ENV`, the table of globals.
    pub const GLOBALS: Label = Label(0);
    /// `package.loaded`.
    pub const LOADED: Label = Label(1);
    /// The metatable that all strings share.
    pub const STRING_METATABLE: Label = Label(2);

    pub const ALL: [Label; 3] = [GLOBALS, LOADED, STRING_METATABLE];
}

/// The name of the library's chunk.
pub const LIBRARY: &str = "[library]";

/// Where a node stands in the source.
#[derive(Clone, Default)]
pub struct Place {
    pub chunk: Rc<str>,
    pub line: usize,
    /// The first line of the function that the node is, or is in. It is 0 at a chunk's top level.
    pub function_line: usize,
    /// What an error message calls the node's value, such as `global 'x'`.
    pub description: Option<String>,
}

impl Place {
    pub fn is_in_library(&self) -> bool {
        &*self.chunk == LIBRARY
    }

    /// The names of other chunks start with a bracket: the library's, and those of loaded text.
    pub fn is_in_file(&self) -> bool {
        !self.chunk.starts_with('[')
    }
}

pub struct SyntaxError {
    pub chunk: Rc<str>,
    pub line: Option<usize>,
    pub message: String,
}

impl Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.chunk, self.message),
            None => write!(f, "{}: {}", self.chunk, self.message),
        }
    }
}

/// The function that a text stands for. An error is kept, since it matters only if the text is loaded.
pub type Chunk = Result<Label, SyntaxError>;

/// The chunks that a program may load, by the string that it gives to `require` or to `load`.
#[derive(Default)]
pub struct Loadable {
    /// A module that has no file is `None`.
    pub modules: HashMap<Rc<[u8]>, Option<Chunk>>,
    pub texts: HashMap<Rc<[u8]>, Chunk>,
}

pub struct Program {
    pub syntax: Syntax<Node>,
    /// By the index of a label.
    pub places: Vec<Place>,
    pub start: Label,
    pub loadable: Loadable,
}

impl Program {
    pub fn place(&self, node: Label) -> &Place {
        &self.places[node.index()]
    }
}
