//! Widened 0CFA without the library, for the pure core: lambda, call, `if`, booleans and pairs.
//!
//! Both baselines start from the same CPS program as the library, narrow as it does, and panic on
//! anything outside the core. `workloads` has the programs that they and the library are measured on.

mod bits;
pub mod datalog;
pub mod handwritten;
pub mod workloads;

use std::collections::BTreeSet;

use monadic_aam::cps::{Clause, LitId};
use monadic_aam::datum::Span;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Kinds, Literal, Prim};

const FALSE: u32 = 0;
const TRUE: u32 = 1;
const NULL: u32 = 2;
/// The number of the first procedure or pair, as a value.
const OBJECTS: u32 = 3;

/// A filter is a set of kinds of value: a bit for each constant, and these.
const PROCEDURE: u8 = 1 << OBJECTS;
const PAIR: u8 = 2 * PROCEDURE;
const ALL: u8 = 2 * PAIR - 1;

fn constant(program: &Program, literal: LitId) -> u32 {
    match program.literals()[literal.0 as usize] {
        Literal::Bool(truth) => truth.into(),
        Literal::Null => NULL,
        // The value of a definition, which nothing looks at.
        Literal::Unspecified => TRUE,
        ref other => panic!("{other} is not in the pure core"),
    }
}

#[inline]
fn filter(kinds: Kinds) -> u8 {
    let all = [Kinds::FALSE, Kinds::TRUE, Kinds::NULL, Kinds::PROCEDURE, Kinds::PAIR];
    all.iter().rev().fold(0, |filter, &kind| filter << 1 | u8::from(kinds.meets(kind)))
}

/// A primitive of the pure core.
enum Primitive {
    Cons,
    /// `car` is field 0, and `cdr` field 1.
    Field(u8),
    Is(u8),
}

fn primitive(program: &Program, prim: Prim) -> Primitive {
    match prim.name(program.records()) {
        "cons" => Primitive::Cons,
        "car" => Primitive::Field(0),
        "cdr" => Primitive::Field(1),
        "pair?" => Primitive::Is(PAIR),
        "null?" => Primitive::Is(1 << NULL),
        other => panic!("{other} is not in the pure core"),
    }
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
    Constant(u32),
    /// A report does not tell pairs apart, but their fields show in the variables that they go to.
    Pair,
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
                    Some("#f") => (x, Value::Constant(FALSE)),
                    Some("#t") => (x, Value::Constant(TRUE)),
                    Some(_) => (x, Value::Constant(NULL)),
                    None if value.kind == "pair" => (x, Value::Pair),
                    None => (x, Value::Procedure(value.span)),
                }
            }));
        }
        facts
    }

    /// `lambda` gives the code of an object, unless it is a pair.
    fn add(&mut self, program: &Program, x: Label, value: u32, lambda: impl Fn() -> Option<Label>) {
        if program.scopes().binding(x).is_some() {
            let procedure = |code| Value::Procedure(program.lambda(code).span);
            self.flows.insert(match value {
                ..OBJECTS => (x, Value::Constant(value)),
                _ => (x, lambda().map_or(Value::Pair, procedure)),
            });
        }
    }
}
