//! Each primitive's abstract meaning against its concrete one: its result, what it does to the
//! store, and how it fails.

use std::cell::Cell;

use aam_scheme_tests::program;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Builtin, Prim, RecordId, Rule};
use monadic_aam::testkit::Counterexample;

use crate::harness::{assert_none, kit};
use crate::samples::Pool;
use crate::twin::Twin;

/// A program with a handler, quoted data of each shape, and so many record types that some of them
/// share a bit in the mask of kinds.
pub fn setting() -> Program {
    let record =
        |n| format!("(define-record-type r{n} (make{n} x y) is{n} (x x{n} set{n}) (y y{n}))");
    let records: String = (0..60).map(record).collect();
    let large = format!("'({} #(#\\c (((((\"deep\")))))) . end)", "1 (a . #t) ".repeat(30));
    program(&format!(
        "{records} (guard (e (#t e)) '(1 a \"s\") '((a . 1) (b . #\\c)) '(1 . 2) '#(1 (a) #())
           '#0=(a 2 . #0#) '(#1=(1) #1#) {large})"
    ))
}

/// A type that has a kind of its own, and two that share one.
fn records(program: &Program) -> [RecordId; 3] {
    ["r0", "r58", "r59"].map(|name| {
        let index = program.records().iter().position(|record| record.name.as_str() == name);
        RecordId(index.unwrap() as u32)
    })
}

/// Holds one primitive of a domain against the concrete one, and says how many calls returned.
pub fn check<D: Numbers>(
    program: &Program,
    numbers: D,
    prim: Prim,
    cases: u32,
) -> Result<u32, Counterexample> {
    let calls = Pool::new(&records(program)).calls(prim, prim.arity(program.records()));
    let returned = Cell::new(0);
    let seed = prim.name(program.records()).bytes().map(usize::from).sum();
    kit(seed, cases).property(calls, |(args, more)| {
        let has_result = Twin::new(program, numbers.clone()).check(prim, args, more.as_ref())?;
        returned.set(returned.get() + u32::from(has_result));
        Ok(())
    })?;
    Ok(returned.get())
}

fn every_primitive<D: Numbers>(numbers: D) {
    let program = setting();
    let of_records = |id| [Prim::Make(id), Prim::Is(id), Prim::Get(id, 1), Prim::Set(id, 0)];
    let all =
        Builtin::all().map(Prim::Builtin).chain(records(&program).into_iter().flat_map(of_records));
    assert_none(all.filter_map(|prim| {
        let name = prim.name(program.records());
        let rule =
            if let Prim::Builtin(builtin) = prim { Some(builtin.signature().rule) } else { None };
        // A run stops where unseen code would start, so there is no result to cover.
        if rule == Some(Rule::Unknown) {
            return None;
        }
        let cases = if matches!(rule, Some(Rule::Returns(_) | Rule::Is(_))) { 60 } else { 150 };
        // A test's world has no files, and few samples are deep enough for `caddr` and the like.
        let may_never_return = name.ends_with("-file")
            || matches!(rule, Some(Rule::Ends | Rule::Refuses | Rule::Unsupported))
            || matches!(rule, Some(Rule::Path(path)) if path.len() > 2);
        match check(&program, numbers.clone(), prim, cases) {
            Ok(0) if !may_never_return => Some(format!("no call of {name} returns")),
            Ok(_) => None,
            Err(failure) => Some(format!("{name}: {failure}")),
        }
    }));
}

#[test]
fn types_covers_every_primitive() {
    every_primitive(Types);
}

#[test]
fn constants_covers_every_primitive() {
    every_primitive(Constants);
}

#[test]
fn intervals_covers_every_primitive() {
    every_primitive(monadic_aam::Intervals);
}

#[test]
fn signs_covers_every_primitive() {
    every_primitive(Signs);
}
