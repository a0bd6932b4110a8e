//! Reading the arguments of a primitive, with Lua's conversions and its error messages.

use std::rc::Rc;

use crate::value::Atom;

/// Why a primitive has no result.
pub enum Failure {
    /// It raises an error with this message.
    Error(String),
    /// Lua allows this use, and we do not.
    Unsupported,
}

pub type Fallible<T> = Result<T, Failure>;

/// Arguments that are all known. They are counted from 0.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    /// The name of the primitive, for messages.
    pub name: &'a str,
    pub atoms: &'a [Atom],
}

impl<'a> Arguments<'a> {
    pub fn any(self, index: usize) -> Fallible<&'a Atom> {
        self.convert(index, "value", Some)
    }

    pub fn bytes(self, index: usize) -> Fallible<Rc<[u8]>> {
        self.convert(index, "string", Atom::to_bytes)
    }

    pub fn float(self, index: usize) -> Fallible<f64> {
        self.convert(index, "number", Atom::to_float)
    }

    pub fn int(self, index: usize) -> Fallible<i64> {
        let number = self.convert(index, "number", Atom::to_number)?;
        number.to_int().ok_or_else(|| self.bad(index, "number has no integer representation"))
    }

    /// Reads an argument that may be missing or `nil`, as in `optional(1, Arguments::int)`.
    pub fn optional<T>(
        self,
        index: usize,
        read: fn(Self, usize) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        match self.atoms.get(index) {
            None | Some(Atom::Nil) => Ok(None),
            Some(_) => read(self, index).map(Some),
        }
    }

    pub fn bad(self, index: usize, reason: &str) -> Failure {
        Failure::Error(format!("bad argument #{} to '{}' ({reason})", index + 1, self.name))
    }

    fn convert<T>(
        self,
        index: usize,
        expected: &str,
        convert: fn(&'a Atom) -> Option<T>,
    ) -> Fallible<T> {
        let argument = self.atoms.get(index);
        argument.and_then(convert).ok_or_else(|| {
            let found = argument.map_or("no value", |atom| atom.type_of().name());
            self.bad(index, &format!("{expected} expected, got {found}"))
        })
    }
}
