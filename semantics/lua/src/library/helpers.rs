//! `tonumber`, and what the basic functions and `table` in `library.lua` leave to Rust.
//!
//! Each `expect` checks one argument for a function that is written in Lua. It takes the function's
//! name, the argument's number, and then the argument, unless that is missing.

use super::arguments::{Arguments, Fallible, error};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use crate::value::{Atom, Type, lossy, trim_spaces};

pub const PRIMITIVES: Primitives = &[
    ("tonumber", One(tonumber)),
    ("expect.function", Many(|arguments| expect_type(arguments, Type::Function))),
    ("expect.integer", One(|arguments| expect(arguments, |one| one.int(0).map(Atom::Int)))),
    ("expect.string", One(|arguments| expect(arguments, |one| one.string(0)))),
    ("expect.table", Many(|arguments| expect_type(arguments, Type::Table))),
    ("expect.value", Many(|arguments| expect(arguments, |one| one.any(0).map(|_| Vec::new())))),
    ("raise.argument", Many(raise_argument)),
    ("raise.message", Many(|arguments| error(lossy(&arguments.bytes(0)?)))),
    ("result.length", One(length)),
    ("result.text", One(text)),
    ("table.item", One(item)),
    ("table.join", One(join)),
];

fn tonumber(arguments: Arguments) -> Fallible<Atom> {
    let Some(base) = arguments.optional(1, Arguments::int)? else {
        return Ok(arguments.any(0)?.to_number().unwrap_or(Atom::Nil));
    };
    let Some(Atom::Str(_, numeral)) = arguments.atoms.first() else {
        return Err(arguments.wrong_type(0, "string"));
    };
    arguments.require((2..=36).contains(&base), 1, "base out of range")?;
    Ok(in_base(trim_spaces(numeral), base).map_or(Atom::Nil, Atom::Int))
}

/// A number that is too large for an integer wraps around.
fn in_base(numeral: &[u8], base: i64) -> Option<i64> {
    let (sign, digits) = match numeral {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let mut number = 0i64;
    for &digit in digits {
        let digit = char::from(digit).to_digit(base as u32)?;
        number = number.wrapping_mul(base).wrapping_add(digit.into());
    }
    (!digits.is_empty()).then_some(number.wrapping_mul(sign))
}

fn expect<T>(arguments: Arguments, check: impl FnOnce(Arguments) -> Fallible<T>) -> Fallible<T> {
    let name = arguments.bytes(0)?;
    let name = String::from_utf8_lossy(&name);
    check(Arguments { name: &name, first_number: arguments.int(1)? as usize, ..arguments.skip(2) })
}

fn expect_type(arguments: Arguments, expected: Type) -> Fallible<Vec<Atom>> {
    expect(arguments, |arguments| match arguments.atoms.first() {
        Some(atom) if atom.type_of() == expected => Ok(Vec::new()),
        _ => Err(arguments.wrong_type(0, expected.name())),
    })
}

/// `raise.argument(name, number, reason)`.
fn raise_argument(arguments: Arguments) -> Fallible<Vec<Atom>> {
    expect(arguments, |reason| Err(reason.bad(0, &lossy(&reason.bytes(0)?))))
}

/// Checks and converts what `__len` has given.
fn length(arguments: Arguments) -> Fallible<Atom> {
    arguments.int(0).map(Atom::Int).or_else(|_| error("object length is not an integer"))
}

/// Checks and converts what `__tostring` has given.
fn text(arguments: Arguments) -> Fallible<Atom> {
    arguments.string(0).or_else(|_| error("'__tostring' must return a string"))
}

/// `table.item(value, index)` checks and converts one item for `table.concat`.
fn item(arguments: Arguments) -> Fallible<Atom> {
    let (found, index) = (arguments.any(0)?.type_of(), arguments.int(1)?);
    arguments.string(0).or_else(|_| {
        error(format!("invalid value ({found}) at index {index} in table for 'concat'"))
    })
}

/// `table.join(separator, ...)` concatenates its other arguments.
fn join(arguments: Arguments) -> Fallible<Atom> {
    let separator = arguments.bytes(0)?;
    let parts = (1..arguments.atoms.len()).map(|index| arguments.bytes(index));
    let parts: Vec<_> = parts.collect::<Fallible<_>>()?;
    let length: usize = parts.iter().map(|part| part.len() + separator.len()).sum();
    arguments.reserve(length.saturating_sub(separator.len()))?;
    Ok(Atom::string(parts.join(&*separator)))
}
