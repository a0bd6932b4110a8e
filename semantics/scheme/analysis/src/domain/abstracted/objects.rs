//! The members of abstract values, and their ids.

use std::ops::Index;

use aam_analyses::{Addr, Closure, IdSet, Interner};
use aam_datum::Symbol;
use aam_primitives::{Kinds, Prim, RecordId};

use super::by_kinds::ByKinds;

/// An abstract object: a member of a value that is told apart from others of its kind, most often by
/// the site and the context that allocated it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    Closure(Closure),
    Prim(Prim),
    Pair([Addr; 2]),
    /// Its length, and all its elements.
    Vector([Addr; 2]),
    /// An address for its identity, then one for each field.
    Record(RecordId, Box<[Addr]>),
    /// `None` is any symbol.
    Symbol(Option<Symbol>),
    /// `None` is any character.
    Char(Option<char>),
}

/// The kinds of objects.
pub const OBJECTS: Kinds = Kinds::PROCEDURE
    .or(Kinds::PAIR)
    .or(Kinds::VECTOR)
    .or(Kinds::RECORD)
    .or(Kinds::SYMBOL)
    .or(Kinds::CHAR);

impl Object {
    #[inline]
    pub fn kind(&self) -> Kinds {
        match self {
            Object::Closure(_) | Object::Prim(_) => Kinds::PROCEDURE,
            Object::Pair(_) => Kinds::PAIR,
            Object::Vector(_) => Kinds::VECTOR,
            Object::Record(id, _) => Kinds::record(*id),
            Object::Symbol(_) => Kinds::SYMBOL,
            Object::Char(_) => Kinds::CHAR,
        }
    }

    #[inline]
    pub fn addrs(&self) -> &[Addr] {
        match self {
            Object::Pair(addrs) | Object::Vector(addrs) => addrs,
            Object::Record(_, addrs) => addrs,
            _ => &[],
        }
    }
}

/// The objects that an analysis has met, by id.
#[derive(Clone, Default)]
pub struct Objects {
    all: Interner<Object>,
    by_kinds: ByKinds,
}

impl Objects {
    /// With room for the objects of a program that has so many labels.
    pub fn new(labels: usize) -> Self {
        let mut objects = Objects::default();
        objects.all.reserve(labels / 4, labels);
        objects
    }

    #[inline]
    pub fn intern(&mut self, object: Object) -> u32 {
        let hint = match &object {
            Object::Closure(closure) => Some(closure.label.index()),
            _ => object.addrs().first().map(|addr| addr.index()),
        };
        self.all.intern(hint, object)
    }

    /// Those of the objects that have one of the kinds.
    pub fn of_kinds(&self, objects: &IdSet, kinds: Kinds) -> IdSet {
        let has_kind = |id: u32| self.all[id as usize].kind().meets(kinds);
        if objects.iter().nth(3).is_none() {
            return objects.filter(has_kind);
        }
        self.by_kinds.among(objects, kinds & OBJECTS, self.all.items().len() as u32, has_kind)
    }
}

impl Index<usize> for Objects {
    type Output = Object;

    #[inline]
    fn index(&self, id: usize) -> &Object {
        &self.all[id]
    }
}
