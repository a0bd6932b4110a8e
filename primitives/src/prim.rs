//! Primitives as a program names them.

use aam_datum::{Number, Symbol};

use crate::{Kinds, Rule};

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
        Builtin::all().find(|builtin| builtin.signature().name == name)
    }

    /// Every entry.
    pub fn all() -> impl Iterator<Item = Builtin> {
        (0..TABLE.len() as u16).map(Builtin)
    }

    /// The entry's name, parameters and abstract meaning.
    pub fn signature(self) -> &'static Signature {
        &TABLE[self.0 as usize]
    }
}

static TABLE: &[Signature] = &[];
