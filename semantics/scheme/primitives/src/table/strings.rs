//! Strings.

use std::cmp::Ordering;

use super::characters::fold;
use super::sequences::{append, copy, copy_into, fill, from_list, get, make, of, set, to_list};
use super::{CHAR, Context, EFFECT, Entry, NEW_STRING, NUMBER, STRING, TEST, chain, impure, pure};
use crate::refusal::Outcome;
use crate::store::{charge_pass, new_string};
use crate::{Contents, Kinds, Param, Relation, Rule, Value};

macro_rules! comparison {
    ($name:literal, $relation:ident, $order:ident) => {
        impure($name, &[STRING], TEST, |args, _| chain(args, Relation::$relation, $order))
            .rest(STRING)
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    impure("string", &[], NEW_STRING, of::<char>).rest(CHAR),
    impure("make-string", &[NUMBER], NEW_STRING, make::<char>).optional(&[CHAR]).fallible(),
    pure("string-length", &[STRING], Rule::Count, |args| {
        Ok(Value::count(args[0].as_string()?.items().len()))
    }),
    impure("string-ref", &[STRING, NUMBER], Rule::Returns(Kinds::CHAR), get::<char>).fallible(),
    impure("string-set!", &[STRING, NUMBER, CHAR], EFFECT, set::<char>).fallible(),
    impure("string-fill!", &[STRING, CHAR], EFFECT, fill::<char>).ranged(),
    impure("substring", &[STRING, NUMBER], NEW_STRING, copy::<char>).optional(&[NUMBER]).fallible(),
    impure("string-copy", &[STRING], NEW_STRING, copy::<char>).ranged(),
    impure("string-copy!", &[STRING, NUMBER, STRING], EFFECT, copy_into::<char>).ranged(),
    impure("string-append", &[], NEW_STRING, append::<char>).rest(STRING),
    impure("string->list", &[STRING], Rule::NewList(Contents::Flat(Kinds::CHAR)), to_list::<char>)
        .ranged(),
    impure("list->string", &[Param::ListOf(Kinds::CHAR)], NEW_STRING, from_list::<char>),
    impure("string-upcase", &[STRING], NEW_STRING, |args, context| {
        recase(args, str::to_uppercase, context)
    }),
    impure("string-downcase", &[STRING], NEW_STRING, |args, context| {
        recase(args, str::to_lowercase, context)
    }),
    impure("string-foldcase", &[STRING], NEW_STRING, |args, context| recase(args, fold, context)),
    comparison!("string=?", Equal, order),
    comparison!("string<?", Less, order),
    comparison!("string>?", Greater, order),
    comparison!("string<=?", LessOrEqual, order),
    comparison!("string>=?", GreaterOrEqual, order),
    comparison!("string-ci=?", Equal, folded_order),
    comparison!("string-ci<?", Less, folded_order),
    comparison!("string-ci>?", Greater, folded_order),
    comparison!("string-ci<=?", LessOrEqual, folded_order),
    comparison!("string-ci>=?", GreaterOrEqual, folded_order),
];

fn recase(args: &[Value], case: fn(&str) -> String, context: &mut Context) -> Outcome {
    new_string(context.heap, &case(&args[0].as_text()?))
}

fn order(one: &Value, other: &Value) -> Outcome<Ordering> {
    let (one, other) = (one.as_string()?.items(), other.as_string()?.items());
    charge_pass(one.len().min(other.len()))?;
    Ok(one.cmp(&other))
}

fn folded_order(one: &Value, other: &Value) -> Outcome<Ordering> {
    Ok(fold(&one.as_text()?).cmp(&fold(&other.as_text()?)))
}
