//! Domains and metafunctions that are written in Rust.

use std::fmt;

use aam_analyses::prelude::*;
use aam_rules::{Atom, Domain, Externals, Rules};

/// A string; or any string with a prefix. An analysis keeps three characters, if `FINITE`.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Text<const FINITE: bool> {
    prefix: String,
    is_open: bool,
}

impl<const FINITE: bool> fmt::Display for Text<FINITE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}{}\"", self.prefix, if self.is_open { "…" } else { "" })
    }
}

impl<const FINITE: bool> Domain for Text<FINITE> {
    const IS_FINITE: bool = FINITE;
    const SAMPLES: &[&str] = &["\"\"", "\"a\"", "\"bc\""];

    fn read(word: &str) -> Option<Self> {
        Some(Text { prefix: word.strip_prefix('"')?.strip_suffix('"')?.to_owned(), is_open: false })
    }

    fn approximate(&self) -> Option<Self> {
        Some(Text { prefix: self.prefix.get(..3)?.to_owned(), is_open: true })
    }

    fn is_exact(&self) -> bool {
        !self.is_open
    }

    fn covers(&self, exact: &Self) -> bool {
        self == exact || (self.is_open && exact.prefix.starts_with(&self.prefix))
    }
}

const RULES: &str = r#"
    (define-language (e ::= text (repeat integer text) (same? text text) boolean))
    (define-external concat : text text -> text)
    (start : e -> e e)
    (final e e)
    (--> (repeat integer text) (if (> integer 0) (repeat (- integer 1) (concat text "ab")) text) repeat)
    (--> (same? text_1 text_2) (= (concat text_1 "!") text_2) same)
    (example twice (repeat 2 "x") (result "xabab"))"#;

fn externals<const FINITE: bool>(is_sound: bool) -> Externals {
    Externals::new().domain::<Text<FINITE>>("text").function("concat", move |args| {
        let [a, b] = [0, 1].map(|index| args[index].get::<Text<FINITE>>().unwrap());
        let prefix = if a.is_open { a.prefix.clone() } else { a.prefix.clone() + &b.prefix };
        let prefix = if a.is_open && !is_sound { "?".to_owned() } else { prefix };
        vec![Some(Atom::of(Text::<FINITE> { prefix, is_open: a.is_open || b.is_open }))]
    })
}

#[test]
fn a_domain_serves_the_run_and_the_analysis() {
    let rules = Rules::load_with(RULES, &externals::<true>(true)).unwrap();
    let results = |program| {
        let program = rules.program(program).unwrap();
        let analysis = program.analyzer(rules.choice()).unwrap().analyze(Runner::new()).unwrap();
        Vec::from_iter(analysis.findings.iter().map(|it| it.ending.value.to_string()))
    };
    assert_eq!(results(r#"(repeat 1000 "")"#), [r#""ab""#, r#""aba…""#]);
    assert_eq!(results(r#"(same? "a" "a!")"#), ["#t"]);
    assert_eq!(results(r#"(same? "abc" "abc!")"#), ["#f", "#t"]);
    assert_eq!(results(r#"(same? "abc" "xyz!")"#), ["#f"]);
    let tested = rules.test(rules.choice(), 50, 0, &Runner::new);
    assert!(tested.holds() && tested.compared == 100, "{tested:?}");
}

#[test]
fn an_unsound_external_is_caught_by_generated_programs() {
    let without_example = RULES.split("(example").next().unwrap();
    let rules = Rules::load_with(without_example, &externals::<true>(false)).unwrap();
    let (program, _, gap) = rules.test(rules.choice(), 200, 0, &Runner::new).unsound.unwrap();
    assert!(
        program.starts_with("(repeat") && gap.contains("lacks the run's result"),
        "{program}: {gap}"
    );
}

#[test]
fn a_domain_with_no_finite_approximation_runs_and_is_not_analysed() {
    let rules = Rules::load_with(RULES, &externals::<false>(true)).unwrap();
    let program = rules.example("twice").unwrap();
    assert_eq!(
        program.run(Interpreter::new()).unwrap().ending.unwrap().to_string(),
        r#"result "xabab""#
    );
    let error = program.analyzer(rules.choice()).err().unwrap();
    assert_eq!(
        (&*error.message, error.position(RULES)),
        ("the domain `text` has no finite approximation", (2, 29))
    );
}

#[test]
fn a_function_may_be_undefined_and_must_keep_its_contract() {
    let text = "(define-language (s ::= integer (half integer)))
                (define-external halve : integer -> integer)
                (start : s -> s s) (final integer integer) (--> (half integer) (halve integer) half)";
    let externals = Externals::new().function("halve", |args| match args[0] {
        Atom::Integer(0) => vec![Some(Atom::Boolean(true))],
        Atom::Integer(n) => vec![(n % 2 == 0).then_some(Atom::Integer(n / 2))],
        _ => vec![Some(Atom::AnyInteger), None],
    });
    let rules = Rules::load_with(text, &externals).unwrap();
    let run = |program| rules.program(program).unwrap().run(Interpreter::new());
    assert_eq!(run("(half 4)").unwrap().ending.unwrap().to_string(), "result 2");
    assert_eq!(
        run("(half 3)").unwrap().ending.unwrap().misses[0].reason,
        "`halve` is undefined on `(halve 3)`"
    );
    let problem = run("(half 0)").unwrap_err().incomplete().problem.unwrap();
    assert_eq!(problem.message, "the result of `halve` is not one term of `integer`");
    assert_eq!(Rules::load(text).err().unwrap().message, "nothing provides the external `halve`");
}
