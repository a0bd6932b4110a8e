//! Numbers. The operations themselves are those of [`Number`].

mod calls;
#[cfg(test)]
mod tests;

use aam_datum::{Number, NumberError};

use super::{ANY, Context, Entry, NUMBER, STRING, impure, pure};
use crate::Arithmetic::{Add, Divide, Max, Min, Modulo, Multiply, Quotient, Remainder, Subtract};
use crate::Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
use crate::Rule::{Compare, CompareZero, Fold};
use crate::refusal::{Outcome, Refusal};
use crate::{Kinds, Param, Rule, Value};
use calls::{among, binary, compare, compare_zero, fold, map, reduce, refuse, unary};

const ONE: &[Param] = &[NUMBER];
const TWO: &[Param] = &[NUMBER, NUMBER];

const AMONG_NUMBERS: Rule = Rule::Among(Kinds::NUMBER);
const A_BOOLEAN: Rule = Rule::Returns(Kinds::BOOLEAN);
const A_NUMBER: Rule = Rule::Returns(Kinds::NUMBER);
const A_NUMBER_OR_FALSE: Rule = Rule::Returns(Kinds::NUMBER.or(Kinds::FALSE));

pub(super) const ENTRIES: &[Entry] = &[
    // Tests of type.
    pure("number?", &[ANY], Rule::Is(Kinds::NUMBER), |args| among(args, |_| true)),
    pure("complex?", &[ANY], Rule::Is(Kinds::NUMBER), |args| among(args, |_| true)),
    pure("real?", &[ANY], AMONG_NUMBERS, |args| among(args, Number::is_real)),
    pure("rational?", &[ANY], AMONG_NUMBERS, |args| among(args, Number::is_rational)),
    pure("integer?", &[ANY], AMONG_NUMBERS, |args| among(args, Number::is_integer)),
    pure("exact-integer?", &[ANY], AMONG_NUMBERS, |args| among(args, Number::is_exact_integer)),
    pure("exact?", ONE, A_BOOLEAN, |args| map(args, Number::is_exact)),
    pure("inexact?", ONE, A_BOOLEAN, |args| map(args, |n| !n.is_exact())),
    pure("finite?", ONE, A_BOOLEAN, |args| map(args, Number::is_finite)),
    pure("infinite?", ONE, A_BOOLEAN, |args| map(args, Number::is_infinite)),
    pure("nan?", ONE, A_BOOLEAN, |args| map(args, Number::is_nan)),
    pure("even?", ONE, A_BOOLEAN, |args| unary(args, Number::is_even)).fallible(),
    pure("odd?", ONE, A_BOOLEAN, |args| unary(args, |n| n.is_even().map(|even| !even))).fallible(),
    // Order. Numbers that are not real can be equal, but have none.
    pure("=", ONE, Compare(Equal), |args| compare(args, Equal)).rest(NUMBER),
    pure("<", ONE, Compare(Less), |args| compare(args, Less)).rest(NUMBER).fallible(),
    pure(">", ONE, Compare(Greater), |args| compare(args, Greater)).rest(NUMBER).fallible(),
    pure("<=", ONE, Compare(LessOrEqual), |args| compare(args, LessOrEqual))
        .rest(NUMBER)
        .fallible(),
    pure(">=", ONE, Compare(GreaterOrEqual), |args| compare(args, GreaterOrEqual))
        .rest(NUMBER)
        .fallible(),
    pure("zero?", ONE, CompareZero(Equal), |args| compare_zero(args, Equal)),
    pure("positive?", ONE, CompareZero(Greater), |args| compare_zero(args, Greater)).fallible(),
    pure("negative?", ONE, CompareZero(Less), |args| compare_zero(args, Less)).fallible(),
    pure("min", ONE, Fold(Min), |args| reduce(args, Number::min)).rest(NUMBER).fallible(),
    pure("max", ONE, Fold(Max), |args| reduce(args, Number::max)).rest(NUMBER).fallible(),
    // Arithmetic.
    pure("+", &[], Fold(Add), add).rest(NUMBER),
    pure("-", ONE, Fold(Subtract), |args| fold(args, 0, Number::subtract)).rest(NUMBER),
    pure("*", &[], Fold(Multiply), |args| fold(args, 1, Number::multiply)).rest(NUMBER),
    pure("/", ONE, Fold(Divide), |args| fold(args, 1, Number::divide)).rest(NUMBER).fallible(),
    pure("add1", ONE, Rule::Offset(1), |args| unary(args, |n| n.add(&Number::Int(1)))),
    pure("sub1", ONE, Rule::Offset(-1), |args| unary(args, |n| n.add(&Number::Int(-1)))),
    pure("square", ONE, A_NUMBER, |args| unary(args, |n| n.multiply(n))),
    pure("abs", ONE, Rule::Abs, |args| unary(args, Number::abs)).fallible(),
    // Integers.
    pure("quotient", TWO, Fold(Quotient), |args| binary(args, Number::quotient)).fallible(),
    pure("remainder", TWO, Fold(Remainder), |args| binary(args, Number::remainder)).fallible(),
    pure("modulo", TWO, Fold(Modulo), |args| binary(args, Number::modulo)).fallible(),
    pure("truncate-quotient", TWO, Fold(Quotient), |args| binary(args, Number::quotient))
        .fallible(),
    pure("truncate-remainder", TWO, Fold(Remainder), |args| binary(args, Number::remainder))
        .fallible(),
    pure("floor-remainder", TWO, Fold(Modulo), |args| binary(args, Number::modulo)).fallible(),
    pure("floor-quotient", TWO, A_NUMBER, |args| binary(args, Number::floor_quotient)).fallible(),
    pure("gcd", &[], A_NUMBER, |args| fold(args, 0, Number::gcd)).rest(NUMBER).fallible(),
    pure("lcm", &[], A_NUMBER, |args| fold(args, 1, Number::lcm)).rest(NUMBER).fallible(),
    pure("bitwise-and", &[], A_NUMBER, |args| fold(args, -1, Number::bitwise_and))
        .rest(NUMBER)
        .fallible(),
    pure("bitwise-not", ONE, A_NUMBER, |args| unary(args, Number::bitwise_not)).fallible(),
    pure("bitwise-ior", &[], A_NUMBER, |args| fold(args, 0, Number::bitwise_or))
        .rest(NUMBER)
        .fallible(),
    pure("bitwise-xor", &[], A_NUMBER, |args| fold(args, 0, Number::bitwise_xor))
        .rest(NUMBER)
        .fallible(),
    pure("arithmetic-shift", TWO, A_NUMBER, |args| binary(args, Number::shift)).fallible(),
    pure("bit-count", ONE, Rule::Count, |args| unary(args, Number::bit_count)).fallible(),
    pure("integer-length", ONE, Rule::Count, |args| unary(args, Number::integer_length)).fallible(),
    pure("%isqrt", ONE, Rule::Count, |args| unary(args, Number::integer_sqrt)).fallible(),
    // Fractions and exactness.
    pure("numerator", ONE, A_NUMBER, |args| unary(args, Number::numerator)).fallible(),
    pure("denominator", ONE, A_NUMBER, |args| unary(args, Number::denominator)).fallible(),
    pure("floor", ONE, A_NUMBER, |args| unary(args, Number::floor)).fallible(),
    pure("ceiling", ONE, A_NUMBER, |args| unary(args, Number::ceiling)).fallible(),
    pure("truncate", ONE, A_NUMBER, |args| unary(args, Number::truncate)).fallible(),
    pure("round", ONE, A_NUMBER, |args| unary(args, Number::round)).fallible(),
    pure("rationalize", TWO, A_NUMBER, |args| binary(args, Number::rationalize)).fallible(),
    pure("exact", ONE, A_NUMBER, |args| unary(args, Number::to_exact)).fallible(),
    pure("inexact->exact", ONE, A_NUMBER, |args| unary(args, Number::to_exact)).fallible(),
    pure("inexact", ONE, A_NUMBER, |args| map(args, Number::to_inexact)),
    pure("exact->inexact", ONE, A_NUMBER, |args| map(args, Number::to_inexact)),
    // Powers and trigonometry.
    pure("expt", TWO, A_NUMBER, |args| binary(args, Number::expt)).fallible(),
    pure("sqrt", ONE, A_NUMBER, |args| map(args, Number::sqrt)),
    pure("exp", ONE, A_NUMBER, |args| map(args, Number::exp)),
    pure("log", ONE, A_NUMBER, log).optional(ONE),
    pure("sin", ONE, A_NUMBER, |args| map(args, Number::sin)),
    pure("cos", ONE, A_NUMBER, |args| map(args, Number::cos)),
    pure("tan", ONE, A_NUMBER, |args| map(args, Number::tan)),
    pure("asin", ONE, A_NUMBER, |args| map(args, Number::asin)),
    pure("acos", ONE, A_NUMBER, |args| map(args, Number::acos)),
    pure("atan", ONE, A_NUMBER, atan).optional(ONE).fallible(),
    // Complex numbers.
    pure("make-rectangular", TWO, A_NUMBER, |args| binary(args, Number::rectangular)).fallible(),
    pure("make-polar", TWO, A_NUMBER, |args| binary(args, Number::polar)).fallible(),
    pure("real-part", ONE, A_NUMBER, |args| map(args, Number::real_part)),
    pure("imag-part", ONE, A_NUMBER, |args| map(args, Number::imaginary_part)),
    pure("magnitude", ONE, A_NUMBER, |args| map(args, Number::magnitude)),
    pure("angle", ONE, A_NUMBER, |args| map(args, Number::angle)),
    // Text and chance.
    impure("number->string", ONE, Rule::Returns(Kinds::STRING), to_text).optional(ONE).fallible(),
    impure("string->number", &[STRING], A_NUMBER_OR_FALSE, from_text).optional(ONE).fallible(),
    impure("random", ONE, A_NUMBER, random).fallible(),
];

/// Zero is not quite a unit: adding it to `-0.0` loses the sign.
fn add(args: &[Value]) -> Outcome {
    if let [only] = args { Ok(only.clone()) } else { fold(args, 0, Number::add) }
}

fn log(args: &[Value]) -> Outcome {
    match args {
        [_] => map(args, Number::log),
        _ => binary(args, |n, base| n.log().divide(&base.log())),
    }
}

fn atan(args: &[Value]) -> Outcome {
    if let [_] = args { map(args, Number::atan) } else { binary(args, Number::atan2) }
}

/// Runs a conversion in the radix that is the optional second argument.
fn in_radix<T>(args: &[Value], convert: impl Fn(u32) -> Result<T, NumberError>) -> Outcome<T> {
    let radix = args.get(1).map_or(Some(10), Value::to_integer);
    radix.ok_or(NumberError::Radix).and_then(convert).map_err(|error| match error {
        NumberError::Radix => Refusal::out_of_range("a radix from 2 to 36", &args[1]),
        _ => refuse(error, args),
    })
}

fn to_text(args: &[Value], _: &mut Context) -> Outcome {
    let number = args[0].as_number()?;
    Ok(in_radix(args, |radix| number.to_string_radix(radix))?.as_str().into())
}

fn from_text(args: &[Value], _: &mut Context) -> Outcome {
    let text = args[0].as_text()?;
    Ok(in_radix(args, |radix| Number::parse(&text, radix))?.map_or(false.into(), Value::from))
}

fn random(args: &[Value], context: &mut Context) -> Outcome {
    context.runtime.consult_world()?;
    unary(args, |bound| bound.random_below(|| context.runtime.random_bits()))
}
