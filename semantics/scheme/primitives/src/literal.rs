//! Constants from data, and as text.

use std::fmt;

use aam_datum::Datum;
use aam_monads::{Addr, Heap};

use crate::print::{Printer, Style};
use crate::{Literal, MAX_OBJECT_BYTES, Prim, Value};

impl Literal {
    /// The constant that a datum is, unless it is a pair or a vector.
    pub fn of(datum: &Datum) -> Option<Literal> {
        Some(match datum {
            Datum::Bool(truth) => Literal::Bool(*truth),
            Datum::Number(number) => Literal::Number(number.clone()),
            Datum::Char(c) => Literal::Char(*c),
            Datum::String(text) => Literal::String(text.clone()),
            Datum::Symbol(symbol) => Literal::Symbol(*symbol),
            Datum::Bytes(bytes) => Literal::Bytes(bytes.clone()),
            Datum::List(items, _) if items.is_empty() => Literal::Null,
            Datum::List(..) | Datum::Vector(_) => return None,
        })
    }
}

/// As `write` shows it.
impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self, Literal::Prim(prim) if !matches!(prim, Prim::Builtin(_))) {
            return f.write_str("#<procedure>");
        }
        f.write_str(
            &Printer::new(&[], Style::WRITE, &mut NoHeap).text(&self.into(), MAX_OBJECT_BYTES),
        )
    }
}

/// A constant has no parts, so the printer asks this for none.
struct NoHeap;

impl Heap<Value> for NoHeap {
    fn alloc(&mut self, _: u32) -> Addr {
        Addr::default()
    }

    fn fetch(&mut self, _: Addr) -> Option<&Value> {
        None
    }

    fn init(&mut self, _: Addr, _: Value) {}

    fn update(&mut self, _: Addr, _: Value) {}

    fn is_single(&mut self, _: Addr) -> bool {
        true
    }
}
