//! Arguments as Rust values. A function runs only when its arguments fit its parameters, so a
//! wrong kind here is a mistake in the entry; it fails the call and not the process.

use std::ops::Range;

use aam_datum::{Number, Symbol};
use aam_monads::{Addr, budget};

use crate::refusal::{Outcome, Refusal};
use crate::{Array, Port, Value};

macro_rules! accessors {
    ($($name:ident -> $type:ty, $wanted:literal, $pattern:pat => $result:expr;)*) => {$(
        #[inline]
        pub(crate) fn $name(&self) -> Outcome<$type> {
            match self {
                $pattern => Ok($result),
                _ => Err(Refusal::wrong_kind($wanted, self)),
            }
        }
    )*};
}

impl Value {
    accessors! {
        as_number -> &Number, "a number", Value::Number(number) => number;
        as_char -> char, "a character", Value::Char(c) => *c;
        as_symbol -> Symbol, "a symbol", Value::Symbol(symbol) => *symbol;
        as_pair -> (Addr, Addr), "a pair", Value::Pair(car, cdr) => (*car, *cdr);
        as_string -> &Array<char>, "a string", Value::String(chars) => chars;
        as_bytes -> &Array<u8>, "a bytevector", Value::Bytes(bytes) => bytes;
        as_port -> &Port, "a port", Value::Port(port) => port;
    }

    /// A string's present text.
    pub(crate) fn as_text(&self) -> Outcome<String> {
        let string = self.as_string()?;
        budget::reserve(string.items().len())?;
        Ok(string.text())
    }

    /// An exact integer that fits the type.
    #[inline]
    pub(crate) fn to_integer<T: TryFrom<i64>>(&self) -> Option<T> {
        match self {
            Value::Number(Number::Int(integer)) => T::try_from(*integer).ok(),
            _ => None,
        }
    }

    /// An index into so many elements.
    #[inline]
    pub(crate) fn as_index(&self, length: usize) -> Outcome<usize> {
        let index = self.to_integer().filter(|index| *index < length);
        index.ok_or_else(|| self.no_index(length))
    }

    #[cold]
    fn no_index(&self, length: usize) -> Box<Refusal> {
        Refusal::out_of_range(format!("an index below {length}"), self)
    }

    /// A position between elements, from `low` to `high` and both included.
    pub(crate) fn as_bound(&self, low: usize, high: usize) -> Outcome<usize> {
        let bound = self.to_integer().filter(|bound| (low..=high).contains(bound));
        bound.ok_or_else(|| Refusal::out_of_range(format!("an index from {low} to {high}"), self))
    }

    /// A number of elements. One that is too large to hold is past every limit.
    pub(crate) fn as_count(&self) -> Outcome<usize> {
        let number = self.as_number()?;
        if !number.is_exact_integer() || number.to_f64() < 0.0 {
            return Err(Refusal::out_of_range("an exact integer that is not negative", self));
        }
        Ok(self.to_integer().unwrap_or(usize::MAX))
    }

    pub(crate) fn as_byte(&self) -> Outcome<u8> {
        self.to_integer().ok_or_else(|| Refusal::out_of_range("a byte, from 0 to 255", self))
    }

    /// A length or an index, as a number.
    #[inline]
    pub(crate) fn count(count: usize) -> Value {
        Value::from(count as i64)
    }
}

/// The part of so many elements that an optional start and end, from `args[from]` on, select.
pub(crate) fn selection(args: &[Value], from: usize, length: usize) -> Outcome<Range<usize>> {
    let start = args.get(from).map_or(Ok(0), |start| start.as_bound(0, length))?;
    let end = args.get(from + 1).map_or(Ok(length), |end| end.as_bound(start, length))?;
    Ok(start..end)
}
