//! The keys of tables.

use aam_analyses::Tracer;
use aam_analyses::domain::{self, Trace};

use super::Atom;

/// A key that a program can use, or one under which a table keeps something for the evaluator.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// `next` walks these in order. One that has an address is one object in every run.
    Atom(Atom),
    /// The wildcard of all keys that are neither numbers nor strings.
    AnyOther,
    Metatable,
    /// It holds the keys that have been written as [`AnyOther`](Key::AnyOther).
    OtherKeys,
    /// It marks a table that may have more entries than an analysis has seen written.
    Open,
    /// In a concrete run, it holds the number of items of a constructor that had `nil` among them.
    Items,
}

impl Key {
    pub const ANY_INTEGER: Key = Key::Atom(Atom::AnyInt);

    pub const WILDCARDS: [Key; 4] =
        [Key::ANY_INTEGER, Key::Atom(Atom::AnyFloat), Key::Atom(Atom::AnyStr), Key::AnyOther];

    pub fn name(name: &str) -> Key {
        Key::Atom(Atom::string(name))
    }
}

impl domain::Atom for Key {
    #[inline]
    fn wildcard(&self) -> Option<Key> {
        match self {
            Key::Atom(Atom::Nil) | Key::Metatable | Key::OtherKeys | Key::Open | Key::Items => None,
            Key::Atom(atom) => Some(atom.wildcard().map_or(Key::AnyOther, Key::Atom)),
            Key::AnyOther => Some(Key::AnyOther),
        }
    }

    /// An analysis computes only from values that it knows exactly. A cycle joins those, so it meets
    /// finitely many keys.
    fn is_literal(&self) -> bool {
        true
    }
}

impl Trace for Key {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        if let Key::Atom(atom) = self {
            atom.trace(tracer);
        }
    }
}
