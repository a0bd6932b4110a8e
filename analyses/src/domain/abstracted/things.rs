//! The members of abstract values, and their ids.

use std::ops::Index;

use aam_datum::Symbol;
use aam_monads::{Addr, Closure, IdSet, Interner, Lattice, Marks};
use aam_primitives::{Kinds, Prim, RecordId};

/// A member of a value that is told apart from others of its kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Thing {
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

/// The kinds of things.
pub const THINGS: Kinds = Kinds::PROCEDURE
    .or(Kinds::PAIR)
    .or(Kinds::VECTOR)
    .or(Kinds::RECORD)
    .or(Kinds::SYMBOL)
    .or(Kinds::CHAR);

impl Thing {
    #[inline]
    pub fn kind(&self) -> Kinds {
        match self {
            Thing::Closure(_) | Thing::Prim(_) => Kinds::PROCEDURE,
            Thing::Pair(_) => Kinds::PAIR,
            Thing::Vector(_) => Kinds::VECTOR,
            Thing::Record(id, _) => Kinds::record(*id),
            Thing::Symbol(_) => Kinds::SYMBOL,
            Thing::Char(_) => Kinds::CHAR,
        }
    }

    #[inline]
    pub fn addrs(&self) -> &[Addr] {
        match self {
            Thing::Pair(addrs) | Thing::Vector(addrs) => addrs,
            Thing::Record(_, addrs) => addrs,
            _ => &[],
        }
    }
}

/// The things that an analysis has met, by id.
#[derive(Clone, Default)]
pub struct Things {
    all: Interner<Thing>,
    by_kind: Vec<(Kinds, Marks)>,
}

impl Things {
    #[inline]
    pub fn intern(&mut self, thing: Thing) -> u32 {
        let hint = match &thing {
            Thing::Closure(closure) => Some(closure.label.index()),
            _ => thing.addrs().first().map(|addr| addr.index()),
        };
        let (kind, known) = (thing.kind(), self.all.items().len());
        let id = self.all.intern(hint, thing);
        if id as usize == known {
            let at = self.by_kind.iter().position(|(of, _)| *of == kind).unwrap_or_else(|| {
                self.by_kind.push((kind, Marks::default()));
                self.by_kind.len() - 1
            });
            self.by_kind[at].1.insert(id);
        }
        id
    }

    /// Those of the things that have one of the kinds.
    pub fn of_kinds(&self, things: &IdSet, kinds: Kinds) -> IdSet {
        let mut part = IdSet::default();
        for (_, marks) in self.by_kind.iter().filter(|(kind, _)| kind.meets(kinds)) {
            part.join(&marks.among(things));
        }
        part
    }
}

impl Index<usize> for Things {
    type Output = Thing;

    #[inline]
    fn index(&self, id: usize) -> &Thing {
        &self.all[id]
    }
}
