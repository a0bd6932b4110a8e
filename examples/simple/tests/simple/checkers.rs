//! The type checker and the certifier of units of `examples/simple`.

use crate::threads::{FOREVER, MENDED, PETERSON, PHILOSOPHERS, RACE, main_of, outcomes, simple};

const NAVIGATION: &str = include_str!("../../programs/navigation.simple");

/// The signatures of an accepted program but `main`'s, or the headline of each conflict.
fn brief(program: &str, request: &str) -> String {
    let main = if program.contains("main()") { "" } else { " function main() {}" };
    let answer = simple(&format!("{program}{main}"), request);
    let lines = answer.lines().filter(|line| !line.starts_with("main:") && !line.contains(" | "));
    let lines = lines.map(|line| match line.strip_prefix("file:") {
        Some(conflict) => conflict.split_once(": ").unwrap().1,
        None => line,
    });
    Vec::from_iter(lines).join("; ")
}

#[test]
fn ill_typed_programs_are_rejected_and_go_wrong() {
    for (body, conflict) in [
        ("print 1 + true;", "expected int, found bool"),
        ("if (1) print 2;", "expected bool, found int"),
        ("while (0) {}", "expected bool, found int"),
        ("acquire 1;", "expected lock, found int"),
        ("release true;", "expected lock, found bool"),
        ("acquire lock(lock(1));", "expected int, found lock"),
        ("print not 1;", "expected bool, found int"),
        ("print true and 1;", "expected bool, found int"),
        ("print 1 or true;", "expected bool, found int"),
        ("print -true;", "expected int, found bool"),
        ("print 1 = lock(1);", "expected int, found lock"),
        ("print 1 < 2 < 3;", "expected int, found bool"),
        ("local x := 1; spawn x := true; print x + 1;", "expected int, found bool"),
        ("local x; print x;", "`x` may be unbound"),
        ("local x; if (1 > 2) x := 1; print x;", "`x` may be unbound"),
        ("local x; while (1 > 2) x := 1; print x;", "`x` may be unbound"),
        ("local x; spawn x := 1; print x;", "`x` may be unbound"),
        ("local x; spawn print x; x := 1;", "`x` may be unbound"),
        ("print f(0) + 1; } function f(x) { if (x > 0) return x;", "expected int, found nothing"),
    ] {
        let program = main_of(body);
        assert_eq!(brief(&program, "types"), format!("{conflict}; Found"), "{body}");
        assert_eq!(simple(&program, "units"), simple(&program, "types"));
        assert!(outcomes(&program, "search").concat().contains("type error"), "{body}");
    }
}

#[test]
fn types_are_inferred() {
    for (program, signatures) in [
        ("function f(x) { return x + 1; }", "f: int → int"),
        ("function f(x, y) { acquire x; return not y; }", "f: (lock, bool) → bool"),
        ("function f(x, y, z) { return x = z; }", "f: ('a, 'b, 'a) → bool"),
        (
            "function both() { if (id(true)) return id(1); return 0; } function id(x) { return x; }",
            "both: () → int; id: 'a → 'a",
        ),
        (
            "function even(n) { return n = 0 or odd(n - 1); } function odd(n) { return not even(n); }",
            "even: int → bool; odd: int → bool",
        ),
        (
            "function f(x) { local y; if (x) y := lock(1); else return; acquire y; }",
            "f: bool → nothing",
        ),
        ("function f(x) { while (true) if (x) return 1; }", "f: bool → int"),
        ("function f() { spawn return true; return 1; }", "f: () → int"),
        ("global a, b := true; function f(x) { b := x; }", "a: int; b: bool; f: bool → nothing"),
    ] {
        assert_eq!(brief(program, "types"), format!("{signatures}; Fine"));
    }
}

#[test]
fn the_five_programs_pass_though_the_philosophers_deadlock() {
    for program in [PHILOSOPHERS, MENDED, FOREVER, RACE, PETERSON] {
        assert!(simple(program, "types").ends_with("Fine"), "{program}");
        assert!(simple(program, "units").ends_with("Fine"), "{program}");
    }
    assert!(simple(PHILOSOPHERS, "types").contains("dine: (lock, lock) → nothing"));
    assert_eq!(outcomes(PHILOSOPHERS, "search")[0], "deadlock, n = 3");
}

#[test]
fn a_conflict_shows_both_places() {
    let program =
        "function f(x) {\n  acquire x;\n}\nfunction main() {\n  local n := 3;\n  f(n);\n}";
    let expected = "\
file:6:5: expected lock, found int
   2 |   acquire x;
     |   ^ lock
   5 |   local n := 3;
     |              ^ int
Found";
    assert_eq!(simple(program, "types"), expected);
}

#[test]
fn units_form_an_abelian_group() {
    let quantities = "global m [metre], s [second], ft [foot];";
    for (expression, expected) in [
        ("m * s + s * m", "f: () → metre*second; Fine"),
        ("m / m", "f: () → 1; Fine"),
        ("m / m + 1", "f: () → 1; Fine"),
        (
            "m / s / s + 9 [metre/(second*second)] + 1 [second^-2*metre]",
            "f: () → metre/second^2; Fine",
        ),
        ("-m % m + 0", "f: () → metre; Fine"),
        ("m + ft * 3048 [metre/foot] / 10000", "f: () → metre; Fine"),
        ("m < m", "f: () → bool; Fine"),
        ("m + s", "expected metre, found second; Found"),
        ("m + ft", "expected metre, found foot; Found"),
        ("m + 1", "expected metre, found 1; Found"),
        ("m = s", "expected metre, found second; Found"),
        ("m % s", "expected metre, found second; Found"),
        ("m * m < m", "expected metre^2, found metre; Found"),
        ("lock(1 / s)", "expected 1, found 1/second; Found"),
    ] {
        let answer =
            brief(&format!("{quantities} function f() {{ return {expression}; }}"), "units");
        assert_eq!(answer.trim_start_matches("m: metre; s: second; ft: foot; "), expected);
    }
}

#[test]
fn functions_are_polymorphic_in_their_units() {
    for (program, expected) in [
        (
            "function square(x) { return x * x; }
             function area() { return square(2 [metre]); } function f() { return square(3 [second]); }",
            "square: 'a → 'a^2; area: () → metre^2; f: () → second^2; Fine",
        ),
        ("function f(d, t) { return d / t; }", "f: ('a, 'b) → 'a/'b; Fine"),
        // No substitution of one unknown for another solves these.
        ("function f(x, y) { return x * x + y * y * y; }", "f: ('a^3, 'a^2) → 'a^6; Fine"),
        ("function f(x) { return x * x + 1 [metre^2]; }", "f: metre → metre^2; Fine"),
        ("function f(x) { return x * x + 1 [metre]; }", "expected 'a^2, found metre; Found"),
        ("function f(x) { return x * x + x; }", "f: 1 → 1; Fine"),
        ("function f(x, n) { if (n = 0) return 1; return x * f(x, n - 1); }", "f: (1, 1) → 1; Fine"),
        // A global has one unit, whoever sets it.
        (
            "global g; function set(x) { g := x; } function main() { set(1 [metre]); set(1 [foot]); }",
            "expected metre, found foot; Found",
        ),
        (
            "global g; function set(x) { g := x * x; } function main() { set(1 [metre]); set(1 [foot]); }",
            "expected metre, found foot; Found",
        ),
        (
            "global g; function set(x, y) { g := x * y; }
             function main() { set(1 [metre], 1 [second]); set(1 [second], 1 [metre]); }",
            "g: metre*second; set: ('a, metre*second/'a) → nothing; Fine",
        ),
    ] {
        assert_eq!(brief(program, "units"), expected, "{program}");
    }
}

#[test]
fn the_lander_compares_feet_with_metres() {
    let answer = simple(NAVIGATION, "units");
    assert!(answer.starts_with("file:24:17: expected foot, found metre\n"), "{answer}");
    let shown = answer.trim_end_matches("Found").replace("file:", "navigation.simple:");
    assert!(include_str!("../../../../docs/search.md").contains(&shown), "{shown}");
    assert!(simple(NAVIGATION, "types").ends_with("Fine"));

    let mended = NAVIGATION.replace("if (radar()", "if (metres(radar())");
    assert!(
        simple(&mended, "units").contains("stopping: ('a, 'b) → 'a^2/'b\nmain: () → nothing\nFine")
    );
    // The mix-up makes it brake late, and it lands faster.
    let landing = |program: &str| simple(program, "run").lines().next().unwrap().parse::<i32>();
    assert!(landing(NAVIGATION).unwrap() > landing(&mended).unwrap() + 50);
}

#[test]
fn large_programs_are_checked() {
    let chain = (0..5000).map(|i| format!("function f{i}(x) {{ return f{}(x); }}\n", i + 1));
    let program = String::from_iter(chain) + "function f5000(x) { return x * x; }";
    assert!(brief(&program, "units").starts_with("f0: 'a → 'a^2;"));
    let sum = main_of(&format!("print 1{};", " + 1".repeat(20_000)));
    assert_eq!([brief(&sum, "units"), simple(&sum, "run")], ["Fine", "20001\nFine"]);

    let squares = (0..40).map(|i| format!("local x{} := x{i} * x{i};", i + 1));
    let program = main_of(&format!("local x0 := 1 [metre]; {}", String::from_iter(squares)));
    assert!(simple(&program, "units").ends_with("this unit has an exponent of over 30 bits"));
}
