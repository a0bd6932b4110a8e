//! The table of primitives.
//!
//! An entry reads `pure(name, required parameters, rule, function)`, or `impure(...)` if its
//! function needs a [`Context`]. Then come, as needed, `.optional(parameters)`, `.rest(parameter)`
//! and `.fallible()`. The function runs only on arguments that fit the parameters.

#[cfg(test)]
mod audit;
mod characters;
mod input;
mod lists;
mod numbers;
mod output;
mod pairs;
mod ports;
mod predicates;
mod sequences;
mod strings;
mod symbols;
mod system;
mod vectors;

use std::cmp::Ordering;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::refusal::Outcome;
use crate::store::Store;
use crate::{Kinds, Param, Relation, Rule, Runtime, Signature, Value};

const GROUPS: &[&[Entry]] = &[
    predicates::ENTRIES,
    pairs::ENTRIES,
    pairs::PATHS,
    lists::ENTRIES,
    numbers::ENTRIES,
    characters::ENTRIES,
    symbols::ENTRIES,
    strings::ENTRIES,
    vectors::ENTRIES,
    ports::ENTRIES,
    input::ENTRIES,
    output::ENTRIES,
    system::ENTRIES,
];

const ANY: Param = Param::Of(Kinds::ANY);
const NUMBER: Param = Param::Of(Kinds::NUMBER);
const CHAR: Param = Param::Of(Kinds::CHAR);
const STRING: Param = Param::Of(Kinds::STRING);
const SYMBOL: Param = Param::Of(Kinds::SYMBOL);
const PAIR: Param = Param::Of(Kinds::PAIR);
const LIST: Param = Param::Of(Kinds::LIST);
const PROPER_LIST: Param = Param::ListOf(Kinds::ANY);
const VECTOR: Param = Param::Of(Kinds::VECTOR);
const BYTEVECTOR: Param = Param::Of(Kinds::BYTEVECTOR);
const PORT: Param = Param::Of(Kinds::PORT);

const EFFECT: Rule = Rule::Returns(Kinds::UNSPECIFIED);
const TEST: Rule = Rule::Returns(Kinds::BOOLEAN);
const NEW_STRING: Rule = Rule::Returns(Kinds::STRING);
const NEW_BYTEVECTOR: Rule = Rule::Returns(Kinds::BYTEVECTOR);

/// What an impure primitive may read and change.
pub(crate) struct Context<'a, 'h> {
    pub(crate) heap: &'a mut Store<'h>,
    pub(crate) runtime: &'a mut Runtime,
}

/// A primitive's concrete meaning.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Pure(fn(&[Value]) -> Outcome),
    Impure(fn(&[Value], &mut Context) -> Outcome),
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) signature: Signature,
    pub(crate) function: Function,
}

/// A primitive that has no effect, and neither reads nor makes the contents of a mutable object.
const fn pure(
    name: &'static str,
    required: &'static [Param],
    rule: Rule,
    function: fn(&[Value]) -> Outcome,
) -> Entry {
    Entry::new(name, required, rule, Function::Pure(function))
}

/// Any other primitive.
const fn impure(
    name: &'static str,
    required: &'static [Param],
    rule: Rule,
    function: fn(&[Value], &mut Context) -> Outcome,
) -> Entry {
    Entry::new(name, required, rule, Function::Impure(function))
}

impl Entry {
    const fn new(
        name: &'static str,
        required: &'static [Param],
        rule: Rule,
        function: Function,
    ) -> Entry {
        let pure = matches!(function, Function::Pure(_));
        let signature =
            Signature { name, required, optional: &[], rest: None, rule, total: true, pure };
        Entry { signature, function }
    }

    const fn optional(mut self, params: &'static [Param]) -> Entry {
        self.signature.optional = params;
        self
    }

    const fn rest(mut self, param: Param) -> Entry {
        self.signature.rest = Some(param);
        self
    }

    /// Says that it may raise though its arguments are of the right kinds. Stopping the run at a
    /// limit is not raising.
    const fn fallible(mut self) -> Entry {
        self.signature.total = false;
        self
    }

    /// Adds an optional start and end, which may be out of range.
    const fn ranged(self) -> Entry {
        self.optional(&[NUMBER, NUMBER]).fallible()
    }

    /// Adds an optional port, which may be closed.
    const fn on_port(self) -> Entry {
        self.optional(&[PORT]).fallible()
    }
}

/// Whether each argument stands in the relation to the next.
fn chain(
    args: &[Value],
    relation: Relation,
    order: impl Fn(&Value, &Value) -> Outcome<Ordering>,
) -> Outcome {
    for pair in args.windows(2) {
        if !relation.holds(order(&pair[0], &pair[1])?) {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

const SIZE: usize = {
    let (mut size, mut group) = (0, 0);
    while group < GROUPS.len() {
        size += GROUPS[group].len();
        group += 1;
    }
    size
};

/// The groups end to end, so that a call finds its entry by one index.
pub(crate) static TABLE: [Entry; SIZE] = {
    let mut table = [GROUPS[0][0]; SIZE];
    let (mut filled, mut group) = (0, 0);
    while group < GROUPS.len() {
        let entries = GROUPS[group];
        table.split_at_mut(filled).1.split_at_mut(entries.len()).0.copy_from_slice(entries);
        filled += entries.len();
        group += 1;
    }
    table
};

/// Each name's index in the table.
pub(crate) static INDEX: LazyLock<FxHashMap<&str, u16>> =
    LazyLock::new(|| TABLE.iter().map(|entry| entry.signature.name).zip(0..).collect());
