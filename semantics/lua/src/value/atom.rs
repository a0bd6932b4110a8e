//! Single values, and the wildcards that stand for many.

use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::rc::Rc;

use aam_analyses::domain::{self, Trace};
use aam_analyses::{Addr, Closure, Tracer};

/// A value of Lua, or a wildcard. Only an analysis makes wildcards.
///
/// The order of the variants is the order in which `next` walks a table.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Int(i64),
    /// The bits of an `f64`, which has no total order of its own.
    Float(u64),
    /// A digest of the bytes, and the bytes. The digest settles most comparisons of keys.
    Str(u32, Rc<[u8]>),
    Bool(bool),
    Table(Addr),
    /// Two closures of the same code and environment may be different functions, so each function
    /// also has an address, which is its identity.
    Function(Closure, Addr),
    /// A function that is written in Rust, by its name in `library.lua`.
    Builtin(Rc<str>),
    /// A coroutine.
    Thread(Addr),
    AnyInt,
    AnyFloat,
    AnyStr,
    /// Whatever unseen code supplies. It may be anything, and is never blamed.
    Unknown,
    Nil,
}

impl Atom {
    pub fn float(number: f64) -> Atom {
        Atom::Float(number.to_bits())
    }

    pub fn string(bytes: impl AsRef<[u8]>) -> Atom {
        let bytes = bytes.as_ref();
        // The digest covers only the end, so that its cost does not grow with the string.
        let mut digest = 0u32;
        for &byte in bytes.iter().rev().take(16) {
            digest = digest.wrapping_mul(31).wrapping_add(u32::from(byte));
        }
        Atom::Str(digest, bytes.into())
    }

    /// The address that tells a table or a function from all others.
    pub fn identity(&self) -> Option<Addr> {
        match *self {
            Atom::Table(addr) | Atom::Function(_, addr) | Atom::Thread(addr) => Some(addr),
            _ => None,
        }
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Atom::Nil)
    }

    /// Whether it passes the test of an `if`.
    pub fn is_true(&self) -> bool {
        !matches!(self, Atom::Nil | Atom::Bool(false))
    }

    /// Raw equality. Numbers are equal by their values: `1` equals `1.0`, and NaN equals nothing.
    pub fn equals(&self, other: &Atom) -> bool {
        match self.type_of() {
            Type::Number => self.compare(other) == Some(Ordering::Equal),
            _ => self == other,
        }
    }

    /// Whether it is exactly this string.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(self, Atom::Str(_, bytes) if **bytes == *word.as_bytes())
    }

    pub fn type_of(&self) -> Type {
        match self {
            Atom::Int(_) | Atom::Float(_) | Atom::AnyInt | Atom::AnyFloat => Type::Number,
            Atom::Str(..) | Atom::AnyStr => Type::String,
            Atom::Bool(_) => Type::Boolean,
            Atom::Table(_) => Type::Table,
            Atom::Function(..) | Atom::Builtin(_) => Type::Function,
            Atom::Thread(_) => Type::Thread,
            Atom::Unknown => Type::Unknown,
            Atom::Nil => Type::Nil,
        }
    }
}

impl domain::Atom for Atom {
    fn wildcard(&self) -> Option<Atom> {
        match self {
            Atom::Int(_) | Atom::AnyInt => Some(Atom::AnyInt),
            Atom::Float(_) | Atom::AnyFloat => Some(Atom::AnyFloat),
            Atom::Str(..) | Atom::AnyStr => Some(Atom::AnyStr),
            _ => None,
        }
    }

    /// Strings name fields, so many are worth telling apart.
    fn limit(&self) -> usize {
        if *self == Atom::AnyStr { 64 } else { 1 }
    }
}

impl Trace for Atom {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.addrs.extend(self.identity());
        match self {
            Atom::Function(closure, _) => tracer.closures.push(*closure),
            // Each holder of a string counts its share, so that the heap limit sees the bytes once.
            Atom::Str(_, bytes) => tracer.bytes += bytes.len() / Rc::strong_count(bytes),
            _ => {}
        }
    }
}

/// What Lua's `type` tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Nil,
    Boolean,
    Number,
    String,
    Table,
    Function,
    Thread,
    /// That of the unknown value, which may have any.
    Unknown,
}

impl Type {
    pub fn name(self) -> &'static str {
        match self {
            Type::Nil => "nil",
            Type::Boolean => "boolean",
            Type::Number => "number",
            Type::String => "string",
            Type::Table => "table",
            Type::Function => "function",
            Type::Thread => "thread",
            Type::Unknown => "unknown",
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
