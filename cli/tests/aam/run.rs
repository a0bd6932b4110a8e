//! `aam run`.

use crate::{Folder, aam, finish};

#[test]
fn prints_the_output_and_then_the_result() {
    aam("run main.scm", "(display 'a) \"b\"").is(0, "a", "");
    aam("run main.scm --result", "(display 'a) \"b\"").is(0, "a\n\"b\"\n", "");
    aam("run main.scm --result", "(newline) '(1 . 2)").is(0, "\n(1 . 2)\n", "");
}

#[test]
fn takes_arguments_and_standard_input() {
    let folder = Folder::of(&[("main.scm", "(write (cons (read) (command-line)))")]);
    let ran = finish(&mut folder.command("run main.scm a -- --b"), "42");
    ran.is(0, r#"(42 "main.scm" "a" "--b")"#, "");
    finish(&mut folder.command("run - --result"), "(* 6 7)").is(0, "42\n", "");
}

#[test]
fn passes_on_the_status_of_exit() {
    aam("run main.scm", "(display 1) (exit 7)").is(7, "1", "");
}

#[test]
fn a_failure_has_its_place_and_its_value_and_keeps_the_output() {
    let message = "\
error: car expects a pair, but gets 5
 --> main.scm:2:10
  |
2 | (display (car 5))
  |          ^^^^^^^
";
    aam("run main.scm", "(display 'before)\n(display (car 5))").is(1, "before", message);
    aam("run main.scm", "(error \"too big:\" 3)").says(1, &["too big: 3", "main.scm:1:1"]);
    aam("run main.scm", "(dispaly 1)").says(1, &["help: did you mean `display`?"]);
}

#[test]
fn a_failure_in_a_library_procedure_stands_at_its_call() {
    let source = "(define each map)\n(each car 5)";
    aam("run main.scm", source).says(1, &["map expects a list, but gets 5", "main.scm:2:1"]);
    assert!(aam("check main.scm", source).out.contains("--> main.scm:2:1"));
}

#[test]
fn each_limit_is_named() {
    let deep = "(".repeat(200_000);
    let cases = [
        ("--timeout 0.05", "(let loop () (loop))", "(--timeout)"),
        ("--max-heap 8", "(define (down n) (+ 1 (down n))) (down 0)", "(--max-heap)"),
        ("", "(make-vector 1000000000000)", "limit"),
        ("", "(expt 2 (expt 10 12))", "limit"),
        ("", "#e1e999999999", "limit"),
        ("", &deep, "limit"),
        ("", "(define-syntax m (syntax-rules () ((_) (m)))) (m)", "limit"),
        ("", "(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...)))) (m 1)", "limit"),
        ("", "(eval 1 2)", "error: eval"),
    ];
    for (flags, source, reason) in cases {
        aam(&format!("run main.scm {flags}"), source).says(3, &[reason]);
    }
    aam("run main.scm", vec![b' '; (64 << 20) + 1]).says(3, &["limit on source size"]);
}
