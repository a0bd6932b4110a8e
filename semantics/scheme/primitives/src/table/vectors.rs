//! Vectors and bytevectors.

use super::sequences::{
    Element, append, convert, copy, copy_into, fill, from_list, get, length, make, of, selected,
    set, to_list,
};
use super::{
    ANY, BYTEVECTOR, Context, EFFECT, Entry, NEW_BYTEVECTOR, NEW_STRING, NUMBER, PROPER_LIST,
    STRING, VECTOR, impure, pure,
};
use crate::Contents::{Argument, ElementsOf, ElementsOfAll, Flat};
use crate::Rule::{self, Fill, NewList, NewVector};
use crate::refusal::{Outcome, Refusal};
use crate::store::new_string;
use crate::{Kinds, Value};

pub(super) const ENTRIES: &[Entry] = &[
    impure("vector", &[], Rule::Vector, of::<Value>).rest(ANY),
    impure("make-vector", &[NUMBER], Rule::MakeVector, make::<Value>).optional(&[ANY]).fallible(),
    impure("vector-length", &[VECTOR], Rule::VectorLength, length::<Value>),
    impure("vector-ref", &[VECTOR, NUMBER], Rule::Element, get::<Value>).fallible(),
    impure("vector-set!", &[VECTOR, NUMBER, ANY], Fill(Argument(2)), set::<Value>).fallible(),
    impure("vector-fill!", &[VECTOR, ANY], Fill(Argument(1)), fill::<Value>).ranged(),
    impure("vector-copy", &[VECTOR], NewVector(ElementsOf(0)), copy::<Value>).ranged(),
    impure("vector-copy!", &[VECTOR, NUMBER, VECTOR], Fill(ElementsOf(2)), copy_into::<Value>)
        .ranged(),
    impure("vector-append", &[], NewVector(ElementsOfAll), append::<Value>).rest(VECTOR),
    impure("vector->list", &[VECTOR], NewList(ElementsOf(0)), to_list::<Value>).ranged(),
    impure("list->vector", &[PROPER_LIST], NewVector(ElementsOf(0)), from_list::<Value>),
    impure("vector->string", &[VECTOR], Rule::StringOfVector, convert::<Value, char>).ranged(),
    impure("string->vector", &[STRING], NewVector(Flat(Kinds::CHAR)), convert::<char, Value>)
        .ranged(),
    impure("bytevector", &[], NEW_BYTEVECTOR, of::<u8>).rest(NUMBER).fallible(),
    impure("make-bytevector", &[NUMBER], NEW_BYTEVECTOR, make::<u8>).optional(&[NUMBER]).fallible(),
    pure("bytevector-length", &[BYTEVECTOR], Rule::Count, |args| {
        Ok(Value::count(args[0].as_bytes()?.items().len()))
    }),
    impure("bytevector-u8-ref", &[BYTEVECTOR, NUMBER], Rule::Count, get::<u8>).fallible(),
    impure("bytevector-u8-set!", &[BYTEVECTOR, NUMBER, NUMBER], EFFECT, set::<u8>).fallible(),
    impure("bytevector-copy", &[BYTEVECTOR], NEW_BYTEVECTOR, copy::<u8>).ranged(),
    impure("bytevector-copy!", &[BYTEVECTOR, NUMBER, BYTEVECTOR], EFFECT, copy_into::<u8>).ranged(),
    impure("bytevector-append", &[], NEW_BYTEVECTOR, append::<u8>).rest(BYTEVECTOR),
    impure("utf8->string", &[BYTEVECTOR], NEW_STRING, decode).ranged(),
    impure("string->utf8", &[STRING], NEW_BYTEVECTOR, encode).ranged(),
];

fn decode(args: &[Value], context: &mut Context) -> Outcome {
    let bytes = selected::<u8>(args, context.heap)?;
    let text = str::from_utf8(&bytes).map_err(|_| Refusal::out_of_range("UTF-8", &args[0]))?;
    new_string(context.heap, text)
}

fn encode(args: &[Value], context: &mut Context) -> Outcome {
    let text = String::from_iter(selected::<char>(args, context.heap)?);
    Ok(u8::sequence(context.heap, text.into_bytes()))
}
