//! From the arguments of a call to an operation on numbers, and from its error to a refusal.

use aam_datum::{Number, NumberError};
use aam_monads::budget;

use crate::refusal::{Outcome, Refusal};
use crate::{Fault, Relation, Value};

type Computed = Result<Number, NumberError>;

/// Names the first argument that is not what the operation needs.
#[cold]
pub(super) fn refuse(error: NumberError, args: &[Value]) -> Box<Refusal> {
    let (wanted, fits): (_, fn(&Number) -> bool) = match error {
        NumberError::NotReal => ("a real number", Number::is_real),
        NumberError::NotRational => ("a finite real number", Number::is_rational),
        NumberError::NotInteger => ("an integer", Number::is_integer),
        NumberError::NotExactInteger => ("an exact integer", Number::is_exact_integer),
        NumberError::Negative => ("a number that is not negative", |_| false),
        NumberError::NotPositive => ("a positive number", |_| false),
        _ if error.is_limit() => return Refusal::new(Fault::Limit, error),
        _ => return Refusal::new(Fault::Range, error),
    };
    match args.iter().find(|arg| !arg.as_number().is_ok_and(fits)) {
        Some(culprit) => Refusal::out_of_range(wanted, culprit),
        None => Refusal::new(Fault::Range, error),
    }
}

/// An operation on one number that always has a result.
#[inline(always)]
pub(super) fn map<T: Into<Value>>(args: &[Value], operation: impl Fn(&Number) -> T) -> Outcome {
    Ok(operation(args[0].as_number()?).into())
}

#[inline(always)]
pub(super) fn unary<T: Into<Value>>(
    args: &[Value],
    operation: impl FnOnce(&Number) -> Result<T, NumberError>,
) -> Outcome {
    operation(args[0].as_number()?).map(T::into).map_err(|error| refuse(error, args))
}

#[inline(always)]
pub(super) fn binary(args: &[Value], operation: impl Fn(&Number, &Number) -> Computed) -> Outcome {
    let second = args[1].as_number()?;
    unary(args, |first| operation(first, second))
}

/// Folds from the left. With fewer than two arguments, the fold starts from `unit`.
#[inline(always)]
pub(super) fn fold(
    args: &[Value],
    unit: i64,
    operation: impl Fn(&Number, &Number) -> Computed,
) -> Outcome {
    match args {
        [_, _] => binary(args, operation),
        [] | [_] => fold_from(&Number::Int(unit), args, 0, &operation),
        [first, ..] => fold_from(first.as_number()?, args, 1, &operation),
    }
}

/// Folds an operation that has no unit, but that leaves a number and itself as they are.
pub(super) fn reduce(args: &[Value], operation: fn(&Number, &Number) -> Computed) -> Outcome {
    fold_from(args[0].as_number()?, args, 0, &operation)
}

/// Kept out of line, so that a call with two arguments needs no more of a frame than it uses.
#[inline(never)]
fn fold_from(
    start: &Number,
    args: &[Value],
    skipped: usize,
    operation: &impl Fn(&Number, &Number) -> Computed,
) -> Outcome {
    let mut result = start.clone();
    for arg in &args[skipped..] {
        budget::charge(1)?;
        result = operation(&result, arg.as_number()?).map_err(|error| refuse(error, args))?;
    }
    Ok(result.into())
}

/// Whether each argument stands in the relation to the next.
#[inline(always)]
pub(super) fn compare(args: &[Value], relation: Relation) -> Outcome {
    if let [Value::Number(a), Value::Number(b)] = args
        && let Some(order) = a.compare(b)
    {
        return Ok(relation.holds(order).into());
    }
    compare_all(args, relation)
}

#[inline(always)]
pub(super) fn compare_zero(args: &[Value], relation: Relation) -> Outcome {
    match args[0].as_number()?.compare(&Number::Int(0)) {
        Some(order) => Ok(relation.holds(order).into()),
        None => compare_all(&[args[0].clone(), Value::from(0)], relation),
    }
}

#[inline(never)]
fn compare_all(args: &[Value], relation: Relation) -> Outcome {
    let ordered = relation != Relation::Equal;
    if ordered && !args.iter().all(|arg| arg.as_number().is_ok_and(Number::is_real)) {
        return Err(refuse(NumberError::NotReal, args));
    }
    for pair in args.windows(2) {
        budget::charge(1)?;
        let (a, b) = (pair[0].as_number()?, pair[1].as_number()?);
        if !a.compare(b).map_or_else(|| !ordered && a.equals(b), |order| relation.holds(order)) {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

/// A test that takes any value, and fails all but numbers.
#[inline(always)]
pub(super) fn among(args: &[Value], test: impl Fn(&Number) -> bool) -> Outcome {
    Ok(matches!(&args[0], Value::Number(number) if test(number)).into())
}
