//! Symbols.

use std::sync::{LazyLock, Mutex, PoisonError};

use aam_datum::Symbol;
use rustc_hash::FxHashSet;

use super::{Entry, NEW_STRING, STRING, SYMBOL, impure};
use crate::refusal::{Outcome, Refusal};
use crate::store::new_string;
use crate::{Fault, Kinds, Rule, Value};

/// The most memory that the symbols which programs make may take.
const MAX_SYMBOL_BYTES: usize = 256 << 20;

/// What a symbol takes beside its name, in the tables that find it.
const OVERHEAD_BYTES: usize = 64;

pub(super) const ENTRIES: &[Entry] = &[
    impure("symbol->string", &[SYMBOL], NEW_STRING, |args, context| {
        new_string(context.heap, args[0].as_symbol()?.as_str())
    }),
    impure("string->symbol", &[STRING], Rule::Returns(Kinds::SYMBOL), |args, _| {
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        made.intern(&args[0].as_text()?, MAX_SYMBOL_BYTES).map(Value::Symbol)
    }),
];

/// A symbol lives as long as the process, where no collection sees it, so they are counted here.
static MADE: LazyLock<Mutex<Made>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Made {
    names: FxHashSet<&'static str>,
    bytes: usize,
}

impl Made {
    fn intern(&mut self, name: &str, limit: usize) -> Outcome<Symbol> {
        if !self.names.contains(name) {
            let bytes = self.bytes + name.len() + OVERHEAD_BYTES;
            if bytes > limit {
                let text = format!("the limit on the size of all symbols is {} MiB", limit >> 20);
                return Err(Refusal::new(Fault::Limit, text));
            }
            self.bytes = bytes;
            self.names.insert(Symbol::new(name).as_str());
        }
        Ok(Symbol::new(name))
    }
}

#[test]
fn only_new_symbols_count_towards_the_limit() {
    let mut made = Made::default();
    let outcomes = ["a", "a", "b", "c", "a"]
        .map(|name| made.intern(name, 2 * (OVERHEAD_BYTES + 1)).err().map(|it| it.fault()));
    assert_eq!(outcomes, [None, None, None, Some(Fault::Limit), None]);
}
