//! R7RS-small, section by section. Each line of a table is `PROGRAM ⇒ OUTPUT AND ENDING`.

use crate::common::{analyze, program, run};

/// Between them, these have each store, domain and transformer.
const ANALYSES: [&str; 3] = ["", "m1 constants flow count gc", "1cfa signs summarize"];

/// Each program gives its text, and each analysis covers that run.
fn holds(table: &str) {
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with(';')) {
        let (text, expected) = line.split_once(" ⇒ ").expect(line);
        println!("{text}");
        let outcome = run(text);
        let message = outcome.strip_prefix("1:").and_then(|rest| rest.split_once(": "));
        assert_eq!(message.map_or(&*outcome, |(_, message)| message), expected);
        // A failure that no report lists must still reach a handler.
        let guarded = message.map(|_| format!("(guard (e (#t (display e))) {text})"));
        for text in [text].into_iter().chain(guarded.as_deref()) {
            let program = program(text);
            ANALYSES.iter().for_each(|flags| drop(analyze(&program, flags)));
        }
    }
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
fn every_standard_name_is_exported_and_bound() {
    let bound = monadic_aam::scheme::builtin_names();
    for entry in include_str!("library/names.txt").split("\n\n").skip(1) {
        let (library, names) = entry.split_once('\n').unwrap();
        assert_eq!(run(&format!("(import (only {library} {names})) 0")), "0");
        let unbound: Vec<_> = names.split_whitespace().filter(|it| !bound.contains(it)).collect();
        assert_eq!(unbound, [""; 0]);
    }
}
