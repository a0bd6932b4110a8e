//! The procedures that are written in Scheme: what they compute, and that they raise no false alarm.

use aam_scheme_tests::{analyze, errors, program, run, values};

/// Each program gives its text, and the analysis finds nothing wrong with it.
#[track_caller]
fn work(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(run(text), *expected, "{text}");
        assert_eq!(errors(text), [""; 0], "{text}");
    }
}

#[test]
fn maps_stop_at_the_shortest_argument() {
    work(&[
        ("(map - '(1 2 3))", "(-1 -2 -3)"),
        ("(map cons '(1 2 3) '(a b))", "((1 . a) (2 . b))"),
        ("(map (lambda (a b c) (+ a b c)) '(1 2) '(10 20 30) '(100 200))", "(111 222)"),
        ("(map list '(1 2) '(3 4) '(5 6) '(7 8) '(9))", "((1 3 5 7 9))"),
        ("(define ring (list 1 2)) (set-cdr! (cdr ring) ring) (map * ring '(5 6 7))", "(5 12 7)"),
        ("(vector-map + #(1 2) #(10 20 30))", "#(11 22)"),
        ("(vector-map list #(1) #(2) #(3) #(4 5))", "#((1 2 3 4))"),
        ("(string-map char-upcase \"ab\")", "\"AB\""),
        ("(string-map (lambda (a b c) b) \"ab\" \"cde\" \"fg\")", "\"cd\""),
    ]);
}

#[test]
fn walks_go_from_left_to_right() {
    work(&[
        ("(length (map display '(1 2 3)))", "1233"),
        ("(for-each (lambda (a b) (display a) (display b)) '(1 2) '(a b c)) 0", "1a2b0"),
        ("(for-each (lambda all (display all)) '(1 2) '(3 4) '(5 6) '(7)) 0", "(1 3 5 7)0"),
        ("(string-for-each write \"ab\") 0", "#\\a#\\b0"),
        ("(string-for-each (lambda (a b) (display b)) \"ab\" \"xyz\") 0", "xy0"),
        ("(vector-for-each (lambda (a b) (display (+ a b))) #(1 2) #(3 4 5)) 0", "460"),
        ("(vector-for-each display #()) 0", "0"),
        (
            "(define v (vector 1 1)) (vector-for-each (lambda (x) (vector-set! v 1 5) (display x)) v) 0",
            "150",
        ),
    ]);
}

#[test]
fn a_second_return_from_map_leaves_the_first_result_alone() {
    let text = "(define again #f) (define results '())
        (let ((result (map (lambda (x) (call/cc (lambda (k) (if (= x 2) (set! again k)) x))) '(1 2 3))))
          (set! results (cons result results))
          (if (and again (null? (cdr results))) (again 20) results))";
    work(&[(text, "((1 20 3) (1 2 3))")]);
}

#[test]
fn searches_take_a_comparison() {
    work(&[
        ("(list (member \"b\" '(\"a\" \"b\")) (member 2.0 '(1 2 3) =))", "((\"b\") (2 3))"),
        (
            "(list (assoc '(a) '(((a) . 1))) (assoc 5 '((9 . a)) <) (assoc 1 '() =))",
            "(((a) . 1) (9 . a) #f)",
        ),
    ]);
}

#[test]
fn apply_is_a_value() {
    work(&[("(let ((call apply)) (list (call + '(1 2)) (call + 1 2 3 '(4))))", "(3 10)")]);
    assert_eq!(run("(let ((call apply)) (call list 1 2 3 4 5 '(6)))"), "(1 2 3 4 5 6)");
}

#[test]
fn several_values_reach_their_consumer() {
    work(&[
        (
            "(call-with-values (lambda () (values 1 \"s\")) (lambda (n s) (+ n (string-length s))))",
            "2",
        ),
        ("(list (call-with-values values list) (call-with-values (lambda () 1) list))", "(() (1))"),
        ("(call-with-values (lambda () (values 1 2 3 4 5 6 7)) list)", "(1 2 3 4 5 6 7)"),
        ("(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) cons)", "(1 . 2)"),
        (
            "(let-values (((q r) (floor/ -7 2)) ((s t) (truncate/ -7 2))) (list q r s t))",
            "(-4 1 -3 -1)",
        ),
        ("(call-with-values (lambda () (exact-integer-sqrt 27)) cons)", "(5 . 2)"),
    ]);
}

#[test]
fn winds_are_left_and_entered_one_at_a_time() {
    let around = "(define (around name thunk)
        (dynamic-wind (lambda () (display name)) thunk (lambda () (display (- name)))))";
    let sideways = "(define inside #f)
        (around 1 (lambda ()
          (if (around 2 (lambda () (call/cc (lambda (k) (set! inside k) #t))))
              (around 3 (lambda () (around 4 (lambda () (if inside (inside #f))))))
              'done)))";
    work(&[
        (&format!("{around} {sideways}"), "12-234-4-32-2-1done"),
        (&format!("{around} (around 1 (lambda () (exit 3)))"), "1-1exit 3"),
        (&format!("{around} (around 1 (lambda () (emergency-exit 3)))"), "1exit 3"),
    ]);
}

#[test]
fn handlers_run_with_the_outer_handler_installed() {
    work(&[
        ("(with-exception-handler - (lambda () (+ 1 (raise-continuable 5))))", "-4"),
        (
            "(guard (e (#t e)) (with-exception-handler (lambda (c) (raise (list c))) (lambda () (raise 1))))",
            "(1)",
        ),
        (
            "(guard (e (#t (error-object? e))) (with-exception-handler list (lambda () (raise 1))))",
            "#t",
        ),
        (
            "(guard (e (#t 'outer)) (call/cc (lambda (k) (guard (e (#t 'inner)) (k 0)))) (raise 1))",
            "outer",
        ),
    ]);
}

#[test]
fn a_guard_without_a_clause_raises_again_where_the_raise_was() {
    let text = "(with-exception-handler (lambda (c) 10)
        (lambda ()
          (guard (e ((string? e) 0))
            (dynamic-wind (lambda () (display '<)) (lambda () (+ 1 (raise-continuable 1))) (lambda () (display '>))))))";
    work(&[(text, "<><>11")]);
}

#[test]
fn errors_and_failures_are_objects() {
    work(&[
        (
            "(guard (e ((error-object? e) (cons (error-object-message e) (error-object-irritants e)))) (error 'who 1))",
            "(who 1)",
        ),
        (
            "(guard (e (#t (list (read-error? e) (file-error? e)))) (read (open-input-string \"(\")))",
            "(#t #f)",
        ),
        ("(guard (e (#t (list (read-error? e) (file-error? e)))) (raise 1))", "(#f #f)"),
        ("(error \"too big:\" 5 \"s\")", "1:1: too big: 5 \"s\""),
        ("(raise 'up)", "1:1: uncaught exception: up"),
    ]);
    assert!(run("(guard (e ((string? e) e))\n  (car 5))").starts_with("2:3: "));
}

#[test]
fn a_promise_is_computed_once() {
    work(&[
        ("(define p (delay (begin (display 'x) 1))) (+ (force p) (force p))", "x2"),
        (
            "(list (force (make-promise '(1))) (force 2) (promise? (delay 1)) (promise? 1))",
            "((1) 2 #t #f)",
        ),
        (
            "(define (down n) (if (= n 0) (delay 'end) (delay-force (down (- n 1))))) (force (down 100000))",
            "end",
        ),
        (
            "(define n 0) (define p (delay (begin (set! n (+ n 1)) (if (< n 3) (begin (force p) 'late) n)))) (force p)",
            "3",
        ),
    ]);
}

#[test]
fn parameters_convert_and_are_restored() {
    work(&[
        ("(define p (make-parameter 1 -)) (list (p) (parameterize ((p 2)) (p)) (p))", "(-1 -2 -1)"),
        (
            "(define p (make-parameter 1)) (call/cc (lambda (k) (parameterize ((p 2)) (k 0)))) (p)",
            "1",
        ),
        (
            "(define p (make-parameter 1)) (parameterize ((p 2) (p 3) (p 4) (p 5)) 0) (parameterize () (p))",
            "1",
        ),
        (
            "(define width (make-parameter 1 abs)) (define port (open-output-string))
             (parameterize ((current-output-port port) (width -4)) (display (width)))
             (get-output-string port)",
            "\"4\"",
        ),
        (
            "(let ((port (open-input-string \"a\"))) (call-with-port port read) (input-port-open? port))",
            "#f",
        ),
    ]);
}

#[test]
fn a_wrong_argument_is_a_certain_error_at_the_call() {
    for call in [
        "(map car 5)",
        "(map 5 '(1))",
        "(map cons '(1) 5)",
        "(for-each list '(1) '(2) 5)",
        "(vector-map car '(1))",
        "(vector-for-each car \"s\")",
        "(string-for-each car 5)",
        "(assoc 1 2)",
        "(call/cc (lambda () 1))",
        "(dynamic-wind list 5 list)",
        "(map)",
    ] {
        let found = errors(&format!("0\n{call}"));
        assert!(found.len() == 1 && found[0].starts_with("2:1 certain"), "{call}: {found:?}");
    }
}

#[test]
fn an_improper_list_fails_at_its_end() {
    assert!(run("(for-each display '(1 2 . 3))").starts_with("121:1: "));
    assert_eq!(errors("(map - '(1 . 2))").len(), 1);
}

#[test]
fn a_pair_maps_to_a_pair() {
    assert_eq!(values("(define ys (map - (list 1 2)))", "", "ys"), "pair");
}

#[test]
fn a_handler_or_a_wind_that_cannot_be_called_is_blamed_where_it_is_installed() {
    let first = "(guard (e (#t 0)) (dynamic-wind list (lambda () (raise 1)) list))\n";
    for second in [
        "(with-exception-handler cons (lambda () (raise 1)))",
        "(dynamic-wind list (lambda () (exit)) car)",
    ] {
        let text = format!("{first}{second}");
        assert!(run(&text).starts_with("2:1: "), "{}", run(&text));
        assert!(errors(&text).iter().any(|error| error.starts_with("2:1 ")), "{text}");
    }
}

#[test]
fn the_steps_of_an_analysis_grow_as_the_handlers_and_winds_do() {
    for unit in [
        "(guard (e ((string? e) e)) (if (read) (error \"no\") 1))",
        "(parameterize (((make-parameter 1) 2)) (call/cc (lambda (k) (k 1))))",
    ] {
        let [few, many] = [10, 100].map(|n| analyze(&program(&unit.repeat(n)), "").stats().steps);
        assert!(many < 12 * few, "{unit}: {few} steps, then {many}");
    }
}
