use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{check, tree};
use crate::error::Result;
use crate::tree::Tree;

fn on_a_small_stack(text: String) -> Result<Tree> {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(move || tree(&text)).unwrap().join().unwrap()
}

#[track_caller]
fn check_limit(rules: &str, uses: &str, limit: &str) {
    let text = format!("(define-syntax m (syntax-rules () {rules})) {uses}");
    let Err(error) = on_a_small_stack(text) else { panic!("{rules} was expanded") };
    assert!(error.is_limit() && error.message().contains(limit), "{error}");
}

fn nest(open: &str, inner: &str, close: &str) -> String {
    open.repeat(10_000) + inner + &close.repeat(10_000)
}

#[test]
fn endless_macros() {
    check_limit("((_) (m))", "(m)", "steps in a row");
    check_limit("((_) (f (m)))", "(m)", "nests deeper");
    check_limit("((_) (begin (m)))", "(m)", "nests deeper");
}

#[test]
fn macros_that_double() {
    check_limit("((_ x ...) (m x ... x ...))", "(m 1)", "size limit");
    let countdown = format!("(m 1{})", " i".repeat(60));
    check_limit("((_ x) x) ((_ x i . r) (m (f x x) . r))", &countdown, "size limit");
    check_limit("((_ x) x) ((_ x i . r) (m (begin x x) . r))", &countdown, "size limit");
}

#[test]
fn too_many_copies_of_the_prelude() {
    let countdown = format!("(m (f map map map map){})", " i".repeat(16));
    check_limit("((_ x) x) ((_ x i . r) (m (f x x) . r))", &countdown, "library procedures");
}

#[test]
fn only_data_may_be_circular() {
    for text in ["#0=(f #0#)", "(f . #0=(1 . #0#))", "(if . #0=(1 . #0#))", "(let #0=(#0#) 1)"] {
        let error = tree(text).unwrap_err();
        assert_eq!(error.message(), "circular code: only quoted data may contain itself");
    }
    assert!(tree("(define-syntax q (syntax-rules () ((_ x) '(x)))) (q #0=(1 . #0#))").is_ok());
    check("(#0=(f) #0#)", "((?f) (?f))");
}

#[test]
fn deep_programs() {
    let deep = nest("(", "x", ")");
    for text in [
        nest("(f ", "1", ")"),
        nest("(let ((x x)) ", "x", ")"),
        nest("(define (f) ", "1", " 1)"),
        nest("(begin ", "1", ")"),
        format!("`{}", nest("#(a ", ",x", ")")),
        format!("(import {})", nest("(only ", "(scheme read)", " read)")),
        format!("(define-syntax m (syntax-rules () ((_ {deep}) '{deep}))) (m {deep})"),
    ] {
        assert!(on_a_small_stack(text).is_ok());
    }
}

#[test]
fn long_programs() {
    let each = |form: fn(usize) -> String| (0..100_000).map(form).collect::<String>();
    let recursive = "(define-syntax m (syntax-rules () ((_) 1) ((_ a b ...) (if a 1 (m b ...)))))";
    for text in [
        each(|i| format!("(define (f{i}) (f{}))", i + 1)),
        format!("(let* ({}) x)", each(|_| "(x x)".into())),
        format!("(cond {})", each(|i| format!("(x {i})"))),
        format!("{recursive} (m {})", "x ".repeat(50_000)),
    ] {
        assert!(on_a_small_stack(text).is_ok());
    }
}

#[test]
fn quoted_data_is_not_copied() {
    let quoted = |count| {
        format!("(define-syntax q (syntax-rules () ((_ x) 'x))) (q ({}))", "a ".repeat(count))
    };
    let size = |count| tree(&quoted(count)).unwrap().data.len();
    assert_eq!(size(100_001) - size(1), 100_000);
}

const SAMPLE: &str = "
    ( define-library ( l ) ( export ( rename a b ) ) ( import ( scheme base ) ) ( begin ( define a 1 ) ) )
    ( import ( prefix ( l ) l: ) )
    ( define-syntax m ( syntax-rules ( in ) ( ( _ ( x y ... ) ... in . z ) ( let ( ( x ' ( y ... ) ) ... ) . z ) ) ) )
    ( define-record-type p ( p x ) p? ( x px px! ) )
    ( define ( f a . r ) ( define-values ( b c ) r ) ( case a ( ( 1 ) => f ) ( else ` ( , b ,@ c ) ) ) )
    ( do ( ( i 0 1 ) ) ( i ) ( guard ( e ( e ) ) ( let go ( ) ( set! car ( apply go i ) ) ) ) )
    ( cond-expand ( ( not x ) ( let-values ( ( x ( delay 1 ) ) ) ( case-lambda ( x x ) ) ) ) )";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_program_expands_or_has_an_error_with_a_place(
        edits in prop::collection::vec((any::<Index>(), any::<Index>(), select(&["", "()", "#(1)", "=", "=", "="][..])), 1..4),
    ) {
        let mut words: Vec<_> = SAMPLE.split_whitespace().collect();
        let atoms: Vec<_> = (0..words.len()).filter(|&at| !"()".contains(words[at])).collect();
        for (target, source, edit) in edits {
            words[*target.get(&atoms)] = if edit == "=" { words[*source.get(&atoms)] } else { edit };
        }
        if let Err(error) = tree(&words.join(" ")) {
            prop_assert!(error.span().is_some(), "{}", error);
        }
    }
}
