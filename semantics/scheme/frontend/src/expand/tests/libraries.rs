use super::{check, check_among, tree, tree_among};

const STACK: (&str, &str) = (
    "lib/util/stack.sld",
    "(define-library (util stack)
       (export top (rename size depth) peek)
       (import (scheme base))
       (begin (define secret 0) (define top car) (define size 1)
              (define-syntax peek (syntax-rules () ((_) secret)))))",
);
const STACK_FORMS: &str = "(define secret 0) (define top #car) (define size 1)";

#[track_caller]
fn check_stack(text: &str, expected: &str) {
    check_among(&[STACK], text, &format!("{STACK_FORMS} {expected}"));
}

#[test]
fn a_library_shows_only_its_exports_and_runs_once() {
    check_stack(
        "(import (util stack) (util stack)) (f top depth size secret (peek))",
        "(?f top size ?size ?secret secret)",
    );
}

#[test]
fn modifiers() {
    check_stack("(import (only (util stack) top)) (top depth)", "(top ?depth)");
    check_stack("(import (except (util stack) top)) (top depth)", "(?top size)");
    check_stack("(import (prefix (rename (util stack) (top t)) s:)) (s:t s:depth)", "(top size)");
    check("(import (prefix (scheme base) s:)) (s:cond (s:else (s:car car)))", "(#car #car)");
    check("(import (only (scheme char) car))", "main.scm:1:29: there is no `car` to import");
}

#[test]
fn redefining_an_import_leaves_the_library_alone() {
    check_stack(
        "(import (util stack)) top (define top 2)",
        "(define top.2 top) top.2 (define top.2 2)",
    );
}

#[test]
fn a_library_sees_only_its_imports() {
    check(
        "(define x 1) (define-library (a) (import (scheme write)) (begin (car x display)))",
        "(?car ?x #display) (define x 1)",
    );
    check("(define-library (a) (import (aam builtins)) (begin (if car 1 2)))", "(if #car 1 2) _");
}

#[test]
fn a_library_wins_over_a_built_in_but_not_over_another() {
    let library = |name| {
        format!(
            "(define-library ({name}) (export car) (import (scheme base)) (begin (define car 1)))\n"
        )
    };
    check(&(library("a") + "(import (a) (scheme base)) car"), "(define car 1) car");
    check(
        &(library("a") + &library("b") + "(import (a) (b))"),
        "main.scm:3:13: `car` is imported twice, with different meanings",
    );
}

#[test]
fn declarations() {
    let files = [
        (
            "a/1.scm",
            "(define-library (a 1) (include-library-declarations \"head\") (include-ci \"body\"))",
        ),
        ("a/head", "(cond-expand (r7rs (export x) (import (scheme base))))"),
        ("a/body", "(DEFINE X 1)"),
    ];
    check_among(&files, "(import (a 1)) x", "(define x 1) x");
}

#[test]
fn the_main_file_is_not_the_library_of_its_name() {
    let files = [("main.scm", ""), ("lib/main.sld", "(define-library (main))")];
    check_among(&files, "(import (main)) 1", "1");
}

#[test]
fn include_and_load() {
    let files = [("sub/a", "(include \"b\") 1"), ("sub/b", "(define b 2)"), ("lib/c", "3 4")];
    check_among(
        &files,
        "(load \"sub/a\") (f b (include \"c\"))",
        "(define b 2) 1 (?f b (begin 3 4))",
    );
    check_among(&files, "(define (load x) x) (load \"c\")", "(define load (λ (x) x)) (load \"c\")");
    assert_eq!(tree_among(&files, "(include \"c\" \"c\")").unwrap().sources.len(), 2);
}

#[test]
fn cycles() {
    let files = [
        ("a.sld", "(define-library (a) (import (b)))"),
        ("b.sld", "(define-library (b) (import (a)))"),
        ("c", "(lambda () (include \"./x/../main.scm\"))"),
    ];
    check_among(
        &files,
        "(import (a))",
        "b.sld:1:29: a cycle of libraries: (a) imports (b) imports (a)",
    );
    check_among(&files, "(include \"c\")", "c:1:21: a cycle: \"./x/../main.scm\" includes itself");
}

#[test]
fn what_is_missing() {
    check("(include \"a\")", "main.scm:1:10: cannot find the file \"a\"");
    check("(import (a b))", "main.scm:1:9: cannot find the library (a b)");
    let error = tree("(import (a b))").unwrap_err();
    assert_eq!(
        error.help(),
        Some("looked for a/b.sld, a/b.sls, a/b.scm, lib/a/b.sld, lib/a/b.sls, lib/a/b.scm")
    );
    check_among(
        &[("a.sld", "")],
        "(import (a))",
        "main.scm:1:9: a.sld does not define the library (a)",
    );
    check(
        "(define-library (a) (export x))",
        "main.scm:1:29: the library exports `x`, but does not define it",
    );
}

#[test]
fn an_r6rs_library() {
    let files = [(
        "srfi/%3a200.sls",
        "#!r6rs (library (srfi :200 (1)) (export a (rename (b c) (a d))) (import (for (rnrs (6)) run))
           (define a car) (define b 2))",
    )];
    check_among(
        &files,
        "(import (library (srfi :200))) (a c d)",
        "(define a #car) (define b 2) (a b a)",
    );
    check("(library 1 (list))", "(?library 1 (#list))");
}

#[test]
fn guiles_modules_are_imports() {
    check_stack("(use-modules (util stack) (srfi srfi-9)) (top depth)", "(top size)");
    check_stack(
        "(use-modules ((util stack) #:select (top (depth . d)) #:prefix s:)) (s:top s:d s:depth)",
        "(top size ?s:depth)",
    );
    check_stack(
        "(define-module (a) #:export (b) #:use-module (util stack)) (top #:k)",
        "(top '#:k)",
    );
    check("(lambda (#:key a) a)", "main.scm:1:10: `#:key` is a marker, and cannot be bound");
}

#[test]
fn a_projects_own_copy_wins_over_ours() {
    let copy = |body| format!("(define-library (srfi 23) (export error) {body})");
    let own = copy("(import (only (scheme base) define)) (begin (define error 1))");
    check_among(&[("srfi/23.sld", &own)], "(import (srfi 23)) error", "(define error 1) error");
    let portable = copy("(import (srfi 23))");
    check_among(&[("srfi/23.sld", &portable)], "(import (srfi 23)) error", "<error>");
    check_among(&[("srfi/23.scm", "(define error 1)")], "(import (srfi 23)) error", "<error>");
    check_among(&[("scheme/base.sld", "(")], "(import (scheme base)) car", "#car");
}

#[test]
fn a_dialects_name_gives_way_to_a_definition_or_a_standard() {
    check(
        "(define (f) (cons-stream 1 2)) (define cons-stream 3)",
        "(define f (λ () (cons-stream 1 2))) (define cons-stream 3)",
    );
    check("(import (scheme base)) (cons-stream 1 2)", "(?cons-stream 1 2)");
}

#[test]
fn a_curried_define() {
    check("(define (((f a) b) . c) a)", "(define f (λ (a) (λ (b) (λ (. c) a))))");
}
