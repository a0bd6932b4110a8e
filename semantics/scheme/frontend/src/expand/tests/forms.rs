use super::{check, tree};

#[test]
fn core_forms() {
    check("", "_");
    check("1 \"s\" #(a) 'a '() '(1 . 2)", "1 \"s\" '#(a) 'a '() '(1 . 2)");
    check("(if 1 2) (begin (if 1 2 (begin 3 4)))", "(if 1 2 _) (if 1 2 (begin 3 4))");
    check("((lambda (x . y) (set! x y)) 1)", "((λ (x . y) (set! x y)) 1)");
    check("(case-lambda ((a) a) (b b))", "(λ (a) a (. b) b)");
    check("(set! nobody (car 1))", "(begin (#car 1) ?nobody)");
}

#[test]
fn the_let_family() {
    check("(let ((x 1)) (let ((x 2) (y x)) x))", "(let ((x 1)) (let ((x.2 2) (y x)) x.2))");
    check("(let* ((x 1) (x x)) x)", "(let ((x 1) (x.2 x)) x.2)");
    check("(letrec ((a b) (b a)) a)", "(letrec ((a b) (b a)) a)");
    check("(let f ((n f)) (f n))", "(letrec ((f (λ (n) (f n)))) (f ?f))");
    check(
        "(do ((i 0 (f i)) (j i)) (i j) (g))",
        "(letrec ((do (λ (i j) (if i j (begin (?g) (do (?f i) j)))))) (do 0 ?i))",
    );
}

#[test]
fn multiple_values() {
    check(
        "(let-values (((a . b) 1) (c a)) c)",
        "(<call-with-values> (λ () 1) (λ (a . b) (<call-with-values> (λ () ?a) (λ (. c) c))))",
    );
    check(
        "(let*-values (((a) 1) ((a) a)) a)",
        "(<call-with-values> (λ () 1) (λ (a) (<call-with-values> (λ () a) (λ (a.2) a.2))))",
    );
    check(
        "(define-values (a b) (f))",
        "(define values (<call-with-values> (λ () (?f)) (λ (value value.2) (#cons value value.2))))
         (define a (#car values)) (define b (#cdr values))",
    );
}

#[test]
fn conditionals() {
    check("(and) (and 1 2 3) (or) (or 1 2)", "#t (if 1 (if 2 3 #f) #f) #f (or 1 2)");
    check("(when 1 2 3) (unless 1 2)", "(if 1 (begin 2 3) _) (if 1 _ 2)");
    check(
        "(cond (1) (2 => f) (3 4) (else 5))",
        "(or 1 (let ((test 2)) (if test (?f test) (if 3 4 5))))",
    );
    check(
        "(lambda (x) (case x ((1 a) 2) (() 3)))",
        "(λ (x) (begin x (if (or (#eqv? x 1) (#eqv? x 'a)) 2 (if #f 3 _))))",
    );
    check("(lambda (x) (case x (else => f)))", "(λ (x) (let ((key x)) (?f key)))");
    check("(cond-expand ((and r7rs (not (or a b))) 1) (else 2))", "1");
    check("(cond-expand ((library (no such)) 1) ((library (scheme base)) 2))", "2");
}

#[test]
fn forms_that_call_the_prelude() {
    check("(delay 1) (delay-force 2)", "(<delay> (λ () 1)) (<delay-force> (λ () 2))");
    check("(parameterize ((p 1)) 2)", "(<parameterize> (#list ?p) (#list 1) (λ () 2))");
    check("(guard (e (e 1)) e)", "(<guard> (λ () ?e) (λ (e reraise) (if e 1 (reraise))))");
}

#[test]
fn quasiquote() {
    check("`(a (b) #(c))", "'(a (b) #(c))");
    check("`(a ,x ,@y b c)", "(#cons 'a (#cons ?x (#append ?y '(b c))))");
    check("`(a . ,x) `(,@x) `#(,x)", "(#cons 'a ?x) ?x (#list->vector (#cons ?x '()))");
    check("``,x `#(unquote x)", "'(quasiquote (unquote x)) '#(unquote x)");
    check("``,,@x", "(#cons 'quasiquote (#cons (#cons 'unquote ?x) '()))");
    check("(lambda (unquote cons) `(,x))", "(λ (unquote cons) '((unquote x)))");
}

#[test]
fn internal_definitions() {
    check(
        "(lambda (a) (f) (begin (define (f) a) (define a 1)) 2 3)",
        "(λ (a) (letrec ((f) (f (λ () a.2)) (a.2 1)) (begin 2 3)))",
    );
    check("(let () (define a 1) (define a 2) a)", "(letrec ((a 1) (set! a 2)) a)");
}

#[test]
fn keywords_can_be_shadowed_and_redefined() {
    check("(lambda (if else) (cond (else (if 1))))", "(λ (if else) (if else (if 1) _))");
    check("(when 1 2) (define (when) 3) (when)", "(if 1 2 _) (define when (λ () 3)) (when)");
    check("(define define 1) (define x 2)", "(define define 1) (define ?x 2)");
}

#[test]
fn records() {
    check(
        "(define-record-type <p> (p x y) p? (x px) (y py py!))",
        "(define <p> '<p>) (define p #make) (define p? #is)
         (define px #get0) (define py #get1) (define py! #set1)",
    );
    check("(define-record-type p (p z x) #f x y z)", "(define p (λ (z x) (#make x #f z)))");
    let tree = tree("(define-record-type <p> p p? (x px))").unwrap();
    let names: Vec<_> = tree.records[0].procedures.iter().map(|(_, name)| name.as_str()).collect();
    assert_eq!((tree.records[0].name.as_str(), names), ("p", vec!["p", "p?", "px"]));
}

#[test]
fn a_record_type_in_a_procedure_is_new_each_time() {
    check(
        "(lambda () (define-record-type p (p x) p? x) p)",
        "(λ () (letrec ((type (#cons #f #f)) (p (λ (x) (#make x type)))
                        (p? (λ (object) (if (#is object) (#eq? (#get1 object) type) #f)))) p))",
    );
}

#[test]
fn malformed_forms_show_their_shape() {
    check("(if)", "main.scm:1:1: malformed `if`: expected (if test consequent [alternative])");
    check(
        "(let ((x 1)\n (y)) x)",
        "main.scm:2:2: malformed `let`: expected (let [name] ((name expression) ...) body ...)",
    );
    check(
        "(lambda (x 1) x)",
        "main.scm:1:12: malformed `lambda`: expected (lambda (parameter ... [. rest]) body ...)",
    );
    check("(f . x)", "main.scm:1:1: malformed call: expected (procedure argument ...)");
}

#[test]
fn misplaced_forms() {
    check("(f ())", "main.scm:1:4: `()` is not an expression");
    check("(f if)", "main.scm:1:4: `if` is a syntactic keyword, not a variable");
    check(",x", "main.scm:1:1: `unquote` is allowed only inside a quasiquote");
    check("(lambda (x x) x)", "main.scm:1:12: `x` is bound twice in one `lambda`");
    check("(cond (else 1) (2))", "main.scm:1:7: `else` must be the last clause of `cond`");
    check(
        "(let () (define x 1))",
        "main.scm:1:9: a body must end in an expression, not a definition",
    );
    check(
        "(define-record-type p (p y) #f x)",
        "main.scm:1:26: the constructor takes `y` but it is no field",
    );
}

#[test]
fn upper_case_suggests_folding() {
    check("(DISPLAY 1)", "(?DISPLAY 1)");
    let help = |text| tree(text).unwrap_err().help().unwrap_or_default().to_owned();
    assert!(help("(DEFINE F (LAMBDA () 1))").contains("--fold-case"));
    assert!(!help("(define LIST 1) (f LIST ())").contains("--fold-case"));
}
