//! Lua's values, and all that can be done with them without a store.
//!
//! A value is a set of atoms. One type serves the interpreter, where each set has one member, and
//! the analyses.

mod atom;
mod float;
mod key;
mod number;
mod operator;
mod set;
mod text;

use aam_analyses::domain::{Dictionary, Sequence, Truths, lattice};
use aam_analyses::{Contents, HoldsTables};

pub use atom::{Atom, Type};
pub use key::Key;
pub use number::{parse_number, times_power_of_two};
pub use operator::{Applied, Operator};
pub use set::Value;
pub use text::{MAX_COMPUTED_BYTES, Notation, is_space, lossy, trim_spaces, unsigned_digits};

/// The arguments or the results of a call.
pub type List = Sequence<Value>;

/// The contents of a table.
pub type Entries = Dictionary<Key, Value>;

/// What the store holds at an address, and what a call or an exit carries. The library has one type
/// for all of those, so each use fills one field and leaves the others at bottom.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stored {
    pub value: Value,
    pub list: List,
    pub contents: Contents<Key, Value>,
}

lattice!(Stored { value, list, contents });

impl From<Value> for Stored {
    fn from(value: Value) -> Stored {
        Stored { value, ..Stored::default() }
    }
}

impl From<List> for Stored {
    fn from(list: List) -> Stored {
        Stored { list, ..Stored::default() }
    }
}

impl HoldsTables for Stored {
    type Key = Key;
    type Item = Value;

    fn contents(&self) -> &Contents<Key, Value> {
        &self.contents
    }

    fn contents_mut(&mut self) -> &mut Contents<Key, Value> {
        &mut self.contents
    }
}

pub fn nil() -> Value {
    Atom::Nil.into()
}

pub fn string(bytes: impl AsRef<[u8]>) -> Value {
    Atom::string(bytes).into()
}

pub fn booleans(truths: Truths) -> Value {
    truths.into_iter().map(Atom::Bool).collect()
}

/// The ways in which a test of the value can go.
pub fn truths(value: &Value) -> Truths {
    value.test(Atom::is_true)
}

pub fn without_nil(value: &Value) -> Value {
    if value.contains(&Atom::Nil) { value.filter(|atom| !atom.is_nil()) } else { value.clone() }
}

pub fn list<const N: usize>(values: [Value; N]) -> List {
    List::from_iter(values)
}

/// The value at a place of a list, counted from 0. Lua pads a list that is too short with `nil`.
pub fn nth(list: &List, index: usize) -> Value {
    list.get(index).or(nil())
}
