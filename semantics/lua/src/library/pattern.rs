//! Matching Lua's patterns, by backtracking.
//!
//! A pattern is read as the match goes, so a fault in it is an error only if the match gets that far.
//! Throughout, `at` is an offset in the subject, and `item` is one in the pattern.

use std::ops::Range;

use aam_analyses::budget;

use super::arguments::{Arguments, Failure, Fallible, error};
use crate::value::{Atom, is_space};

/// Lua's bounds on the nesting of a match, and on its captures.
const MAX_DEPTH: usize = 200;
const MAX_CAPTURES: usize = 32;

/// Backtracking can take very long, so an analysis uses the signature after so many steps.
const MAX_STEPS_IN_ANALYSIS: u64 = 10_000;

#[derive(Clone, Copy)]
enum Capture {
    /// Its `)` has not been reached.
    Open(usize),
    Closed(usize, usize),
    /// `()`.
    Position(usize),
}

pub struct Matcher<'a> {
    subject: &'a [u8],
    /// Without its `^`.
    pattern: &'a [u8],
    is_anchored: bool,
    captures: Vec<Capture>,
    depth: usize,
    steps_left: u64,
}

/// The offset at which a match ends, if there is one.
type End = Fallible<Option<usize>>;

impl<'a> Matcher<'a> {
    pub fn new(arguments: Arguments, subject: &'a [u8], pattern: &'a [u8]) -> Self {
        let unanchored = pattern.strip_prefix(b"^");
        Matcher {
            subject,
            pattern: unanchored.unwrap_or(pattern),
            is_anchored: unanchored.is_some(),
            captures: Vec::new(),
            depth: 0,
            steps_left: if arguments.world.is_some() { u64::MAX } else { MAX_STEPS_IN_ANALYSIS },
        }
    }

    /// The first match that starts at the offset `from` or later.
    pub fn first(&mut self, from: usize) -> Fallible<Option<Range<usize>>> {
        self.search(from, None)
    }

    /// The match after one that has ended at this offset. It is not an empty one at the same place.
    pub fn next(&mut self, previous_end: usize) -> Fallible<Option<Range<usize>>> {
        if self.is_anchored { Ok(None) } else { self.search(previous_end, Some(previous_end)) }
    }

    /// The captures of the last match. A pattern without any captures the `whole`, if one is given.
    pub fn captures(&self, whole: Option<&Range<usize>>) -> Fallible<Vec<Atom>> {
        match whole {
            Some(whole) if self.captures.is_empty() => Ok(vec![self.capture(0, whole)?]),
            _ => self.captures.iter().map(|&capture| self.value_of(capture)).collect(),
        }
    }

    /// One capture of the last match, counted from 0.
    pub fn capture(&self, index: usize, whole: &Range<usize>) -> Fallible<Atom> {
        match self.captures.get(index) {
            Some(&capture) => self.value_of(capture),
            None if index == 0 => self.value_of(Capture::Closed(whole.start, whole.end)),
            None => error(format!("invalid capture index %{}", index + 1)),
        }
    }

    fn value_of(&self, capture: Capture) -> Fallible<Atom> {
        match capture {
            Capture::Open(_) => error("unfinished capture"),
            Capture::Position(at) => Ok(Atom::Int(at as i64 + 1)),
            Capture::Closed(start, end) => {
                budget::reserve(end - start)?;
                Ok(Atom::string(&self.subject[start..end]))
            }
        }
    }

    fn search(&mut self, from: usize, bad_end: Option<usize>) -> Fallible<Option<Range<usize>>> {
        for start in from..=self.subject.len() {
            self.captures.clear();
            match self.nested(start, 0)? {
                Some(end) if Some(end) != bad_end => return Ok(Some(start..end)),
                _ if self.is_anchored => break,
                _ => {}
            }
        }
        Ok(None)
    }

    fn charge(&mut self, steps: usize) -> Fallible<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Failure::NotComputed)?;
        Ok(budget::charge(steps as u64)?)
    }

    /// Matches the rest of the pattern, as one choice among others.
    fn nested(&mut self, at: usize, item: usize) -> End {
        if self.depth == MAX_DEPTH {
            return error("pattern too complex");
        }
        self.depth += 1;
        let end = self.rest(at, item);
        self.depth -= 1;
        end
    }

    fn rest(&mut self, mut at: usize, mut item: usize) -> End {
        loop {
            self.charge(1)?;
            let (end, next_item) = match self.pattern[item..] {
                [] => return Ok(Some(at)),
                [b'$'] => return Ok((at == self.subject.len()).then_some(at)),
                [b'(', b')', ..] => return self.open(Capture::Position(at), at, item + 2),
                [b'(', ..] => return self.open(Capture::Open(at), at, item + 1),
                [b')', ..] => return self.close(at, item + 1),
                [b'%', b'b', open, close, ..] => (self.balanced(at, open, close)?, item + 4),
                [b'%', b'b', ..] => return error("malformed pattern (missing arguments to '%b')"),
                [b'%', b'f', b'[', ..] => {
                    let set = self.class(item + 2)?;
                    (self.is_frontier(at, set).then_some(at), item + 2 + set.len())
                }
                [b'%', b'f', ..] => return error("missing '[' after '%f' in pattern"),
                [b'%', digit @ b'0'..=b'9', ..] => (self.repeated(at, digit)?, item + 2),
                _ => {
                    let class = self.class(item)?;
                    let after = item + class.len();
                    match (self.has(at, class), self.pattern.get(after)) {
                        (false, Some(b'*' | b'?' | b'-')) => (Some(at), after + 1),
                        (false, _) => return Ok(None),
                        (true, Some(b'?')) => match self.nested(at + 1, after + 1)? {
                            Some(end) => return Ok(Some(end)),
                            None => (Some(at), after + 1),
                        },
                        (true, Some(b'+')) => return self.longest(at + 1, class, after + 1),
                        (true, Some(b'*')) => return self.longest(at, class, after + 1),
                        (true, Some(b'-')) => return self.shortest(at, class, after + 1),
                        (true, _) => (Some(at + 1), after),
                    }
                }
            };
            let Some(end) = end else { return Ok(None) };
            (at, item) = (end, next_item);
        }
    }

    fn open(&mut self, capture: Capture, at: usize, item: usize) -> End {
        if self.captures.len() == MAX_CAPTURES {
            return error("too many captures");
        }
        self.captures.push(capture);
        let end = self.nested(at, item)?;
        if end.is_none() {
            self.captures.pop();
        }
        Ok(end)
    }

    fn close(&mut self, at: usize, item: usize) -> End {
        for index in (0..self.captures.len()).rev() {
            if let Capture::Open(start) = self.captures[index] {
                self.captures[index] = Capture::Closed(start, at);
                let end = self.nested(at, item)?;
                if end.is_none() {
                    self.captures[index] = Capture::Open(start);
                }
                return Ok(end);
            }
        }
        error("invalid pattern capture")
    }

    fn longest(&mut self, at: usize, class: &[u8], item: usize) -> End {
        let count = self.subject[at..].iter().take_while(|&&byte| is_in(class, byte)).count();
        self.charge(count)?;
        for next in (at..=at + count).rev() {
            if let Some(end) = self.nested(next, item)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn shortest(&mut self, mut at: usize, class: &[u8], item: usize) -> End {
        loop {
            let end = self.nested(at, item)?;
            if end.is_some() || !self.has(at, class) {
                return Ok(end);
            }
            at += 1;
        }
    }

    /// `%bxy`.
    fn balanced(&mut self, at: usize, open: u8, close: u8) -> End {
        if self.subject.get(at) != Some(&open) {
            return Ok(None);
        }
        let mut depth = 1usize;
        for next in at + 1..self.subject.len() {
            self.charge(1)?;
            match self.subject[next] {
                byte if byte == close && depth == 1 => return Ok(Some(next + 1)),
                byte if byte == close => depth -= 1,
                byte if byte == open => depth += 1,
                _ => {}
            }
        }
        Ok(None)
    }

    /// `%f[set]`. A zero stands before and after the subject.
    fn is_frontier(&self, at: usize, set: &[u8]) -> bool {
        let before = self.subject[..at].last().copied().unwrap_or(0);
        !is_in(set, before) && is_in(set, self.subject.get(at).copied().unwrap_or(0))
    }

    /// `%1`, and so on.
    fn repeated(&mut self, at: usize, digit: u8) -> End {
        let number = usize::from(digit - b'0');
        match number.checked_sub(1).and_then(|index| self.captures.get(index)) {
            Some(&Capture::Closed(start, end)) => {
                self.charge(end - start)?;
                let is_repeated = self.subject[at..].starts_with(&self.subject[start..end]);
                Ok(is_repeated.then_some(at + end - start))
            }
            Some(Capture::Position(_)) => Ok(None),
            _ => error(format!("invalid capture index %{number}")),
        }
    }

    fn has(&self, at: usize, class: &[u8]) -> bool {
        self.subject.get(at).is_some_and(|&byte| is_in(class, byte))
    }

    /// The text of the item that stands for one byte, such as `x`, `%d` or `[^a-z]`.
    fn class(&self, item: usize) -> Fallible<&'a [u8]> {
        let text = &self.pattern[item..];
        let mut length = match text {
            [b'%'] => return error("malformed pattern (ends with '%')"),
            [b'%', ..] => return Ok(&text[..2]),
            [b'[', b'^', ..] => 2,
            [b'[', ..] => 1,
            _ => return Ok(&text[..1]),
        };
        // The first member of a set may be `]`.
        while let Some(&member) = text.get(length) {
            length += if member == b'%' { 2 } else { 1 };
            if text.get(length) == Some(&b']') {
                return Ok(&text[..=length]);
            }
        }
        error("malformed pattern (missing ']')")
    }
}

fn is_in(class: &[u8], byte: u8) -> bool {
    match class {
        [b'.'] => true,
        [b'%', letter] => is_in_named_class(*letter, byte),
        [b'[', b'^', members @ .., b']'] => !is_in_set(members, byte),
        [b'[', members @ .., b']'] => is_in_set(members, byte),
        _ => class == [byte],
    }
}

fn is_in_set(mut members: &[u8], byte: u8) -> bool {
    loop {
        let (is_member, rest) = match *members {
            [] => return false,
            [b'%', letter, ref rest @ ..] => (is_in_named_class(letter, byte), rest),
            [low, b'-', high, ref rest @ ..] => ((low..=high).contains(&byte), rest),
            [member, ref rest @ ..] => (member == byte, rest),
        };
        if is_member {
            return true;
        }
        members = rest;
    }
}

/// A capital letter names the complement, and any other byte stands for itself.
fn is_in_named_class(letter: u8, byte: u8) -> bool {
    let is_member = match letter.to_ascii_lowercase() {
        b'a' => byte.is_ascii_alphabetic(),
        b'c' => byte.is_ascii_control(),
        b'd' => byte.is_ascii_digit(),
        b'g' => byte.is_ascii_graphic(),
        b'l' => byte.is_ascii_lowercase(),
        b'p' => byte.is_ascii_punctuation(),
        b's' => is_space(byte),
        b'u' => byte.is_ascii_uppercase(),
        b'w' => byte.is_ascii_alphanumeric(),
        b'x' => byte.is_ascii_hexdigit(),
        b'z' => byte == 0,
        _ => return letter == byte,
    };
    is_member != letter.is_ascii_uppercase()
}
