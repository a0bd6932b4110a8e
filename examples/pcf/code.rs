//! Labels a term. Each evaluation context becomes a frame, whose hole is a variable.

use monadic_aam::datum::{Span, Symbol};
use monadic_aam::prelude::*;

use super::machine::Value;
use super::syntax::{Error, Form, Term};

pub enum Code {
    Constant(Value),
    Var(Label),
    Lambda {
        itself: Option<Label>,
        params: Vec<Label>,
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
    If0 {
        test: Label,
        zero: Label,
        other: Label,
    },
    Apply {
        operator: Label,
        operands: Vec<Label>,
    },
}

pub struct Labelled {
    /// With each node, the term that it is part of.
    pub syntax: Syntax<(Span, Code)>,
    pub entry: Label,
}

impl Labelled {
    pub fn new(term: &Term) -> Result<Self, Error> {
        let mut syntax = Syntax::default();
        let entry = label(term, &mut Vec::new(), &mut syntax)?;
        Ok(Labelled { syntax, entry })
    }
}

fn label(
    term: &Term,
    scope: &mut Vec<(Symbol, Label)>,
    syntax: &mut Syntax<(Span, Code)>,
) -> Result<Label, Error> {
    let span = term.span;
    let (mut next, holes, subterms): (_, Vec<_>, Vec<&Term>) = match &term.form {
        Form::Number(n) => return Ok(syntax.code((span, Code::Constant(Value::Number(*n))), &[])),
        Form::Op(op) => return Ok(syntax.code((span, Code::Constant(Value::Op(*op))), &[])),
        Form::Var(name) => {
            let found = scope.iter().rfind(|(bound, _)| bound == name);
            let &(_, x) = found.ok_or_else(|| (span, format!("{name} is not bound")))?;
            return Ok(syntax.code((span, Code::Var(x)), &[x]));
        }
        Form::Lambda { itself, params, body } => {
            let (outer, names) = (scope.len(), itself.iter().chain(params));
            scope.extend(names.map(|&(name, _)| (name, syntax.variable(Binding::Local))));
            let body = label(body, scope, syntax)?;
            let bound: Vec<_> = scope.drain(outer..).map(|(_, x)| x).collect();
            let (itself, params) = bound.split_at(usize::from(itself.is_some()));
            let code =
                Code::Lambda { itself: itself.first().copied(), params: params.into(), body };
            return Ok(syntax.binder((span, code), &bound, &[body]));
        }
        Form::If0(parts) => {
            let test = syntax.variable(Binding::Local);
            let (zero, other) =
                (label(&parts[1], scope, syntax)?, label(&parts[2], scope, syntax)?);
            let code = syntax.code((span, Code::If0 { test, zero, other }), &[test, zero, other]);
            (code, vec![test], vec![&parts[0]])
        }
        Form::Apply(operator, operands) => {
            let holes: Vec<_> =
                (0..=operands.len()).map(|_| syntax.variable(Binding::Local)).collect();
            let code = Code::Apply { operator: holes[0], operands: holes[1..].into() };
            let subterms = [&**operator].into_iter().chain(operands).collect();
            (syntax.code((span, code), &holes), holes, subterms)
        }
    };
    for (hole, subterm) in holes.into_iter().zip(subterms).rev() {
        let frame = syntax.binder((span, Code::Frame { hole, next }), &[hole], &[next]);
        let first = label(subterm, scope, syntax)?;
        next = syntax.code((span, Code::Push { first, frame }), &[first, frame]);
    }
    Ok(next)
}
