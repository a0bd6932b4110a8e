//! The files of `examples/rules`.

use aam_analyses::prelude::*;
use aam_rules::{Rules, Verdict};

use super::{STACKS, analysis, endings, example_file, load};

#[test]
fn each_file_passes_its_own_tests() {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/rules")).unwrap();
    let paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 6);
    for path in paths {
        let rules = load(&std::fs::read_to_string(&path).unwrap());
        let tested = rules.test(rules.choice(), 40, 0, &Runner::new);
        assert!(tested.holds() && tested.unused.is_empty(), "{path:?}: {tested:?}");
        assert!(tested.compared >= 60, "{path:?}: {tested:?}");
    }
}

#[test]
fn cek_is_analysed_on_every_stack() {
    let text = example_file("cek");
    let rules = load(&text);
    let stored = [
        ("(clo x e r)", 3),
        ("(bind x v r)", 2),
        ("(bind x v r)", 3),
        ("(arg e r k)", 3),
        ("(fun v k)", 2),
    ];
    assert_eq!(
        Vec::from_iter(
            rules.stored_fields().filter(|it| !it.0.contains("e e") && !it.0.starts_with("(lam"))
        ),
        stored
    );
    let program = "(app (lam i (app (app i (lam a a)) (app i (lam b b)))) (lam x x))";
    for flags in STACKS {
        assert!(endings(&text, flags, program).contains(&"(lam b b)".to_owned()));
        assert!(analysis(&text, flags, "omega").findings.is_empty());
    }
    assert_eq!(endings(&text, "", program), ["(lam a a)", "(lam b b)"]);
    assert_eq!(endings(&text, "--context 1cfa", program), ["(lam b b)"]);
}

#[test]
fn pcf_is_analysed_as_in_the_redex_tutorial() {
    let text = example_file("pcf-by-value");
    assert_eq!(endings(&text, "", "fact-5"), ["#<integer>"]);
    assert_eq!(endings(&text, "", "if0"), ["1", "2"]);
    assert_eq!(endings(&text, "--values signs", "if0"), ["2"]);
    for example in ["omega", "safe", "unused-argument"] {
        assert!(endings(&text, "", example).is_empty());
    }
    let [bug] = &analysis(&text, "", "fact-5-bug").findings[..] else { panic!() };
    assert!(
        bug.ending.misses[0].reason.contains("(δ * {(#<integer> add1) | (5 add1)})"),
        "{bug:?}"
    );
    assert_eq!(endings(&example_file("pcf-by-name"), "", "unused-argument"), ["0"]);
}

#[test]
fn a_file_reads_the_same_however_it_is_saved() {
    let text =
        example_file("cek").replace("(lam x y)", "#| a\ncomment |# (lam x y) ; and another\n");
    let outcomes = |text: &str| {
        let rules = load(text);
        let run = |name| rules.example(name).unwrap().run(Interpreter::new()).unwrap();
        let stuck = run("unbound").ending.unwrap();
        let wrong = Rules::load(&text.replacen("e_2", "e_3", 1)).err().unwrap();
        (
            run("identity-512-times").steps,
            stuck.to_string(),
            stuck.misses[0].reason.clone(),
            wrong.position(text),
        )
    };
    for saved in [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{text}"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.trim_end().to_owned(),
        format!("{text}; a last line with no end"),
    ] {
        assert_eq!(outcomes(&saved), outcomes(&text));
    }
}

#[test]
fn temporal_formulas_are_checked_over_the_files_predicates() {
    let rules = load(&example_file("cesk"));
    let check = |example, formula| {
        let program = rules.example(example).unwrap();
        let analyzer = program.analyzer(rules.choice()).unwrap();
        analyzer.check(Runner::new(), &analyzer.property(formula).unwrap()).unwrap()
    };
    for (example, formula) in [
        ("escape", "F throwing & F final & G !assigning & G !error"),
        ("escape", "!throwing & G (throwing -> X !throwing)"),
        ("loop-by-continuation", "!throwing W assigning"),
        ("assigned-a-boolean", "F stuck"),
    ] {
        assert!(matches!(check(example, formula), Verdict::Holds), "{formula}");
    }
    let Verdict::MayFail { path, cycle } = check("escape", "G !throwing") else { panic!() };
    assert!(path.iter().any(|step| step.rule == "throw") && cycle.is_empty());
    let Verdict::MayFail { cycle, .. } = check("loop-by-continuation", "F final") else { panic!() };
    assert!(cycle.iter().any(|step| step.rule == "throw"));
}

#[test]
fn the_graph_names_rules_on_its_edges() {
    let rules = load(&example_file("cek"));
    let program = rules.example("unbound").unwrap();
    let dot =
        program.analyzer(rules.choice()).unwrap().draw(Runner::new()).unwrap().dot().to_string();
    for part in [
        "1 -> 2 [label=\"operator\"]",
        "[label=\"(ev (lam x y) empty (arg (lam z z) empty halt))\"]",
        "color=red",
    ] {
        assert!(dot.contains(part), "{dot}");
    }
}
