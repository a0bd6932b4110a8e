//! `aam analyze`, `aam compare` and `aam cps`.

use serde_json::json;

use crate::{Folder, aam, placed, rows};

const TWICE: &str = "\
(define (twice f x) (f (f x)))
(define (next n) (+ n 1))
(define (unused) (next 0))
(twice next 1)
(map (lambda (b) (twice not b)) '(#t))
";

#[test]
fn text_puts_what_needs_attention_first() {
    let ran = aam("analyze main.scm", TWICE);
    let expected = "\
Result: pair

Errors (1):
  2:18     possible: + expects a number, but gets a boolean

Calls with several callees (2):
  1:21     (f (f x)) calls procedure not | next@2:1
  1:24     (f x) calls procedure not | next@2:1

Unreachable procedures (1):
  3:1      unused

Variables (7):
  1:10     twice: twice@1:1
  1:16     f: procedure not | next@2:1
  1:18     x: #t | number
";
    assert!(ran.status == 0 && ran.out.starts_with(expected), "{}", ran.out);
}

#[test]
fn json_has_every_table() {
    let mut report =
        aam("analyze main.scm --format json", "(define (id x) x)\n(car (id #t))").json();
    let stats = report.as_object_mut().unwrap().remove("stats").unwrap();
    assert!(stats["states"].is_u64() && stats["steps"].is_u64() && stats["seconds"].is_f64());
    let id = json!({ "kind": "procedure", "name": "id", "line": 1, "column": 1 });
    let expected = json!({
        "complete": true,
        "result": [],
        "calls": [
            { "line": 2, "column": 1, "callees": [{ "kind": "procedure", "name": "car" }] },
            { "line": 2, "column": 6, "callees": [id] },
        ],
        "procedures": [{ "line": 1, "column": 1, "name": "id", "reachable": true }],
        "variables": [
            { "line": 1, "column": 10, "name": "id", "values": [id] },
            { "line": 1, "column": 13, "name": "x", "values": [{ "kind": "boolean", "constant": "#t" }] },
        ],
        "errors": [
            { "line": 2, "column": 1, "certain": true, "message": "car expects a pair, but gets #t" },
        ],
    });
    assert_eq!(report, expected);
}

#[test]
fn flags_choose_the_analysis() {
    let errors = |flags| {
        let report = aam(&format!("analyze main.scm --format json {flags}"), TWICE).json();
        rows(&report["errors"], placed)
    };
    assert_eq!(errors(""), ["2:18 + expects a number, but gets a boolean"]);
    assert_eq!(
        errors("--context 2cfa --store flow --values signs --gc --count --summarize"),
        [""; 0]
    );
    aam("analyze main.scm --count", TWICE).says(0, &["note: --count gains no precision"]);
}

#[test]
fn the_call_graph_sees_through_library_procedures() {
    let expected = r#"digraph calls {
  rankdir=LR;
  node [shape=box, fontname=monospace];
  edge [fontname=monospace];
  top [label="top level", penwidth=2];
  p0 [label="twice\n1:1"];
  p1 [label="next\n2:1"];
  p2 [label="unused\n3:1", style=dashed, fontcolor=gray40];
  p3 [label="lambda\n5:6"];
  top -> p0;
  top -> p3 [label="map"];
  p0 -> p1;
  p3 -> p0;
}
"#;
    aam("analyze main.scm --format dot", TWICE).is(0, expected, "");
}

#[test]
fn the_state_graph_shows_where_each_state_is() {
    for flags in ["", "--summarize", "--store path --context 1cfa"] {
        let words = format!("analyze main.scm --format dot --graph states {flags}");
        let out = aam(&words, "(define (f x) (if (read) (car x) x))\n(f 1)").out;
        let stuck = r#"1:26 (car x)\l", color=red];"#;
        assert!(out.starts_with("digraph states {") && out.contains(stuck), "{out}");
    }
    aam("analyze main.scm --graph states", "").says(2, &["--graph needs --format dot"]);
}

#[test]
fn a_stopped_analysis_is_marked_in_every_format() {
    let folder = Folder::of(&[("main.scm", TWICE)]);
    let marks = [
        ("text", "INCOMPLETE"),
        ("json", "\"complete\":false"),
        ("dot", "INCOMPLETE"),
        ("dot --graph states", "INCOMPLETE"),
        ("html", "Incomplete: stopped at"),
    ];
    for (format, mark) in marks {
        let ran = folder.aam(&format!("analyze main.scm --max-states 2 --format {format}"));
        ran.says(3, &["stopped at the limit of 2 states (--max-states)"]);
        assert!(ran.out.contains(mark), "{ran:?}");
    }
}

#[test]
fn a_stopped_analysis_is_certain_of_no_type() {
    let source =
        "(define (f x) (car x))\n(define (g) 1)\n(if (read) (f 1) (begin (g) (g) (eval 1 2)))";
    let ran = aam("analyze main.scm --format json", source);
    ran.says(3, &["eval is not supported", "main.scm:3:33"]);
    assert_eq!(rows(&ran.json()["errors"], |error| error["certain"].to_string()), ["false"]);
}

#[test]
fn output_goes_to_a_file_but_never_over_a_source() {
    let folder = Folder::of(&[("main.scm", TWICE)]);
    for (command, format) in [("analyze", "html"), ("check", "text")] {
        let words = format!("{command} main.scm --format {format}");
        folder.aam(&format!("{words} -o report")).is(0, "", "");
        assert_eq!(folder.read("report"), folder.aam(&words).out);
        folder.aam(&format!("{words} -o ./main.scm")).says(2, &["would overwrite the source"]);
        folder.aam(&format!("{words} -o absent/report")).says(2, &["cannot write absent/report"]);
    }
    assert_eq!(folder.read("main.scm"), TWICE);
}

#[test]
fn compare_has_a_row_for_each_analysis() {
    let out = aam("compare main.scm", TWICE).out;
    let failing =
        |flags| out.lines().find(|row| row.starts_with(flags)).unwrap().rsplit(' ').next();
    assert_eq!((failing("--context 0cfa"), failing("--context 2cfa")), (Some("1"), Some("0")));
    let stopped = aam("compare main.scm --max-states 2", TWICE);
    assert_eq!((stopped.status, stopped.out.matches("(--max-states)").count()), (0, 11));
}

#[test]
fn compare_gives_the_share_of_singleton_variables() {
    let source = "(define (id x) x) (define (unused y) y) (define a (id 1)) (define b (id #t)) b";
    let out = aam("compare main.scm", source).out;
    let row = |flags| out.lines().find(|row| row.starts_with(flags)).unwrap();
    assert!(row("analysis").contains("singleton variables"));
    assert!(row("--context 0cfa").contains(" 2 of 5 (40%) "), "{out}");
    assert!(row("--context 1cfa").contains(" 3 of 5 (60%) "), "{out}");
}

#[test]
fn cps_prints_the_program() {
    let out = aam("cps main.scm", "(define (id x) x) (id 1)").out;
    assert!(out.starts_with("program\n") && out.contains("(return x."), "{out}");
}

#[test]
fn certifying_changes_no_report() {
    let rules = include_str!("../../../examples/rules/cek.rules");
    let folder = Folder::of(&[("main.scm", TWICE), ("cek.rules", rules)]);
    for words in [
        "analyze main.scm",
        "analyze main.scm --store path --gc --format dot --graph states",
        "check main.scm",
        "rules analyze cek.rules --example omega",
    ] {
        let [plain, certified] =
            ["", " --certify"].map(|flag| folder.aam(&format!("{words}{flag}")));
        // A summary gives the time that was taken.
        let untimed = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        assert!(plain.status <= 1 && !(plain.out.is_empty() && plain.err.is_empty()), "{words}");
        assert_eq!(
            (certified.status, untimed(&certified.out)),
            (plain.status, untimed(&plain.out))
        );
    }
}
