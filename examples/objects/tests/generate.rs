//! Random programs, which use every part of the language.

use proptest::collection::vec;
use proptest::prelude::{Strategy, prop_oneof};
use proptest::sample::select;

/// Declares every name that the random statements use.
const DECLARATIONS: &str = r#"let x = 0; let y = 1; let s = "a";
let f = fn (n) { y = y + 1; n };
fn box(v) ({ a: v, b: 2, m: fn (n) { this.b = n; this.a } });
let o = box(0); let p = o;"#;

const FIXED_STATEMENTS: &[&str] = &[
    "p = o;",
    "o = box(x);",
    "p = box(s);",
    r#"s = "b";"#,
    r#"s = s + "a";"#,
    "s = input();",
    "sink(s);",
    "s = clean(s);",
    "if (o == p) x = 3;",
    "if (?) throw y;",
    "f = fn (n) { n + x };",
];

pub fn program() -> impl Strategy<Value = String> {
    vec(statement(), 1..4)
        .prop_map(|statements| format!("{DECLARATIONS}\n{}\nx + y", statements.join("\n")))
}

/// An expression that is a number in most runs.
fn number() -> impl Strategy<Value = String> {
    let leaf = select(&["x", "y", "x", "y", "0", "1", "7", "?", "o.a", "o[s]", "p.b"]);
    leaf.prop_map(String::from).prop_recursive(2, 6, 2, |inner| {
        let arithmetic = (inner.clone(), select(&["+", "-", "*", "%"]), inner.clone())
            .prop_map(|(left, operator, right)| format!("({left} {operator} {right})"));
        let call = (select(&["f", "o.m", "p.m"]), inner)
            .prop_map(|(callee, argument)| format!("{callee}({argument})"));
        prop_oneof![3 => arithmetic, 1 => call]
    })
}

fn comparison() -> impl Strategy<Value = String> {
    (select(&["x", "y", "?"]), select(&["<", "<=", "==", "!=", ">"]), number())
        .prop_map(|(left, operator, right)| format!("{left} {operator} {right}"))
}

fn statement() -> impl Strategy<Value = String> {
    let assignment = (select(&["x", "y", "o.a", "p.b", "o[s]"]), number())
        .prop_map(|(target, value)| format!("{target} = {value};"));
    let leaf = prop_oneof![assignment, select(FIXED_STATEMENTS).prop_map(String::from)];
    leaf.prop_recursive(2, 6, 2, |inner| {
        let block = vec(inner, 1..3).prop_map(|lines| format!("{{\n{}\n}}", lines.join("\n")));
        // A block is no statement by itself, so `if (1)` makes it one.
        (comparison(), block.clone(), block, 0..4).prop_map(
            |(test, first, second, form)| match form {
                0 => format!("if ({test}) {first} else {second}"),
                1 => format!("while (x < 7) {{ x = x + 1; if (1) {first} }}"),
                2 => format!("while (?) {first}"),
                _ => format!("try {first} catch (e) {{ y = e; if (1) {second} }}"),
            },
        )
    })
}
