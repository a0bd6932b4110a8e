//! Labels a term. Each evaluation context becomes a frame, whose hole is a variable.

use monadic_aam::datum::Span;
use monadic_aam::machine::*;

use super::machine::Value;
use super::syntax::{Error, Form, Term};

pub enum Code {
    Constant(Value),
    Var(Label),
    Lambda { itself: Option<Label>, params: Vec<Label>, body: Label },
    Push { first: Label, frame: Label },
    Frame { hole: Label, next: Label },
    If0 { test: Label, zero: Label, other: Label },
    Apply { operator: Label, operands: Vec<Label> },
}

pub struct Labelled {
    /// Each node has the span of the term that it is part of.
    pub syntax: Syntax<(Span, Code)>,
    pub entry: Label,
}

impl Labelled {
    pub fn new(term: &Term) -> Result<Self, Error> {
        let mut resolver = Resolver::default();
        let entry = label(term, &[], &mut resolver)?;
        Ok(Labelled { syntax: resolver.finish(), entry })
    }
}

/// Labels what is left of a term, when its first subterms have their values in `holes`.
fn label(term: &Term, holes: &[Label], r: &mut Resolver<(Span, Code)>) -> Result<Label, Error> {
    let span = term.span;
    let done = holes.len();
    // Evaluates the next subterm under a frame, whose code is what is then left of the term.
    let under_frame = |first: &Term, r: &mut Resolver<_>| {
        let frame = r.node(|r| {
            let hole = r.temporary();
            let next = label(term, &[holes, &[hole]].concat(), r)?;
            Ok::<_, Error>((span, Code::Frame { hole, next }))
        })?;
        let first = label(first, &[], r)?;
        Ok::<_, Error>(Code::Push { first, frame })
    };
    r.node(|r| {
        let code = match &term.form {
            Form::Number(n) => Code::Constant(Value::Number(*n)),
            Form::Op(op) => Code::Constant(Value::Op(*op)),
            Form::Var(name) => {
                Code::Var(r.resolve(name).map_err(|error| (span, error.to_string()))?)
            }
            Form::Lambda { itself, params, body } => Code::Lambda {
                itself: itself.as_ref().map(|(name, _)| r.bind(name)),
                params: params.iter().map(|(name, _)| r.bind(name)).collect(),
                body: label(body, &[], r)?,
            },
            Form::If0(parts) if done == 0 => under_frame(&parts[0], r)?,
            Form::If0(parts) => Code::If0 {
                test: r.mention(holes[0]),
                zero: label(&parts[1], &[], r)?,
                other: label(&parts[2], &[], r)?,
            },
            Form::Apply(operator, _) if done == 0 => under_frame(operator, r)?,
            Form::Apply(_, operands) if done <= operands.len() => {
                under_frame(&operands[done - 1], r)?
            }
            Form::Apply(..) => Code::Apply {
                operator: r.mention(holes[0]),
                operands: holes[1..].iter().map(|&x| r.mention(x)).collect(),
            },
        };
        Ok((span, code))
    })
}
