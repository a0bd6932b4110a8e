//! Values, and labelled code.

use std::collections::BTreeSet;

use monadic_aam::machine::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Closure(Closure),
}

/// The keys of marks.
pub type Permissions = BTreeSet<Label>;

#[derive(Clone, Copy)]
pub enum Primitive {
    AtMost,
    /// One less, but no less than 0. So a program has finitely many numbers.
    Predecessor,
    IsInt,
}

pub enum Code {
    Constant(Value),
    Var(Label),
    Lambda {
        param: Label,
        body: Label,
    },
    /// Evaluates `first` under a frame.
    Push {
        first: Label,
        frame: Label,
    },
    Frame {
        hole: Label,
        next: Label,
    },
    Apply {
        operator: Label,
        operand: Label,
    },
    If {
        test: Label,
        yes: Label,
        no: Label,
    },
    Test {
        needed: Permissions,
        yes: Label,
        no: Label,
    },
    /// Applies a primitive to two variables. A unary primitive is given its operand twice.
    Primitive(Primitive, [Label; 2]),
    Blame,
    /// Marks these permissions with `#t`.
    Grant(Permissions, Label),
    /// Marks all other permissions with `#f`.
    Only(Permissions, Label),
    WithMark {
        key: Label,
        value: Label,
        body: Label,
    },
    /// The nth mark with this key, counted from 0 at the top of the stack; or `#f`.
    Mark(Label, u8),
    Reset(Label),
    /// Captures the stack in `stack`, and binds `name` to `procedure`, whose body composes it.
    Shift {
        stack: Label,
        name: Label,
        procedure: Label,
        body: Label,
    },
    Compose {
        stack: Label,
        value: Label,
    },
}

#[derive(Default)]
pub struct Labelled {
    pub syntax: Syntax<Code>,
    /// The permissions that some test asks for.
    pub permissions: Permissions,
    pub entry: Label,
}

impl Labelled {
    pub fn variable(&mut self) -> Label {
        self.syntax.variable(Binding::Local)
    }

    pub fn lambda(&mut self, param: Label, body: Label) -> Label {
        self.syntax.binder(Code::Lambda { param, body }, &[param], &[body])
    }

    /// Evaluates `first` into `hole`, and goes on to `next`.
    pub fn then(&mut self, first: Label, hole: Label, next: Label) -> Label {
        let frame = self.syntax.binder(Code::Frame { hole, next }, &[hole], &[next]);
        self.syntax.code(Code::Push { first, frame }, &[first, frame])
    }

    /// Evaluates each operand into a new variable, and goes on to the code that `make` makes of those.
    /// That code also mentions `rest`.
    pub fn strict<const N: usize>(
        &mut self,
        operands: [Label; N],
        rest: &[Label],
        make: impl FnOnce([Label; N]) -> Code,
    ) -> Label {
        let holes = operands.map(|_| self.variable());
        let mut code = self.syntax.code(make(holes), &[&holes, rest].concat());
        for (operand, hole) in operands.into_iter().zip(holes).rev() {
            code = self.then(operand, hole, code);
        }
        code
    }
}
