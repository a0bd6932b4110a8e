//! Primitives as a program names them.

use aam_datum::{Number, Symbol};
use aam_monads::budget;

use crate::table::{Entry, Function, INDEX, TABLE};
use crate::{Fault, Kinds, Rule, Value};

/// A constant that has no parts in the store.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// The value of a form that has none to give.
    Unspecified,
    /// The empty list.
    Null,
    /// `#t` or `#f`.
    Bool(bool),
    /// A number.
    Number(Number),
    /// A character.
    Char(char),
    /// A symbol.
    Symbol(Symbol),
    /// A string.
    String(Box<str>),
    /// A bytevector.
    Bytes(Box<[u8]>),
    /// A primitive, as a value.
    Prim(Prim),
}

/// A procedure that the value domain carries out in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Prim {
    /// An entry of the table.
    Builtin(Builtin),
    /// Makes a record from a value for each of its fields.
    Make(RecordId),
    /// Tests for a record of the type.
    Is(RecordId),
    /// Reads a field.
    Get(RecordId, u16),
    /// Assigns its second argument to a field.
    Set(RecordId, u16),
}

/// A record type's index in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(pub u32);

/// What `define-record-type` declares.
#[derive(Clone, Debug)]
pub struct RecordType {
    /// The type's name, without angle brackets.
    pub name: Symbol,
    /// Whether the library defines it, as it does promises and error objects.
    pub library: bool,
    /// The names of the fields.
    pub fields: Vec<Symbol>,
    /// What the program calls the type's primitives, for messages.
    pub procedures: Vec<(Prim, Symbol)>,
}

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    /// A value of one of these kinds.
    Of(Kinds),
    /// A proper list whose elements have these kinds.
    ListOf(Kinds),
}

/// All that is known of a built-in primitive without running it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// Its name. One that starts with `%` is for the prelude alone.
    pub name: &'static str,
    /// The parameters that a call must supply.
    pub required: &'static [Param],
    /// The parameters that it may supply after those.
    pub optional: &'static [Param],
    /// What any further arguments must be, if there may be any.
    pub rest: Option<Param>,
    /// Its abstract meaning.
    pub rule: Rule,
    /// Whether it raises nothing when the arguments fit the parameters.
    pub total: bool,
    /// Whether its result depends on its arguments alone, and it has no effect.
    pub pure: bool,
}

/// An entry of the table of primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Builtin(u16);

impl Builtin {
    /// The primitive of this name.
    pub fn named(name: &str) -> Option<Builtin> {
        INDEX.get(name).copied().map(Builtin)
    }

    /// Every entry.
    pub fn all() -> impl Iterator<Item = Builtin> {
        (0..TABLE.len() as u16).map(Builtin)
    }

    /// The entry's name, parameters and abstract meaning.
    #[inline]
    pub fn signature(self) -> &'static Signature {
        &self.entry().signature
    }

    /// The result of a call on constants. There is none if the entry is not pure, if the result is
    /// no constant, or if it depends on whether two equal strings or bytevectors are one object.
    pub fn fold(self, args: &[Literal]) -> Option<Result<Literal, Fault>> {
        let Entry { signature, function: Function::Pure(function) } = self.entry() else {
            return None;
        };
        if !signature.accepts(args.len()) {
            return Some(Err(Fault::Arity));
        }
        let has_identity = |arg| matches!(arg, &Literal::String(_) | &Literal::Bytes(_));
        if matches!(signature.rule, Rule::Same(_)) && args.iter().all(has_identity) {
            return None;
        }
        let args: Vec<Value> = args.iter().map(Value::from).collect();
        let fits = |(index, arg): (usize, &Value)| arg.kind().meets(signature.param(index).kinds());
        if !args.iter().enumerate().all(fits) {
            return Some(Err(Fault::Type));
        }
        // One step of an analysis may fold many calls, and each of them may be slow.
        if budget::charge(args.len() as u64).is_err() {
            return Some(Err(Fault::Limit));
        }
        let result = function(&args);
        if budget::charge(0).is_err() {
            return Some(Err(Fault::Limit));
        }
        result.map(|value| value.to_literal()).map_err(|why| why.fault()).transpose()
    }

    #[inline]
    pub(crate) fn entry(self) -> &'static Entry {
        &TABLE[self.0 as usize]
    }
}

impl Param {
    /// The kinds that the argument itself may have.
    #[inline]
    pub fn kinds(self) -> Kinds {
        match self {
            Param::Of(kinds) => kinds,
            Param::ListOf(_) => Kinds::LIST,
        }
    }
}

impl Signature {
    fn arity(&self) -> (usize, Option<usize>) {
        let least = self.required.len();
        (least, self.rest.is_none().then_some(least + self.optional.len()))
    }

    #[inline]
    pub(crate) fn accepts(&self, count: usize) -> bool {
        admits(self.arity(), count)
    }

    #[inline]
    pub(crate) fn param(&self, index: usize) -> Param {
        let listed = self.required.get(index);
        let listed = listed.or_else(|| self.optional.get(index - self.required.len()));
        listed.copied().or(self.rest).unwrap_or(Param::Of(Kinds::ANY))
    }
}

#[inline]
fn admits((least, most): (usize, Option<usize>), count: usize) -> bool {
    least <= count && most.is_none_or(|most| count <= most)
}

impl Prim {
    /// What the program calls the primitive, or else the name of its field or its record type.
    pub fn name(self, records: &[RecordType]) -> &str {
        let (id, field) = match self {
            Prim::Builtin(builtin) => return builtin.signature().name,
            Prim::Make(id) | Prim::Is(id) => (id, None),
            Prim::Get(id, field) | Prim::Set(id, field) => (id, Some(field)),
        };
        let record = &records[id.0 as usize];
        let declared = record.procedures.iter().find(|(prim, _)| *prim == self);
        let unnamed = field.map_or(record.name, |field| record.fields[field as usize]);
        declared.map_or(unnamed, |(_, name)| *name).as_str()
    }

    /// The fewest arguments that it takes, and the most if there is a most.
    #[inline]
    pub fn arity(self, records: &[RecordType]) -> (usize, Option<usize>) {
        let count = match self {
            Prim::Builtin(builtin) => return builtin.signature().arity(),
            Prim::Make(id) => records[id.0 as usize].fields.len(),
            Prim::Is(_) | Prim::Get(..) => 1,
            Prim::Set(..) => 2,
        };
        (count, Some(count))
    }

    /// Whether it takes so many arguments.
    #[inline]
    pub fn accepts(self, records: &[RecordType], count: usize) -> bool {
        admits(self.arity(records), count)
    }

    /// What it takes as its argument at this index, from 0. Past its last parameter, anything.
    #[inline]
    pub fn param(self, index: usize) -> Param {
        match self {
            Prim::Builtin(builtin) => builtin.signature().param(index),
            Prim::Get(id, _) | Prim::Set(id, _) if index == 0 => Param::Of(Kinds::record(id)),
            _ => Param::Of(Kinds::ANY),
        }
    }
}
