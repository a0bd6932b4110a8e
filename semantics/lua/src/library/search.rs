//! The primitives that take a pattern.
//!
//! `gmatch`, and `gsub` with a table or a function, are in `library.lua`. They go from match to match
//! with `match.next`, and read each with `match.captures`.

use std::ops::Range;

use aam_analyses::budget;

use super::arguments::{Arguments, Fallible, error};
use super::pattern::Matcher;
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use super::string::offset;
use crate::value::Atom;

pub const PRIMITIVES: Primitives = &[
    ("gmatch.start", Many(start_gmatch)),
    ("gsub.start", Many(start_gsub)),
    ("gsub.text", One(replacement_text)),
    ("match.captures", Many(captures)),
    ("match.next", Many(next)),
    ("string.find", Many(find)),
    ("string.gsub", Many(gsub)),
    ("string.match", Many(first_match)),
];

/// The positions of the first and the last byte.
fn positions(found: &Range<usize>) -> Vec<Atom> {
    vec![Atom::Int(found.start as i64 + 1), Atom::Int(found.end as i64)]
}

fn find(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let from = offset(&subject, arguments.int_or(2, 1)?);
    if arguments.is_true(3) || !pattern.iter().any(|byte| b"^$*+?.([%-".contains(byte)) {
        return find_plain(&subject, &pattern, from);
    }
    let mut matcher = Matcher::new(arguments, &subject, &pattern);
    match matcher.first(from)? {
        Some(found) => Ok([positions(&found), matcher.captures(None)?].concat()),
        None => Ok(vec![Atom::Nil]),
    }
}

fn find_plain(subject: &[u8], text: &[u8], from: usize) -> Fallible<Vec<Atom>> {
    for start in from..=subject.len() {
        budget::charge(1 + text.len() as u64 / 64)?;
        if subject[start..].starts_with(text) {
            return Ok(positions(&(start..start + text.len())));
        }
    }
    Ok(vec![Atom::Nil])
}

fn first_match(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let mut matcher = Matcher::new(arguments, &subject, &pattern);
    match matcher.first(offset(&subject, arguments.int_or(2, 1)?))? {
        Some(found) => matcher.captures(Some(&found)),
        None => Ok(vec![Atom::Nil]),
    }
}

/// `gsub`, when the replacement is text.
fn gsub(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let limit = arguments.int_or(3, i64::MAX)?;
    let template =
        arguments.bytes(2).map_err(|_| arguments.wrong_type(2, "string/function/table"))?;
    let mut matcher = Matcher::new(arguments, &subject, &pattern);
    let mut result = Vec::new();
    let (mut count, mut end) = (0, 0);
    while count < limit {
        let found = if count == 0 { matcher.first(0)? } else { matcher.next(end)? };
        let Some(found) = found else { break };
        arguments.append(&mut result, &subject[end..found.start])?;
        let mut rest = &template[..];
        while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
            arguments.append(&mut result, &rest[..percent])?;
            match rest.get(percent + 1) {
                Some(b'%') => arguments.append(&mut result, b"%")?,
                Some(b'0') => arguments.append(&mut result, &subject[found.clone()])?,
                Some(digit @ b'1'..=b'9') => {
                    let capture = matcher.capture(usize::from(digit - b'1'), &found)?;
                    arguments.append(&mut result, &capture.to_bytes().unwrap_or_default())?;
                }
                _ => return error("invalid use of '%' in replacement string"),
            }
            rest = &rest[percent + 2..];
        }
        arguments.append(&mut result, rest)?;
        count += 1;
        end = found.end;
    }
    arguments.append(&mut result, &subject[end..])?;
    Ok(vec![Atom::string(result), Atom::Int(count)])
}

/// Takes the arguments of `gsub`, and gives the subject, the pattern, and the most matches to replace.
fn start_gsub(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let arguments = Arguments { name: "string.gsub", ..arguments };
    let (subject, pattern) = (arguments.string(0)?, arguments.string(1)?);
    Ok(vec![subject, pattern, Atom::Int(arguments.int_or(3, i64::MAX)?)])
}

/// Checks and converts what the table or the function of `gsub` has given.
fn replacement_text(arguments: Arguments) -> Fallible<Atom> {
    let found = arguments.any(0)?.type_of();
    arguments.string(0).or_else(|_| error(format!("invalid replacement value (a {found})")))
}

/// Takes the arguments of `gmatch`, and gives the subject, the pattern, and the offset to start at.
fn start_gmatch(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let arguments = Arguments { name: "string.gmatch", ..arguments };
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let from = offset(&subject, arguments.int_or(2, 1)?);
    // Here a `^` is no anchor, and stands for itself.
    let escape: &[u8] = if pattern.starts_with(b"^") { b"%" } else { b"" };
    let pattern = Atom::string([escape, &pattern].concat());
    Ok(vec![arguments.string(0)?, pattern, Atom::Int(from as i64)])
}

/// `match.next(subject, pattern, offset, is_first)` gives the offsets at which the next match starts
/// and ends. If there is none, they are negative.
fn next(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let from = arguments.int(2)? as usize;
    let mut matcher = Matcher::new(arguments, &subject, &pattern);
    let found = if arguments.is_true(3) { matcher.first(from)? } else { matcher.next(from)? };
    let offsets = found.map_or([-1, -1], |found| [found.start as i64, found.end as i64]);
    Ok(offsets.map(Atom::Int).into())
}

/// `match.captures(subject, pattern, offset)` gives the captures of the match that starts there.
fn captures(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (subject, pattern) = (arguments.bytes(0)?, arguments.bytes(1)?);
    let mut matcher = Matcher::new(arguments, &subject, &pattern);
    // Only an analysis asks at an offset where nothing matches, on a path that no run takes.
    let found = matcher.first(arguments.int(2)? as usize)?.unwrap_or_default();
    matcher.captures(Some(&found))
}
