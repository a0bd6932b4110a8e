//! The primitives of `string`, but for those that take a pattern.

use super::arguments::{Arguments, Fallible, error};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use super::{format, pack};
use crate::value::Atom;

/// Lua's `string` makes nothing longer than this.
pub const MAX_LENGTH: usize = i32::MAX as usize;

/// Lua's stack has room for no more results.
pub const MAX_RESULTS: usize = 1_000_000;

pub const PRIMITIVES: Primitives = &[
    ("format.letter", One(format::letter)),
    ("string.byte", Many(byte)),
    ("string.char", One(char)),
    ("string.format", One(format::format)),
    ("string.len", One(|arguments| Ok(Atom::Int(arguments.bytes(0)?.len() as i64)))),
    ("string.lower", One(|arguments| changed(arguments, <[u8]>::make_ascii_lowercase))),
    ("string.pack", One(pack::pack)),
    ("string.packsize", One(pack::packsize)),
    ("string.rep", One(rep)),
    ("string.reverse", One(|arguments| changed(arguments, <[u8]>::reverse))),
    ("string.sub", One(sub)),
    ("string.unpack", Many(pack::unpack)),
    ("string.upper", One(|arguments| changed(arguments, <[u8]>::make_ascii_uppercase))),
];

/// A position counts from 1, or from the end if it is negative. One before the start becomes 0.
pub fn from_start(bytes: &[u8], position: i64) -> usize {
    let position = if position < 0 { bytes.len() as i64 + 1 + position } else { position };
    position.max(0) as usize
}

/// How many bytes lie before a position at which something starts. It may be past the end.
pub fn offset(bytes: &[u8], position: i64) -> usize {
    from_start(bytes, position).saturating_sub(1)
}

/// The bytes from one position to another, with both ends. What lies outside is left out.
fn span(bytes: &[u8], first: i64, last: i64) -> &[u8] {
    let end = from_start(bytes, last).min(bytes.len());
    &bytes[offset(bytes, first).min(end)..end]
}

fn byte(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let bytes = arguments.bytes(0)?;
    let first = arguments.int_or(1, 1)?;
    let span = span(&bytes, first, arguments.int_or(2, first)?);
    if span.len() >= MAX_RESULTS {
        return error("stack overflow (string slice too long)");
    }
    arguments.reserve(span.len())?;
    Ok(span.iter().map(|&byte| Atom::Int(byte.into())).collect())
}

fn char(arguments: Arguments) -> Fallible<Atom> {
    let mut bytes = Vec::new();
    for index in 0..arguments.atoms.len() {
        let code = arguments.int(index)?;
        bytes.push(u8::try_from(code).map_err(|_| arguments.bad(index, "value out of range"))?);
    }
    Ok(Atom::string(bytes))
}

/// A copy of the string, with this change.
fn changed(arguments: Arguments, change: fn(&mut [u8])) -> Fallible<Atom> {
    let bytes = arguments.bytes(0)?;
    arguments.reserve(bytes.len())?;
    let mut copy = bytes.to_vec();
    change(&mut copy);
    Ok(Atom::string(copy))
}

fn rep(arguments: Arguments) -> Fallible<Atom> {
    let part = arguments.bytes(0)?;
    let times = arguments.int(1)?.max(0) as usize;
    let separator = arguments.optional(2, Arguments::bytes)?.unwrap_or_default();
    let length = (separator.len() + part.len()).saturating_mul(times);
    if length > MAX_LENGTH {
        return error("resulting string too large");
    }
    if length == 0 {
        return Ok(Atom::string(""));
    }
    arguments.reserve(length - separator.len())?;
    // Each copy gets a separator in front, and the first separator is then cut off.
    Ok(Atom::string(&[&*separator, &*part].concat().repeat(times)[separator.len()..]))
}

fn sub(arguments: Arguments) -> Fallible<Atom> {
    let bytes = arguments.bytes(0)?;
    let span = span(&bytes, arguments.int(1)?, arguments.int_or(2, -1)?);
    arguments.reserve(span.len())?;
    Ok(Atom::string(span))
}
