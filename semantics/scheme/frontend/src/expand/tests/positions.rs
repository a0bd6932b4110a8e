use super::tree;
use crate::tree::{Author, Expr};

/// Checks the user's calls, procedures and variables, each with its line and column.
#[track_caller]
fn check_rows(text: &str, expected: &str) {
    let tree = tree(text).unwrap();
    let nodes = tree.nodes.iter().filter(|node| node.author == Author::User);
    let nodes = nodes.filter_map(|node| match &node.expr {
        Expr::Call(..) => Some((node.span, "call".to_owned())),
        Expr::Lambda(name, _) => {
            Some((node.span, format!("λ{}", name.map_or("", |it| it.as_str()))))
        }
        _ => None,
    });
    let variables = (tree.variables.iter())
        .flat_map(|variable| variable.spans.iter().map(|&span| (span, variable.name.to_string())));
    let mut rows: Vec<_> = nodes.chain(variables).collect();
    rows.sort();
    let rows = rows.into_iter().map(|(span, what)| {
        let at = tree.sources[0].position(span.start);
        format!("{what}@{}:{}", at.line, at.column)
    });
    assert_eq!(rows.collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn procedures_and_variables() {
    check_rows("(define (f x) (f))\n(define f 1)", "λf@1:1 f@1:10 x@1:12 call@1:15 f@2:9");
    check_rows("(let go ((g (lambda () 1))) 1)", "λgo@1:1 go@1:6 g@1:11 λ@1:13");
    check_rows("(let ((g (case-lambda))) 1)", "g@1:8 λg@1:10");
}

#[test]
fn derived_forms_and_the_prelude_have_no_rows() {
    check_rows("(do ((i 0)) (1)) (cond (1 => f)) `(,1) (delay 1)", "i@1:7");
    check_rows("(guard (e) (map f))", "e@1:9 call@1:12");
}

#[test]
fn what_a_macro_makes_stands_at_its_use() {
    let definition = "(define-syntax m (syntax-rules () ((_ v e) (g (lambda (v t) e)))))";
    check_rows(&format!("{definition}\n (m x (f))"), "call@2:2 λ@2:2 x@2:5 call@2:7");
    let definition = "(define-syntax m (syntax-rules () ((_ (e ...)) (e ...))))";
    check_rows(&format!("{definition}\n (m (f (g)))"), "call@2:2 call@2:8");
}
