//! The cases of chapter 6 of Glaze's dissertation, and the six points at which it is unsound.

use super::{COUNTING, STACKS, analysis, ending, endings, load, run};

/// Two paths meet at `(ready a (box t))`, so that there `a` holds {T, F}, and so does the implicit
/// address `t`. The program `used` allocates both twice.
const SETUP: &str = "
    (define-language
      (b ::= (T) (F))
      (t ::= b (pair t t) (box t) nil)
      (a ::= (address-of t))
      (answer ::= t boolean integer (both answer answer))
      (s ::= fresh used (ready a t) (done answer)))
    (define-metafunction either : -> b
      [(either) (T) (side-condition (< (+ 0 0) (+ 0 1)))]
      [(either) (F)])
    (define-metafunction fill : b -> s [(fill b) (ready (new b) (box b))])
    (start : s -> s s)
    (final (done answer) answer)
    (--> fresh (fill (either)) once)
    (--> used (fill (either)) (where _ (fill (either))) twice)";

/// The endings of a rule from `(ready a (box t))`, which may use some more definitions.
#[track_caller]
fn ask_with(definitions: &str, flags: &str, program: &str, rule: &str) -> Vec<String> {
    endings(
        &format!("{SETUP} {definitions} (--> (ready a (box t)) {rule} question)"),
        flags,
        program,
    )
}

#[track_caller]
fn ask(flags: &str, program: &str, rule: &str) -> Vec<String> {
    ask_with("", flags, program, rule)
}

const NO_SPLITTING: &str = "--store flow --gc";

#[test]
fn an_address_is_surely_equal_to_itself_only_if_it_is_fresh() {
    for rule in ["(done (= a a))", "(done (= t t))"] {
        assert_eq!(ask(COUNTING, "fresh", rule), ["#t"]);
        assert_eq!(ask(COUNTING, "used", rule), ["#f", "#t"]);
    }
}

#[test]
fn distinct_explicit_addresses_are_unequal() {
    for flags in STACKS {
        assert_eq!(ask(flags, "used", "(done (= a a_1)) (where a_1 (new t))"), ["#f"]);
    }
}

#[test]
fn a_fresh_address_against_a_term_splits_the_state() {
    let rule = "(done (both (= t (T)) t))";
    assert_eq!(ask(COUNTING, "fresh", rule), ["(both #f (F))", "(both #t (T))"]);
    let may = ["(both #f {(F) | (T)})", "(both #t {(F) | (T)})"];
    assert_eq!(ask(NO_SPLITTING, "fresh", rule), may);
    assert_eq!(ask(COUNTING, "used", rule), may);
}

#[test]
fn a_fresh_address_is_not_two_terms_at_once() {
    let rule = "(done (= (pair t t) (pair (T) (F))))";
    assert_eq!(ask(COUNTING, "fresh", rule), ["#f"]);
    assert_eq!(ask(COUNTING, "used", rule), ["#f", "#t"]);
}

#[test]
fn a_branch_remembers_the_equality_that_guards_it() {
    let rule = "(done (if (= t_a t_b) (car t_a) (negation (cdr t_b))))
                (where t_a (pair (F) (F))) (where t_b (pair (F) t))";
    let functions = "
        (define-metafunction car : t -> t [(car (pair t _)) t])
        (define-metafunction cdr : t -> t [(cdr (pair _ t)) t])
        (define-metafunction negation : t -> t [(negation (T)) (F)] [(negation (F)) (T)])";
    let ask = |flags, program, rule| ask_with(functions, flags, program, rule);
    assert_eq!(ask(COUNTING, "fresh", rule), ["(F)"]);
    assert_eq!(ask(NO_SPLITTING, "fresh", rule), ["(F)", "(T)"]);
    assert_eq!(ask(COUNTING, "used", rule), ["(F)", "(T)"]);
}

#[test]
fn a_repeated_name_matches_strongly_only_at_a_fresh_address() {
    let rule = "(done (rem (pair t (pair t nil))))";
    let rem = "
        (define-metafunction rem : t -> integer
          [(rem nil) 1]
          [(rem (pair _ nil)) 2]
          [(rem (pair t (pair t _))) 3]
          [(rem (pair t_1 (pair t_2 _))) 4])";
    let ask = |flags, program, rule| ask_with(rem, flags, program, rule);
    assert_eq!(ask(COUNTING, "fresh", rule), ["3"]);
    assert_eq!(ask(COUNTING, "used", rule), ["3", "4"]);
}

#[test]
fn a_partial_match_is_stuck_on_one_side_and_updates_on_the_other() {
    let rule = "(done (both b (lookup a))) (where (name b (F)) (lookup a)) (update a (T))";
    let found = ask(COUNTING, "fresh", rule);
    assert_eq!(found.len(), 2, "{found:?}");
    assert_eq!(found[0], "(both (F) (T))");
    assert!(found[1].starts_with("stuck (ready "), "{found:?}");
}

#[test]
fn a_field_that_is_added_to_itself_is_refined() {
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (s ::= go (if a) (joined a) n))
        (start : s -> s s)
        (final n n)
        (--> go (if (new 7)) declare)
        (--> (if a) (joined a) (update a 0) then)
        (--> (if a) (joined a) (update a 1) else)
        (--> (joined a) (+ (lookup a) (lookup a)) add)
        (analysis --values constants)";
    assert_eq!(endings(text, COUNTING, "go"), ["0", "2"]);
    // Without counting the first value stays too.
    assert_eq!(endings(&text.replace('7', "0"), NO_SPLITTING, "go"), ["0", "1", "2"]);
}

const GROWING: &str = "
    (define-language (l ::= start (more l)) (s ::= (bad l)))
    (start : l -> s (bad l))
    (--> (bad l) (bad (more l)) grow)";

#[test]
fn a_list_that_grows_for_ever_ends_because_it_is_in_the_store() {
    assert_eq!(Vec::from_iter(load(GROWING).stored_fields()), [("(more l)", 1)]);
    for flags in STACKS {
        assert!(analysis(GROWING, flags, "start").states < 10);
    }
    let rules = load(&format!("{GROWING} (inline l)"));
    let program = rules.program("start").unwrap();
    let runner = aam_analyses::Runner::new().max_states(500);
    let stopped = program.analyzer(rules.choice()).unwrap().analyze(runner).err().unwrap();
    assert_eq!(stopped.limit(), aam_analyses::Limit::States(500));
}

#[test]
fn the_fresh_allocator_gives_the_concrete_semantics() {
    // Two cells from one site are apart, equality is exact, an update replaces, and a rule that fails
    // leaves no trace.
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (l ::= nil (cons n l))
                         (s ::= n (two a a) (out boolean boolean boolean n n)))
        (define-metafunction cell : n -> a [(cell n) (new n)])
        (define-metafunction down : n -> l [(down 0) nil] [(down n) (cons n (down (- n 1)))])
        (start : n -> s n)
        (final (name s (out _ _ _ _ _)) s)
        (--> n (two (cell n) (cell n)) make)
        (--> (two a _) 0 (update a 100) (side-condition #f) fail)
        (--> (two a_1 a_2)
             (out (= a_1 a_2) (= (down 50) (down 50)) (= (down 50) (down 49)) (lookup a_1) (lookup a_2))
             (update a_2 (+ (lookup a_2) 1))
             look)";
    assert_eq!(ending(text, "5"), "result (out #f #t #f 5 6)");
}

#[test]
fn an_address_that_is_allocated_again_counts_as_many() {
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (s ::= go n))
        (define-metafunction cell : n -> a [(cell n) (new n)])
        (start : s -> s s)
        (final n n)
        (--> go (lookup a_1) (where a_1 (cell 1)) (where a_2 (cell 2)) (update a_2 3) twice)";
    assert_eq!(ending(text, "go"), "result 1");
    for flags in STACKS {
        assert_eq!(endings(text, flags, "go"), ["1", "2", "3"], "{flags}");
    }
}

#[test]
fn collection_follows_explicit_addresses() {
    let text = "
        (define-language (n ::= integer) (a ::= (address-of n)) (b ::= (address-of a))
                         (s ::= (wait n b) n))
        (start : n -> s (wait n (new (new 7))))
        (final n n)
        (--> (wait 0 b) (lookup (lookup b)) read)
        (--> (wait n b) (wait (- n 1) b) (side-condition (> n 0)) (where a (new n)) wait)";
    assert_eq!(ending(text, "200000"), "result 7");
    for flags in STACKS {
        assert_eq!(endings(text, &format!("{flags} --values signs"), "5")[0], "7");
    }
}

#[test]
fn a_metafunction_on_a_cyclic_list_is_iterated_to_a_fixed_point() {
    let text = "
        (define-language (l ::= nil (cons l)) (p ::= even odd third) (s ::= (grow l) p))
        (define-metafunction parity : l -> p [(parity nil) even] [(parity (cons l)) (next (parity l))])
        (define-metafunction next : p -> p [(next even) odd] [(next odd) NEXT] [(next third) even])
        (start : l -> s (grow l))
        (final p p)
        (--> (grow l) (grow (cons l)) grow)
        (--> (grow (cons (cons (cons l)))) (parity l) stop)
        (--> (grow l) (grow l) wait)";
    for flags in STACKS {
        assert_eq!(endings(&text.replace("NEXT", "even"), flags, "nil"), ["even", "odd"]);
        assert_eq!(endings(&text.replace("NEXT", "third"), flags, "nil"), ["even", "odd", "third"]);
    }
    // With a longer cycle of answers than any unrolling, only the fixed point can find them all.
    let counting = "
        (define-language (l ::= nil (cons l)) (n ::= integer) (s ::= (grow l) n))
        (define-metafunction size : l -> n [(size nil) 0] [(size (cons l)) (modulo (+ 1 (size l)) 12)])
        (start : l -> s (grow l))
        (final n n)
        (--> (grow l) (grow (cons l)) grow)
        (--> (grow l) (size l) stop)";
    assert_eq!(endings(counting, "--values constants", "nil").len(), 12);
}

#[test]
fn a_state_whose_rules_only_may_fire_may_also_end() {
    let text = "
        (define-language (n ::= integer) (s ::= n (is n) (perhaps n) done))
        (start : s -> s s)
        (final done done)
        (final (is n) 'ended)
        (--> n (is (+ n 1)) (side-condition (> n 0)) final)
        (--> 0 (perhaps (+ 0 1)) stuck)
        (--> (is 2) done is)
        (--> (perhaps 2) done perhaps)";
    for flags in STACKS {
        assert_eq!(endings(text, flags, "1"), ["done", "ended"]);
        assert_eq!(endings(text, flags, "0"), ["done", "stuck (perhaps #<integer>)"]);
    }
}

#[test]
fn a_read_does_not_see_a_later_update() {
    for flags in [COUNTING, "--store path --count"] {
        assert_eq!(
            ask(flags, "fresh", "(done t_1) (where t_1 (lookup a)) (update a nil)"),
            ["(F)", "(T)"]
        );
    }
}

#[test]
fn matching_sees_the_rules_own_writes() {
    let text = "
        (define-language (t ::= nil (wrap t)) (a ::= (address-of t)) (s ::= go (with a) t))
        (start : s -> s s)
        (final t t)
        (--> go (with (new nil)) make)
        (--> (with a) t (update a (wrap (wrap (wrap nil)))) (where (wrap (wrap t)) (lookup a)) write)";
    assert_eq!(run(text, "go").steps, 2);
    for flags in STACKS {
        assert_eq!(endings(text, flags, "go")[0], "(wrap nil)", "{flags}");
    }
    assert_eq!(endings(text, COUNTING, "go"), ["(wrap nil)"]);
}
