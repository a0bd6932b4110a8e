//! Equivalence, hashes, and tests of kind.

use super::{ANY, Entry, SYMBOL, TEST, impure, pure};
use crate::equal::equal;
use crate::hash::{equal_hash, eqv_hash};
use crate::refusal::Outcome;
use crate::{Kinds, Param, Rule, Sameness, Value};

const BOOLEAN: Param = Param::Of(Kinds::BOOLEAN);

macro_rules! is {
    ($name:literal, $kinds:ident) => {
        pure($name, &[ANY], Rule::Is(Kinds::$kinds), |args| {
            Ok(args[0].kind().meets(Kinds::$kinds).into())
        })
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    pure("eq?", &[ANY, ANY], Rule::Same(Sameness::Eqv), is_eqv),
    pure("eqv?", &[ANY, ANY], Rule::Same(Sameness::Eqv), is_eqv),
    impure("equal?", &[ANY, ANY], Rule::Same(Sameness::Equal), |args, context| {
        Ok(equal(&args[0], &args[1], context.heap)?.into())
    }),
    impure("%eqv-hash", &[ANY], Rule::Count, |args, _| Ok(eqv_hash(&args[0]).into())),
    impure("%equal-hash", &[ANY], Rule::Count, |args, context| {
        Ok(equal_hash(&args[0], context.heap)?.into())
    }),
    is!("not", FALSE),
    is!("boolean?", BOOLEAN),
    is!("char?", CHAR),
    is!("string?", STRING),
    is!("symbol?", SYMBOL),
    is!("null?", NULL),
    is!("pair?", PAIR),
    is!("vector?", VECTOR),
    is!("bytevector?", BYTEVECTOR),
    is!("procedure?", PROCEDURE),
    is!("port?", PORT),
    is!("eof-object?", EOF),
    pure("boolean=?", &[BOOLEAN, BOOLEAN], TEST, all_eqv).rest(BOOLEAN),
    pure("symbol=?", &[SYMBOL, SYMBOL], TEST, all_eqv).rest(SYMBOL),
];

fn is_eqv(args: &[Value]) -> Outcome {
    Ok(args[0].is_eqv(&args[1]).into())
}

fn all_eqv(args: &[Value]) -> Outcome {
    Ok(args.is_sorted_by(Value::is_eqv).into())
}
