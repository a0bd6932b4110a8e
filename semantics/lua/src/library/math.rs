//! The primitives of `math`. The rest of it is in `library.lua`.

use std::f64::consts::E;

use super::arguments::{Arguments, Fallible};
use super::primitive::{ANY_FLOAT, ANY_NUMBER, ANY_NUMBER_OR_NIL, ANY_STRING_OR_NIL, Primitive};
use crate::value::Atom;

pub fn primitive(name: &str) -> Option<Primitive> {
    Some(match name {
        "acos" => Primitive::one(|arguments| on_float(arguments, f64::acos), ANY_FLOAT),
        "asin" => Primitive::one(|arguments| on_float(arguments, f64::asin), ANY_FLOAT),
        "atan" => Primitive::one(atan, ANY_FLOAT),
        "cos" => Primitive::one(|arguments| on_float(arguments, f64::cos), ANY_FLOAT),
        "exp" => Primitive::one(|arguments| on_float(arguments, f64::exp), ANY_FLOAT),
        "floor" => Primitive::one(floor, ANY_NUMBER),
        "fmod" => Primitive::one(fmod, ANY_NUMBER),
        "log" => Primitive::one(log, ANY_FLOAT),
        "numbertype" => Primitive::one(number_type, ANY_STRING_OR_NIL),
        "sin" => Primitive::one(|arguments| on_float(arguments, f64::sin), ANY_FLOAT),
        "sqrt" => Primitive::one(|arguments| on_float(arguments, f64::sqrt), ANY_FLOAT),
        "tan" => Primitive::one(|arguments| on_float(arguments, f64::tan), ANY_FLOAT),
        "tointeger" => Primitive::one(tointeger, ANY_NUMBER_OR_NIL),
        _ => return None,
    })
}

fn on_float(arguments: Arguments, function: fn(f64) -> f64) -> Fallible<Atom> {
    Ok(Atom::float(function(arguments.float(0)?)))
}

fn atan(arguments: Arguments) -> Fallible<Atom> {
    let y = arguments.float(0)?;
    let x = arguments.optional(1, Arguments::float)?.unwrap_or(1.0);
    Ok(Atom::float(y.atan2(x)))
}

/// The result is an integer, unless it is too large for one.
fn floor(arguments: Arguments) -> Fallible<Atom> {
    if let [Atom::Int(integer), ..] = *arguments.atoms {
        return Ok(Atom::Int(integer));
    }
    let whole = on_float(arguments, f64::floor)?;
    Ok(whole.to_int().map_or(whole, Atom::Int))
}

/// Unlike `%`, this rounds the quotient towards zero.
fn fmod(arguments: Arguments) -> Fallible<Atom> {
    match *arguments.atoms {
        [Atom::Int(_), Atom::Int(0), ..] => Err(arguments.bad(1, "zero")),
        [Atom::Int(a), Atom::Int(b), ..] => Ok(Atom::Int(a.wrapping_rem(b))),
        _ => Ok(Atom::float(arguments.float(0)? % arguments.float(1)?)),
    }
}

fn log(arguments: Arguments) -> Fallible<Atom> {
    let base = arguments.optional(1, Arguments::float)?.unwrap_or(E);
    let number = arguments.float(0)?;
    // A quotient of two logarithms is inexact even on the powers of the base.
    Ok(Atom::float(match base {
        2.0 => number.log2(),
        10.0 => number.log10(),
        _ => number.log(base),
    }))
}

/// `math.type`.
fn number_type(arguments: Arguments) -> Fallible<Atom> {
    Ok(match arguments.any(0)? {
        Atom::Int(_) => Atom::string("integer"),
        Atom::Float(_) => Atom::string("float"),
        _ => Atom::Nil,
    })
}

fn tointeger(arguments: Arguments) -> Fallible<Atom> {
    Ok(arguments.any(0)?.to_int().map_or(Atom::Nil, Atom::Int))
}
