//! Abstract values, as a reader sees them.

use std::fmt;

use aam_datum::{Span, Symbol};
use aam_primitives::{Kinds, Literal, Prim, Rule};

use crate::domain::{Object, Val};
use crate::{Numbers, Report};

/// The most kinds of an unknown value that are spelled out.
const MOST_NAMED: usize = 2;

/// One of the things that a value can be.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Possible {
    /// Its kind, such as `number`, `pair` or `procedure`; or `unknown`, for whatever the unseen
    /// code of an open program supplies.
    pub kind: &'static str,
    /// Where a procedure of the user's is written.
    pub span: Option<Span>,
    /// The name of a procedure or of a record's type.
    pub name: Option<&'static str>,
    /// Its `write` form, if that is known.
    pub constant: Option<String>,
    /// What else the domain knows of a number, or of an unknown value.
    pub detail: Option<String>,
}

impl Possible {
    fn of(kind: Kinds) -> Self {
        Possible { kind: kind.word(), ..Possible::default() }
    }

    fn unknown() -> Self {
        Possible { kind: "unknown", ..Possible::default() }
    }

    fn constant(kind: Kinds, literal: Literal) -> Self {
        Possible { constant: Some(literal.to_string()), ..Possible::of(kind) }
    }

    pub(super) fn procedure(name: Option<Symbol>, span: Option<Span>) -> Self {
        Possible { name: name.map(|name| name.as_str()), span, ..Possible::of(Kinds::PROCEDURE) }
    }
}

/// The constant if it is known, and otherwise the kind with what else is known.
impl fmt::Display for Possible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.constant, self.name, &self.detail) {
            (Some(symbol), ..) if self.kind == "symbol" => write!(f, "'{symbol}"),
            (Some(constant), ..) => f.write_str(constant),
            (_, Some(name), _) => write!(f, "{} {name}", self.kind),
            (_, _, Some(detail)) => write!(f, "{} ({detail})", self.kind),
            _ => f.write_str(self.kind),
        }
    }
}

pub(super) fn sorted(mut all: Vec<Possible>) -> Vec<Possible> {
    all.sort();
    all.dedup();
    all
}

impl<D: Numbers> Report<'_, D> {
    /// The things that a value can be, in a fixed order.
    pub fn possible(&self, value: &Val<D::Num>) -> Vec<Possible> {
        if value.kinds == value.own && !self.domain.has_foreign_object(value, value.kinds) {
            return self.members(value);
        }
        let mut all = self.members(&self.domain.own_part(value));
        let narrowed = value.kinds.iter().count() <= MOST_NAMED;
        let detail = narrowed.then(|| value.kinds.describe(self.program().records()));
        all.push(Possible { detail, ..Possible::unknown() });
        all
    }

    fn members(&self, value: &Val<D::Num>) -> Vec<Possible> {
        let mut all: Vec<Possible> = self.procedures_in(value).collect();
        let (mut named, mut unknown) = (Kinds::PROCEDURE, Kinds::NONE);
        for object in self.domain.objects(value) {
            let kind = object.kind();
            all.push(match *object {
                Object::Symbol(Some(symbol)) => Possible::constant(kind, Literal::Symbol(symbol)),
                Object::Char(Some(c)) => Possible::constant(kind, Literal::Char(c)),
                Object::Record(id, _) => {
                    let name = self.program().records()[id.0 as usize].name.as_str();
                    Possible { name: Some(name), ..Possible::of(kind) }
                }
                Object::Symbol(None) | Object::Char(None) => {
                    unknown |= kind;
                    continue;
                }
                _ => continue,
            });
            named |= kind;
        }
        all.retain(|known| !unknown.iter().any(|kind| kind.word() == known.kind));
        all.extend((value.kinds - (named - unknown)).iter().map(|kind| match kind {
            Kinds::TRUE | Kinds::FALSE => {
                Possible::constant(kind, Literal::Bool(kind == Kinds::TRUE))
            }
            Kinds::NULL => Possible::constant(kind, Literal::Null),
            Kinds::NUMBER => match self.domain.numbers.constant(&value.number) {
                Some(number) => Possible::constant(kind, Literal::Number(number)),
                None => Possible {
                    detail: self.domain.numbers.describe(&value.number),
                    ..Possible::of(kind)
                },
            },
            _ => Possible::of(kind),
        }));
        sorted(all)
    }

    pub(super) fn procedures_in<'a>(
        &'a self,
        value: &'a Val<D::Num>,
    ) -> impl Iterator<Item = Possible> + 'a {
        self.domain.objects(value).filter_map(|object| match *object {
            Object::Closure(closure) => {
                let lambda = self.program().lambda(closure.label);
                Some(Possible::procedure(lambda.name, lambda.span))
            }
            Object::Prim(Prim::Builtin(it)) if it.signature().rule == Rule::Unknown => {
                Some(Possible::unknown())
            }
            Object::Prim(prim) => {
                Some(Possible::procedure(Some(prim.name(self.program().records()).into()), None))
            }
            _ => None,
        })
    }
}
