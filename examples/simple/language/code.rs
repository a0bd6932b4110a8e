//! A program, as instructions for a stack machine. A thread's continuation is then small and flat.

use std::fmt;

use super::Operator;

/// A program. Its first instruction is [`Op::Start`].
#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The globals come first, each at its address in the memory.
    pub variables: Vec<Variable>,
    pub globals: usize,
    pub marks: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub position: Position,
    /// The size of the function's frame before it: parameters, locals and operands.
    pub depth: usize,
}

/// Operands are popped, and a result is pushed. A local variable is a value left on the stack.
#[derive(Clone, Copy)]
pub enum Op {
    /// Sets the globals to 0, and goes to `main`.
    Start {
        main: usize,
    },
    Push(i64),
    Pop(usize),
    /// Moves a new local variable to the memory, if it [is shared](Variable::is_shared).
    Declare(usize),
    Load(usize),
    Store(usize),
    Apply(Operator),
    Jump(usize),
    JumpUnless(usize),
    Call {
        entry: usize,
        arguments: usize,
    },
    /// With no caller, this ends the thread.
    Return,
    /// A new thread goes on with a copy of the frame, and this one jumps.
    Spawn(usize),
    Print,
    Acquire,
    Release,
    Mark(usize),
}

pub struct Variable {
    pub name: String,
    /// Its place in the frame, unless it is global.
    pub slot: Option<usize>,
    pub assigned: bool,
    /// Whether a `spawn` mentions it from inside its scope.
    pub inherited: bool,
}

impl Variable {
    /// Whether threads can race on a local variable. If not, each may as well have a copy.
    pub fn is_shared(&self) -> bool {
        self.assigned && self.inherited
    }
}

/// Both count from 1.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Why a program cannot be read, or its runs cannot be followed.
#[derive(Debug)]
pub struct Error(Position, String);

impl Position {
    pub fn error<T>(self, message: impl Into<String>) -> Result<T, Error> {
        Err(Error(self, message.into()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.0.line, self.0.column, self.1)
    }
}
