//! The code that the machine runs: the syntax tree, with a label for each node and each variable.
//!
//! The library's `Resolver` hands out the labels. It also works out the free variables of each node,
//! which closures, frames and the collector need.

use aam_analyses::{Label, Resolver, Syntax, Unbound};

use crate::syntax::{Form, Primitive, Term};

/// The line of code that is not in the program's text.
pub const NO_LINE: usize = 0;

pub struct Node {
    pub line: usize,
    pub code: Code,
}

/// Most of these are as in [`Form`]. `Let` and `Try` each become a `Push` and a `Frame`.
pub enum Code {
    Variable(Label),
    Assign {
        variable: Label,
        value: Label,
    },
    Function(Function),
    Primitive(Primitive, Vec<Label>),
    If {
        test: Label,
        then: Label,
        otherwise: Label,
    },
    Call {
        callee: Label,
        arguments: Vec<Label>,
    },
    MethodCall {
        object: Label,
        key: Label,
        arguments: Vec<Label>,
    },
    Throw(Label),
    /// Evaluates `first`, with `frame` on top of the stack.
    Push {
        first: Label,
        frame: Label,
    },
    Frame(Frame),
    Goto(Label),
}

pub struct Function {
    /// The variable by which the body calls the function itself.
    pub itself: Label,
    pub this: Label,
    pub parameters: Vec<Label>,
    pub body: Label,
}

/// The two ways in which a term can end with a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Completion {
    Return,
    Throw,
}

/// Waits for a value, binds it to `variable`, and goes on to `next`.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The frame of a `let` awaits a return, and that of a `try` a throw.
    pub awaits: Completion,
    pub variable: Label,
    pub next: Label,
}

pub struct Program {
    pub syntax: Syntax<Node>,
    pub entry: Label,
    /// Stands in for a `try` whose body has returned: it returns the value again.
    pub return_again: Frame,
    /// Stands in for a `let` whose value has been thrown: it throws the value again.
    pub throw_again: Frame,
}

impl Program {
    pub fn new(term: &Term) -> Result<Program, String> {
        let mut resolver = Resolver::default();
        let entry = label(&mut resolver, term, None)?;

        let variable = resolver.bind("a value that passes a frame");
        let returns = built_in(&mut resolver, Code::Variable(variable), variable)?;
        let throws = built_in(&mut resolver, Code::Throw(returns), returns)?;
        Ok(Program {
            syntax: resolver.finish(),
            entry,
            return_again: Frame { awaits: Completion::Return, variable, next: returns },
            throw_again: Frame { awaits: Completion::Throw, variable, next: throws },
        })
    }

    pub fn code(&self, at: Label) -> &Code {
        &self.syntax[at].code
    }

    pub fn line(&self, at: Label) -> usize {
        self.syntax[at].line
    }
}

/// Labels code that is not in the text, and that uses one other label.
fn built_in(r: &mut Resolver<Node>, code: Code, uses: Label) -> Result<Label, String> {
    r.node(|r| {
        r.mention(uses);
        Ok(Node { line: NO_LINE, code })
    })
}

/// Labels a term and all that is in it. `in_loop` is the innermost loop around it.
fn label(r: &mut Resolver<Node>, term: &Term, in_loop: Option<Label>) -> Result<Label, String> {
    r.node(|r| Ok(Node { line: term.line, code: translate(r, term, in_loop)? }))
}

fn label_all(r: &mut Resolver<Node>, operands: &[Term]) -> Result<Vec<Label>, String> {
    operands.iter().map(|operand| label(r, operand, None)).collect()
}

/// The code of the node that the resolver is making. What it binds is in scope to the node's end.
fn translate(r: &mut Resolver<Node>, term: &Term, in_loop: Option<Label>) -> Result<Code, String> {
    let unbound = |error: Unbound| format!("line {}: {error}", term.line);
    let frame = |r: &mut Resolver<Node>, awaits, name: &str, next: &Term| {
        r.node(|r| {
            let frame = Frame { awaits, variable: r.bind(name), next: label(r, next, in_loop)? };
            Ok::<_, String>(Node { line: term.line, code: Code::Frame(frame) })
        })
    };
    Ok(match &*term.form {
        Form::Variable(name) | Form::Temporary(name) => {
            Code::Variable(r.resolve(name).map_err(unbound)?)
        }
        Form::Assign { variable, value } => Code::Assign {
            variable: r.assign(variable).map_err(unbound)?,
            value: label(r, value, None)?,
        },
        Form::Function { name, parameters, body } => {
            r.name(name);
            Code::Function(Function {
                itself: r.bind(name),
                this: r.bind("this"),
                parameters: parameters.iter().map(|parameter| r.bind(parameter)).collect(),
                body: label(r, body, None)?,
            })
        }
        Form::Primitive(primitive, operands) => {
            Code::Primitive(primitive.clone(), label_all(r, operands)?)
        }
        Form::If { test, then, otherwise } => Code::If {
            test: label(r, test, None)?,
            then: label(r, then, in_loop)?,
            otherwise: label(r, otherwise, in_loop)?,
        },
        Form::Call { callee, arguments } => {
            Code::Call { callee: label(r, callee, None)?, arguments: label_all(r, arguments)? }
        }
        Form::MethodCall { object, key, arguments } => Code::MethodCall {
            object: label(r, object, None)?,
            key: label(r, key, None)?,
            arguments: label_all(r, arguments)?,
        },
        Form::Throw(value) => Code::Throw(label(r, value, None)?),
        Form::Let { variable, value, body } => Code::Push {
            first: label(r, value, in_loop)?,
            frame: frame(r, Completion::Return, variable, body)?,
        },
        Form::Try { body, variable, handler } => Code::Push {
            first: label(r, body, in_loop)?,
            frame: frame(r, Completion::Throw, variable, handler)?,
        },
        Form::Loop(body) => {
            let head = r.here();
            Code::Goto(label(r, body, Some(head))?)
        }
        Form::Continue => {
            let head = in_loop.expect("the parser puts `Continue` only in a loop");
            // To mention the head keeps the variables of the whole loop alive until here.
            Code::Goto(r.mention(head))
        }
    })
}
