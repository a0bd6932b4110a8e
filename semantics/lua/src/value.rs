//! Lua's values. One type serves the interpreter, where each set has one member, and the analyses.

use aam_analyses::domain::{self, Atoms, Dictionary, Sequence, lattice};

use crate::*;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Int(i64),
    Float(u64),
    /// The number is a digest, which settles most comparisons of keys.
    Str(u32, Rc<[u8]>),
    Bool(bool),
    Table(Addr),
    /// The address is the function's identity.
    Function(Closure, Addr),
    Builtin(Rc<str>),
    AnyInt,
    AnyFloat,
    AnyStr,
    /// The key under which a table has its metatable.
    Meta,
    Nil,
}

pub type Value = Atoms<Atom>;
/// Arguments or results.
pub type List = Sequence<Value>;
pub type Ref<'a> = &'a Value;
pub type Entries = Dictionary<Atom, Value>;

/// What the store holds: the value of a variable, a list, or the entries of a table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub value: Value,
    pub list: List,
    pub entries: Entries,
}

lattice!(Cell { value, list, entries });

impl From<Value> for Cell {
    fn from(value: Value) -> Cell {
        Cell { value, ..Cell::default() }
    }
}

impl From<List> for Cell {
    fn from(list: List) -> Cell {
        Cell { list, ..Cell::default() }
    }
}

impl domain::Atom for Atom {
    fn wildcard(&self) -> Option<Atom> {
        match self {
            Int(_) | AnyInt => Some(AnyInt),
            Float(_) | AnyFloat => Some(AnyFloat),
            Str(..) | AnyStr => Some(AnyStr),
            _ => None,
        }
    }

    /// Strings name fields, so a few are worth telling apart.
    fn limit(&self) -> usize {
        if *self == AnyStr { 4 } else { 1 }
    }
}

impl Trace for Atom {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.addrs.extend(self.identity());
        match self {
            Function(closure, _) => tracer.closures.push(*closure),
            Str(_, bytes) => tracer.bytes += bytes.len() / Rc::strong_count(bytes),
            _ => {}
        }
    }
}

pub fn float(number: f64) -> Atom {
    Float(number.to_bits())
}

pub fn text(bytes: impl AsRef<[u8]>) -> Atom {
    let bytes = bytes.as_ref();
    let digest = |sum: u32, &byte| sum.wrapping_mul(31).wrapping_add(u32::from(byte));
    Str(bytes.iter().rev().take(16).fold(0, digest), bytes.into())
}

impl Atom {
    pub fn identity(&self) -> Option<Addr> {
        if let Table(addr) | Function(_, addr) = *self { Some(addr) } else { None }
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Nil | Bool(false))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Int(_) | Float(_) | AnyInt | AnyFloat => "number",
            Str(..) | AnyStr => "string",
            Bool(_) => "boolean",
            Table(_) => "table",
            Function(..) | Builtin(_) => "function",
            Meta | Nil => "nil",
        }
    }
}

pub fn string(bytes: impl AsRef<[u8]>) -> Value {
    text(bytes).into()
}

pub fn truths(value: &Value) -> Truths {
    value.test(Atom::is_true)
}

/// What is absent reads as `nil`.
pub fn nth(list: &List, index: usize) -> Value {
    list.get(index).or(Nil.into())
}

pub fn list<const N: usize>(values: [Value; N]) -> List {
    List::from_iter(values)
}
