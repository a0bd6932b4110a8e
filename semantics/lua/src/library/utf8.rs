//! The primitives of `utf8`. Lua's encoding goes up to six bytes, which Rust's does not.

use aam_analyses::budget;

use super::arguments::{Arguments, Fallible, error};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use super::string::{MAX_RESULTS, from_start};
use crate::value::Atom;

pub const PRIMITIVES: Primitives = &[
    ("codes.lax", Many(|arguments| next_code(arguments, true))),
    ("codes.strict", Many(|arguments| next_code(arguments, false))),
    ("utf8.char", One(char)),
    ("utf8.codepoint", Many(codepoint)),
    ("utf8.len", Many(len)),
    ("utf8.offset", One(offset)),
];

/// The least code that needs one continuation byte, two, and so on.
const LEAST_CODES: [u32; 5] = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000];

const INVALID: &str = "invalid UTF-8 code";

fn encode(code: u32, bytes: &mut Vec<u8>) {
    let count = LEAST_CODES.iter().filter(|&&least| code >= least).count();
    let mark = if count == 0 { 0 } else { 0xff << (7 - count) };
    bytes.push(mark | (code >> (6 * count)) as u8);
    bytes.extend((0..count).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f));
}

/// The first code, and the number of its bytes. Only a lax reading takes what is not Unicode.
fn decode(bytes: &[u8], is_lax: bool) -> Option<(u32, usize)> {
    let first = *bytes.first()?;
    let length = match first.leading_ones() as usize {
        0 => return Some((first.into(), 1)),
        length @ 2..=6 => length,
        _ => return None,
    };
    let mut code = u32::from(first & (0x7f >> length));
    for at in 1..length {
        if !is_continuation(bytes, at) {
            return None;
        }
        code = code << 6 | u32::from(bytes[at] & 0x3f);
    }
    let is_valid = code >= LEAST_CODES[length - 2] && (is_lax || char::from_u32(code).is_some());
    is_valid.then_some((code, length))
}

fn is_continuation(bytes: &[u8], at: usize) -> bool {
    bytes.get(at).is_some_and(|byte| byte & 0xc0 == 0x80)
}

fn char(arguments: Arguments) -> Fallible<Atom> {
    let mut bytes = Vec::new();
    for index in 0..arguments.atoms.len() {
        let code = arguments.int(index)?;
        arguments.require((0..1 << 31).contains(&code), index, "value out of range")?;
        encode(code as u32, &mut bytes);
    }
    Ok(Atom::string(bytes))
}

fn codepoint(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let bytes = arguments.bytes(0)?;
    let first = from_start(&bytes, arguments.int_or(1, 1)?);
    let last = from_start(&bytes, arguments.int_or(2, first as i64)?);
    arguments.require(first >= 1, 1, "out of bounds")?;
    arguments.require(last <= bytes.len(), 2, "out of bounds")?;
    let mut at = first - 1;
    if last.saturating_sub(at) >= MAX_RESULTS {
        return error("stack overflow (string slice too long)");
    }
    arguments.reserve(last.saturating_sub(at))?;
    let mut codes = Vec::new();
    while at < last {
        let Some((code, length)) = decode(&bytes[at..], arguments.is_true(3)) else {
            return error(INVALID);
        };
        codes.push(Atom::Int(code.into()));
        at += length;
    }
    Ok(codes)
}

fn len(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let bytes = arguments.bytes(0)?;
    let first = from_start(&bytes, arguments.int_or(1, 1)?);
    let last = from_start(&bytes, arguments.int_or(2, -1)?);
    arguments.require(
        (1..=bytes.len() + 1).contains(&first),
        1,
        "initial position out of bounds",
    )?;
    arguments.require(last <= bytes.len(), 2, "final position out of bounds")?;
    let (mut at, mut count) = (first - 1, 0);
    while at < last {
        budget::charge(1)?;
        let Some((_, length)) = decode(&bytes[at..], arguments.is_true(3)) else {
            return Ok(vec![Atom::Nil, Atom::Int(at as i64 + 1)]);
        };
        at += length;
        count += 1;
    }
    Ok(vec![Atom::Int(count)])
}

fn offset(arguments: Arguments) -> Fallible<Atom> {
    let bytes = arguments.bytes(0)?;
    let count = arguments.int(1)?;
    let default = if count >= 0 { 1 } else { bytes.len() as i64 + 1 };
    let position = from_start(&bytes, arguments.int_or(2, default)?);
    arguments.require((1..=bytes.len() + 1).contains(&position), 2, "position out of bounds")?;
    let from = position - 1;
    if count != 0 && is_continuation(&bytes, from) {
        return error("initial position is a continuation byte");
    }
    let is_start = |&at: &usize| at == 0 || !is_continuation(&bytes, at);
    let steps = count.unsigned_abs() as usize;
    let found = match count {
        1.. => (from..=bytes.len()).filter(is_start).nth(steps - 1),
        _ => (0..=from).rev().filter(is_start).nth(steps),
    };
    budget::charge(steps.min(bytes.len()) as u64)?;
    Ok(found.map_or(Atom::Nil, |at| Atom::Int(at as i64 + 1)))
}

/// The iterator of `utf8.codes`: the position and the code of the character after a position.
fn next_code(arguments: Arguments, is_lax: bool) -> Fallible<Vec<Atom>> {
    let bytes = arguments.bytes(0)?;
    let previous = arguments.atoms.get(1).and_then(Atom::to_int).unwrap_or(0) as usize;
    let Some(at) = (previous..bytes.len()).find(|&at| !is_continuation(&bytes, at)) else {
        return Ok(Vec::new());
    };
    match decode(&bytes[at..], is_lax) {
        Some((code, _)) => Ok(vec![Atom::Int(at as i64 + 1), Atom::Int(code.into())]),
        None => error(INVALID),
    }
}
