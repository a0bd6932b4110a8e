//! The checkers of `examples/simple` on generated programs.

use std::cell::Cell;

use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};

use crate::threads::simple;

const TYPES: [&str; 3] = ["int", "bool", "lock"];

/// Writes a program that is well typed, but for a slip now and then. A name tells its type.
struct Writer {
    choices: std::vec::IntoIter<u8>,
    variables: Vec<String>,
    /// The functions so far, each with one parameter, as the types of that and of the result.
    functions: Vec<(&'static str, &'static str)>,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % bound
    }

    fn slips(&mut self, one_in: usize) -> bool {
        self.below(one_in) == one_in - 1
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn variable(&mut self, of: &str) -> String {
        let fitting =
            Vec::from_iter(self.variables.iter().filter(|name| name.starts_with(of)).cloned());
        self.pick(&fitting)
    }

    fn expression(&mut self, of: &str, depth: usize) -> String {
        let of = if self.slips(128) { self.pick(&TYPES) } else { of };
        let callee = self.functions.iter().rposition(|&(_, result)| result == of);
        let infix = |w: &mut Self, operands: &str, symbols: &[&str]| {
            let (a, b) = (w.expression(operands, depth - 1), w.expression(operands, depth - 1));
            format!("({a} {} {b})", w.pick(symbols))
        };
        match (self.below(if depth == 0 { 2 } else { 8 }), of, callee) {
            (0, "int", _) => self.pick(&["1", "2", "3", "0"]).into(),
            (0, "bool", _) => self.pick(&["true", "false"]).into(),
            (0, ..) => "lock(1)".into(),
            (1, ..) => self.variable(of),
            (2, ..) => format!("id({})", self.expression(of, depth - 1)),
            (3, _, Some(f)) => format!("f{f}({})", self.expression(self.functions[f].0, depth - 1)),
            (_, "int", _) => infix(self, "int", &["+", "-", "*", "+", "/", "%"]),
            (4, "bool", _) => format!("(not {})", self.expression(of, depth - 1)),
            (5, "bool", _) => infix(self, "bool", &["and", "or"]),
            (6, "bool", _) => infix(self, "int", &["<", "<=", ">", ">="]),
            (_, "bool", _) => {
                let operands = self.pick(&TYPES);
                infix(self, operands, &["=", "!="])
            }
            _ => format!("lock({})", self.expression("int", depth - 1)),
        }
    }

    fn statement(&mut self, result: &str, depth: usize) -> String {
        let of = self.pick(&TYPES);
        match self.below(if depth == 0 { 4 } else { 10 }) {
            0 => format!("print {};", self.expression(of, 2)),
            1 | 2 => format!("{} := {};", self.variable(of), self.expression(of, 2)),
            3 => format!("acquire {};", self.expression("lock", 1)),
            4 => format!("spawn {}", self.block(of, depth - 1)),
            5 => format!(
                "if ({}) return {};",
                self.expression("bool", 1),
                self.expression(result, 1)
            ),
            6 => {
                format!("while ({}) {}", self.expression("bool", 1), self.block(result, depth - 1))
            }
            7 => {
                let (test, yes) = (self.expression("bool", 1), self.block(result, depth - 1));
                format!("if ({test}) {yes} else {}", self.block(result, depth - 1))
            }
            _ => {
                let (name, value) =
                    (format!("{of}{}", self.variables.len()), self.expression(of, 1));
                let guard = if self.slips(8) { self.pick(&["if (bool) ", "spawn "]) } else { "" };
                self.variables.push(name.clone());
                format!("local {name}; {guard}{name} := {value};")
            }
        }
    }

    fn block(&mut self, result: &str, depth: usize) -> String {
        let (outer, length) = (self.variables.len(), 1 + self.below(3));
        let statements = Vec::from_iter((0..length).map(|_| self.statement(result, depth)));
        self.variables.truncate(outer);
        format!("{{ {} }}", statements.join(" "))
    }

    fn program(choices: Vec<u8>) -> String {
        let variables = ["int", "bool", "locked"].map(String::from).into();
        let mut w = Writer { choices: choices.into_iter(), variables, functions: Vec::new() };
        let mut text = "global int, bool := false, locked := lock(0);\n".to_owned();
        text += "function id(x) { return x; }\n";
        for f in 0..2 {
            let (of, result) = (w.pick(&TYPES), w.pick(&TYPES));
            w.variables.push(format!("{of}_in"));
            let (body, last) = (w.block(result, 1), w.expression(result, 2));
            let guard = if w.slips(32) { "if (bool) " } else { "" };
            text += &format!("function f{f}({of}_in) {{ {body} {guard}return {last}; }}\n");
            w.variables.pop();
            w.functions.push((of, result));
        }
        let calls = (0..2).map(|f| format!("print f{f}({});", w.expression(w.functions[f].0, 1)));
        let calls = String::from_iter(calls);
        text + &format!("function main() {{ spawn {{ {calls} }} {} return 0; }}", w.block("int", 2))
    }
}

#[test]
fn no_accepted_program_meets_a_type_error() {
    const CASES: u32 = 600;
    let [accepted, searched, caught] = [0; 3].map(Cell::new);
    let programs = vec(any::<u8>(), 400).prop_map(Writer::program);
    let safe = |program: &String| {
        let verdict = simple(program, "types");
        let (search, run) =
            (simple(program, "search --limit 200"), simple(program, "run --limit 50"));
        let (accepts, wrong) = (verdict.ends_with("Fine"), (run + &search).contains("type error"));
        accepted.update(|n| n + u32::from(accepts));
        searched.update(|n| {
            n + u32::from(accepts && search.contains(" states\n") && !search.ends_with("Stopped"))
        });
        caught.update(|n| n + u32::from(wrong));
        let answered = accepts || verdict.ends_with("Found");
        if answered && !(accepts && wrong) { Ok(()) } else { Err(format!("{verdict}\n{search}")) }
    };
    Kit::new().cases(CASES).property(programs, safe).unwrap();
    let [accepted, searched, caught] = [accepted, searched, caught].map(Cell::into_inner);
    println!(
        "of {CASES}: {accepted} accepted, {searched} of them searched whole; {caught} go wrong"
    );
    assert!(accepted >= CASES / 2 && searched >= accepted / 2 && caught >= CASES / 20);
}

/// `x^a * y^b * z^c = metre^d` has a solution just if the gcd of `a`, `b` and `c` divides `d`. The
/// solution must also hold, wherever the unknowns are declared.
#[test]
fn equations_between_units_are_solved_over_the_integers() {
    let solved = |&(ref powers, d, globals): &(Vec<i32>, i32, usize)| {
        let names = ["x", "y", "z"];
        let factor = |(name, power): (&&str, &i32)| {
            format!(" {} {name}", if *power < 0 { '/' } else { '*' })
                .repeat(power.unsigned_abs() as usize)
        };
        let product = String::from_iter(names.iter().zip(powers).map(factor));
        let program = format!(
            "global {}; function f({}) {{ print 1{product} + 1 [metre^{d}]; return 1{product} / 1 [metre^{d}]; }}
             function main() {{}}",
            names[..globals].join(", "),
            names[globals..].join(", "),
        );
        let divides = |k: i32| powers.iter().all(|power| power % k == 0);
        let solvable = (1..=7).all(|k| !divides(k) || d % k == 0) && (d == 0 || !divides(7));
        let answer = simple(&program, "units");
        let right = if solvable { answer.contains("→ 1\n") } else { answer.ends_with("Found") };
        if right { Ok(()) } else { Err(format!("{program}\n{answer}")) }
    };
    Kit::new().cases(1000).property((vec(-6..=6, 3), -6..=6, 0..=3usize), solved).unwrap();
}
