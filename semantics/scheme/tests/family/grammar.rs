//! The expressions that generated programs are made of.
//!
//! A type is a letter: `a`ny, `n`umber, `p`air, proper `l`ist, `v`ector of two, `r`ecord, parameter
//! `q`, `t`est, continuation `k`, and procedures of one argument that return anything (`f`), a pair
//! (`m`) or an `f` (`g`). A variable's type is the first letter of its name.
//!
//! In a template, `$x` is a new name; `{p}` is an expression of that type, and `{*}` one of the
//! template's own; `{p x y}` has `$x` and `$y` in scope; `{=p}` is a variable. `{?h}` stands for
//! nothing, and is allowed only where a handler has put `h` in scope.

/// Definitions that a program gets if it contains the word.
pub const HELPERS: &[(&str, &str)] = &[
    ("(again?)", "(define fuel 3)\n(define (again?) (set! fuel (- fuel 1)) (> fuel 0))"),
    ("a.first", "(define a.first 'first)"),
    ("p.first", "(define p.first (cons #t '()))"),
    ("saved", "(define saved #f)"),
    ("duo", "(define-record-type duo (make-duo x y) duo? (x duo-x set-duo-x!) (y duo-y))"),
    ("(id ", "(define (id x) x)"),
    ("(call ", "(define (call f x) (f x))"),
    ("(spread ", "(define (spread f l) (apply f l))"),
    ("(compose ", "(define (compose f g) (lambda (x) (f (g x))))"),
];

/// The types of top-level variables, each with an expression that looks inside the variable `@`.
pub const GLOBALS: &[(char, &str)] = &[
    ('a', "@"),
    ('a', "@"),
    ('a', "@"),
    ('p', "(cons (car @) (cdr @))"),
    ('p', "(car @)"),
    ('f', "(@ #\\z)"),
    ('f', "(cons (@ 1) (@ \"z\"))"),
    ('m', "(eq? (@ 1) (@ 'z))"),
    ('g', "((@ 1) #t)"),
    ('n', "(+ @ 1)"),
    ('l', "(and (pair? @) (car @))"),
    ('v', "(vector-ref @ 0)"),
    ('r', "(duo-x @)"),
    ('q', "(@)"),
];

/// The expressions of a type that have no holes. The first is what shrinking ends with.
pub fn leaves(of: char) -> &'static [&'static str] {
    match of {
        'a' => &["1", "#f", "#t", "'x", "'y", "\"s\"", "#\\c", "'()", "-2", "0.5", "car"],
        'n' => &["1", "0", "-1", "2", "1/2", "-0.5", "(random 3)"],
        't' => &["(zero? (random 2))"],
        'p' => &["(cons 1 2)", "(cons 'x \"s\")", "(list #\\c)"],
        'l' => &["'()", "'(1 x)", "(list #t \"s\" #\\c)"],
        'v' => &["(vector 1 2)", "(make-vector 2 'x)"],
        'r' => &["(make-duo 1 2)"],
        'q' => &["(make-parameter 1)"],
        'f' => &["(lambda (x) x)", "list", "not", "pair?"],
        'm' => &["list", "(lambda (x) (cons x x))"],
        'g' => &["(lambda (x) (lambda (y) x))", "(lambda (x) (lambda (y) (set! x y) x))"],
        _ => panic!("`{of}` is no type of expression"),
    }
}

/// The templates that suit every type.
pub const CONTROL: &[&str] = &[
    "(if {t} {*} {*})",
    "(let (($a {a})) {* a})",
    "(let (($p {p})) {* p})",
    "(let (($f {f})) {a f} {* f})",
    "(let* (($m {m}) ($p ($m {a}))) {* m p})",
    "(let (($v {v})) {* v})",
    "(begin {a} {*})",
    "(begin {a} {a} {*})",
    "(id {*})",
    "(call (lambda ($a) {* a}) {a})",
    "(call car (cons {*} {a}))",
    "(spread (lambda $lrest {* lrest}) {l})",
    "(letrec (($f (lambda ($a) (if (again?) ($f {a a}) {a a})))) {* f})",
    "(call/cc (lambda ($k) (if {t} ($k {*}) {*})))",
    "(dynamic-wind (lambda () {a}) (lambda () {*}) (lambda () {a}))",
    "(guard ($a (#t {* a})) {* h})",
    "(guard ($a (#t {* a})) {a h} (raise {a}))",
    "(parameterize (({=q} {a})) {*})",
    "(let-values ((($a $p) (values {a} {p}))) {* a p})",
    "{?h}(if {t} {*} {a})",
    "{?h}(if {t} (raise {a}) {*})",
    "(if {t} ({=k} {a}) {*})",
];

/// The templates for one type.
pub fn templates(of: char) -> &'static [&'static str] {
    match of {
        'a' => ANY,
        'n' => &["(+ {n} {n})", "(- {n} {n})", "(* {n} {n})", "(length {l})", "(max {n} {n})"],
        't' => &[
            "(eq? {p} {p})",
            "(eq? {=p} {=p})",
            "(eq? {a} {a})",
            "(eqv? {f} {f})",
            "(eq? {r} {r})",
            "(equal? {a} {a})",
            "(pair? {=a})",
            "(and {t} (not {t}))",
            "(or {a} {t})",
            "(< {n} {n})",
            "(null? {l})",
        ],
        'p' => {
            &["(cons {a} {a})", "({m} {a})", "({=m} {a})", "(list {a} {a})", "(apply {m} {a} '())"]
        }
        'l' => &[
            "(cons {a} {l})",
            "(append {l} {l})",
            "(map {f} {l})",
            "(reverse {l})",
            "(vector->list {v})",
            "((lambda $lrest $lrest) {a} {a})",
            "(apply list {a} {l})",
        ],
        'v' => &["(vector {a} {a})", "(make-vector 2 {a})", "(vector-map {f} {v})"],
        'r' => &["(make-duo {a} {a})"],
        'q' => &["(make-parameter {a})", "(make-parameter {a} {f})"],
        'f' => &[
            "(lambda ($a) {a a})",
            "(lambda ($a) {a a} {a a})",
            "(let (($aa {a})) (lambda ($a) (let (($old $aa)) (set! $aa {a a aa}) $old)))",
            "(compose {f} {f})",
            "({g} {a})",
            "({=g} {a})",
            "(lambda ($a . $lrest) {a a lrest})",
            "(case-lambda (($a $aa) {a a aa}) ($lrest {a lrest}))",
        ],
        'm' => &["(lambda ($a) {p a})", "(lambda ($a) (cons $a {a a}))"],
        'g' => &[
            "(lambda ($a) {f a})",
            "(lambda ($a) (let (($p (list $a))) {f a p}))",
            "(lambda ($a) (lambda ($aa) (set! $a {a a aa}) {a a aa}))",
        ],
        _ => panic!("`{of}` is no type of expression"),
    }
}

const ANY: &[&str] = &[
    "{n}",
    "{t}",
    "{p}",
    "{l}",
    "{f}",
    "({f} {a})",
    "(call {f} (call {f} {a}))",
    "(spread {f} (list {a}))",
    "(memq {a} (list-tail (cons {a} {l}) 1))",
    "({=f} {a})",
    "(begin ({=f} {a}) ({=f} {a}))",
    "(let (($old {=a})) (set! {=a} {a}) $old)",
    "(begin (set! {=a} {a}) {=a})",
    "(begin (set! {=p} {p}) (car {=p}))",
    "(begin (set! {=f} {f}) {a})",
    "(car {p})",
    "(cdr {=p})",
    "(begin (set-car! {=p} {a}) (car {=p}))",
    "(set-car! {p} {a})",
    "(set-cdr! {=p} {a})",
    "{?h}(set-car! (if {t} {=p} {a}) {a})",
    "(vector-ref {v} (random 2))",
    "(let (($v {v})) (vector-set! $v 0 {a v}) (vector-ref $v (random 2)))",
    "(begin (vector-set! {=v} (random 2) {a}) (vector-ref {=v} 1))",
    "(begin (set-duo-x! {r} {a}) (duo-x {r}))",
    "(let (($r {r})) (set-duo-x! $r {a r}) (duo-x $r))",
    "(duo-y {r})",
    "({q})",
    "(let (($q {q})) (parameterize (($q {a})) {a q}))",
    "(let (($a {a})) (if (pair? $a) (car $a) {a a}))",
    "(let (($a {a})) (if (procedure? $a) ($a {a}) $a))",
    "(apply (lambda ($a . $lrest) {a a lrest}) {a} {l})",
    "(let $loop (($n 2) ($a {a})) (if (< $n 1) $a ($loop (- $n 1) {a n a})))",
    "(let $loop (($n 2) ($p {p})) (if (< $n 1) $p (begin ($loop (- $n 1) {p n p}) {a p})))",
    "(let $loop (($l {l})) (if (null? $l) {a} (cons ({f} (car $l)) ($loop (cdr $l)))))",
    "(let () (define ($fearly $aa) $alate) (define $alate {a}) {a fearly alate})",
    "(call/cc (lambda ($k) {a k}))",
    "(call/cc (lambda ($k) (set! saved $k) {a}))",
    "(if (and saved (again?)) (saved {a}) {a})",
    "(let (($a (call/cc (lambda ($k) (set! saved $k) {a})))) {a a} (if (again?) (saved {a a}) $a))",
    "(with-exception-handler (lambda ($a) {a a}) (lambda () (list (raise-continuable {a}) {a})))",
    "(call/cc (lambda ($k) (with-exception-handler (lambda ($a) ($k {a a})) (lambda () {a h}))))",
    "(guard ($a ((symbol? $a) {a a}) ((error-object? $a) (error-object-irritants $a))) {a h})",
    "(guard ($a (#t {a a})) (guard ($aa ((symbol? $aa) $aa)) {a h} (raise {a})))",
    "(guard ($a (#t (car {=p}))) (set-car! (if {t} {=p} 0) {a}) {a h})",
    "{?h}(error \"no\" {a})",
    "{?h}({a} {a})",
    "{?h}(car {a})",
    "(call-with-values (lambda () (if {t} (values {a} 1) 'x)) (lambda $lrest {a lrest}))",
    "(force (delay {a}))",
    "(if {t} {a} (cdr {a}))",
];
