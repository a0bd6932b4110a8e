//! The values of a concrete run.

use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

use aam_datum::{Number, Symbol};
use aam_monads::{Addr, Closure, Tracer};

use crate::{Kinds, Literal, Port, Prim, RecordId};

/// A concrete value. Whatever can hold other values is in the store, so that no value is deep to
/// drop and cycles are collected.
#[derive(Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// The value of a form that has none to give.
    #[default]
    Unspecified,
    /// The empty list.
    Null,
    /// The end-of-file object.
    Eof,
    /// `#t` or `#f`.
    Bool(bool),
    /// A character.
    Char(char),
    /// A symbol.
    Symbol(Symbol),
    /// A pair: where its `car` is, and where its `cdr` is.
    Pair(Addr, Addr),
    /// A vector, whose cell holds [`Value::Slots`].
    Vector(Addr),
    /// A record, whose cell holds [`Value::Slots`].
    Record(RecordId, Addr),
    /// A procedure or a continuation of the program.
    Closure(Closure),
    /// A primitive.
    Prim(Prim),
    /// A number.
    Number(Number),
    /// A string.
    String(Array<char>),
    /// A bytevector.
    Bytes(Array<u8>),
    /// A port.
    Port(Port),
    /// What the cell of a vector or a record holds. No expression has this value.
    Slots(Array<Value>),
}

const _: () = assert!(size_of::<Value>() <= 24);

/// Each read of a variable clones, so the commonest values are copied without a call.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        match *self {
            Value::Number(Number::Int(n)) => Value::Number(Number::Int(n)),
            Value::Closure(closure) => Value::Closure(closure),
            Value::Pair(car, cdr) => Value::Pair(car, cdr),
            _ => self.clone_any(),
        }
    }
}

impl Value {
    #[inline(never)]
    fn clone_any(&self) -> Self {
        use Value::*;
        match *self {
            Unspecified => Unspecified,
            Null => Null,
            Eof => Eof,
            Bool(truth) => Bool(truth),
            Char(c) => Char(c),
            Symbol(symbol) => Symbol(symbol),
            Pair(car, cdr) => Pair(car, cdr),
            Vector(addr) => Vector(addr),
            Record(id, addr) => Record(id, addr),
            Closure(closure) => Closure(closure),
            Prim(prim) => Prim(prim),
            Number(ref number) => Number(number.clone()),
            String(ref chars) => String(chars.clone()),
            Bytes(ref bytes) => Bytes(bytes.clone()),
            Port(ref port) => Port(port.clone()),
            Slots(ref slots) => Slots(slots.clone()),
        }
    }

    /// The value's kind, as a set of one.
    #[inline]
    pub fn kind(&self) -> Kinds {
        match self {
            Value::Unspecified | Value::Slots(_) => Kinds::UNSPECIFIED,
            Value::Null => Kinds::NULL,
            Value::Eof => Kinds::EOF,
            Value::Bool(false) => Kinds::FALSE,
            Value::Bool(true) => Kinds::TRUE,
            Value::Char(_) => Kinds::CHAR,
            Value::Symbol(_) => Kinds::SYMBOL,
            Value::Pair(..) => Kinds::PAIR,
            Value::Vector(_) => Kinds::VECTOR,
            Value::Record(id, _) => Kinds::record(*id),
            Value::Closure(_) | Value::Prim(_) => Kinds::PROCEDURE,
            Value::Number(_) => Kinds::NUMBER,
            Value::String(_) => Kinds::STRING,
            Value::Bytes(_) => Kinds::BYTEVECTOR,
            Value::Port(_) => Kinds::PORT,
        }
    }

    /// The number that the value is, if it is one.
    #[inline]
    pub fn number(&self) -> Option<Number> {
        match self {
            Value::Number(number) => Some(number.clone()),
            _ => None,
        }
    }

    /// The constant that the value now equals, if there is one.
    pub fn to_literal(&self) -> Option<Literal> {
        Some(match self {
            Value::Unspecified => Literal::Unspecified,
            Value::Null => Literal::Null,
            Value::Bool(truth) => Literal::Bool(*truth),
            Value::Char(c) => Literal::Char(*c),
            Value::Symbol(symbol) => Literal::Symbol(*symbol),
            Value::Prim(prim) => Literal::Prim(*prim),
            Value::Number(number) => Literal::Number(number.clone()),
            Value::String(chars) => Literal::String(chars.text().into()),
            Value::Bytes(bytes) => Literal::Bytes(Box::from(&*bytes.items())),
            _ => return None,
        })
    }

    /// Whether the two are the same object: `eqv?`, and `eq?` too.
    #[inline]
    pub fn is_eqv(&self, other: &Value) -> bool {
        use Value::*;
        match (self, other) {
            (Unspecified, Unspecified) | (Null, Null) | (Eof, Eof) => true,
            (Bool(a), Bool(b)) => a == b,
            (Char(a), Char(b)) => a == b,
            (Symbol(a), Symbol(b)) => a == b,
            (Pair(a, _), Pair(b, _)) | (Vector(a), Vector(b)) => a == b,
            (Record(_, a), Record(_, b)) => a == b,
            (Closure(a), Closure(b)) => a == b,
            (Prim(a), Prim(b)) => a == b,
            (Number(a), Number(b)) => a == b,
            (String(a), String(b)) => a.is(b),
            (Bytes(a), Bytes(b)) => a.is(b),
            (Port(a), Port(b)) => a.is(b),
            _ => false,
        }
    }

    /// Reports what the value keeps alive, and its share of the memory that it holds outside the
    /// store.
    #[inline]
    pub fn trace(&self, tracer: &mut Tracer) {
        match self {
            Value::Pair(car, cdr) => tracer.addrs.extend([*cdr, *car]),
            Value::Vector(addr) | Value::Record(_, addr) => tracer.addrs.push(*addr),
            Value::Closure(closure) => tracer.closures.push(*closure),
            Value::Number(number) => tracer.bytes += number.heap_share(),
            Value::String(chars) => tracer.bytes += chars.share(),
            Value::Bytes(bytes) => tracer.bytes += bytes.share(),
            Value::Port(port) => tracer.bytes += port.share(),
            Value::Slots(slots) => slots.trace(tracer),
            _ => {}
        }
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Value {
        match literal {
            Literal::Unspecified => Value::Unspecified,
            Literal::Null => Value::Null,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Number(number) => Value::Number(number.clone()),
            Literal::Char(c) => Value::Char(*c),
            Literal::Symbol(symbol) => Value::Symbol(*symbol),
            Literal::String(text) => Value::from(&**text),
            Literal::Bytes(bytes) => Value::Bytes(bytes.to_vec().into()),
            Literal::Prim(prim) => Value::Prim(*prim),
        }
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Value {
        Value::Number(number)
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Value {
        Value::Number(Number::Int(integer))
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        Value::Bool(truth)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::String(text.chars().collect::<Vec<_>>().into())
    }
}

/// The mutable elements of a string, a bytevector, a vector or a record. A clone is the same
/// object.
#[derive(Clone, Debug)]
pub struct Array<T>(Rc<RefCell<Box<[T]>>>);

impl<T> Array<T> {
    /// The elements. No primitive may assign to them while they are borrowed.
    #[inline]
    pub fn items(&self) -> Ref<'_, [T]> {
        Ref::map(self.0.borrow(), |items| &**items)
    }

    #[inline]
    pub(crate) fn items_mut(&self) -> RefMut<'_, [T]> {
        RefMut::map(self.0.borrow_mut(), |items| &mut **items)
    }

    pub(crate) fn is(&self, other: &Array<T>) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// The memory that the array takes, with its two reference counts.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<([usize; 2], RefCell<Box<[T]>>)>() + size_of_val(&*self.items())
    }

    /// One reference's part of the memory, so that a traced heap counts the array once.
    fn share(&self) -> usize {
        self.bytes() / Rc::strong_count(&self.0)
    }
}

impl Array<char> {
    /// The string's present text.
    pub fn text(&self) -> String {
        self.items().iter().collect()
    }
}

impl Array<Value> {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.bytes += self.bytes();
        self.items().iter().for_each(|slot| slot.trace(tracer));
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Array(Rc::new(RefCell::new(items.into())))
    }
}
