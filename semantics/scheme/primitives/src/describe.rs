//! The words of messages, which a run and an analysis share.

use crate::{Kinds, Param, RecordId, RecordType};

/// Each set comes before its subsets, so that the shortest description wins.
const PHRASES: &[(Kinds, &str)] = &[
    (Kinds::ANY, "any value"),
    (Kinds::BOOLEAN, "a boolean"),
    (Kinds::FALSE, "#f"),
    (Kinds::TRUE, "#t"),
    (Kinds::NUMBER, "a number"),
    (Kinds::CHAR, "a character"),
    (Kinds::STRING, "a string"),
    (Kinds::SYMBOL, "a symbol"),
    (Kinds::LIST, "a list"),
    (Kinds::NULL, "the empty list"),
    (Kinds::PAIR, "a pair"),
    (Kinds::VECTOR, "a vector"),
    (Kinds::BYTEVECTOR, "a bytevector"),
    (Kinds::PROCEDURE, "a procedure"),
    (Kinds::PORT, "a port"),
    (Kinds::EOF, "the end-of-file object"),
    (Kinds::UNSPECIFIED, "an unspecified value"),
    (Kinds::RECORD, "a record"),
];

impl Kinds {
    /// The set as a noun phrase: "a pair", "a number or a string", "a point record".
    pub fn describe(self, records: &[RecordType]) -> String {
        let mut left = self;
        let mut phrases = Vec::new();
        for &(kinds, phrase) in PHRASES {
            if kinds.within(left) {
                left = left - kinds;
                phrases.push(phrase.to_owned());
            }
        }
        for (id, record) in (0..).map(RecordId).zip(records) {
            if Kinds::tells_apart(id) && Kinds::record(id).within(left) {
                left = left - Kinds::record(id);
                phrases.push(record.describe());
            }
        }
        if !left.is_empty() {
            phrases.push("a record".to_owned());
        }
        match phrases.pop() {
            None => "no value".to_owned(),
            Some(only) if phrases.is_empty() => only,
            Some(last) => format!("{} or {last}", phrases.join(", ")),
        }
    }
}

impl RecordType {
    pub(crate) fn describe(&self) -> String {
        let name = self.name.as_str();
        let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
        format!("{article} {name} record")
    }
}

impl Param {
    /// What the parameter takes, as a noun phrase: "a pair", "a proper list".
    pub fn describe(self, records: &[RecordType]) -> String {
        match self {
            Param::Of(kinds) => kinds.describe(records),
            Param::ListOf(Kinds::ANY) => "a proper list".to_owned(),
            Param::ListOf(kinds) => {
                format!("a list whose elements are each {}", kinds.describe(records))
            }
        }
    }
}

/// The fewest and the most arguments as a noun phrase: "1 argument", "at least 2 arguments".
pub fn describe_arity((least, most): (usize, Option<usize>)) -> String {
    let noun = if most.unwrap_or(least) == 1 { "argument" } else { "arguments" };
    match most {
        None => format!("at least {least} {noun}"),
        Some(most) if most == least => format!("{least} {noun}"),
        Some(most) if least == 0 => format!("at most {most} {noun}"),
        Some(most) => format!("{least} to {most} {noun}"),
    }
}
