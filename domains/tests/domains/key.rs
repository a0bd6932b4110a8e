//! The atoms of these tests.

use aam_domains::{Atom, Trace};

/// One wildcard sorts before its kind, and one after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    AnyInt,
    Int(u32),
    Name(u32),
    /// It has no wildcard.
    Site(u32),
    AnyName,
}

impl Atom for Key {
    fn wildcard(&self) -> Option<Key> {
        match self {
            Key::Int(_) | Key::AnyInt => Some(Key::AnyInt),
            Key::Name(_) | Key::AnyName => Some(Key::AnyName),
            Key::Site(_) => None,
        }
    }

    fn limit(&self) -> usize {
        if *self == Key::AnyName { 24 } else { 2 }
    }

    fn is_literal(&self) -> bool {
        matches!(self, Key::Name(_))
    }

    fn key_limit(&self) -> usize {
        3
    }
}

impl Trace for Key {}
