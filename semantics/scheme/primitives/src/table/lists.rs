//! Lists. Every walk ends, on a circular list too.

use std::iter::repeat_n;

use aam_monads::{Addr, budget};

use super::pairs::assign;
use super::{ANY, Context, Entry, LIST, NUMBER, PROPER_LIST, impure};
use crate::equal::equal;
use crate::refusal::{Outcome, Refusal};
use crate::store::{PairCells, Store, Walk, cons, load, prepend, reserve};
use crate::{Contents, Fault, Rule, Value};

pub(super) const ENTRIES: &[Entry] = &[
    impure("list?", &[ANY], Rule::IsList, |args, context| {
        Ok(Walk::new(&args[0]).finish(context.heap).is_proper().into())
    }),
    impure("list", &[], Rule::List, |args, context| {
        Ok(prepend(context.heap, args.iter().cloned(), Value::Null))
    })
    .rest(ANY),
    impure("make-list", &[NUMBER], Rule::NewList(Contents::Argument(1)), make_list)
        .optional(&[ANY])
        .fallible(),
    impure("length", &[PROPER_LIST], Rule::Count, |args, context| {
        Ok(Value::count(Walk::new(&args[0]).finish(context.heap).steps))
    }),
    impure("append", &[], Rule::Append, append).rest(ANY).fallible(),
    impure("reverse", &[PROPER_LIST], Rule::Reverse, reverse),
    impure("list-copy", &[ANY], Rule::CopyList, |args, context| {
        let (items, end) = take_apart(&args[0], context.heap)?;
        budget::reserve(items.len() * size_of::<PairCells>())?;
        Ok(prepend(context.heap, items, end))
    })
    .fallible(),
    impure("list-tail", &[LIST, NUMBER], Rule::Tail, |args, context| tail(args, context.heap))
        .fallible(),
    impure("list-ref", &[LIST, NUMBER], Rule::Element, |args, context| {
        let cell = element(args, context.heap)?;
        Ok(load(context.heap, cell))
    })
    .fallible(),
    impure(
        "list-set!",
        &[LIST, NUMBER, ANY],
        Rule::Fill(Contents::Argument(2)),
        |args, context| assign(element(args, context.heap)?, &args[2], context),
    )
    .fallible(),
    impure("memq", &[ANY, LIST], Rule::Member, |args, context| member(args, eqv, context.heap)),
    impure("memv", &[ANY, LIST], Rule::Member, |args, context| member(args, eqv, context.heap)),
    impure("%member", &[ANY, LIST], Rule::Member, |args, context| {
        member(args, equal, context.heap)
    }),
    impure("assq", &[ANY, LIST], Rule::Assoc, |args, context| assoc(args, eqv, context.heap)),
    impure("assv", &[ANY, LIST], Rule::Assoc, |args, context| assoc(args, eqv, context.heap)),
    impure("%assoc", &[ANY, LIST], Rule::Assoc, |args, context| assoc(args, equal, context.heap)),
];

fn make_list(args: &[Value], context: &mut Context) -> Outcome {
    let count = reserve::<PairCells>(args[0].as_count()?)?;
    let fill = args.get(1).cloned().unwrap_or_default();
    Ok(prepend(context.heap, repeat_n(fill, count), Value::Null))
}

/// The elements along `cdr`, and what ends them.
fn take_apart(list: &Value, heap: &mut Store) -> Outcome<(Vec<Value>, Value)> {
    let mut walk = Walk::new(list);
    let items = walk.items(heap);
    match walk.cycle() {
        Some(_) => Err(Refusal::out_of_range("a list that is not circular", list)),
        None => Ok((items, walk.rest)),
    }
}

fn append(args: &[Value], context: &mut Context) -> Outcome {
    let Some((last, lists)) = args.split_last() else { return Ok(Value::Null) };
    let mut copied = 0;
    lists.iter().try_rfold(last.clone(), |rest, list| {
        let (items, Value::Null) = take_apart(list, context.heap)? else {
            return Err(Refusal::wrong_kind("a proper list", list));
        };
        copied = reserve::<PairCells>(copied + items.len())?;
        Ok(prepend(context.heap, items, rest))
    })
}

fn reverse(args: &[Value], context: &mut Context) -> Outcome {
    let (mut walk, mut reversed) = (Walk::new(&args[0]), Value::Null);
    while let Some(item) = walk.next_item(context.heap) {
        budget::charge(1)?;
        reversed = cons(context.heap, item, reversed);
    }
    Ok(reversed)
}

/// What is left of `args[0]` after `args[1]` pairs.
fn tail(args: &[Value], heap: &mut Store) -> Outcome {
    let index = args[1].to_integer::<usize>();
    let index = index.ok_or_else(|| Refusal::out_of_range("an index", &args[1]))?;
    let (mut walk, mut left) = (Walk::new(&args[0]), index);
    while left > 0 {
        if walk.next_pair(heap).is_some() {
            left -= 1;
        } else if let Some(cycle) = walk.cycle() {
            (walk, left) = (Walk::new(&walk.rest), left % cycle);
        } else {
            return Err(too_short(args, &walk.rest));
        }
    }
    Ok(walk.rest)
}

/// The cell of the element of `args[0]` at the index `args[1]`.
fn element(args: &[Value], heap: &mut Store) -> Outcome<Addr> {
    match tail(args, heap)? {
        Value::Pair(car, _) => Ok(car),
        end => Err(too_short(args, &end)),
    }
}

fn too_short(args: &[Value], end: &Value) -> Box<Refusal> {
    let fault = if matches!(end, Value::Null) { Fault::Range } else { Fault::Type };
    let index = args[1].to_integer::<usize>().unwrap_or_default();
    let wanted = format!("a list that reaches index {index}");
    Box::new(Refusal::Expects(fault, wanted.into(), args[0].clone()))
}

trait Sameness: Fn(&Value, &Value, &mut Store) -> Outcome<bool> {}

impl<F: Fn(&Value, &Value, &mut Store) -> Outcome<bool>> Sameness for F {}

fn eqv(one: &Value, other: &Value, _: &mut Store) -> Outcome<bool> {
    budget::charge(1)?;
    Ok(one.is_eqv(other))
}

fn member(args: &[Value], same: impl Sameness, heap: &mut Store) -> Outcome {
    let mut walk = Walk::new(&args[1]);
    while let Some((car, cdr)) = walk.next_pair(heap) {
        if same(&args[0], &load(heap, car), heap)? {
            return Ok(Value::Pair(car, cdr));
        }
    }
    not_found(&walk, &args[1])
}

fn assoc(args: &[Value], same: impl Sameness, heap: &mut Store) -> Outcome {
    let mut walk = Walk::new(&args[1]);
    while let Some(entry) = walk.next_item(heap) {
        let Value::Pair(key, _) = entry else {
            return Err(Refusal::wrong_kind("a list of pairs", &args[1]));
        };
        if same(&args[0], &load(heap, key), heap)? {
            return Ok(entry);
        }
    }
    not_found(&walk, &args[1])
}

/// A search that has been round a circular list has seen every element, so `#f` is the truth.
fn not_found(walk: &Walk, list: &Value) -> Outcome {
    if walk.is_proper() || walk.cycle().is_some() {
        return Ok(false.into());
    }
    Err(Refusal::wrong_kind("a proper list", list))
}
