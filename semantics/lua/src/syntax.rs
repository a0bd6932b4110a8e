//! Programs, with their names resolved. A label stands for a node or for a variable.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display};
use std::path::PathBuf;
use std::rc::Rc;

use aam_analyses::{Label, Syntax};

use crate::value::{Operator, Value};

/// Nodes can nest to any depth, since Lua sets no limit on a chain such as `a + b + c` or `a.b.c`.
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
    /// Runs the block of the first arm whose test holds. Each arm is a test and a block.
    If {
        arms: Vec<(Label, Label)>,
        otherwise: Label,
    },
    /// Repeats its body until a `Break`. Both `while` and `repeat` become this.
    Loop(Label),
    NumericFor(NumericFor),
    GenericFor(GenericFor),
    Return(Vec<Label>),
    /// `return f()`, with the label of the `Call`, where nothing has to be closed after it.
    TailCall(Label),
    Break,
    /// Goes to the target with this number, in a `Labelled` around it in the same function.
    Goto(u32),
    /// Runs its segments in order. Segment `i + 1` starts at target `i`, and no two targets of a
    /// function have the same number. A variable that is bound in a segment ends with it.
    Labelled {
        targets: Vec<u32>,
        segments: Vec<Label>,
    },
    /// Follows the `Local` that binds a `<close>` variable. The body is the rest of its scope.
    Close {
        variable: Label,
        body: Label,
    },
    /// The whole program: it runs the library's chunk, and then the main one.
    Start {
        library: Label,
        main: Label,
    },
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
    /// Whether it looks like `for k, v in pairs(a) do b[k] = v end`, so that an analysis gains by
    /// taking the keys one at a time. It has two variables, neither is assigned, and its body has no
    /// loop. The body assigns to some `x[k]`, or passes both variables to one call.
    pub copies_fields: bool,
}

/// The variables that hold the state of the whole program. The library's chunk returns the values
/// of the first four, and the reader binds them all before any other label.
pub mod registry {
    use aam_analyses::Label;

    /// The table of globals, which chunks are given as their `_ENV`.
    pub const GLOBALS: Label = Label(0);
    /// `package.loaded`.
    pub const LOADED: Label = Label(1);
    /// The metatable that all strings share.
    pub const STRING_METATABLE: Label = Label(2);

    /// A table of what `library.lua` has for the evaluator's own use.
    pub const SUPPORT: Label = Label(3);
    /// What has been handed to unseen code, and the tables that it can read.
    pub const ESCAPED: Label = Label(4);
    pub const VISIBLE: Label = Label(5);
    /// In an analysis, all coroutines.
    pub const THREADS: Label = Label(6);

    pub const ALL: [Label; 7] =
        [GLOBALS, LOADED, STRING_METATABLE, SUPPORT, ESCAPED, VISIBLE, THREADS];
}

/// The name of the library's chunk.
pub const LIBRARY: &str = "[library]";

/// Where the text of a chunk comes from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Origin {
    #[default]
    Library,
    File,
    /// A string that is given to `load`.
    Text,
}

/// Where a node stands in the source.
#[derive(Clone, Default)]
pub struct Place {
    pub chunk: Rc<str>,
    pub origin: Origin,
    pub line: usize,
    /// Lua's `linedefined` for the function that the node is, or is in. It is 0 at a chunk's top level.
    pub function_line: usize,
    /// What an error message calls the node's value, such as `global 'x'`.
    pub description: Option<String>,
}

impl Place {
    pub fn is_in_library(&self) -> bool {
        self.origin == Origin::Library
    }

    pub fn is_in_file(&self) -> bool {
        self.origin == Origin::File
    }
}

#[derive(Clone, PartialEq)]
pub struct SyntaxError {
    pub chunk: Rc<str>,
    pub line: usize,
    pub message: String,
}

impl Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.chunk, self.line, self.message)
    }
}

/// The outer function of `function(_ENV) return function(...) text end end`.
/// An error is kept, since it matters only if the text is loaded.
pub type Chunk = Result<Label, SyntaxError>;

/// The chunks that have been compiled ahead. `read/loadable.rs` has the ways to look one up.
#[derive(Default)]
pub struct Loadable {
    /// By their normalised paths.
    pub files: HashMap<PathBuf, Chunk>,
    /// The literals that may be given to `load`, and that are valid chunks.
    pub texts: HashMap<Rc<[u8]>, Label>,
    /// The default templates of `package.path`, and those that the program's literals suggest.
    pub templates: BTreeSet<Rc<[u8]>>,
}

/// What there is to run for a file or a text.
#[derive(PartialEq)]
pub enum Code {
    /// The label of its [`Chunk`].
    Compiled(Label),
    Faulty(SyntaxError),
    /// Lua may well load it, but it has no labels.
    NotCompiled,
}

/// A file that `require` finds.
pub struct Module {
    /// As its template spells it. `require` gives this to the module, and returns it.
    pub path: Vec<u8>,
    pub code: Code,
}

pub struct Program {
    pub syntax: Syntax<Node>,
    /// By the index of a label.
    pub places: Vec<Place>,
    pub start: Label,
    /// The chunk of the main file.
    pub main: Label,
    pub loadable: Loadable,
}

impl Program {
    pub fn place(&self, node: Label) -> &Place {
        &self.places[node.index()]
    }
}
