//! Widened 0CFA without the library, for the pure core: lambda, call, `if`, `#t` and `#f`.
//!
//! Both baselines start from the same CPS program as the library, narrow as it does, and panic on
//! anything outside the core.

pub mod datalog;
pub mod handwritten;

use std::collections::BTreeSet;

use monadic_aam::cps::{Clause, LitId};
use monadic_aam::datum::Span;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Kinds, Literal};

const FALSE: u32 = 0;
const TRUE: u32 = 1;
/// The number of the first procedure, as a value.
const PROCEDURES: u32 = 2;

fn boolean(program: &Program, literal: LitId) -> u32 {
    match program.literals()[literal.0 as usize] {
        Literal::Bool(truth) => truth.into(),
        // The value of a definition, which nothing looks at.
        Literal::Unspecified => TRUE,
        ref other => panic!("{other} is not in the pure core"),
    }
}

/// The values that have one of the kinds: a bit each for `#f`, `#t` and procedures.
fn filter(kinds: Kinds) -> u8 {
    let bit = |kind: Kinds| u8::from(kinds.meets(kind));
    bit(Kinds::FALSE) | bit(Kinds::TRUE) << 1 | bit(Kinds::PROCEDURE) << 2
}

fn clause(program: &Program, lambda: Label) -> &Clause {
    match &program.lambda(lambda).clauses[..] {
        [only] if only.rest.is_none() => only,
        _ => panic!("a procedure of the pure core has one clause, and no rest parameter"),
    }
}

/// A value of the pure core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Boolean(bool),
    Procedure(Option<Span>),
}

/// What an analysis has found, in a form that can be compared.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Facts {
    reached: BTreeSet<Label>,
    flows: BTreeSet<(Label, Value)>,
}

impl Facts {
    /// The facts in one of the library's reports.
    pub fn of(report: &Report) -> Facts {
        let program = report.program();
        let blocks = program.blocks().map(|(block, _)| block);
        let mut facts = Facts::default();
        facts.reached.extend(blocks.filter(|&block| report.is_reached(block)));
        for (x, _) in program.variables() {
            facts.flows.extend(report.possible(report.value(x)).iter().map(|value| {
                match value.constant.as_deref() {
                    Some(constant) => (x, Value::Boolean(constant == "#t")),
                    None => (x, Value::Procedure(value.span)),
                }
            }));
        }
        facts
    }

    fn add(&mut self, program: &Program, x: Label, value: u32, lambda: impl Fn(u32) -> Label) {
        if program.scopes().binding(x).is_some() {
            self.flows.insert(match value {
                FALSE | TRUE => (x, Value::Boolean(value == TRUE)),
                _ => (x, Value::Procedure(program.lambda(lambda(value - PROCEDURES)).span)),
            });
        }
    }
}
