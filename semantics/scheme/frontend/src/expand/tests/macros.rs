use super::check;

/// Checks a program that begins by defining `m` with this `syntax-rules`.
#[track_caller]
fn check_macro(rules: &str, uses: &str, expected: &str) {
    check(&format!("(define-syntax m (syntax-rules\n{rules}))\n{uses}"), expected);
}

#[test]
fn a_macro_captures_nothing_and_is_not_captured() {
    let either = "() ((_ a b) (let ((t a)) (if t t (car b))))";
    check_macro(
        either,
        "(lambda (t if car) (m if t))",
        "(λ (t if car) (let ((t.2 if)) (if t.2 t.2 (#car t))))",
    );
    check(
        "(lambda (x) (let-syntax ((m (syntax-rules () ((_) x)))) (lambda (x) (m))))",
        "(λ (x) (λ (x.2) x))",
    );
}

#[test]
fn introduced_definitions_are_private_and_see_each_other() {
    check_macro(
        "() ((_ f) (begin (define (f) own) (define own 1)))",
        "(m a) (m b) own",
        "(define a (λ () own)) (define own 1) (define b (λ () own.2)) (define own.2 1) ?own",
    );
    check(
        "(let () (define-syntax m (syntax-rules () ((_) later))) (define (f) (m)) (define later 1) f)",
        "(letrec ((f (λ () later)) (later 1)) f)",
    );
}

#[test]
fn ellipses() {
    check_macro("() ((_ (a b ...) ...) '((b ... a) ...))", "(m (1 2 3) (4))", "'((2 3 1) (4))");
    check_macro("() ((_ (a ...) ...) '(a ... ...))", "(m (1 2) () (3))", "'(1 2 3)");
    check_macro("() ((_ k a ...) '((k a a ...) ...))", "(m 0 1 2)", "'((0 1 1 2) (0 2 1 2))");
    check_macro("() ((_ a ... y z . r) '(r z y a ...))", "(m 1 2 3 . 4)", "'(4 3 2 1)");
    check_macro("() ((_ #(a b ...)) '#(b ... a))", "(m #(1 2 3))", "'#(2 3 1)");
    check_macro("() ((_ a ...) 1) ((_ . r) 2)", "(m x y) (m x . y)", "1 2");
}

#[test]
fn other_ellipses() {
    check_macro("etc () ((_ a etc) '(a etc ...))", "(m 1 2)", "'(1 2 ...)");
    check_macro("() ((_ a) '((... ...) (... (a ...))))", "(m 1)", "'(... (1 ...))");
    check_macro("(...) ((_ a ...) '(a ...)) ((_ a b) 2)", "(m 1 ...) (m 1 1)", "'(1 ...) 2");
}

#[test]
fn literals_match_by_meaning() {
    let rules = "(in) ((_ in) 1) ((_ \"s\" 2) 2) ((_ _ ...) 3)";
    check_macro(rules, "(m in) (m \"s\" 2) (m \"s\" 2.0) (lambda (in) (m in))", "1 2 3 (λ (in) 3)");
    check_macro("(_) ((m _) 1) ((m x) 2)", "(m _) (m a)", "1 2");
}

#[test]
fn macros_define_macros() {
    check_macro(
        "() ((_ name y) (define-syntax name (syntax-rules () ((_ x (... ...)) '(y x (... ...))))))",
        "(m n x) (n 1 2)",
        "'(x 1 2)",
    );
    check("(define-syntax si if) (si 1 2 3)", "(if 1 2 3)");
}

#[test]
fn only_letrec_syntax_is_recursive() {
    let bindings = "((m (syntax-rules () ((_) 1) ((_ x) (m)))))";
    check(&format!("(let-syntax {bindings} (m 0))"), "(?m)");
    check(&format!("(letrec-syntax {bindings} (m 0))"), "1");
}

#[test]
fn a_form_sees_the_latest_definition_of_a_keyword() {
    check_macro(
        "() ((_) 1)",
        "(m) (define-syntax m (syntax-rules () ((_) 2))) (m) (define m 3) (m)",
        "1 2 (define m 3) (m)",
    );
    check("(car 1) (define-syntax car (syntax-rules () ((_ x) x))) (car 1)", "(#car 1) 1");
}

#[test]
fn errors_at_the_use() {
    check_macro(
        "() ((_ a) a)",
        "(m 1 (2))",
        "main.scm:3:1: no rule of the macro `m` matches (m 1 (2))",
    );
    check_macro("() ((_ a) (syntax-error \"bad:\" a 1))", "(m (x))", "main.scm:3:1: bad: (x) 1");
    check_macro(
        "() ((_ (a ...) b ...) '((a b) ...))",
        "(m (1) 2 3)",
        "main.scm:3:1: pattern variables under one ellipsis matched different numbers of forms",
    );
}

#[test]
fn errors_at_the_definition() {
    check_macro("() ((_ a a) 1)", "", "main.scm:2:10: `a` is twice in a pattern");
    check_macro(
        "() ((_ a ...) a)",
        "",
        "main.scm:2:15: `a` needs as many ellipses as in its pattern",
    );
    check_macro(
        "() ((_ a) (a ...))",
        "",
        "main.scm:2:12: an ellipsis follows this template, but no variable in it repeats",
    );
    check_macro(
        "() ((_ a ... b ...) 1)",
        "",
        "main.scm:2:16: an ellipsis must follow a pattern, at most once in a list",
    );
}
