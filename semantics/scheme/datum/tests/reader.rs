//! Text, and the data or the error that the reader makes of it.

use aam_datum::{
    Data, Datum, DatumId, FileId, MAX_NESTING, MAX_SOURCE_BYTES, Reader, Reading, Source, read_all,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A datum as text. A node that is met again is shown as `^` and its rank among those met.
fn show(data: &Data, id: DatumId, seen: &mut Vec<DatumId>) -> String {
    if let Some(rank) = seen.iter().position(|other| *other == id) {
        return format!("^{rank}");
    }
    seen.push(id);
    let mut all = |ids: &[DatumId]| ids.iter().map(|id| show(data, *id, seen)).collect::<Vec<_>>();
    match &data[id] {
        Datum::Bool(truth) => truth.to_string(),
        Datum::Number(number) => format!("={number}"),
        Datum::Char(c) => format!("{c:?}"),
        Datum::String(text) => format!("{text:?}"),
        Datum::Symbol(name) => name.to_string(),
        Datum::Bytes(bytes) => format!("{bytes:?}"),
        Datum::Vector(items) => format!("#({})", all(items).join(" ")),
        Datum::List(items, None) => format!("({})", all(items).join(" ")),
        Datum::List(items, Some(tail)) => {
            format!("({} . {})", all(items).join(" "), all(&[*tail])[0])
        }
    }
}

fn read(text: &str) -> String {
    let (source, mut data) = (Source::new("test", text), Data::default());
    match read_all(&source, FileId(0), false, &mut data) {
        Ok(ids) => {
            ids.iter().map(|id| show(&data, *id, &mut Vec::new())).collect::<Vec<_>>().join(" ")
        }
        Err(error) => {
            assert!(
                source.text().get(error.span.start as usize..error.span.end as usize).is_some()
            );
            let at = source.position(error.span.start);
            let class = if error.is_limit { "limit" } else { "error" };
            format!("{class} {}:{} {error}", at.line, at.column)
        }
    }
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(read(text), expected);
}

#[track_caller]
fn refuses(text: &str, place: &str, words: &str) {
    let outcome = read(text);
    assert!(outcome.starts_with(&format!("{place} ")) && outcome.contains(words), "{outcome}");
}

#[test]
fn atoms() {
    reads("", "");
    reads("#t #F #true #FALSE", "true false true false");
    reads("1 -2/4 .5 #xff +i", "=1 =-1/2 =0.5 =255 =0.0+1.0i");
    reads("+ - ... 1+ -1+ ->x .a 1/0 a'b a#", "+ - ... 1+ -1+ ->x .a 1/0 a'b a#");
    reads(r"|a b| |\x41;\|| |12|", "a b A| 12");
    reads(r"#\a #\A #\Space #\x #\x3bb #\λ #\(#\) #\;", "'a' 'A' ' ' 'x' 'λ' 'λ' '(' ')' ';'");
    reads(r#""a\n\x41;\"\\" "“q”""#, r#""a\nA\"\\" "“q”""#);
    reads("\"one \\  \n   line\"", r#""one line""#);
    reads("#u8(0 #xff) #U8()", "[0, 255] []");
}

#[test]
fn sequences() {
    reads("(a [b c] #(d) ())", "(a (b c) #(d) ())");
    reads("`(,a ,@'b)", "(quasiquote ((unquote a) (unquote-splicing (quote b))))");
    reads("(a . b) (a . (b . [c . d])) (a . ())", "(a . b) (a b c . d) (a)");
    reads("(a . ,b) (a . '(b)) (a . #(b))", "(a unquote b) (a quote (b)) (a . #(b))");
}

#[test]
fn comments_and_blanks() {
    reads("a ; b\n#| c #| d |# |# e\x0c\u{a0}f", "a e f");
    reads("(a #; #;b c d) (a . #;(b) c #;d) '#;a b #;z", "(a d) (a . c) (quote b)");
    reads("#!/usr/bin/env aam\na", "a");
    reads("#! /bin/guile \\\n-e main -s\n!#\na", "a");
    reads("; by me\n#lang r5rs\na", "a");
    reads("A #!fold-case B |C| #\\D Straße #!no-fold-case E", "A b C 'D' strasse E");
}

#[test]
fn labels() {
    reads("#0=(a . #0#)", "(a . ^0)");
    reads("(#1=(a) #1# #2=b #2#)", "((a) ^1 b ^3)");
    reads("#0=#1=#(#0# #1#) #0='#0#", "#(^0 ^0) (quote ^0)");
    reads("(a . #0=(b #0#))", "(a . (b ^2))");
    refuses("#0=#0#", "error 1:4", "nothing but itself");
    refuses("#0=a #0#", "error 1:6", "does not come before");
}

#[test]
fn spans_and_the_label_flag() {
    for (text, spelled, labelled) in [(" '(a) ", "'(a)", false), ("#1=[a #1#]", "[a #1#]", true)] {
        let mut data = Data::default();
        let ids = read_all(&Source::new("test", text), FileId(3), false, &mut data).unwrap();
        let span = data.span(ids[0]);
        assert_eq!(
            (span.file, &text[span.start as usize..span.end as usize]),
            (FileId(3), spelled)
        );
        assert_eq!(data.has_labels(), labelled);
    }
}

#[test]
fn brackets_are_blamed_by_indentation() {
    refuses("(f (g 1)", "error 1:1", "never closed");
    refuses("(a)\n(define (f)\n  (g)\n(h)\n", "error 2:1", "before line 4");
    refuses("(define (f)\n  (let ((a 1)\n    (g a)))\n(f)", "error 2:8", "before line 3");
    refuses("(do-it (lambda (x)\n  (g x))\n(f)", "error 1:1", "before line 3");
    refuses("(let ([a 1))\n a)", "error 1:11", "expected `]` to close the `[` on line 1");
    refuses("(a))", "error 1:4", "nothing to close");
}

#[test]
fn malformed_text() {
    refuses("(f \"a)\n(f \"b\")", "error 1:4", "string is never closed");
    refuses("(f “a”)", "error 1:4", "curly quote");
    refuses("(f ’a)", "error 1:4", "curly quote");
    refuses("(f \"a”)", "error 1:4", "curly quote");
    refuses("a #| b", "error 1:3", "comment is never closed");
    refuses("|a", "error 1:1", "symbol is never closed");
    refuses("(. a)", "error 1:2", "dot");
    refuses("#(a . b)", "error 1:5", "dot");
    refuses("(a . #;b)", "error 1:9", "must follow the dot");
    refuses("(a . (b) c)", "error 1:10", "only one datum");
    refuses("(a ')", "error 1:4", "must follow `'`");
    refuses("#u8(1 256)", "error 1:7", "0 to 255");
    refuses(r"#\spice", "error 1:1", "names no character");
    refuses(r#""a\qb""#, "error 1:3", "no such escape");
    refuses(r#""\xD800;""#, "error 1:2", "hexadecimal");
    refuses("#xfg", "error 1:1", "number");
    refuses("#:", "error 1:1", "not R7RS");
    refuses("a\x01", "error 1:2", "U+0001");
}

#[test]
fn limits() {
    refuses(&"(".repeat(MAX_NESTING + 1), "limit 1:100001", "nesting");
    refuses(&"'".repeat(MAX_NESTING + 1), "limit 1:100001", "nesting");
    refuses(" #e1e999999999", "limit 1:2", "size of an exact number");
    refuses(&"#e1e9999\n".repeat(2000), "limit 1013:1", "joint limit");
    let source = Source::new("test", " ".repeat(MAX_SOURCE_BYTES + 1));
    assert!(read_all(&source, FileId(0), false, &mut Data::default()).unwrap_err().is_limit);
}

#[test]
fn deep_and_long_data() {
    let deep = MAX_NESTING - 1;
    for (text, length) in [
        ("(".repeat(deep) + &")".repeat(deep), 1),
        ("(a . ".repeat(deep) + "()" + &")".repeat(deep), deep),
        (format!("({})", "a 1 ".repeat(500_000)), 1_000_000),
    ] {
        let mut data = Data::default();
        let ids = read_all(&Source::new("test", text), FileId(0), false, &mut data).unwrap();
        assert!(matches!(&data[ids[0]], Datum::List(items, None) if items.len() == length));
    }
}

/// What a port sees when its text arrives `step` characters at a time.
fn read_in_steps(text: &str, step: usize) -> Result<String, ()> {
    let (mut reader, mut data) = (Reader::default(), Data::default());
    let (mut start, mut end, mut shown) = (0, 0, Vec::new());
    loop {
        match reader.read(&text[start..end], end == text.len(), &mut data).map_err(drop)? {
            Reading::End => return Ok(shown.join(" ")),
            Reading::NeedsMore => end = text.ceil_char_boundary(end + step),
            Reading::Datum { id, consumed } => {
                shown.push(show(&data, id, &mut Vec::new()));
                start += consumed;
            }
        }
    }
}

#[test]
fn a_closed_datum_or_a_plain_error_needs_no_more_input() {
    let read = |text| Reader::default().read(text, false, &mut Data::default());
    assert!(matches!(read(" (a)"), Ok(Reading::Datum { consumed: 4, .. })));
    assert!(matches!(read("\"a\""), Ok(Reading::Datum { consumed: 3, .. })));
    assert_eq!(read("12"), Ok(Reading::NeedsMore));
    assert_eq!(read(")").unwrap_err().message, "this `)` has nothing to close");
}

fn token_soup() -> impl Strategy<Value = String> {
    let pieces = r##"( ( ) ) [ ] #( #u8( ' , @ . " | \ x41; # #; #| |# #0= #0# #\ #t A λ 1 e / + i ; #!fold-case"##;
    let pieces: Vec<_> = pieces.split(' ').chain([" ", " ", " ", "\n"]).collect();
    prop::collection::vec(prop::sample::select(pieces), 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_reads_the_same_however_it_arrives(text in token_soup(), step in 1..4usize) {
        let whole = Some(read(&text)).filter(|outcome| !outcome.starts_with("error "));
        prop_assert_eq!(read_in_steps(&text, step).ok(), whole);
    }
}
