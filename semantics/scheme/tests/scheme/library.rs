//! R7RS-small, section by section, and the other libraries. Each line of a table is
//! `PROGRAM ⇒ OUTPUT AND ENDING`.

use aam_scheme_tests::{analyze, errors, program, run};

/// Between them, these have each store, domain and transformer.
const ANALYSES: [&str; 3] = ["", "m1 constants flow count gc", "1cfa signs summarize"];

/// Each program with its outcome. A line that starts with `>` goes in front of those that follow.
fn rows(table: &str) -> Vec<(String, String)> {
    let (mut start, mut rows) = ("", Vec::new());
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with(';')) {
        match line.split_once(" ⇒ ") {
            Some((text, outcome)) => {
                rows.push((format!("{start}{text}"), outcome.replace('␤', "\n")))
            }
            None => start = line.strip_prefix('>').expect(line),
        }
    }
    rows
}

/// Each program gives its text, and each analysis covers that run.
fn holds(table: &str) {
    let mut wrong = Vec::new();
    for (text, expected) in rows(table) {
        println!("{text}");
        let outcome = run(&text);
        let message = outcome.strip_prefix("1:").and_then(|rest| rest.split_once(": "));
        if message.map_or(&*outcome, |(_, message)| message) != expected {
            wrong.push(format!("{text} ⇒ {outcome}"));
        }
        // A failure that no report lists must still reach a handler.
        let guarded = message.map(|_| {
            let (imports, code) = text.split_at(imports_end(&text));
            format!("{imports} (guard (e (#t #f)) {code})")
        });
        for text in [&text].into_iter().chain(&guarded) {
            let program = program(text);
            for flags in ANALYSES {
                analyze(&program, flags);
            }
        }
    }
    assert!(wrong.is_empty(), "wrong outcomes:\n{}", wrong.join("\n"));
}

/// Where the last `import` of a program ends.
fn imports_end(text: &str) -> usize {
    let Some(start) = text.rfind("(import ") else { return 0 };
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    start + text[start..].find(closes).unwrap() + 1
}

#[test]
fn syntax() {
    holds(include_str!("library/syntax.txt"));
}

#[test]
fn equivalence_symbols_and_lists() {
    holds(include_str!("library/lists.txt"));
}

#[test]
fn characters_and_sequences() {
    holds(include_str!("library/text.txt"));
}

#[test]
fn control_and_records() {
    holds(include_str!("library/control.txt"));
}

#[test]
fn ports_and_the_system() {
    holds(include_str!("library/ports.txt"));
}

#[test]
fn srfi_1() {
    holds(include_str!("library/srfi-1.txt"));
}

#[test]
fn the_other_srfis() {
    holds(include_str!("library/srfis.txt"));
}

#[test]
fn r6rs() {
    holds(include_str!("library/rnrs.txt"));
}

#[test]
fn mit_scheme_and_sicp() {
    holds(include_str!("library/mit.txt"));
}

#[test]
fn a_lacking_name_stops_a_run_under_that_name() {
    assert_eq!(
        run("(import (rnrs)) (make-enumeration)"),
        "1:17: make-enumeration is not supported"
    );
    assert_eq!(run("(import (rnrs)) #'a"), "1:17: syntax is not supported");
}

/// Each of these uses one helper of its library in several ways.
#[test]
fn right_uses_of_a_library_get_no_finding() {
    let programs = [
        "(define t (alist->hash-table '((1 . 2)))) (hash-table-merge! t (hash-table-copy t))
         (hash-table-update!/default t 1 1+ 0) (+ 1 (hash-table-ref t 1))",
        "(import (srfi 64)) (test-begin \"a\") (test-skip 1) (test-equal 1 2) (test-end)",
        "(2d-put! 'a 'b car) (2d-remove! 'a 'c) (2d-get 'a 'b)",
        "(+ (car (sort '(2 1) <)) (fold + 0 (take '(1 2) 1) (iota 2)) (last '(1 2)))",
        "(define (from n) (cons-stream n (from (+ n 1)))) (- (stream-ref (stream-map - (from 0)) 2))",
    ];
    programs.iter().for_each(|text| assert_eq!(errors(text), [""; 0], "{text}"));
}

#[test]
fn every_standard_name_is_exported_and_bound() {
    let bound = monadic_aam::scheme::builtin_names();
    for entry in include_str!("library/names.txt").split("\n\n").skip(1) {
        let (library, names) = entry.split_once('\n').unwrap();
        assert_eq!(run(&format!("(import (only {library} {names})) 0")), "0");
        let unbound: Vec<_> = names.split_whitespace().filter(|it| !bound.contains(it)).collect();
        assert_eq!(unbound, [""; 0]);
    }
}
