//! The syntax of formulas.

use monadic_aam::Plain;
use monadic_aam::prelude::*;

/// A formula's predicates, or its error.
fn read(text: &str) -> String {
    let known =
        |name: &str| if name == "bad" { Err("unknown".into()) } else { Ok(name.to_owned()) };
    match Formula::parse(text, known) {
        Ok(formula) => formula.predicates().join("; "),
        Err(error) => format!("{error} at {:?}", error.range),
    }
}

#[test]
fn predicates_may_hold_any_text() {
    assert_eq!(
        read("GF(p) -> Xp U at(f(1), 2) & { x <= {3} } | p"),
        "p; Xp; at(f(1), 2); x <= {3}"
    );
    assert_eq!(read("[]<>final || !stuck && true"), "");
}

#[test]
fn errors_give_their_place() {
    for (text, expected) in [
        ("", "column 1: expected a formula, found the end at 0..0"),
        ("G (p ->", "column 8: expected a formula, found the end at 7..7"),
        ("p & U q", "column 5: expected a formula, found `U` at 4..5"),
        ("λ q", "column 3: expected an operator, found `q` at 3..4"),
        ("p GF q", "column 3: expected an operator, found `G` at 2..3"),
        ("G ()", "column 4: expected a formula, found `)` at 3..4"),
        ("((p) & q", "column 1: this `(` is not closed at 0..1"),
        ("p) & q", "column 2: this `)` closes nothing at 1..2"),
        ("F at(1", "column 5: this `(` is not closed at 4..5"),
        ("F {x", "column 3: this `{` is not closed at 2..3"),
        ("x ≤ 3", "column 3: `≤` is no operator; a predicate in `{...}` may hold it at 2..5"),
        ("p U bad", "column 5: unknown at 4..7"),
    ] {
        assert_eq!(read(text), expected);
    }
}

/// Any state may follow any, and each has its own values of `a`, `b` and `c`.
struct Anything;

impl<M: MonadPlus<Control = u8>> Semantics<M> for Anything {
    fn step(&mut self, m: &mut M, _: u8) {
        m.msum(0..8, M::goto);
    }
}

fn is_valid(text: &str) -> Result<bool, Limit> {
    let formula = Formula::parse(text, |name| Ok(name.as_bytes()[0] - b'a')).unwrap();
    let runner = Runner::<NondetT<Id>>::new().max_steps(20_000);
    let verdict =
        runner
            .model_of(Plain::new(Anything, 0))
            .check(&formula, Fairness::None, |_, at, bit| at >> bit & 1 == 1);
    verdict.map(|verdict| verdict == Checked::Holds).map_err(|stopped| stopped.limit())
}

#[test]
fn operators_bind_as_documented() {
    for (text, meant, not_meant) in [
        ("!a U b", "(!a) U b", "!(a U b)"),
        ("G a U b", "(G a) U b", "G (a U b)"),
        ("a U b U c", "a U (b U c)", "(a U b) U c"),
        ("a & b W c", "a & (b W c)", "(a & b) W c"),
        ("a | b & c", "a | (b & c)", "(a | b) & c"),
        ("a | b -> c", "(a | b) -> c", "a | (b -> c)"),
        ("a -> b -> c", "a -> (b -> c)", "(a -> b) -> c"),
        ("a -> b <-> c", "(a -> b) <-> c", "a -> (b <-> c)"),
        ("[]<>a", "GF a", "FG a"),
    ] {
        assert_eq!(is_valid(&format!("X (({text}) <-> ({meant}))")), Ok(true), "{text}");
        assert_eq!(is_valid(&format!("X (({text}) <-> ({not_meant}))")), Ok(false), "{text}");
    }
}

#[test]
fn a_huge_formula_is_checked_or_stopped() {
    let deep = format!("{}a | !a{}", "(b -> ".repeat(100_000), ")".repeat(100_000));
    assert_eq!(is_valid(&deep), Ok(true));
    let choices = (1..40).map(|n| format!("({0}a & {0}b)", "X ".repeat(n)));
    assert_eq!(is_valid(&Vec::from_iter(choices).join(" | ")), Err(Limit::Steps(20_000)));
}
