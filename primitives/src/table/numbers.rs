//! Numbers.

use aam_datum::Number;

use super::{ANY, Entry, NUMBER, pure};
use crate::refusal::{Outcome, Refusal};
use crate::{Arithmetic, Fault, Kinds, Rule, Value};

pub(super) const ENTRIES: &[Entry] = &[
    pure("number?", &[ANY], Rule::Is(Kinds::NUMBER), |args| {
        Ok(matches!(args[0], Value::Number(_)).into())
    }),
    pure("+", &[], Rule::Fold(Arithmetic::Add), add).rest(NUMBER),
];

fn add(args: &[Value]) -> Outcome {
    let mut sum = 0_i64;
    for arg in args {
        let Number::Int(term) = arg.as_number()? else {
            return Err(Refusal::new(Fault::Limit, "only machine integers can be added"));
        };
        sum = sum.checked_add(*term).ok_or_else(|| Refusal::new(Fault::Limit, "overflow"))?;
    }
    Ok(sum.into())
}
