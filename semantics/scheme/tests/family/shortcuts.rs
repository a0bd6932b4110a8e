//! What makes large programs quick changes no answer. Each shortcut is held against a stack that
//! cannot take it.

use aam_scheme_tests::program;
use aam_test_common::Eager;
use monadic_aam::hook::Machine;
use monadic_aam::prelude::*;

use crate::generator::programs;
use crate::harness::{covers, kit};

/// A transformer that does nothing. The machine must assume that it has a `read` hook, and so reads
/// each address by itself, without the joins that it keeps for groups of objects.
struct Watcher;

impl<M: Machine> Transformer<M> for Watcher {
    type State = ();
}

/// A program whose pairs, from many sites, meet in one variable, are taken apart, and are assigned
/// to at the end. Each holds a procedure that can be reached through that pair's `car` alone. The
/// variable `all` keeps much alive that no frame of the stack does.
fn many_pairs(sites: usize) -> String {
    let site = |i| format!("(keep (cons (lambda () {i}) (if (read) all '()))) (use all)");
    format!(
        "(define all '()) (define (keep p) (if (read) (set! all p)))
         (define (use l) (if (pair? l) (let ((f (car l)) (copy (reverse l))) (f) (use (cdr copy)))))
         (define (last big) (set-car! all (lambda () (car big))) (use all) big)
         {} (last '({}))",
        (0..sites).map(site).collect::<String>(),
        "x ".repeat(60)
    )
}

fn check(text: &str) -> Result<(), String> {
    let program = program(text);
    let pairs = [
        [<Runner>::new().analyze(&program), <Runner>::new().with(Watcher).analyze(&program)],
        [
            Runner::<Collected>::new().analyze(&program),
            Runner::<CountT<PerPoint>>::new().with(Eager::default()).analyze(&program),
        ],
    ];
    for [quick, plain] in pairs.map(|pair| pair.map(Result::unwrap)) {
        covers(&quick, &plain, || "the shortcut loses".into())?;
        covers(&plain, &quick, || "the shortcut adds".into())?;
        assert_eq!(quick.stats().states, plain.stats().states);
    }
    Ok(())
}

#[test]
fn kept_joins_and_kept_markings_change_nothing() {
    check(&many_pairs(70)).unwrap();
    check(include_str!("../../../../examples/scheme/interpreter.scm")).unwrap();
    check(include_str!("../../../../examples/scheme/derivative.scm")).unwrap();
    kit(0, 40).property(programs(5), |text| check(&text.0)).unwrap();
}
