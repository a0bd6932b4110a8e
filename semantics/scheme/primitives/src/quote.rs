//! From written data to values.

use aam_datum::{Data, Datum, DatumId};
use rustc_hash::FxHashMap;

use crate::Value;
use crate::store::{Store, cons, new_array, new_slots, prepend, slots};

/// A new copy of a datum, with its sharing and its cycles.
pub(crate) fn quote(data: &Data, root: DatumId, heap: &mut Store) -> Value {
    let mut copier = Copier { data, heap, made: FxHashMap::default(), unfilled: Vec::new() };
    let value = copier.shell(root);
    while let Some((id, shell)) = copier.unfilled.pop() {
        copier.fill(id, shell);
    }
    value
}

struct Copier<'a, 'h> {
    data: &'a Data,
    heap: &'a mut Store<'h>,
    made: FxHashMap<DatumId, Value>,
    unfilled: Vec<(DatumId, Value)>,
}

impl Copier<'_, '_> {
    /// The datum's value. A list or a vector has its identity at once, and its parts later.
    fn shell(&mut self, id: DatumId) -> Value {
        if let Some(value) = self.made.get(&id) {
            return value.clone();
        }
        let value = match &self.data[id] {
            Datum::Bool(truth) => return Value::Bool(*truth),
            Datum::Number(number) => return Value::Number(number.clone()),
            Datum::Char(c) => return Value::Char(*c),
            Datum::Symbol(symbol) => return Value::Symbol(*symbol),
            Datum::List(items, _) if items.is_empty() => return Value::Null,
            Datum::String(text) => Value::String(new_array(self.heap, text.chars().collect())),
            Datum::Bytes(bytes) => Value::Bytes(new_array(self.heap, bytes.to_vec())),
            Datum::List(..) => cons(self.heap, Value::Null, Value::Null),
            Datum::Vector(items) => {
                Value::Vector(new_slots(self.heap, vec![Value::Null; items.len()]))
            }
        };
        self.made.insert(id, value.clone());
        self.unfilled.push((id, value.clone()));
        value
    }

    fn shells(&mut self, ids: &[DatumId]) -> Vec<Value> {
        ids.iter().map(|id| self.shell(*id)).collect()
    }

    fn fill(&mut self, id: DatumId, shell: Value) {
        match (&self.data[id], shell) {
            (Datum::List(items, end), Value::Pair(car, cdr)) => {
                let (first, others) = (self.shell(items[0]), self.shells(&items[1..]));
                let end = end.map_or(Value::Null, |end| self.shell(end));
                let rest = prepend(self.heap, others, end);
                self.heap.update(car, first);
                self.heap.update(cdr, rest);
            }
            (Datum::Vector(items), Value::Vector(addr)) => {
                let mut items = self.shells(items);
                slots(self.heap, addr).items_mut().swap_with_slice(&mut items);
            }
            _ => {}
        }
    }
}
