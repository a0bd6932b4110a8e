//! The cases of chapter 7 of Glaze's dissertation, and its errata, on `contracts.rules`.

use aam_rules::EndingKind;

use super::{analysis, endings, example_file, load, run};

/// A program that only sends events to a timeline: `(replay T (call l v ...) ...)`. In an event, `w`
/// is a wrapper, the same each time.
const REPLAY: &str = "
    (define-language
      (e ::= (replay T A ...))
      (s ::= (replaying t i (A ...)))
      (k ::= (resume t i (A ...))))
    (define-metafunction values : (P ...) i -> (v ...)
      [(values () i) ()]
      [(values ('w P ...) i) ((wrapped (contract any/c (map-of) 'a 'b) i nil) v ...) (where (v ...) (values (P ...) i))]
      [(values (n P ...) i) (n v ...) (where (v ...) (values (P ...) i))])
    (define-metafunction event-of : A i -> E
      [(event-of (call 'w P ...) i) (called 'cmp i (values (P ...) i))]
      [(event-of (call l P ...) i) (called l (new nil) (values (P ...) i))]
      [(event-of (ret l n) i) (returned l (new nil) n)])
    (--> (ev (replay T A ...) r k) (replaying (new (set-of (at T (map-of) done))) (new nil) (A ...)) replay)
    (--> (replaying t i (A A_1 ...)) (send (event-of A i) t 'caller (resume t i (A_1 ...))) (emit A) event)
    (--> (co (resume t i (A ...)) _) (replaying t i (A ...)) resume)
    (--> (replaying _ _ ()) (co halt nil) end)";

/// The number of the event that is blamed, by the run and by the analysis alike.
#[track_caller]
fn blamed_at(contract: &str, events: &str) -> Option<u64> {
    let text = example_file("contracts") + REPLAY;
    let calls = |text: &str| {
        "ABCD"
            .chars()
            .fold(text.to_owned(), |it, c| it.replace(c, &format!("(call {})", c.to_lowercase())))
    };
    let program = format!("(replay {} {})", calls(contract), calls(events));
    let run = run(&text, &program);
    let ending = run.ending.unwrap();
    assert_ne!(ending.kind, EndingKind::Stuck, "{ending:?}");
    assert_eq!(endings(&text, "", &program), [ending.to_string().trim_start_matches("result ")]);
    (ending.kind == EndingKind::Error).then_some(run.emitted)
}

#[test]
fn a_contract_permits_the_prefixes_of_its_traces() {
    assert_eq!(blamed_at("(seq A B C)", "A"), None);
    assert_eq!(blamed_at("(seq A B C)", "A B C"), None);
    assert_eq!(blamed_at("(seq A B C)", "A B D"), Some(3));
    assert_eq!(blamed_at("(* (or A (seq B C)))", "A B C A B A"), Some(6));
    assert_eq!(blamed_at("(seq (* (* A)) (! A) event)", "A A B A B"), Some(5));
}

#[test]
fn a_negation_is_never_redeemed() {
    assert_eq!(blamed_at("(not A)", "A"), Some(1));
    assert_eq!(blamed_at("(not A)", "A A"), Some(1));
    assert_eq!(blamed_at("(not A)", "B A"), None);
}

#[test]
fn a_double_negation_looks_at_one_event() {
    assert_eq!(blamed_at("(not (not A))", "A B C"), None);
    assert_eq!(blamed_at("(not (not (seq A B)))", "A"), Some(1));
    // So a triple negation is not a single one.
    assert_eq!(blamed_at("(not (seq A B))", "A B"), Some(2));
    assert_eq!(blamed_at("(not (not (not (seq A B))))", "A B"), None);
}

#[test]
fn the_negation_of_nothing_is_everything_and_an_intersection_needs_both() {
    assert_eq!(blamed_at("(seq (not (or)) (or))", "A B C"), None);
    assert_eq!(blamed_at("(seq (and (seq) A) B)", "B"), Some(1));
    assert_eq!(blamed_at("(seq (and (* A) (seq A A)) B)", "A A B"), None);
}

#[test]
fn a_binder_remembers_a_constant() {
    let same_twice = "(* (bind (call f (? x)) (call g x)))";
    assert_eq!(blamed_at(same_twice, "(call f 1) (call g 1) (call f 2) (call g 2)"), None);
    assert_eq!(blamed_at(same_twice, "(call f 1) (call g 2)"), Some(2));
    assert_eq!(blamed_at("(* (call f (other-than 0)))", "(call f 1) (call f 0)"), Some(2));
}

#[test]
fn the_leak_of_the_dissertation_is_blamed_at_the_fourth_event() {
    let contract = "(not (seq anything (bind (call sort (? given) _) (seq anything (ret sort _) anything (call given _ _)))))";
    assert_eq!(
        blamed_at(contract, "(call sort w 21) (call w 2 1) (ret sort 12) (call w 0 1)"),
        Some(4)
    );
}

/// The errors that the analysis finds in an example.
#[track_caller]
fn errors(text: &str, flags: &str, example: &str) -> Vec<String> {
    let analysis = analysis(text, flags, example);
    assert_eq!(analysis.endings(EndingKind::Stuck).count(), 0);
    analysis.endings(EndingKind::Error).map(|it| it.value.to_string()).collect()
}

#[test]
fn a_leak_and_a_second_entry_are_blamed_with_the_events_that_lead_there() {
    let text = example_file("contracts");
    for (example, blame, labels) in [
        (
            "sort-leaks",
            "(blame server (out-of-order cmp))",
            "call sort, call cmp, ret cmp, ret sort, call cmp",
        ),
        (
            "sort-is-entered-again",
            "(blame client (out-of-order sort))",
            "call sort, call cmp, call sort",
        ),
    ] {
        let label = |event: &aam_rules::Value| {
            Vec::from_iter(event.to_string()[1..].split(' ').take(2)).join(" ")
        };
        let run =
            load(&text).example(example).unwrap().run(aam_analyses::Interpreter::new()).unwrap();
        assert_eq!(run.ending.unwrap().value.to_string(), blame);
        assert_eq!(Vec::from_iter(run.events.iter().map(label)).join(", "), labels);

        assert_eq!(errors(&text, "", example), [blame]);
        let path = analysis(&text, "", example).findings.pop().unwrap().path.unwrap();
        let events = Vec::from_iter(path.iter().flat_map(|step| &step.events).map(label));
        assert_eq!(events.first().map(String::as_str), Some("call sort"));
        assert_eq!(events.last().map(String::as_str), labels.rsplit(", ").next());
    }
}

#[test]
fn two_sorts_pass_with_bindings_and_fail_with_labels_alone() {
    let text = example_file("contracts");
    assert!(analysis(&text, "", "sort-twice").is_clean());
    assert_eq!(
        errors(&text, "", "labels-alone-reject-two-sorts"),
        ["(blame server (out-of-order cmp))"]
    );
}

#[test]
fn sorting_again_and_again_is_verified_only_with_weak_references() {
    let text = example_file("contracts");
    assert!(analysis(&text, "", "sort-repeatedly").is_clean());
    let strong = text.replace("(w ::= weak", "(w ::= i").replace("(weaken i)", "i");
    let strong = strong
        .replace("(refers? weak i) (where weak (get B x))", ",(= i_1 i) (where i_1 (get B x))");
    let again = format!("{strong} (example again (correct-sort (for-ever (sort <= two-numbers))))");
    assert!(analysis(&again, "", "sort-once").is_clean());
    assert_eq!(errors(&again, "", "again"), ["(blame server (out-of-order cmp))"]);
}

#[test]
fn an_uncertain_match_goes_both_ways_under_a_negation() {
    let text = example_file("contracts");
    let program = "(let ([t (timeline (not (call f 2)))])
                     ((monitor server client (-> f t (any/c) any/c) (lambda (x) 0)) (+ 1 1)))";
    assert_eq!(endings(&text, "", program), ["0", "error (blame client (out-of-order f))"]);
    assert_eq!(
        endings(&text, "--values constants", program),
        ["error (blame client (out-of-order f))"]
    );
}

#[test]
fn a_leak_in_a_loop_is_blamed_though_its_wrappers_share_an_address() {
    let example = "(example later (leaking-sort
        (for-ever (let ([old kept]) (begin (sort <= nil) (if (boolean? (cons old nil)) 0 (set! kept old))
                                           (sort <= nil) (kept 1 1))))))";
    let found = errors(&(example_file("contracts") + example), "", "later");
    assert!(found.contains(&"(blame server (out-of-order cmp))".to_owned()), "{found:?}");
}

#[test]
fn two_open_files_need_a_context() {
    let text = example_file("contracts");
    assert!(!errors(&text, "", "two-files").is_empty());
    assert_eq!(endings(&text, "--context 1cfa", "two-files"), ["nil"]);
}
