//! What the forms of the language mean.

use std::ops::ControlFlow;

use aam_analyses::prelude::*;

use super::{COUNTING, STACKS, analysis, ending, endings, load, run};

const GRAMMAR: &str = "
    (define-language
      (n ::= integer) (x ::= symbol) (t ::= n x boolean leaf (node t t) (t ...))
      (m ::= (map-of x t)) (ts ::= (set-of t)) (a ::= (address-of t))
      (out ::= t m ts) (s ::= (go t) (done out)))
    (define-metafunction twice : t -> ts [(twice t) (set-of t (node t t))])
    (start : t -> s (go t))
    (final (done out) out)";

/// The value of a template, with conditions, on the program `t`. Each analysis must cover it.
#[track_caller]
fn value(template: &str, conditions: &str, program: &str) -> String {
    let text = format!("{GRAMMAR} (--> (go t) (done {template}) {conditions} rule)");
    let ending = run(&text, program).ending.unwrap();
    for flags in STACKS.into_iter().chain(["--values signs", "--values constants"]) {
        let found = analysis(&text, flags, program);
        assert!(
            found.endings(ending.kind).any(|it| it.value.covers(&ending.value)),
            "{flags}: {:?}",
            found.findings
        );
    }
    ending.misses.first().map_or(ending.value.to_string(), |miss| miss.reason.clone())
}

#[test]
fn built_ins() {
    for (template, expected) in [
        (
            "((+ 2 3) (- 2 3) (* -2 3) (quotient -7 2) (remainder -7 2) (modulo -7 2) (min 1 2) (max 1 2))",
            "(5 -1 -6 -3 -1 1 1 2)",
        ),
        (
            "((< 1 2) (<= 2 2) (> 1 2) (>= 1 2) (= 'a 'a) (!= 1 1) (not #f))",
            "(#t #t #f #f #t #f #t)",
        ),
        ("(quotient 1 (- 1 1))", "`(quotient 1 (- 1 1))` divides by zero"),
        (
            "((and #f (< (quotient 1 0) 0)) (or #t (< (quotient 1 0) 0)) (if #f 1 'no))",
            "(#f #t no)",
        ),
        ("((length (1 2 3)) (reverse (1 leaf (2 3))))", "(3 ((2 3) leaf 1))"),
        (
            "(remove (put (put (put (put (map-of) 'b 1) 'a 2) 'c 3) 'b 4) 'c)",
            "(map-of (a 2) (b 4))",
        ),
        ("((get (put (map-of) 'a 1) 'a) (has? (put (map-of) 'a 1) 'b))", "(1 #f)"),
        ("(get (put (map-of) 'a 1) 'b)", "`(get (put (map-of) 'a 1) 'b)` finds no key `b`"),
        ("(union (set-of 2 1 'a) (set-of 1 (1 2) (1 2)))", "(set-of (1 2) a 1 2)"),
        (
            "((member? (1 2) (set-of (1 2))) (member? 3 (set-of 1 2)) (empty? (set-of)))",
            "(#t #f #t)",
        ),
        ("((= (set-of 1 (+ 1 1)) (set-of 2 1 1)) (= (set-of 1) (set-of 1 2)))", "(#t #f)"),
        ("(union-map twice (set-of (+ 0 1) (+ 0 2)))", "(set-of (node 1 1) (node 2 2) 1 2)"),
    ] {
        assert_eq!(value(template, "", "0"), expected);
    }
}

#[test]
fn patterns() {
    for (template, pattern, program, expected) in [
        ("(t_2 ... t_1)", "(t_1 t_2 ...)", "(1 2 3)", "(2 3 1)"),
        ("(any ... 0 any ...)", "(any ...)", "(1 2)", "(1 2 0 1 2)"),
        ("t_1", "(t_1 t_1)", "((node a 1) (node a 1))", "(node a 1)"),
        (
            "t_1",
            "(t_1 t_1)",
            "((node a 1) (node b 1))",
            "`t_1` cannot be both `(node a 1)` and `(node b 1)`",
        ),
        ("(t_1 n)", "(name t_1 (node n _))", "(node 1 2)", "((node 1 2) 1)"),
        ("x", "(leaf 'y x #t 3 _ ...)", "(leaf y z #t 3)", "z"),
        ("x", "(node x _)", "(node leaf 1)", "`leaf` does not match `x`"),
    ] {
        assert_eq!(value(template, &format!("(where {pattern} t)"), program), expected);
    }
    assert_eq!(
        value("t", "(side-condition\n(= t 1))", "2"),
        "`(side-condition (= t 1))` does not hold"
    );
}

#[test]
fn a_weak_reference_knows_its_target_and_no_other() {
    let conditions = "(where a (new 1)) (where a_1 (new 1)) (where weak (weaken a))";
    assert_eq!(value("((refers? weak a) (refers? weak a_1))", conditions, "0"), "(#t #f)");
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (s ::= (loop n weak) boolean))
        (start : n -> s (loop n (weaken (new 0))))
        (final boolean boolean)
        (--> (loop n weak) (if (or (refers? weak a) (= n 0)) (refers? weak a) (loop (- n 1) weak))
             (where a (new n)) allocate)";
    // The first address is collected, and used again.
    assert_eq!(ending(text, "200000"), "result #f");
    assert_eq!(endings(text, COUNTING, "5"), ["#f"]);
}

#[test]
fn rules_agree_on_what_an_analysis_guesses() {
    let text = "
        (define-language (n ::= integer) (s ::= (go n) (test n) (sign n) yes no))
        (define-metafunction small? : n -> boolean [(small? n) (< n 10)])
        (start : n -> s (go n))
        (final yes yes) (final no no)
        (--> (go n) (test (+ n 1)) test) (--> (go n) (sign (+ n 1)) sign)
        (--> (test n) yes (side-condition (small? n)) small)
        (--> (test n_1) no (where #f (small? n_1)) large)
        (--> (sign 0) yes zero)
        (--> (sign n) no (side-condition (!= n 0)) other)";
    assert_eq!(endings(text, "", "1"), ["no", "yes"]);
}

#[test]
fn a_run_follows_the_first_of_two_rules_and_says_so() {
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (s ::= (both a) (read a) n))
        (start : n -> s (both (new n)))
        (final n n)
        (--> (both a) (read a) (update a (+ (lookup a) 1)) first)
        (--> (both a) (read a) (where 5 (lookup a)) (update a 0) (emit 1) second)
        (--> (read a) (lookup a) read)";
    let run = run(text, "5");
    assert_eq!(run.overlap, Some((1, "first".into(), "second".into())));
    assert_eq!((run.ending.unwrap().to_string(), run.emitted), ("result 6".into(), 0));
    assert_eq!(super::run(text, "4").overlap, None);
    assert_eq!(endings(text, "--store path --count --values constants", "5"), ["0", "6"]);
}

#[test]
fn a_clause_that_fails_takes_its_updates_back() {
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)))
        (define-metafunction try : a -> n [(try a) 0 (update a 1) (where 2 (lookup a))] [(try a) (lookup a)])
        (start : n -> n (try (new n)))
        (final n n)";
    assert_eq!(ending(text, "7"), "result 7");
    assert_eq!(endings(text, COUNTING, "7"), ["7"]);
}

#[test]
fn a_stuck_state_names_the_nearest_rules() {
    let text = super::example_file("cesk");
    let ending = run(&text, "(if (+ 1 2) 3 4)").ending.unwrap();
    let misses = Vec::from_iter(
        ending.misses.iter().map(|it| (&*it.rule, &*it.reason, &text[it.span.clone()])),
    );
    assert_eq!(
        misses,
        [("true", "`3` does not match `#t`", "#t"), ("false", "`3` does not match `#f`", "#f")]
    );
    assert_eq!(ending.place, Some(0..16));
}

#[test]
fn a_trace_shows_each_step_and_can_be_stopped() {
    let rules = load(&super::example_file("cek"));
    let mut seen = Vec::new();
    let outcome = rules.example("omega").unwrap().trace(Interpreter::new(), |step, state| {
        seen.push(format!("{} {state}", step.rule));
        if seen.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(outcome.unwrap_err().limit(), Limit::Interrupted);
    assert_eq!(
        seen[1..],
        ["lambda (co (arg (lam y (app y y)) empty halt) (clo x (app x x) empty))"]
    );
}

#[test]
fn rules_can_rewrite_the_program_itself() {
    let text = "
        (define-language (e ::= x (lam x e) (e e)) (x ::= symbol))
        (define-metafunction subst : e x e -> e
          [(subst x x e) e]
          [(subst x_1 x e) x_1]
          [(subst (lam x e_1) x e) (lam x e_1)]
          [(subst (lam x_1 e_1) x e) (lam x_1 (subst e_1 x e))]
          [(subst (e_1 e_2) x e) ((subst e_1 x e) (subst e_2 x e))])
        (define-metafunction step : e -> e
          [(step ((lam x e) e_1)) (subst e x e_1)]
          [(step (e_1 e_2)) ((step e_1) e_2)])
        (start : e -> e e)
        (final (name e (lam _ _)) e)
        (--> (name e (_ _)) (step e) β)
        (example k (((lam a (lam b a)) (lam y y)) (lam z z)) (result (lam y y)))
        (example grows ((lam x ((x x) x)) (lam x ((x x) x))))";
    let rules = load(text.split("(example grows").next().unwrap());
    assert!(rules.test(rules.choice(), 30, 0, &Runner::new).holds());
    assert!(analysis(text, "", "grows").findings.is_empty());
}

#[test]
fn a_member_that_stands_for_many_may_give_several_results() {
    let text = "
        (define-language (n ::= integer) (ns ::= (set-of n)) (bs ::= (set-of boolean)) (s ::= n bs))
        (define-metafunction small : n -> bs [(small n) (set-of (< n 2))])
        (start : n -> s n)
        (final bs bs)
        (--> n (union-map small (set-of (+ n 0) (+ n 1))) map)";
    assert_eq!(ending(text, "1"), "result (set-of #f #t)");
    assert_eq!(endings(text, "", "1"), ["(set-of #f #t)", "(set-of #f)", "(set-of #t)"]);
}
