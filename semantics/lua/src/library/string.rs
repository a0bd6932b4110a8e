//! The primitives of `string`.

use super::arguments::{Arguments, Failure, Fallible};
use super::format::format;
use super::primitive::{ANY_INTEGER, ANY_STRING, Primitive};
use crate::value::Atom;

/// `string.rep` raises an error rather than make a string of this length.
const TOO_MANY_BYTES: usize = 1 << 30;

pub fn primitive(name: &str) -> Option<Primitive> {
    Some(match name {
        "byte" => Primitive::many(byte, ANY_INTEGER),
        "char" => Primitive::one(char, ANY_STRING),
        "format" => Primitive::one(format, ANY_STRING),
        "len" => Primitive::one(len, ANY_INTEGER),
        "lower" => Primitive::one(lower, ANY_STRING),
        "rep" => Primitive::one(rep, ANY_STRING),
        "reverse" => Primitive::one(reverse, ANY_STRING),
        "sub" => Primitive::one(sub, ANY_STRING),
        "upper" => Primitive::one(upper, ANY_STRING),
        _ => return None,
    })
}

/// The bytes from one place to another, with both ends. Places count from 1, and negative ones from
/// the end. Whatever lies outside the string is left out.
fn span(bytes: &[u8], first: i64, last: i64) -> &[u8] {
    let from_start = |place: i64| {
        let place = if place < 0 { bytes.len() as i64 + 1 + place } else { place };
        place.max(0) as usize
    };
    let end = from_start(last).min(bytes.len());
    let start = from_start(first).saturating_sub(1).min(end);
    &bytes[start..end]
}

fn byte(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let first = arguments.optional(1, Arguments::int)?.unwrap_or(1);
    let bytes = arguments.bytes(0)?;
    let last = arguments.optional(2, Arguments::int)?.unwrap_or(first);
    Ok(span(&bytes, first, last).iter().map(|&byte| Atom::Int(byte.into())).collect())
}

fn char(arguments: Arguments) -> Fallible<Atom> {
    let mut bytes = Vec::new();
    for index in 0..arguments.atoms.len() {
        let code = arguments.int(index)?;
        bytes.push(u8::try_from(code).map_err(|_| arguments.bad(index, "value out of range"))?);
    }
    Ok(Atom::string(bytes))
}

fn len(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::Int(arguments.bytes(0)?.len() as i64))
}

fn lower(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::string(arguments.bytes(0)?.to_ascii_lowercase()))
}

fn rep(arguments: Arguments) -> Fallible<Atom> {
    let part = arguments.bytes(0)?;
    let times = arguments.int(1)?.max(0) as usize;
    let separator = arguments.optional(2, Arguments::bytes)?.unwrap_or_default();
    // Each copy gets a separator in front, and the first separator is then cut off.
    let unit = [&*separator, &*part].concat();
    if unit.len().saturating_mul(times) >= TOO_MANY_BYTES {
        return Err(Failure::Error("resulting string too large".into()));
    }
    Ok(Atom::string(unit.repeat(times).get(separator.len()..).unwrap_or_default()))
}

fn reverse(arguments: Arguments) -> Fallible<Atom> {
    let mut bytes = arguments.bytes(0)?.to_vec();
    bytes.reverse();
    Ok(Atom::string(bytes))
}

fn sub(arguments: Arguments) -> Fallible<Atom> {
    let first = arguments.int(1)?;
    let bytes = arguments.bytes(0)?;
    let last = arguments.optional(2, Arguments::int)?.unwrap_or(-1);
    Ok(Atom::string(span(&bytes, first, last)))
}

fn upper(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::string(arguments.bytes(0)?.to_ascii_uppercase()))
}
