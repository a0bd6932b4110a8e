//! Pairs.

use aam_monads::Addr;

use super::{ANY, Context, Entry, PAIR, impure};
use crate::refusal::{Outcome, Refusal};
use crate::store::{Store, cons, load};
use crate::{Rule, Value};

macro_rules! paths {
    ($($path:literal)*) => {
        &[$(impure(concat!("c", $path, "r"), &[PAIR], Rule::Path($path), |args, context| {
            follow($path, &args[0], context.heap)
        })),*]
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    impure("cons", &[ANY, ANY], Rule::Cons, |args, context| {
        Ok(cons(context.heap, args[0].clone(), args[1].clone()))
    }),
    impure("car", &[PAIR], Rule::Path("a"), |args, context| {
        Ok(load(context.heap, args[0].as_pair()?.0))
    }),
    impure("cdr", &[PAIR], Rule::Path("d"), |args, context| {
        Ok(load(context.heap, args[0].as_pair()?.1))
    }),
    impure("set-car!", &[PAIR, ANY], Rule::SetCar, |args, context| {
        assign(args[0].as_pair()?.0, &args[1], context)
    }),
    impure("set-cdr!", &[PAIR, ANY], Rule::SetCdr, |args, context| {
        assign(args[0].as_pair()?.1, &args[1], context)
    }),
];

pub(super) const PATHS: &[Entry] = paths! {
    "aa" "ad" "da" "dd"
    "aaa" "aad" "ada" "add" "daa" "dad" "dda" "ddd"
    "aaaa" "aaad" "aada" "aadd" "adaa" "adad" "adda" "addd"
    "daaa" "daad" "dada" "dadd" "ddaa" "ddad" "ddda" "dddd"
};

pub(super) fn assign(cell: Addr, value: &Value, context: &mut Context) -> Outcome {
    context.heap.update(cell, value.clone());
    Ok(Value::Unspecified)
}

fn follow(path: &str, start: &Value, heap: &mut Store) -> Outcome {
    let mut value = start.clone();
    for (index, step) in path.bytes().enumerate().rev() {
        let Value::Pair(car, cdr) = value else {
            let wanted = format!("a pair whose c{}r is a pair", &path[index + 1..]);
            return Err(Refusal::wrong_kind(wanted, start));
        };
        value = load(heap, if step == b'a' { car } else { cdr });
    }
    Ok(value)
}
