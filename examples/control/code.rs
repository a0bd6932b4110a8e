//! Text to labelled code.
//!
//! ```text
//! E ::= #t | #f | INTEGER | X | (λ (X) E) | (E E) | (let ([X E] ...) E) | (if E E E)
//!     | (grant (P ...) E) | (frame (P ...) E) | (test (P ...) E E) | (reset E) | (shift X E)
//! ```

use std::collections::{BTreeSet, HashMap};

use monadic_aam::datum::{Data, Datum, DatumId, FileId, Number, Source, Span, read_all};
use monadic_aam::prelude::*;

use super::machine::Value;

pub type Permissions = BTreeSet<&'static str>;

/// What a frame says to code that looks down the stack.
pub enum Mark {
    None,
    /// Grants these permissions.
    Grant(Permissions),
    /// Denies all others.
    Only(Permissions),
    Reset,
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
        mark: Mark,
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
    /// `handler` is the shift's body as a lambda, and `identity` the empty continuation.
    Shift {
        handler: Label,
        identity: Label,
    },
    /// A shift has just taken this frame off the stack.
    Unwind(Label),
}

/// How a shift makes a procedure of a frame `F`.
#[derive(Clone, Copy)]
pub struct Reifier {
    /// A variable for the frames that were above `F`, as a procedure.
    pub inner: Label,
    /// `λv. F[inner v]`.
    pub lambda: Label,
    /// A variable for the shift's handler.
    pub handler: Label,
    /// The frame's [`Code::Unwind`].
    pub unwind: Label,
}

#[derive(Default)]
pub struct Labelled {
    pub syntax: Syntax<Code>,
    pub reifiers: HashMap<Label, Reifier>,
    pub entry: Label,
}

type Error = (Span, &'static str);

const MAX_DEPTH: usize = 200;

/// The program; or `LINE:COLUMN: MESSAGE`.
pub fn parse(text: &str) -> Result<Labelled, String> {
    let (source, mut data) = (Source::new("", text), Data::default());
    let at = |span: Span, message: &str| {
        let position = source.position(span.start);
        format!("{}:{}: {message}", position.line, position.column)
    };
    let forms =
        read_all(&source, FileId(0), false, &mut data).map_err(|e| at(e.span, &e.message))?;
    let (&[form], false) = (&forms[..], data.has_labels()) else {
        return Err(at(Span::default(), "expected one expression, with no datum label"));
    };
    let mut parser = Parser { data: &data, scope: Vec::new(), out: Labelled::default() };
    let entry = parser.expression(form, 0).map_err(|(span, message)| at(span, message))?;
    Ok(Labelled { entry, ..parser.out })
}

impl Labelled {
    fn variable(&mut self) -> Label {
        self.syntax.variable(Binding::Local)
    }

    fn lambda(&mut self, param: Label, body: Label) -> Label {
        self.syntax.binder(Code::Lambda { param, body }, &[param], &[body])
    }

    fn apply(&mut self, operator: Label, operand: Label) -> Label {
        self.syntax.code(Code::Apply { operator, operand }, &[operator, operand])
    }

    fn var(&mut self, x: Label) -> Label {
        self.syntax.code(Code::Var(x), &[x])
    }

    fn push(&mut self, first: Label, frame: Label) -> Label {
        self.syntax.code(Code::Push { first, frame }, &[first, frame])
    }

    /// Evaluates `first` into `hole`, and goes on to `next`.
    fn then(&mut self, first: Label, mark: Mark, hole: Label, next: Label) -> Label {
        let frame = self.syntax.binder(Code::Frame { hole, next, mark }, &[hole], &[next]);
        let [inner, handler, v] = [(); 3].map(|()| self.variable());
        let call = self.apply(inner, v);
        let body = self.push(call, frame);
        let lambda = self.lambda(v, body);
        let unwind = self.syntax.code(Code::Unwind(frame), &[lambda, handler]);
        self.reifiers.insert(frame, Reifier { inner, lambda, handler, unwind });
        self.push(first, frame)
    }

    fn marked(&mut self, mark: Mark, body: Label) -> Label {
        let hole = self.variable();
        let next = self.var(hole);
        self.then(body, mark, hole, next)
    }
}

struct Parser<'a> {
    data: &'a Data,
    scope: Vec<(&'static str, Label)>,
    out: Labelled,
}

impl<'a> Parser<'a> {
    fn name(&self, id: DatumId) -> Result<&'static str, Error> {
        match self.data[id] {
            Datum::Symbol(name) => Ok(name.as_str()),
            _ => Err((self.data.span(id), "expected a name")),
        }
    }

    fn list(&self, id: DatumId) -> Result<&'a [DatumId], Error> {
        match &self.data[id] {
            Datum::List(items, None) => Ok(items),
            _ => Err((self.data.span(id), "expected a list")),
        }
    }

    fn permissions(&self, id: DatumId) -> Result<Permissions, Error> {
        self.list(id)?.iter().map(|&id| self.name(id)).collect()
    }

    fn bind(&mut self, name: DatumId) -> Result<Label, Error> {
        let x = self.out.variable();
        self.scope.push((self.name(name)?, x));
        Ok(x)
    }

    fn expression(&mut self, id: DatumId, depth: usize) -> Result<Label, Error> {
        let (span, outer) = (self.data.span(id), self.scope.len());
        let constant = match self.data[id] {
            _ if depth > MAX_DEPTH => return Err((span, "this is nested too deeply")),
            Datum::Bool(truth) => Value::Bool(truth),
            Datum::Number(Number::Int(n)) => Value::Int(n),
            Datum::Symbol(name) => {
                let found = self.scope.iter().rfind(|(bound, _)| *bound == name.as_str());
                return Ok(self.out.var(found.ok_or((span, "this name is not bound"))?.1));
            }
            _ => {
                let code = self.compound(id, depth + 1);
                self.scope.truncate(outer);
                return code;
            }
        };
        Ok(self.out.syntax.code(Code::Constant(constant), &[]))
    }

    fn compound(&mut self, id: DatumId, depth: usize) -> Result<Label, Error> {
        let malformed = (self.data.span(id), "this form is malformed");
        let (&head, rest) = self.list(id)?.split_first().ok_or(malformed)?;
        Ok(match (self.name(head).unwrap_or(""), rest) {
            ("λ", &[params, body]) => {
                let &[param] = self.list(params)? else { return Err(malformed) };
                let (param, body) = (self.bind(param)?, self.expression(body, depth)?);
                self.out.lambda(param, body)
            }
            ("let", &[bindings, body]) => {
                let mut bound = Vec::new();
                for &binding in self.list(bindings)? {
                    let &[name, value] = self.list(binding)? else { return Err(malformed) };
                    bound.push((self.expression(value, depth)?, self.bind(name)?));
                }
                let body = self.expression(body, depth)?;
                bound
                    .iter()
                    .rfold(body, |next, &(first, x)| self.out.then(first, Mark::None, x, next))
            }
            ("if", &[first, yes, no]) => {
                let (first, test) = (self.expression(first, depth)?, self.out.variable());
                let (yes, no) = (self.expression(yes, depth)?, self.expression(no, depth)?);
                let next = self.out.syntax.code(Code::If { test, yes, no }, &[test, yes, no]);
                self.out.then(first, Mark::None, test, next)
            }
            ("test", &[needed, yes, no]) => {
                let needed = self.permissions(needed)?;
                let (yes, no) = (self.expression(yes, depth)?, self.expression(no, depth)?);
                self.out.syntax.code(Code::Test { needed, yes, no }, &[yes, no])
            }
            (word @ ("grant" | "frame"), &[permissions, body]) => {
                let mark = if word == "grant" { Mark::Grant } else { Mark::Only };
                let (mark, body) =
                    (mark(self.permissions(permissions)?), self.expression(body, depth)?);
                self.out.marked(mark, body)
            }
            ("reset", &[body]) => {
                let body = self.expression(body, depth)?;
                self.out.marked(Mark::Reset, body)
            }
            ("shift", &[k, body]) => {
                let (k, body) = (self.bind(k)?, self.expression(body, depth)?);
                let x = self.out.variable();
                let same = self.out.var(x);
                let (handler, identity) = (self.out.lambda(k, body), self.out.lambda(x, same));
                self.out.syntax.code(Code::Shift { handler, identity }, &[handler, identity])
            }
            ("λ" | "let" | "if" | "test" | "grant" | "frame" | "reset" | "shift", _) => {
                return Err(malformed);
            }
            (_, &[operand]) => {
                let (operator, operand) =
                    (self.expression(head, depth)?, self.expression(operand, depth)?);
                let (f, x) = (self.out.variable(), self.out.variable());
                let call = self.out.apply(f, x);
                let next = self.out.then(operand, Mark::None, x, call);
                self.out.then(operator, Mark::None, f, next)
            }
            _ => return Err(malformed),
        })
    }
}
