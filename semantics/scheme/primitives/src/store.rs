//! Pairs, lists and slots in the store.

use aam_monads::{Addr, Heap, budget};

use crate::refusal::{Outcome, Refusal};
use crate::{Array, Fault, Value};

/// The most memory, in bytes, that one call of a primitive may ask for.
pub const MAX_OBJECT_BYTES: usize = 1 << 30;

/// The store of a concrete run.
pub(crate) type Store<'a> = dyn Heap<Value> + 'a;

/// What a pair takes in the store.
pub(crate) type PairCells = [Value; 2];

/// Asks for a new object of so many elements, before any memory is taken.
pub(crate) fn reserve<T>(count: usize) -> Outcome<usize> {
    check_size::<T>(count)?;
    budget::reserve(count * size_of::<T>())?;
    Ok(count)
}

/// Asks for more elements at the end of a buffer that grows.
#[inline]
pub(crate) fn reserve_more<T>(buffer: &Vec<T>, more: usize) -> Outcome<()> {
    let count = check_size::<T>(buffer.len() + more)?;
    // A buffer that is full moves to a new place.
    let filled = if count > buffer.capacity() { count } else { more };
    Ok(budget::reserve(filled * size_of::<T>())?)
}

/// Charges for one pass over so many elements of a string, a vector or a bytevector.
#[inline]
pub(crate) fn charge_pass(count: usize) -> Outcome<()> {
    Ok(budget::charge(count as u64 / 4)?)
}

/// Refuses an object of so many elements if it is too large.
#[inline]
pub(crate) fn check_size<T>(count: usize) -> Outcome<usize> {
    let most = MAX_OBJECT_BYTES / size_of::<T>();
    if count <= most { Ok(count) } else { Err(too_large(most)) }
}

#[cold]
fn too_large(most: usize) -> Box<Refusal> {
    let limit = MAX_OBJECT_BYTES >> 20;
    let text = format!("the limit on the size of one object is {limit} MiB, or {most} elements");
    Refusal::new(Fault::Limit, text)
}

#[inline]
pub(crate) fn load(heap: &mut Store, addr: Addr) -> Value {
    heap.fetch(addr).expect("a live address has a value").clone()
}

#[inline]
fn new_cell(heap: &mut Store, field: u32, value: Value) -> Addr {
    let addr = heap.alloc(field);
    heap.init(addr, value);
    addr
}

#[inline]
pub(crate) fn cons(heap: &mut Store, car: Value, cdr: Value) -> Value {
    Value::Pair(new_cell(heap, 0, car), new_cell(heap, 1, cdr))
}

/// New pairs that put the items in front of `end`.
pub(crate) fn prepend(
    heap: &mut Store,
    items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>,
    end: Value,
) -> Value {
    items.into_iter().rfold(end, |rest, item| cons(heap, item, rest))
}

/// The elements of a new object, counted towards the next collection.
pub(crate) fn new_array<T>(heap: &mut Store, items: Vec<T>) -> Array<T> {
    let array = Array::from(items);
    heap.charge(array.bytes());
    array
}

pub(crate) fn new_string(heap: &mut Store, text: &str) -> Outcome {
    let mut chars = Vec::with_capacity(reserve::<char>(text.chars().count())?);
    chars.extend(text.chars());
    Ok(Value::String(new_array(heap, chars)))
}

/// The cell of a new vector or record.
pub(crate) fn new_slots(heap: &mut Store, items: Vec<Value>) -> Addr {
    let slots = Value::Slots(new_array(heap, items));
    new_cell(heap, 0, slots)
}

/// The slots of the vector or record whose cell this is.
#[inline]
pub(crate) fn slots<'a>(heap: &'a mut Store, addr: Addr) -> &'a Array<Value> {
    match heap.fetch(addr) {
        Some(Value::Slots(slots)) => slots,
        _ => panic!("the cell of a live vector or record holds its slots"),
    }
}

/// A walk along `cdr` that ends on any list: Brent's algorithm finds a cycle within three turns
/// of it.
///
/// A walk charges the budget each time that its length doubles. It goes on after a refusal, since the
/// size of the heap bounds it.
pub(crate) struct Walk {
    /// What is left to walk.
    pub(crate) rest: Value,
    /// How many pairs the walk has passed.
    pub(crate) steps: usize,
    mark: Option<Addr>,
    marked_at: usize,
}

impl Walk {
    pub(crate) fn new(list: &Value) -> Walk {
        Walk { rest: list.clone(), steps: 0, mark: None, marked_at: 0 }
    }

    /// Passes a pair and gives its cells, unless the list has ended or every pair has been seen.
    #[inline]
    pub(crate) fn next_pair(&mut self, heap: &mut Store) -> Option<(Addr, Addr)> {
        let Value::Pair(car, cdr) = self.rest else { return None };
        if self.mark == Some(car) {
            return None;
        }
        if self.steps >= 2 * self.marked_at {
            _ = budget::charge(self.steps as u64);
            self.mark = Some(car);
            self.marked_at = self.steps;
        }
        self.steps += 1;
        self.rest = load(heap, cdr);
        Some((car, cdr))
    }

    #[inline]
    pub(crate) fn next_item(&mut self, heap: &mut Store) -> Option<Value> {
        self.next_pair(heap).map(|(car, _)| load(heap, car))
    }

    /// Walks to the end.
    pub(crate) fn finish(mut self, heap: &mut Store) -> Walk {
        while self.next_pair(heap).is_some() {}
        self
    }

    /// Walks to the end, and gives the elements on the way.
    pub(crate) fn items(&mut self, heap: &mut Store) -> Vec<Value> {
        std::iter::from_fn(|| self.next_item(heap)).collect()
    }

    /// Whether a walk that has ended did so at the empty list.
    pub(crate) fn is_proper(&self) -> bool {
        matches!(self.rest, Value::Null)
    }

    /// The length of the cycle at which a walk has ended, if it has ended at one.
    pub(crate) fn cycle(&self) -> Option<usize> {
        matches!(self.rest, Value::Pair(..)).then_some(self.steps - self.marked_at)
    }
}
