//! Files as they are saved, and files that are not programs.

use crate::{Folder, aam};

const READERS: [&str; 5] = ["run", "analyze", "check", "compare", "cps"];

#[test]
fn bad_input_has_its_place_and_status_2() {
    let cases: [(&[u8], &[&str]); 6] = [
        (b"1\n (car '(1)", &["never closed", "main.scm:2:2"]),
        (b"(car '(1)))", &["main.scm:1:11"]),
        (b"(display \"abc)", &["string is never closed", "main.scm:1:10"]),
        (b"\n(let ((x)) x)", &["malformed `let`", "main.scm:2:7"]),
        ("(display “hi”)".as_bytes(), &["curly quote", "main.scm:1:10"]),
        (b"\0\0\0\x01", &["main.scm: the file is binary"]),
    ];
    for command in READERS {
        for (source, parts) in cases {
            aam(&format!("{command} main.scm"), source).says(2, parts);
        }
        aam(&format!("{command} absent.scm"), "").says(2, &["cannot read absent.scm"]);
    }
    aam("run .", "").says(2, &["cannot read .: it is a directory"]);
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    let clean = "(write (list #t #\\space \"λ\"))\n(car 5)\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let saved = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replacen('\n', "\x0c\n", 1).into(),
        format!("{clean}\x1a").into(),
        clean.trim_end().into(),
        clean.replace("#t", "#T").replace("space", "Space").into(),
        clean.replacen(' ', "\u{a0}", 2).into(),
    ];
    let expected = aam("run main.scm", clean);
    assert_eq!(expected.out, "(#t #\\space \"λ\")");
    expected.says(1, &["main.scm:2:1"]);
    for source in saved {
        assert_eq!(aam("run main.scm", source), expected);
    }
    for first in ["#!/usr/bin/env aam run", "#lang r5rs"] {
        aam("run main.scm", format!("{first}\n(display 1)")).is(0, "1", "");
    }
}

#[test]
fn latin_1_is_read_with_a_note() {
    for command in READERS {
        let ran = aam(&format!("{command} main.scm"), b"(display \"caf\xe9 \x80\")");
        ran.says(0, &["note: main.scm: line 1 is not UTF-8"]);
        assert!(command != "run" || ran.out == "café €");
    }
}

#[test]
fn an_empty_file_is_an_empty_program() {
    aam("run main.scm", "").is(0, "", "");
    for words in ["check", "cps", "analyze --format html", "analyze --format dot"] {
        aam(&format!("{words} main.scm"), "").says(0, &[]);
    }
}

#[test]
fn old_upper_case_code_runs_when_folded() {
    let old = "(DEFINE X 1) (Display x)";
    aam("run main.scm", old).says(1, &["DEFINE is not defined", "pass --fold-case"]);
    aam("run main.scm --fold-case", old).is(0, "1", "");
    aam("run main.scm", format!("#!fold-case\n{old}")).is(0, "1", "");
}

#[test]
fn libraries_are_found_on_the_search_path() {
    let library =
        "(define-library (a b) (export f) (import (scheme base))\n(begin (define (f x) (car x))))";
    let folder = Folder::of(&[("main.scm", "(import (a b)) (f 1)"), ("lib/a/b.sld", library)]);
    folder.aam("run main.scm").says(2, &["(a b)", "main.scm:1:9"]);
    folder.aam("run main.scm -I lib").says(1, &["b.sld:2:22"]);
    let out = folder.aam("check main.scm -I lib").out;
    assert!(out.contains("b.sld:2:22") && out.contains("::: main.scm:1:19"), "{out}");
    let errors = &folder.aam("analyze main.scm -I lib --format json").json()["errors"];
    assert!(errors[0]["file"].as_str().unwrap().ends_with("b.sld"));
    assert!(folder.aam("analyze main.scm -I lib --format html").out.contains("b.sld</h2>"));
}

#[test]
fn deep_nesting_and_long_lines_are_reported_on() {
    let source = format!("{}(car 5){}", "(list ".repeat(10_000), ")".repeat(10_000));
    let folder = Folder::of(&[("main.scm", &source), ("other.scm", &source)]);
    folder.aam("run main.scm").is(
        1,
        "",
        "error: car expects a pair, but gets 5\n--> main.scm:1:60001\n",
    );
    let checked = folder.aam("check . --jobs 2");
    assert!(checked.status == 1 && checked.out.len() < 1000, "{checked:?}");
    for format in ["text", "json", "dot", "html"] {
        folder.aam(&format!("analyze main.scm --format {format}")).says(0, &[]);
    }
}
