//! Conversion to CPS: the order of evaluation, definitions, and the shape and size of the result.

use aam_scheme_tests::{errors, program, run, values};

#[track_caller]
fn gives(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(run(text), *expected, "{text}");
        errors(text);
    }
}

/// How often a word such as `declare` starts a statement of the program.
fn count(text: &str, word: &str) -> usize {
    program(text).to_string().matches(&format!("({word} ")).count()
}

#[test]
fn an_operand_keeps_the_value_that_it_had_in_its_turn() {
    gives(&[
        ("(define x 1) (list x (begin (set! x 2) x) (begin (set! x 3) x))", "(1 2 3)"),
        ("(let ((x 1)) (define (bump) (set! x 2) 0) (cons x (bump)))", "(1 . 0)"),
        ("(define f list) (f (begin (set! f vector) 1))", "(1)"),
        ("(let* ((x 1) (y x)) (set! x 2) y)", "1"),
    ]);
}

#[test]
fn tests_give_their_values_in_every_context() {
    gives(&[
        ("(define (f a b) (or (and a b) (not a))) (list (f 1 2) (f 1 #f) (f #f 2))", "(2 #f #t)"),
        ("(if (not (or #f (and 1 (not 2)))) 'yes 'no)", "yes"),
        ("(or (display 1) (display 2)) (and #f (display 3)) (or #f (lambda () 0)) 4", "14"),
        ("(let ((t (memv 2 '(1 2)))) (if t t 0))", "(2)"),
        ("(if (call/cc (lambda (k) (k #f))) 1 2)", "2"),
    ]);
}

#[test]
fn a_call_of_a_known_primitive_is_no_step() {
    let text = "(define fl+ +) (define-record-type box (box v) box? (v unbox))
        (fl+ 1 (unbox (box (car (list 2 3)))))";
    assert_eq!(run(text), "3");
    assert_eq!(program(text).blocks().count(), 1);
    assert_eq!(program(text).builtin_calls().len(), 5);
    assert_eq!(values(text, "", "fl+"), "procedure +");
}

#[test]
fn a_nested_test_jumps_to_shared_branches() {
    // The top level, a block for each of the three tests, and the two branches.
    let text = "(define (f a b c) (if (and a (not (or b c))) 1 2))";
    assert_eq!(program(text).blocks().count(), 6);
    let spelt_out = "(define-syntax either (syntax-rules () ((_ x y) (let ((t x)) (if t t y)))))
        (define (f a b c) (if (and a (not (either b c))) 1 2))";
    assert_eq!(program(spelt_out).blocks().count(), 6);
}

#[test]
fn a_quotation_is_one_object() {
    gives(&[("(define (f) '(1)) (eq? (f) (f))", "#t")]);
}

#[test]
fn the_pairs_of_a_short_list_are_kept_apart() {
    assert_eq!(values("(define x (cadr (list 1 \"s\" #\\c)))", "", "x"), "string");
}

#[test]
fn definitions_in_any_harmless_order_need_no_assignment() {
    let text = "(define (main)
          (define (even n) (if (= n 0) yes (odd (- n 1))))
          (define limit (+ 2 2))
          (define (odd n) (if (= n 0) #f (even (- n 1))))
          (define yes (list limit))
          (even limit))
        (main)";
    assert_eq!(run(text), "(4)");
    assert_eq!(count(text, "declare") + count(text, "set!") + count(text, "defined"), 0);
}

#[test]
fn a_value_that_captures_itself_is_declared_but_not_checked() {
    let text = "(let () (define ones (cons 1 (lambda () ones))) (car ((cdr ones))))";
    assert_eq!(run(text), "1");
    assert_eq!((count(text, "declare"), count(text, "defined")), (1, 0));
}

#[test]
fn a_use_before_the_definition_fails_at_the_use() {
    for text in [
        "(define a\nb) (define b 1)",
        "(define (f)\nb) (f) (define b 1)",
        "(define fs (list (lambda ()\nb))) ((car fs)) (define b 1)",
        "(define (f)\n(set! b 2)) (f) (define b 1)",
        "(letrec ((a\nb) (b 1)) a)",
        "(let () (define (f)\nb) (define a (f)) (define (b) 1) a)",
        "(let () (define g #f) (set! g (lambda ()\nb)) (g) (define b 1) b)",
        "(define (f) (let ((get (lambda ()\nb))) (get))) (define b (f))",
    ] {
        assert!(run(text).starts_with("2:1: "), "{text}: {}", run(text));
        errors(text);
    }
}

#[test]
fn a_mention_that_runs_late_enough_passes_its_check() {
    gives(&[
        ("(define (f now) (if now b 0)) (f #f) (define b 1) (f #t)", "1"),
        (
            "(let () (define (f now) (if now (g) 0)) (define a (f #f)) (define (g) (h)) (define (h) a) (f #t))",
            "0",
        ),
    ]);
}

#[test]
fn a_procedure_is_bound_though_a_later_definition_escapes() {
    let text = "(call/cc (lambda (k) (define (early) 1) (define x (k 0)) (early)))";
    assert_eq!(values(text, "", "early"), "procedure early");
}

#[test]
fn a_redefined_builtin_is_ours_only_until_the_definition() {
    gives(&[(
        "(define (f) (length '(1))) (define a (f)) (define (length x) 'mine) (list a (f))",
        "(1 mine)",
    )]);
    let own =
        "(define (f) (append 1 2)) (define n (+ 1 2)) (define (append a b) 'mine) (define x (f))";
    assert_eq!(values(own, "", "x"), "symbol");
}

#[test]
fn a_continuation_runs_later_definitions_again() {
    let text = "(define k #f) (define n (call/cc (lambda (c) (set! k c) 0)))
        (define x (list n)) (if (< n 2) (k (+ n 1))) x";
    gives(&[(text, "(2)")]);
}

#[test]
fn deep_and_long_programs_convert_on_a_small_stack() {
    const DEEP: usize = 9_000;
    const LONG: usize = 50_000;
    let each = |item: &dyn Fn(usize) -> String| (0..LONG).map(item).collect::<String>();
    let nest = |open: &str, close: &str| format!("{}x{}", open.repeat(DEEP), close.repeat(DEEP));
    let bodies = [
        nest("(car ", ")"),
        nest("(lambda (y) ", ")"),
        nest("(if (not x) 0 ", ")"),
        nest("(or (f x) ", ")"),
        format!("(let* ({}) x)", each(&|_| "(x (cdr x))".into())),
        format!("(cond {})", each(&|i| format!("((pair? (f {i})) x)"))),
        each(&|i| format!("(define (g{i}) (g{}))", (i + 1) % LONG)) + "(g0)",
        each(&|i| format!("(define v{i} (car (f x)))")) + "x",
    ];
    let mut texts = bodies.map(|body| format!("(define (f x) {body})")).to_vec();
    texts.push(each(&|i| format!("(define (g{i} x) (g{} (car x))) (car (g{i} '(1)))", i + 1)));
    let convert = move || texts.iter().all(|text| program(text).lambdas().count() > 0);
    assert!(
        std::thread::Builder::new().stack_size(2 << 20).spawn(convert).unwrap().join().unwrap()
    );
}
