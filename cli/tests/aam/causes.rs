//! Where `aam check` says that an offending value was made.

use crate::{aam, rows};

/// The causes of the program's first error are the places marked `@`, and say this.
#[track_caller]
fn blames(marked: &str, message: &str) {
    let report = aam("check main.scm --format json --context 0cfa", marked.replace('@', "")).json();
    let marks = marked.match_indices('@').enumerate();
    let expected: Vec<_> = marks.map(|(n, (at, _))| format!("{} {message}", at - n + 1)).collect();
    let causes = rows(&report["errors"][0]["causes"], |cause| {
        format!("{} {}", cause["column"], cause["message"].as_str().unwrap())
    });
    assert_eq!(causes, expected, "{marked}");
}

const SYMBOL: &str = "a symbol comes from here";

#[test]
fn through_variables_calls_and_continuations() {
    blames("(define x @'a) (define y 'b) (+ 1 x)", SYMBOL);
    blames("(define x 1) (set! x @'a) (+ 1 x)", SYMBOL);
    blames("(define (f a b) (+ b 1)) (f 'a @'b)", SYMBOL);
    blames("(define (call f) (f)) (+ 1 (call (lambda () @'a)))", SYMBOL);
    blames("(define (f . more) (+ (cadr more) 1)) (f 'a @'b)", SYMBOL);
    blames("(define (f a b) (+ b 1)) (apply f (list 'a @'b))", SYMBOL);
    blames("(+ 1 (call/cc (lambda (k) (k @'a) 2)))", SYMBOL);
    blames("(call-with-values (lambda () (values 'a @'b)) (lambda (a b) (+ b 1)))", SYMBOL);
    blames("(guard (e (#t (if (symbol? e) (+ e 1)))) (raise @'a))", SYMBOL);
    blames("(@'a 1)", SYMBOL);
    blames("(apply + 1 @'a)", SYMBOL);
}

#[test]
fn a_return_goes_to_its_own_call_unless_that_explains_nothing() {
    blames("(define (id x) x) (id 'a) (+ 1 (id @'b))", SYMBOL);
    blames("(define (id x) x) (id @'a) (+ 1 (id 2))", SYMBOL);
}

#[test]
fn a_test_on_the_way_rules_a_source_out() {
    blames("(define x (if (read) @'a \"b\")) (if (string? x) 0 (+ x 1))", SYMBOL);
}

#[test]
fn through_data() {
    blames("(+ 1 (cdr (cons 'a @'b)))", SYMBOL);
    blames("(+ 1 (cadr '(a @b c)))", SYMBOL);
    blames("(+ 1 (cdr (assq (read) '((a . 1) (b . @c)))))", SYMBOL);
    blames("(+ 1 (vector-ref '#(1 @a) 0))", SYMBOL);
    blames("(define p (list 1 'a)) (define q p) (set-car! q @'b) (+ 1 (car p))", SYMBOL);
    blames("(define v (make-vector 2 0)) (vector-set! v 0 @'a) (+ 1 (vector-ref v 1))", SYMBOL);
    blames("(+ 1 (car (reverse (append '(1) (vector->list (vector @'a))))))", SYMBOL);
    blames("(apply + (map (lambda (x) (if (read) x @'a)) '(1 2)))", SYMBOL);
    blames("(for-each - '(1 2 3 4 5 6 7 8 9 10 11 @a))", SYMBOL);
    blames("(list->string (list #\\a @'b))", SYMBOL);
    let record = "(define-record-type point (point x y) point? (x x) (y y set-y!))";
    blames(&format!("{record} (+ 1 (y (point 'a @'b)))"), SYMBOL);
    blames(&format!("{record} (define p (point 'a 1)) (set-y! p @'b) (+ 1 (y p))"), SYMBOL);
}

#[test]
fn values_that_are_written_nowhere() {
    blames("(cdr @(assq (read) '((a . 1))))", "#f comes from assq");
    blames("(car @(string-length \"a\"))", "a number comes from string-length");
    blames("(define (f x) @(if x 1)) (+ 1 (f (read)))", "an unspecified value comes from here");
    blames("(+ 1 (vector-ref @(make-vector 1) 0))", "an unspecified value comes from make-vector");
    blames("(caddr '@(1 2))", "the empty list ends this list");
    blames("(define (f . more) (car more)) @(f)", "the empty list comes from this call");
    blames("(define x @(read)) (if (string? x) (+ x 1))", "a string comes from read");
    blames("(+ 1 @(lambda () 1))", "a procedure comes from here");
}
