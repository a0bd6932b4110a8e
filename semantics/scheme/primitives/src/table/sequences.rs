//! What strings, vectors and bytevectors have in common, written once for all three.

use super::Context;
use crate::arguments::selection;
use crate::refusal::{Outcome, Refusal};
use crate::store::{
    PairCells, Store, Walk, charge_pass, check_size, new_array, new_slots, prepend, reserve, slots,
};
use crate::{Array, Value};

/// What a sequence holds.
pub(super) trait Element: Clone + Sized {
    /// What a new sequence holds if the program does not say.
    const BLANK: Self;

    fn from_value(value: &Value) -> Outcome<Self>;

    fn to_value(&self) -> Value;

    /// The elements of a sequence.
    fn array<'a>(sequence: &'a Value, heap: &'a mut Store) -> Outcome<&'a Array<Self>>;

    /// A new sequence.
    fn sequence(heap: &mut Store, items: Vec<Self>) -> Value;
}

impl Element for Value {
    const BLANK: Value = Value::Unspecified;

    fn from_value(value: &Value) -> Outcome {
        Ok(value.clone())
    }

    fn to_value(&self) -> Value {
        self.clone()
    }

    #[inline]
    fn array<'a>(sequence: &'a Value, heap: &'a mut Store) -> Outcome<&'a Array<Value>> {
        match sequence {
            Value::Vector(addr) => Ok(slots(heap, *addr)),
            _ => Err(Refusal::wrong_kind("a vector", sequence)),
        }
    }

    fn sequence(heap: &mut Store, items: Vec<Value>) -> Value {
        Value::Vector(new_slots(heap, items))
    }
}

impl Element for char {
    const BLANK: char = ' ';

    /// A parameter has checked any argument, so a misfit is an element of a vector.
    fn from_value(value: &Value) -> Outcome<char> {
        value.as_char().map_err(|_| Refusal::wrong_kind("characters", value))
    }

    fn to_value(&self) -> Value {
        Value::Char(*self)
    }

    fn array<'a>(sequence: &'a Value, _: &'a mut Store) -> Outcome<&'a Array<char>> {
        sequence.as_string()
    }

    fn sequence(heap: &mut Store, items: Vec<char>) -> Value {
        Value::String(new_array(heap, items))
    }
}

impl Element for u8 {
    const BLANK: u8 = 0;

    fn from_value(value: &Value) -> Outcome<u8> {
        value.as_byte()
    }

    fn to_value(&self) -> Value {
        i64::from(*self).into()
    }

    fn array<'a>(sequence: &'a Value, _: &'a mut Store) -> Outcome<&'a Array<u8>> {
        sequence.as_bytes()
    }

    fn sequence(heap: &mut Store, items: Vec<u8>) -> Value {
        Value::Bytes(new_array(heap, items))
    }
}

/// `(make-vector count [fill])`.
pub(super) fn make<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let count = reserve::<T>(args[0].as_count()?)?;
    let fill = args.get(1).map_or(Ok(T::BLANK), T::from_value)?;
    Ok(T::sequence(context.heap, vec![fill; count]))
}

/// `(vector element ...)`.
pub(super) fn of<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    Ok(T::sequence(context.heap, args.iter().map(T::from_value).collect::<Outcome<_>>()?))
}

/// `(vector-length vector)`.
pub(super) fn length<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    Ok(Value::count(T::array(&args[0], context.heap)?.items().len()))
}

/// `(vector-ref vector index)`.
pub(super) fn get<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let items = T::array(&args[0], context.heap)?.items();
    Ok(items[args[1].as_index(items.len())?].to_value())
}

/// `(vector-set! vector index element)`.
pub(super) fn set<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let mut items = T::array(&args[0], context.heap)?.items_mut();
    let index = args[1].as_index(items.len())?;
    items[index] = T::from_value(&args[2])?;
    Ok(Value::Unspecified)
}

/// `(vector-fill! vector element [start [end]])`.
pub(super) fn fill<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let mut items = T::array(&args[0], context.heap)?.items_mut();
    let range = selection(args, 2, items.len())?;
    charge_pass(range.len())?;
    items[range].fill(T::from_value(&args[1])?);
    Ok(Value::Unspecified)
}

/// The elements that `sequence [start [end]]` selects.
pub(super) fn selected<T: Element>(args: &[Value], heap: &mut Store) -> Outcome<Vec<T>> {
    let items = T::array(&args[0], heap)?.items();
    let range = selection(args, 1, items.len())?;
    reserve::<T>(range.len())?;
    Ok(items[range].to_vec())
}

/// `(vector-copy vector [start [end]])`.
pub(super) fn copy<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let items = selected::<T>(args, context.heap)?;
    Ok(T::sequence(context.heap, items))
}

/// `(string->vector string [start [end]])`.
pub(super) fn convert<T: Element, U: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let items = selected::<T>(args, context.heap)?;
    reserve::<U>(items.len())?;
    let items = items.iter().map(|item| U::from_value(&item.to_value()));
    Ok(U::sequence(context.heap, items.collect::<Outcome<_>>()?))
}

/// `(vector-copy! target at source [start [end]])`. The two may be one, and overlap.
pub(super) fn copy_into<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let mut source = selected::<T>(&args[2..], context.heap)?;
    let mut target = T::array(&args[0], context.heap)?.items_mut();
    let count = source.len();
    let Some(last) = target.len().checked_sub(count) else {
        return Err(Refusal::out_of_range(format!("room for {count} elements"), &args[0]));
    };
    let at = args[1].as_bound(0, last)?;
    target[at..at + count].swap_with_slice(&mut source);
    Ok(Value::Unspecified)
}

/// `(vector-append vector ...)`.
pub(super) fn append<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let mut count = 0;
    for arg in args {
        count = check_size::<T>(count + T::array(arg, context.heap)?.items().len())?;
    }
    let mut items = Vec::with_capacity(reserve::<T>(count)?);
    for arg in args {
        items.extend_from_slice(&T::array(arg, context.heap)?.items());
    }
    Ok(T::sequence(context.heap, items))
}

/// `(vector->list vector [start [end]])`.
pub(super) fn to_list<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    let items = selected::<T>(args, context.heap)?;
    reserve::<PairCells>(items.len())?;
    Ok(prepend(context.heap, items.iter().map(T::to_value), Value::Null))
}

/// `(list->vector list)`.
pub(super) fn from_list<T: Element>(args: &[Value], context: &mut Context) -> Outcome {
    of::<T>(&Walk::new(&args[0]).items(context.heap), context)
}
