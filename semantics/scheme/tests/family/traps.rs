//! Programs that are written to mislead an analysis. Each is run first, to show that it gives the
//! value that an unsound analysis would miss. Every context, store and transformer must cover that run.

use aam_scheme_tests::{program, run};
use monadic_aam::{StoreChoice, ValuesChoice};

use crate::harness::{family, runs, within};

#[track_caller]
fn trap(text: &str, value: &str) {
    assert_eq!(run(text), value);
    let program = program(text);
    // Constants are the most precise values here, so an unsound shortcut is likeliest to show in them.
    let real = &runs(&program, ValuesChoice::Constants)[0];
    for choice in family().into_iter().filter(|choice| choice.values == ValuesChoice::Constants) {
        match within(if choice.store == StoreChoice::Path { 500 } else { 5_000 }, choice, &program)
        {
            Some(report) => assert_eq!(report.uncovered(real), None, "{choice}"),
            None => assert_eq!(choice.store, StoreChoice::Path, "{choice} does not finish"),
        }
    }
}

#[test]
fn one_address_for_two_cells_takes_no_strong_update() {
    trap(
        "(define (make) (list 1)) (define (wrap) (make)) (define (get) (wrap))
         (define p (get)) (define q (get)) (set-car! q 'new) (car p)",
        "1",
    );
    trap(
        "(define (cell x) (lambda (new) (let ((old x)) (set! x new) old)))
         (define cells (map cell '(1 1))) ((car cells) 'new) ((cadr cells) #f)",
        "1",
    );
    // The other cell is alive in a frame alone.
    trap(
        "(define (f n) (let ((x 1)) (define (get) x) (if (> n 0) (f 0) (set! x 'new)) (get))) (f 1)",
        "1",
    );
    // One call of a primitive makes both.
    trap("(define l (make-list 2 1)) (set-car! l 'new) (cadr l)", "1");
    trap("(define l (apply list (make-list 9 1))) (set-car! (cddddr l) 'new) (list-ref l 8)", "1");
    trap("(define v (vector 1 1)) (vector-set! v 0 'new) (vector-ref v 1)", "1");
}

#[test]
fn an_assignment_that_may_go_elsewhere_is_weak() {
    let pairs =
        "(define p (list 1)) (define q (list 1)) (define (pick a b) (if (< (random 1) 1) b a))";
    trap(&format!("{pairs} (set-car! (pick p q) 'new) (car p)"), "1");
    trap(&format!("{pairs} (guard (e (#t (car p))) (set-car! (pick p 0) 'new))"), "1");
    trap(&format!("{pairs} ((pick set-car! cons) p 'new) (car p)"), "1");
    trap(
        "(define-record-type box (make x) box? (x get put!)) (define b (make 1))
         (guard (e (#t (get b))) (put! (vector-ref (vector b 0) 1) 'new))",
        "1",
    );
}

#[test]
fn an_address_may_differ_from_itself() {
    trap("(define (make x) (list x)) (apply eq? (map make '(1 1)))", "#f");
    trap("(define l (map (lambda (x) (lambda () x)) '(1 1))) (eq? (car l) (cadr l))", "#f");
    trap("(define l (map vector '(1 1))) (memq (car l) (cdr l))", "#f");
    trap("(define l (append '(1 1) '())) (eq? l (cdr l))", "#f");
    // And a closure is itself, wherever its variables have been copied to.
    trap("(define (f x) (define (g) x) (lambda () g)) (define h (f 1)) (eq? (h) (h))", "#t");
}

#[test]
fn a_continuation_binds_and_allocates_again() {
    trap(
        "(define k #f) (define first #f)
         (let* ((n (call/cc (lambda (c) (set! k c) 0))) (p (list 1)))
           (cond (first (set-car! p 'new) (list (eq? p first) (symbol? (car first))))
                 (else (set! first p) (k 1))))",
        "(#f #f)",
    );
    // It does not undo an assignment.
    trap(
        "(define (f) (let* ((x 1) (k (call/cc (lambda (c) c)))) (if k (begin (set! x 'new) (k #f)) x))) (f)",
        "new",
    );
    trap(
        "(define k #f) (define x (call/cc (lambda (c) (set! k c) 1))) (define (get) x)
         (if (number? (get)) (k 'new)) (get)",
        "new",
    );
}

#[test]
fn the_collector_keeps_what_only_a_stack_can_reach() {
    trap(
        "(define (noise) (list 0)) (define (f p) (noise) (car p)) (noise) (f (list 'kept))",
        "kept",
    );
    // The stack is in a continuation, which is in a vector.
    trap(
        "(define v (vector #f)) (define (grab) (call/cc (lambda (k) (vector-set! v 0 k) #f)))
         (define (f p) (if (grab) (car p) #f)) (or (f (list 'kept)) ((vector-ref v 0) #t))",
        "kept",
    );
    // Two callers start one summary, and keep different things alive under it.
    trap(
        "(define (leaf) 0) (define (middle) (leaf) 0) (define (f p) (middle) (car p))
         (define (g q) (middle) (car q)) (f (list 1)) (g (list 'kept))",
        "kept",
    );
    trap(
        "(define (jump) (call/cc (lambda (k) (k 0))) 0) (define (f p) (jump) (car p))
         (define (g q) (jump) (car q)) (f (list 1)) (g (list 'kept))",
        "kept",
    );
}

#[test]
fn the_collector_keeps_handlers_winds_and_top_level_names() {
    trap(
        "(define (handler p) (lambda (e) (car p)))
         (with-exception-handler (handler (list 'kept)) (lambda () (list 0) (raise-continuable 0)))",
        "kept",
    );
    trap(
        "(define x #f) (define (after p) (lambda () (set! x (car p))))
         (call/cc (lambda (k) (dynamic-wind list (lambda () (k 0)) (after (list 'kept))))) x",
        "kept",
    );
    trap(
        "(define hidden (list 'kept)) (define (inner) (car hidden))
         (define box (list (lambda () (inner)))) (define (noise) 0) (noise) ((car box))",
        "kept",
    );
}

#[test]
fn every_failure_reaches_the_handler() {
    let caught = |failing: &str| {
        let catch = "(define (try f) (call/cc (lambda (k) (with-exception-handler (lambda (e) (k 'caught)) f))))";
        trap(&format!("{catch} (try (lambda () {failing} 0))"), "caught");
    };
    caught("(vector-ref (vector 1) (+ 1 (random 1)))");
    caught("(/ 1 0)");
    caught("(length '#0=(1 . #0#))");
    caught("(list->string '#0=(1 . #0#))");
    caught("(apply + '#0=(1 . #0#))");
    caught("(apply (lambda (x) x) (make-list 7 0))");
    caught("(read (open-input-string \")\"))");
    caught("(undefined)");
    // The address of `b` has a value from the first call.
    caught(
        "(for-each (lambda (early) (letrec* ((f (lambda () b)) (a (and early (f))) (b 1)) a)) '(#f #t))",
    );
}

#[test]
fn apply_and_rest_arguments_take_lists_of_any_length() {
    let long = format!("(list {} 'last)", "0 ".repeat(40));
    trap(&format!("(apply (lambda (a . rest) (list-ref rest 39)) {long})"), "last");
    trap(&format!("(vector-ref (apply vector {long}) 40)"), "last");
    trap("(apply (case-lambda ((a) 1) ((a b c d e f g) 'seven) (all 2)) (make-list 7 0))", "seven");
    trap("(apply append (append (make-list 5 '()) '(end)))", "end");
    trap("(apply < (append (make-list 1 0) '(1 2 3 4 4)))", "#f");
    trap("(define l (list 1)) (apply (lambda rest (set-car! rest 'new)) l) (car l)", "1");
}

#[test]
fn a_list_can_be_shared_or_circular() {
    trap("(define l (list 1)) (set-car! (cdr (append '(0) l)) 'new) (car l)", "new");
    trap("(define l (list 'a)) (set-cdr! l l) (list (memq 'b l) (list? l))", "(#f #f)");
    trap("(assq 'b '#0=((a . 1) . #0#))", "#f");
    trap("(define (constant) '(1)) (set-car! (constant) 'new) (car (constant))", "new");
}

#[test]
fn a_built_in_name_holds_until_it_is_defined_again() {
    trap(
        "(define (first p) (car p)) (define a (first '(1))) (define (car p) 'new) (list a (first 0))",
        "(1 new)",
    );
}

#[test]
fn a_flat_closure_sees_later_assignments() {
    trap(
        "(define (f x) (cons (lambda () (lambda () x)) (lambda () (set! x 'new))))
         (define both (f 1)) (define get ((car both))) ((cdr both)) (get)",
        "new",
    );
    trap(
        "(define (f) (define (outer) (lambda () late)) (define get (outer)) (define late (list 'new)) (get))
         (car (f))",
        "new",
    );
}
