//! `Rules::test` fails when it should.

use std::ops::Range;

use aam_analyses::Runner;
use aam_rules::Rules;

use super::{example_file, load};

#[test]
fn each_kind_of_expectation_can_fail() {
    let machine = example_file("cek").split("(define-term").next().unwrap().to_owned();
    for (example, expected) in [
        ("(lam a a) (result (lam b b))", "the run gives result (lam a a)"),
        ("(lam a a) (error _)", "the run gives result (lam a a)"),
        ("(lam a a) stuck", "the run gives result (lam a a)"),
        ("(lam a a) diverges", "the run gives result (lam a a)"),
        ("(lam a a) (steps 2)", "the run takes 1 step"),
        ("(lam a a) (events _)", "the run has (events)"),
        (
            "y (result _)",
            "the run is stuck (ev y empty halt), since in the rule `variable`, `find` is undefined on `(find y empty)`",
        ),
        ("y verified", "the analysis finds stuck (ev y empty halt)"),
    ] {
        let rules = load(&format!("{machine} (example it {example})"));
        let tested = rules.test(rules.choice(), 0, 0, &Runner::new);
        assert!(!tested.holds());
        assert_eq!(tested.examples[0].1.as_ref().unwrap().message, expected);
    }
}

#[test]
fn unused_rules_are_listed() {
    let machine = example_file("cek").split("(define-term").next().unwrap().to_owned();
    let rules = load(&format!("{machine} (example it (lam a a) (result (lam _ a)))"));
    let tested = rules.test(rules.choice(), 0, 0, &Runner::new);
    assert!(tested.holds());
    assert_eq!(
        Vec::from_iter(tested.unused.iter().map(|it| &machine[it.1.clone()])),
        ["variable", "operator", "operand", "call"]
    );
}

/// Where each word and each list of a text stands.
fn parts(text: &str) -> Vec<Range<usize>> {
    let (mut parts, mut open, mut word) = (Vec::new(), Vec::new(), None);
    for (at, c) in text.char_indices() {
        if c.is_whitespace() || "()[]".contains(c) {
            parts.extend(word.take().map(|start| start..at));
        } else {
            word.get_or_insert(at);
        }
        match c {
            '(' | '[' => open.push(at),
            ')' | ']' => parts.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    parts
}

/// A file with one part put in the place of another is refused, or is a machine like any other.
#[test]
fn the_analyses_of_mutated_machines_cover_their_runs() {
    let (mut rng, mut machines) = (fastrand::Rng::with_seed(0), 0);
    for name in ["cek", "cesk", "marks", "pcf-by-value", "contracts"] {
        let text = example_file(name);
        let lines = text.lines().map(|line| line.split(';').next().unwrap());
        let lines =
            lines.take_while(|it| !it.starts_with("(define-term") && !it.starts_with("(example"));
        let text = Vec::from_iter(lines).join("\n");
        let parts = parts(&text);
        for seed in 0..300 {
            let [old, new] = [(); 2].map(|()| parts[rng.usize(..parts.len())].clone());
            let mutant = [&text[..old.start], &text[new], &text[old.end..]].concat();
            match Rules::load(&mutant) {
                Err(error) => assert!(mutant.get(error.span).is_some()),
                Ok(rules) => {
                    let tested = rules.test(rules.choice(), 4, seed, &Runner::new);
                    assert!(tested.holds(), "{mutant}\n{tested:?}");
                    machines += 1;
                }
            }
        }
    }
    assert!(machines > 50, "{machines}");
}
