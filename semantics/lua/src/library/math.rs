//! The primitives of `math`, with those that Lua 5.4 keeps from 5.3. `max` and `min` may call `__lt`,
//! and so are in `library.lua`.

use std::f64::consts::PI;

use super::arguments::{Arguments, Fallible, error};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use crate::value::{Atom, times_power_of_two};
use crate::world::Random;

pub const PRIMITIVES: Primitives = &[
    ("math.abs", One(abs)),
    ("math.acos", One(|arguments| on_float(arguments, f64::acos))),
    ("math.asin", One(|arguments| on_float(arguments, f64::asin))),
    ("math.atan", One(atan)),
    ("math.ceil", One(|arguments| rounded(arguments, f64::ceil))),
    ("math.cos", One(|arguments| on_float(arguments, f64::cos))),
    ("math.cosh", One(|arguments| on_float(arguments, f64::cosh))),
    ("math.deg", One(|arguments| on_float(arguments, |radians| radians * (180.0 / PI)))),
    ("math.exp", One(|arguments| on_float(arguments, f64::exp))),
    ("math.floor", One(|arguments| rounded(arguments, f64::floor))),
    ("math.fmod", One(fmod)),
    ("math.frexp", Many(frexp)),
    ("math.ldexp", One(ldexp)),
    ("math.log", One(log)),
    ("math.log10", One(|arguments| on_float(arguments, f64::log10))),
    ("math.modf", Many(modf)),
    ("math.pow", One(|arguments| Ok(Atom::float(arguments.float(0)?.powf(arguments.float(1)?))))),
    ("math.rad", One(|arguments| on_float(arguments, |degrees| degrees * (PI / 180.0)))),
    ("math.random", One(random)),
    ("math.randomseed", Many(randomseed)),
    ("math.sin", One(|arguments| on_float(arguments, f64::sin))),
    ("math.sinh", One(|arguments| on_float(arguments, f64::sinh))),
    ("math.sqrt", One(|arguments| on_float(arguments, f64::sqrt))),
    ("math.tan", One(|arguments| on_float(arguments, f64::tan))),
    ("math.tanh", One(|arguments| on_float(arguments, f64::tanh))),
    ("math.tointeger", One(tointeger)),
    ("math.type", One(number_type)),
    ("math.ult", One(ult)),
];

fn on_float(arguments: Arguments, function: fn(f64) -> f64) -> Fallible<Atom> {
    Ok(Atom::float(function(arguments.float(0)?)))
}

fn abs(arguments: Arguments) -> Fallible<Atom> {
    match *arguments.atoms {
        [Atom::Int(integer), ..] => Ok(Atom::Int(integer.wrapping_abs())),
        _ => on_float(arguments, f64::abs),
    }
}

fn atan(arguments: Arguments) -> Fallible<Atom> {
    let y = arguments.float(0)?;
    let x = arguments.optional(1, Arguments::float)?.unwrap_or(1.0);
    Ok(Atom::float(y.atan2(x)))
}

/// The result is an integer, unless it is too large for one.
fn rounded(arguments: Arguments, round: fn(f64) -> f64) -> Fallible<Atom> {
    if let [Atom::Int(integer), ..] = *arguments.atoms {
        return Ok(Atom::Int(integer));
    }
    let whole = on_float(arguments, round)?;
    Ok(whole.to_int().map_or(whole, Atom::Int))
}

/// Unlike `%`, this rounds the quotient towards zero.
fn fmod(arguments: Arguments) -> Fallible<Atom> {
    match *arguments.atoms {
        [Atom::Int(_), Atom::Int(0), ..] => Err(arguments.bad(1, "zero")),
        [Atom::Int(a), Atom::Int(b), ..] => Ok(Atom::Int(a.wrapping_rem(b))),
        _ => {
            let divisor = arguments.float(1)?;
            Ok(Atom::float(arguments.float(0)? % divisor))
        }
    }
}

fn frexp(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let float = arguments.float(0)?;
    let biased_exponent = |float: f64| (float.abs().to_bits() >> 52) as i64;
    let exponent = if float.is_normal() {
        biased_exponent(float) - 1022
    } else if float.is_subnormal() {
        biased_exponent(times_power_of_two(float, 64)) - 64 - 1022
    } else {
        0
    };
    Ok(vec![Atom::float(times_power_of_two(float, -exponent)), Atom::Int(exponent)])
}

fn ldexp(arguments: Arguments) -> Fallible<Atom> {
    let float = arguments.float(0)?;
    // Lua keeps as much of the exponent as fits in C's `int`.
    Ok(Atom::float(times_power_of_two(float, (arguments.int(1)? as i32).into())))
}

fn log(arguments: Arguments) -> Fallible<Atom> {
    let number = arguments.float(0)?;
    // A quotient of two logarithms is inexact even on the powers of the base.
    Ok(Atom::float(match arguments.optional(1, Arguments::float)? {
        None => number.ln(),
        Some(2.0) => number.log2(),
        Some(10.0) => number.log10(),
        Some(base) => number.log(base),
    }))
}

fn modf(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let float = arguments.float(0)?;
    let fraction = if float == float.trunc() { 0.0 } else { float - float.trunc() };
    Ok(vec![rounded(arguments, f64::trunc)?, Atom::float(fraction)])
}

fn random(arguments: Arguments) -> Fallible<Atom> {
    let mut random = arguments.world()?.random.borrow_mut();
    let bits = random.next();
    let (low, high) = match arguments.atoms.len() {
        0 => return Ok(Atom::float(times_power_of_two((bits >> 11) as f64, -53))),
        1 if arguments.int(0)? == 0 => return Ok(Atom::Int(bits as i64)),
        1 => (1, arguments.int(0)?),
        2 => (arguments.int(0)?, arguments.int(1)?),
        _ => return error("wrong number of arguments"),
    };
    arguments.require(low <= high, 0, "interval is empty")?;
    // To be fair, take just as many bits as the range needs, and try again if they are outside it.
    let range = high.abs_diff(low);
    let mask = u64::MAX.unbounded_shr(range.leading_zeros());
    let mut offset = bits & mask;
    while offset > range {
        offset = random.next() & mask;
    }
    Ok(Atom::Int(low.wrapping_add_unsigned(offset)))
}

fn randomseed(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let world = arguments.world()?;
    let seed = match arguments.atoms {
        [] => Random::any_seed(),
        _ => [arguments.int(0)?, arguments.int_or(1, 0)?],
    };
    world.random.replace(Random::new(seed));
    Ok(seed.map(Atom::Int).into())
}

fn tointeger(arguments: Arguments) -> Fallible<Atom> {
    Ok(arguments.any(0)?.to_int().map_or(Atom::Nil, Atom::Int))
}

fn number_type(arguments: Arguments) -> Fallible<Atom> {
    Ok(match arguments.any(0)? {
        Atom::Int(_) => Atom::string("integer"),
        Atom::Float(_) => Atom::string("float"),
        _ => Atom::Nil,
    })
}

fn ult(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::Bool((arguments.int(0)? as u64) < arguments.int(1)? as u64))
}
