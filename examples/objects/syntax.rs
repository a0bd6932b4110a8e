//! The syntax tree, as the parser makes it.
//!
//! A *simple* term is a variable, an assignment, a function or a primitive. It makes no call and
//! throws nothing, so the machine evaluates it within one step. The parser moves each call into a
//! `Let` of its own, so that every operand, argument and test is simple.

use aam_analyses::domain::{Comparison, Operation};

pub struct Term {
    pub line: usize,
    pub form: Box<Form>,
}

pub enum Form {
    Variable(String),
    /// The variable that the parser has made for the result of a call. It cannot be assigned to.
    Temporary(String),
    Assign {
        variable: String,
        value: Term,
    },
    /// The body can use the function's own name, and `this`.
    Function {
        name: String,
        parameters: Vec<String>,
        body: Term,
    },
    Primitive(Primitive, Vec<Term>),
    If {
        test: Term,
        then: Term,
        otherwise: Term,
    },
    Call {
        callee: Term,
        arguments: Vec<Term>,
    },
    MethodCall {
        object: Term,
        key: Term,
        arguments: Vec<Term>,
    },
    Throw(Term),
    Let {
        variable: String,
        value: Term,
        body: Term,
    },
    Try {
        body: Term,
        variable: String,
        handler: Term,
    },
    /// Evaluates its body, which may start again by `Continue`.
    Loop(Term),
    Continue,
}

#[derive(Clone, Debug)]
pub enum Primitive {
    Nil,
    Number(i64),
    Text(String),
    /// `?`
    NumberInput,
    /// `input()`
    TextInput,
    /// `clean(text)`
    Clean,
    Arithmetic(Operation),
    Compare(Comparison),
    /// Makes an object with these keys. The operands are the values of its fields.
    Object(Vec<String>),
    /// `object[key]`
    Get,
    /// `object[key] = value`
    Set,
}

impl Term {
    pub fn new(line: usize, form: Form) -> Term {
        Term { line, form: Box::new(form) }
    }

    pub fn primitive(line: usize, primitive: Primitive, operands: Vec<Term>) -> Term {
        Term::new(line, Form::Primitive(primitive, operands))
    }

    /// A primitive with no operands.
    pub fn constant(line: usize, primitive: Primitive) -> Term {
        Term::primitive(line, primitive, Vec::new())
    }

    pub fn nil(line: usize) -> Term {
        Term::constant(line, Primitive::Nil)
    }

    /// `let variable = value; body`
    pub fn bind(variable: &str, value: Term, body: Term) -> Term {
        Term::new(value.line, Form::Let { variable: variable.to_owned(), value, body })
    }
}
