//! Reading the arguments of a primitive, with Lua's conversions and its error messages.

use std::rc::Rc;

use aam_analyses::{Limit, budget};

use crate::value::{Atom, MAX_COMPUTED_BYTES, lossy};
use crate::world::World;

/// Why a primitive has no result.
pub enum Failure {
    /// It raises an error with this message.
    Error(String),
    /// It raises an error about an argument, which is counted from 1. How the message names the
    /// function depends on the call.
    Argument { function: String, number: usize, reason: String },
    /// An analysis does not compute this, because it needs the world or costs too much. The
    /// signature stands in for it.
    NotComputed,
    /// A limit of the run has been reached.
    Stopped,
}

impl From<Limit> for Failure {
    fn from(_: Limit) -> Failure {
        Failure::Stopped
    }
}

pub type Fallible<T> = Result<T, Failure>;

pub fn error<T>(message: impl Into<String>) -> Fallible<T> {
    Err(Failure::Error(message.into()))
}

/// Arguments that are all known. They are counted from 0.
#[derive(Clone, Copy)]
pub struct Arguments<'a, 'w> {
    /// The function that messages blame, such as `string.rep`.
    pub name: &'a str,
    /// The number that messages give to the first of the atoms.
    pub first_number: usize,
    pub atoms: &'a [Atom],
    pub world: Option<&'a World<'w>>,
}

impl<'a, 'w> Arguments<'a, 'w> {
    pub fn world(self) -> Fallible<&'a World<'w>> {
        self.world.ok_or(Failure::NotComputed)
    }

    /// Asks whether a result of so many bytes may be made.
    pub fn reserve(self, bytes: usize) -> Fallible<()> {
        if self.world.is_none() && bytes > MAX_COMPUTED_BYTES {
            return Err(Failure::NotComputed);
        }
        Ok(budget::reserve(bytes)?)
    }

    /// Adds to a result whose length is not known ahead. It reserves whenever the buffer must grow.
    pub fn append(self, result: &mut Vec<u8>, bytes: &[u8]) -> Fallible<()> {
        let length = result.len() + bytes.len();
        if length > result.capacity() {
            self.reserve(length.max(result.capacity().saturating_mul(2)))?;
        }
        result.extend_from_slice(bytes);
        Ok(())
    }

    /// The arguments after the first `count`, which are our own and are no part of a message.
    pub fn skip(self, count: usize) -> Self {
        Arguments { atoms: self.atoms.get(count..).unwrap_or_default(), ..self }
    }

    pub fn is_nil(self, index: usize) -> bool {
        self.atoms.get(index).is_none_or(Atom::is_nil)
    }

    pub fn is_true(self, index: usize) -> bool {
        self.atoms.get(index).is_some_and(Atom::is_true)
    }

    pub fn any(self, index: usize) -> Fallible<&'a Atom> {
        self.atoms.get(index).ok_or_else(|| self.bad(index, "value expected"))
    }

    pub fn bytes(self, index: usize) -> Fallible<Rc<[u8]>> {
        self.convert(index, "string", Atom::to_bytes)
    }

    /// As [`Arguments::bytes`], but as an atom. A string is not copied.
    pub fn string(self, index: usize) -> Fallible<Atom> {
        match self.atoms.get(index) {
            Some(string @ Atom::Str(..)) => Ok(string.clone()),
            _ => self.bytes(index).map(Atom::string),
        }
    }

    /// A string as C reads it, up to its first zero.
    pub fn c_string(self, index: usize) -> Fallible<Vec<u8>> {
        Ok(self.bytes(index)?.iter().copied().take_while(|&byte| byte != 0).collect())
    }

    /// One of these words. A missing argument is the `default`, if there is one.
    pub fn word(self, index: usize, default: Option<&str>, words: &[&str]) -> Fallible<String> {
        let word = match default {
            Some(default) if self.is_nil(index) => default.to_owned(),
            _ => lossy(&self.c_string(index)?),
        };
        self.require(words.contains(&&*word), index, &format!("invalid option '{word}'"))?;
        Ok(word)
    }

    pub fn float(self, index: usize) -> Fallible<f64> {
        self.convert(index, "number", Atom::to_float)
    }

    pub fn int(self, index: usize) -> Fallible<i64> {
        let number = self.convert(index, "number", Atom::to_number)?;
        number.to_int().ok_or_else(|| self.bad(index, "number has no integer representation"))
    }

    pub fn int_or(self, index: usize, default: i64) -> Fallible<i64> {
        Ok(self.optional(index, Arguments::int)?.unwrap_or(default))
    }

    /// Reads an argument that may be missing or `nil`, as in `optional(1, Arguments::float)`.
    pub fn optional<T>(
        self,
        index: usize,
        read: fn(Self, usize) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        if self.is_nil(index) { Ok(None) } else { read(self, index).map(Some) }
    }

    pub fn require(self, holds: bool, index: usize, reason: &str) -> Fallible<()> {
        if holds { Ok(()) } else { Err(self.bad(index, reason)) }
    }

    pub fn bad(self, index: usize, reason: &str) -> Failure {
        let number = self.first_number + index;
        Failure::Argument { function: self.name.to_owned(), number, reason: reason.to_owned() }
    }

    pub fn wrong_type(self, index: usize, expected: &str) -> Failure {
        let found = self.atoms.get(index).map_or("no value", |atom| atom.type_of().name());
        self.bad(index, &format!("{expected} expected, got {found}"))
    }

    fn convert<T>(
        self,
        index: usize,
        expected: &str,
        convert: fn(&'a Atom) -> Option<T>,
    ) -> Fallible<T> {
        self.atoms.get(index).and_then(convert).ok_or_else(|| self.wrong_type(index, expected))
    }
}
