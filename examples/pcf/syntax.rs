//! PCF's terms and types, and their parser.
//!
//! ```text
//! M ::= N | add1 | sub1 | + | * | X | L | (μ (X : T) L) | (if0 M M M) | (M M ...)
//! L ::= (λ ([X : T] ...) M)
//! T ::= num | (T ... -> T)
//! ```
//!
//! `lambda` and `mu` may stand for `λ` and `μ`.

use std::fmt;

use monadic_aam::datum::{Data, Datum, DatumId, FileId, Number, Source, Span, Symbol, read_all};

/// What is wrong, and where.
pub type Error = (Span, String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Num,
    Function(Vec<Type>, Box<Type>),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Type::Function(params, result) = self else { return f.write_str("num") };
        f.write_str("(")?;
        for param in params {
            write!(f, "{param} ")?;
        }
        write!(f, "-> {result})")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    Add1,
    Sub1,
    Add,
    Multiply,
}

impl Op {
    pub fn name(self) -> &'static str {
        match self {
            Op::Add1 => "add1",
            Op::Sub1 => "sub1",
            Op::Add => "+",
            Op::Multiply => "*",
        }
    }

    pub fn arity(self) -> usize {
        if matches!(self, Op::Add1 | Op::Sub1) { 1 } else { 2 }
    }

    fn named(name: &str) -> Option<Op> {
        [Op::Add1, Op::Sub1, Op::Add, Op::Multiply].into_iter().find(|op| op.name() == name)
    }
}

pub type Typed = (Symbol, Type);

pub struct Term {
    pub span: Span,
    pub form: Form,
}

pub enum Form {
    Number(u64),
    Op(Op),
    Var(Symbol),
    /// With `itself`, this is `(μ itself (λ params body))`.
    Lambda {
        itself: Option<Typed>,
        params: Vec<Typed>,
        body: Box<Term>,
    },
    If0(Box<[Term; 3]>),
    Apply(Box<Term>, Vec<Term>),
}

/// Every pass recurses on the term, and this keeps them all within the stack.
const MAX_DEPTH: usize = 200;

const KEYWORDS: [&str; 8] = ["λ", "lambda", "μ", "mu", "if0", ":", "->", "num"];

pub fn parse(source: &Source) -> Result<Term, Error> {
    let mut data = Data::default();
    let forms = read_all(source, FileId(0), false, &mut data).map_err(|e| (e.span, e.message))?;
    match forms[..] {
        [] => Err((Span::default(), "expected a term".to_owned())),
        [form] if data.has_labels() => Parser(&data).expected(form, "a term with no datum label"),
        [form] => Parser(&data).term(form, 0),
        [_, extra, ..] => Parser(&data).expected(extra, "the end of the file"),
    }
}

struct Parser<'a>(&'a Data);

impl Parser<'_> {
    fn expected<T>(&self, id: DatumId, what: &str) -> Result<T, Error> {
        Err((self.0.span(id), format!("expected {what}")))
    }

    /// Empty, unless the datum is a symbol.
    fn word(&self, id: DatumId) -> &'static str {
        if let Datum::Symbol(name) = self.0[id] { name.as_str() } else { "" }
    }

    fn list(&self, id: DatumId, depth: usize, what: &str) -> Result<&[DatumId], Error> {
        match &self.0[id] {
            _ if depth > MAX_DEPTH => self.expected(id, &format!("at most {MAX_DEPTH} levels")),
            Datum::List(items, None) => Ok(items),
            _ => self.expected(id, what),
        }
    }

    fn variable(&self, id: DatumId) -> Result<Symbol, Error> {
        match self.word(id) {
            name if name.is_empty() || KEYWORDS.contains(&name) || Op::named(name).is_some() => {
                self.expected(id, "a variable")
            }
            name => Ok(name.into()),
        }
    }

    fn term(&self, id: DatumId, depth: usize) -> Result<Term, Error> {
        let form = match self.0[id] {
            Datum::Number(Number::Int(n @ 0..)) => Form::Number(n.unsigned_abs()),
            Datum::Number(_) => return self.expected(id, "a natural number under 2^63"),
            Datum::Symbol(name) => match Op::named(name.as_str()) {
                Some(op) => Form::Op(op),
                None => Form::Var(self.variable(id)?),
            },
            _ => self.compound(id, depth + 1)?,
        };
        Ok(Term { span: self.0.span(id), form })
    }

    fn compound(&self, id: DatumId, depth: usize) -> Result<Form, Error> {
        let [head, rest @ ..] = self.list(id, depth, "a term")? else {
            return self.expected(id, "a term");
        };
        let term = |&id: &DatumId| self.term(id, depth);
        match (self.word(*head), rest) {
            ("λ" | "lambda", [params, body]) => {
                let params = self.list(*params, depth, "a list of parameters")?;
                let params = params.iter().map(|&x| self.typed(x, depth)).collect::<Result<_, _>>();
                Ok(Form::Lambda { itself: None, params: params?, body: term(body)?.into() })
            }
            ("μ" | "mu", [name, lambda]) => {
                match (self.typed(*name, depth)?, term(lambda)?.form) {
                    (name, Form::Lambda { itself: None, params, body }) => {
                        Ok(Form::Lambda { itself: Some(name), params, body })
                    }
                    _ => self.expected(*lambda, "a λ"),
                }
            }
            ("if0", [test, zero, other]) => {
                Ok(Form::If0([term(test)?, term(zero)?, term(other)?].into()))
            }
            ("λ" | "lambda", _) => self.expected(id, "(λ ([X : T] ...) M)"),
            ("μ" | "mu", _) => self.expected(id, "(μ (X : T) L)"),
            ("if0", _) => self.expected(id, "(if0 M M M)"),
            _ => Ok(Form::Apply(
                term(head)?.into(),
                rest.iter().map(term).collect::<Result<_, _>>()?,
            )),
        }
    }

    fn typed(&self, id: DatumId, depth: usize) -> Result<Typed, Error> {
        match *self.list(id, depth, "[X : T]")? {
            [name, colon, of] if self.word(colon) == ":" => {
                Ok((self.variable(name)?, self.of_type(of, depth)?))
            }
            _ => self.expected(id, "[X : T]"),
        }
    }

    fn of_type(&self, id: DatumId, depth: usize) -> Result<Type, Error> {
        if self.word(id) == "num" {
            return Ok(Type::Num);
        }
        let of_type = |&id: &DatumId| self.of_type(id, depth + 1);
        match self.list(id, depth, "a type")? {
            [params @ .., arrow, result] if self.word(*arrow) == "->" => {
                let params = params.iter().map(of_type).collect::<Result<_, _>>()?;
                Ok(Type::Function(params, of_type(result)?.into()))
            }
            _ => self.expected(id, "a type"),
        }
    }
}
