//! Characters.

use unicase::UniCase;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::{CHAR, Entry, NUMBER, TEST, pure};
use crate::refusal::{Outcome, Refusal};
use crate::{Kinds, Relation, Rule, Value};

const SOME_CHAR: Rule = Rule::Returns(Kinds::CHAR);

macro_rules! comparison {
    ($name:literal, $relation:ident, $key:expr) => {
        pure($name, &[CHAR], TEST, |args| compare(args, Relation::$relation, $key)).rest(CHAR)
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    comparison!("char=?", Equal, |c| c),
    comparison!("char<?", Less, |c| c),
    comparison!("char>?", Greater, |c| c),
    comparison!("char<=?", LessOrEqual, |c| c),
    comparison!("char>=?", GreaterOrEqual, |c| c),
    comparison!("char-ci=?", Equal, foldcase),
    comparison!("char-ci<?", Less, foldcase),
    comparison!("char-ci>?", Greater, foldcase),
    comparison!("char-ci<=?", LessOrEqual, foldcase),
    comparison!("char-ci>=?", GreaterOrEqual, foldcase),
    pure("char-alphabetic?", &[CHAR], TEST, |args| test(args, char::is_alphabetic)),
    pure("char-numeric?", &[CHAR], TEST, |args| test(args, is_digit)),
    pure("char-whitespace?", &[CHAR], TEST, |args| test(args, char::is_whitespace)),
    pure("char-upper-case?", &[CHAR], TEST, |args| test(args, char::is_uppercase)),
    pure("char-lower-case?", &[CHAR], TEST, |args| test(args, char::is_lowercase)),
    pure("char-upcase", &[CHAR], SOME_CHAR, |args| Ok(Value::Char(upcase(args[0].as_char()?)))),
    pure("char-downcase", &[CHAR], SOME_CHAR, |args| Ok(Value::Char(downcase(args[0].as_char()?)))),
    pure("char-foldcase", &[CHAR], SOME_CHAR, |args| Ok(Value::Char(foldcase(args[0].as_char()?)))),
    pure("digit-value", &[CHAR], Rule::Returns(Kinds::NUMBER.or(Kinds::FALSE)), |args| {
        Ok(digit_value(args[0].as_char()?).map_or(false.into(), Value::count))
    }),
    pure("char->integer", &[CHAR], Rule::Count, |args| {
        Ok(Value::count(args[0].as_char()? as usize))
    }),
    pure("integer->char", &[NUMBER], SOME_CHAR, |args| {
        let c = args[0].to_integer().and_then(char::from_u32).map(Value::Char);
        c.ok_or_else(|| Refusal::out_of_range("a Unicode scalar value", &args[0]))
    })
    .fallible(),
];

fn compare(args: &[Value], relation: Relation, key: impl Fn(char) -> char) -> Outcome {
    super::chain(args, relation, |one, other| Ok(key(one.as_char()?).cmp(&key(other.as_char()?))))
}

fn test(args: &[Value], holds: impl Fn(char) -> bool) -> Outcome {
    Ok(holds(args[0].as_char()?).into())
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || !c.is_ascii() && c.general_category() == GeneralCategory::DecimalNumber
}

/// Unicode keeps every script's decimal digits together and in order, from zero.
fn digit_value(c: char) -> Option<usize> {
    let run = ('\0'..=c).rev().take_while(|c| is_digit(*c)).count();
    run.checked_sub(1).map(|before| before % 10)
}

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

fn upcase(c: char) -> char {
    only(c.to_uppercase()).unwrap_or(c)
}

/// Only `İ` has a longer lower case, and that starts with its simple one.
fn downcase(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn foldcase(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    only(fold(c.encode_utf8(&mut [0; 4])).chars()).or_else(|| only(c.to_lowercase())).unwrap_or(c)
}

/// Unicode's full case folding.
pub(super) fn fold(text: &str) -> String {
    UniCase::new(text).to_folded_case()
}
