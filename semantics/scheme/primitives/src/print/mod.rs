//! The written form of values. The printer keeps its own stack, so depth is no limit.

mod atoms;
mod labels;

use std::fmt::{self, Write};

use aam_monads::{Addr, budget};
use rustc_hash::FxHashMap;

use crate::store::{Store, load, slots};
use crate::{Array, RecordId, RecordType, Value};

/// More steps than the search for labels takes for each byte that the printer writes.
const STEPS_PER_BYTE: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Labels {
    /// Just enough for the text to end.
    Cycles,
    /// On every pair, vector and record that occurs twice.
    Shared,
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Whether strings, characters and symbols are written so that `read` gives them back.
    escapes: bool,
    labels: Labels,
}

impl Style {
    pub(crate) const DISPLAY: Style = Style { escapes: false, labels: Labels::Cycles };
    pub(crate) const WRITE: Style = Style { escapes: true, labels: Labels::Cycles };
    pub(crate) const SHARED: Style = Style { escapes: true, labels: Labels::Shared };
}

impl RecordType {
    /// Whether a record of the type stands for several values, which its one field lists.
    fn is_values(&self) -> bool {
        self.library && self.fields.len() == 1 && self.name.as_str() == "values"
    }

    fn is_opaque(&self) -> bool {
        self.library && !self.is_values()
    }
}

enum Task {
    Value(Value),
    Text(&'static str),
    /// What follows an element of a list, short of the closing parenthesis.
    Tail(Value),
    /// The elements of a vector from this index on.
    Elements(Array<Value>, usize),
    /// The fields of a record from this index on.
    Fields(RecordId, Array<Value>, usize),
}

pub(crate) struct Printer<'a, 'h> {
    records: &'a [RecordType],
    style: Style,
    heap: &'a mut Store<'h>,
    /// The objects to label, each with its number once it has been written.
    labels: FxHashMap<Addr, Option<usize>>,
    numbered: usize,
    tasks: Vec<Task>,
}

impl<'a, 'h> Printer<'a, 'h> {
    pub(crate) fn new(records: &'a [RecordType], style: Style, heap: &'a mut Store<'h>) -> Self {
        Printer { records, style, heap, labels: FxHashMap::default(), numbered: 0, tasks: vec![] }
    }

    /// The written form, with `...` for all that is past so many bytes.
    pub(crate) fn text(mut self, value: &Value, room: usize) -> String {
        let mut out = Bounded { text: String::new(), room };
        self.find_labels(value, room.saturating_mul(STEPS_PER_BYTE));
        if self.run(value, &mut out).is_err() {
            out.text.push_str("...");
        }
        out.text
    }

    pub(crate) fn print(mut self, value: &Value, out: &mut dyn Write) -> fmt::Result {
        self.find_labels(value, usize::MAX);
        self.run(value, out)
    }

    pub(crate) fn needs_labels(mut self, value: &Value) -> bool {
        self.find_labels(value, usize::MAX);
        !self.labels.is_empty()
    }

    fn find_labels(&mut self, value: &Value, steps: usize) {
        let found = labels::find(value, self.style.labels, self.records, self.heap, steps);
        self.labels.extend(found.into_iter().map(|addr| (addr, None)));
    }

    fn run(&mut self, value: &Value, out: &mut dyn Write) -> fmt::Result {
        self.value(value, out)?;
        while let Some(task) = self.tasks.pop() {
            // Shared parts are written once for each way to them, so the text can be exponentially long.
            budget::charge(1).map_err(|_| fmt::Error)?;
            match task {
                Task::Value(value) => self.value(&value, out)?,
                Task::Text(text) => out.write_str(text)?,
                Task::Tail(Value::Null) => {}
                Task::Tail(Value::Pair(car, cdr)) if !self.labels.contains_key(&car) => {
                    out.write_char(' ')?;
                    self.push_pair(car, cdr);
                }
                Task::Tail(end) => self.tasks.extend([Task::Value(end), Task::Text(" . ")]),
                Task::Elements(elements, index) => {
                    let Some(element) = elements.items().get(index).cloned() else { continue };
                    out.write_str(if index == 0 { "" } else { " " })?;
                    self.tasks.extend([Task::Elements(elements, index + 1), Task::Value(element)]);
                }
                Task::Fields(id, fields, index) => {
                    let Some(field) = fields.items().get(index).cloned() else { continue };
                    let name = self.records[id.0 as usize].fields[index];
                    // The expander adds these fields, for a type's token and for a child's part.
                    if name.as_str() == "%type"
                        || name.as_str() == "%child" && matches!(field, Value::Bool(false))
                    {
                        continue;
                    }
                    write!(out, " {name}: ")?;
                    self.tasks.extend([Task::Fields(id, fields, index + 1), Task::Value(field)]);
                }
            }
        }
        Ok(())
    }

    fn push_pair(&mut self, car: Addr, cdr: Addr) {
        self.tasks.extend([Task::Tail(load(self.heap, cdr)), Task::Value(load(self.heap, car))]);
    }

    /// Writes the start of a value, and leaves its parts as tasks.
    fn value(&mut self, value: &Value, out: &mut dyn Write) -> fmt::Result {
        match labels::identity(value).and_then(|addr| self.labels.get_mut(&addr)) {
            Some(Some(number)) => return write!(out, "#{number}#"),
            Some(label) => {
                write!(out, "#{}=", label.insert(self.numbered))?;
                self.numbered += 1;
            }
            None => {}
        }
        match value {
            Value::Pair(car, cdr) => {
                self.tasks.push(Task::Text(")"));
                self.push_pair(*car, *cdr);
                out.write_char('(')
            }
            Value::Vector(addr) => {
                let elements = slots(self.heap, *addr).clone();
                self.tasks.extend([Task::Text(")"), Task::Elements(elements, 0)]);
                out.write_str("#(")
            }
            Value::Record(id, addr) => self.record(*id, *addr, out),
            Value::Unspecified | Value::Slots(_) => out.write_str("#<unspecified>"),
            Value::Null => out.write_str("()"),
            Value::Eof => out.write_str("#<eof>"),
            Value::Bool(truth) => out.write_str(if *truth { "#t" } else { "#f" }),
            Value::Number(number) => write!(out, "{number}"),
            Value::Closure(_) => out.write_str("#<procedure>"),
            Value::Prim(prim) => write!(out, "#<procedure {}>", prim.name(self.records)),
            Value::Port(port) => write!(out, "{port:?}"),
            Value::Bytes(bytes) => atoms::bytevector(&bytes.items(), out),
            Value::Char(c) if self.style.escapes => atoms::character(*c, out),
            Value::Char(c) => out.write_char(*c),
            Value::Symbol(symbol) if self.style.escapes => atoms::symbol(symbol.as_str(), out),
            Value::Symbol(symbol) => out.write_str(symbol.as_str()),
            Value::String(chars) if self.style.escapes => {
                atoms::quoted('"', chars.items().iter().copied(), out)
            }
            Value::String(chars) => chars.items().iter().try_for_each(|c| out.write_char(*c)),
        }
    }

    fn record(&mut self, id: RecordId, addr: Addr, out: &mut dyn Write) -> fmt::Result {
        let record = &self.records[id.0 as usize];
        let fields = slots(self.heap, addr).clone();
        if record.is_values() {
            if let Value::Pair(car, cdr) = fields.items()[0] {
                self.push_pair(car, cdr);
            }
            return Ok(());
        }
        self.tasks.push(Task::Text(">"));
        if !record.is_opaque() {
            self.tasks.push(Task::Fields(id, fields, 0));
        }
        write!(out, "#<{}", record.name)
    }
}

/// Text that refuses to grow past its room.
struct Bounded {
    text: String,
    room: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let fits = more.floor_char_boundary(self.room - self.text.len());
        if self.text.len() + fits > self.text.capacity() {
            budget::reserve(self.text.len() + fits).map_err(|_| fmt::Error)?;
        }
        self.text.push_str(&more[..fits]);
        if fits == more.len() { Ok(()) } else { Err(fmt::Error) }
    }
}
