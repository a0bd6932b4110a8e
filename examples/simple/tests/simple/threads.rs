//! The threaded language of `examples/simple`: a program and a request in, text out.

use aam_simple::language::{Domain, Operator, Value};
use aam_simple::tool::Request;

pub const PHILOSOPHERS: &str = include_str!("../../programs/philosophers.simple");
pub const MENDED: &str = include_str!("../../programs/mended.simple");
pub const FOREVER: &str = include_str!("../../programs/forever.simple");
pub const RACE: &str = include_str!("../../programs/race.simple");
pub const PETERSON: &str = include_str!("../../programs/peterson.simple");

/// The answer, and then its status; or the error. The request's formula is in single quotes.
pub fn simple(program: &str, request: &str) -> String {
    let parts = request.split('\'').enumerate();
    let words = parts.flat_map(|(i, part)| match i % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    match Request::parse(&Vec::from_iter(words)).and_then(|request| request.answer("file", program))
    {
        Ok(answer) => format!("{}{:?}", answer.text, answer.status),
        Err(error) => error,
    }
}

fn verdict(program: &str, request: &str) -> String {
    simple(program, request).lines().next().unwrap().into()
}

/// The outcomes that a search finishes with, sorted.
pub fn outcomes(program: &str, request: &str) -> Vec<String> {
    let answer = simple(program, request);
    assert!(answer.ends_with("Fine") || answer.ends_with("Found"), "{answer}");
    let numbered = answer.lines().filter_map(|line| line.split_once(". "));
    let mut outcomes = Vec::from_iter(numbered.map(|(_, outcome)| outcome.to_owned()));
    outcomes.sort();
    outcomes
}

pub fn main_of(body: &str) -> String {
    format!("function main() {{ {body} }}")
}

#[test]
fn the_philosophers_end_or_deadlock() {
    assert_eq!(outcomes(PHILOSOPHERS, "search"), ["deadlock, n = 3", "normal end, n = 3"]);
    assert_eq!(outcomes(MENDED, "search"), ["normal end, n = 3"]);
    assert_eq!(verdict(PHILOSOPHERS, "ltl 'F final'"), "fails");
    assert_eq!(verdict(MENDED, "ltl 'F final'"), "holds");

    let answer = simple(PHILOSOPHERS, "search");
    let locks = answer.lines().filter(|line| line.contains("acquire"));
    assert_eq!(
        Vec::from_iter(locks.map(|line| Vec::from_iter(line.split_whitespace()).join(" "))),
        [
            "thread 1 line 5 acquire left; takes lock 1",
            "thread 0 line 5 acquire left; takes lock 3",
            "thread 2 line 5 acquire left; takes lock 2",
            "thread 0 line 6 acquire right; waits for lock 1, which thread 1 holds",
            "thread 1 line 6 acquire right; waits for lock 2, which thread 2 holds",
            "thread 2 line 6 acquire right; waits for lock 3, which thread 0 holds",
        ]
    );
}

#[test]
fn a_philosopher_can_starve_but_neighbours_never_eat_together() {
    let starving = simple(FOREVER, "ltl 'G F eating(1)' --fair");
    let (_, cycle) = starving.split_once("and then for ever:").unwrap();
    let eats = [1, 2, 3, 4].map(|seat| cycle.contains(&format!("is at eating({seat})")));
    assert!(starving.starts_with("fails"));
    assert_eq!(eats, [false, true, true, true]);
    assert!(
        include_str!("../../../../docs/search.md").contains(starving.trim_end_matches("Found"))
    );

    for (a, b) in [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3), (2, 4)] {
        let expected = if (a + b) % 2 == 1 { "holds" } else { "fails" };
        assert_eq!(verdict(FOREVER, &format!("ltl 'G !(eating({a}) & eating({b}))'")), expected);
    }
    assert_eq!(verdict(FOREVER, "ltl 'G F eating & G !stuck'"), "holds");
}

#[test]
fn a_race_gives_every_possible_total() {
    // With two rounds or more, each thread can undo all but one of the other's.
    for (times, totals) in [(1, 1..=2), (2, 2..=4), (3, 2..=6), (4, 2..=8)] {
        let program = RACE.replace("add(3)", &format!("add({times})"));
        let expected = totals.map(|total| format!("normal end, total = {total}"));
        assert_eq!(outcomes(&program, "search"), Vec::from_iter(expected));
    }
    let add = "total := total + 1;";
    let locked = RACE.replace(add, &format!("{{ acquire lock(0); {add} release lock(0); }}"));
    assert_eq!(outcomes(&locked, "search"), ["normal end, total = 6"]);
}

#[test]
fn a_finite_domain_proves_mutual_exclusion() {
    let exclusion = "ltl 'G !(inside(1) & inside(2))' --limit 20000";
    let stopped = "stopped at the limit of 20000 states";
    assert_eq!(simple(PETERSON, exclusion), format!("{stopped}\nStopped"));
    assert!(verdict(PETERSON, "search --limit 20000").starts_with(stopped));
    assert_eq!(simple(PETERSON, &format!("{exclusion} --bound 2")), "holds\nFine");

    let broken = PETERSON.replace("turn := 2", "turn := 1");
    assert_eq!(verdict(&broken, &format!("{exclusion} --bound 2")), "may fail");
    for (request, expected) in [
        ("ltl 'G F inside(1)' --bound 2", "may fail"),
        ("ltl 'G F inside(1)' --bound 2 --fair", "holds"),
        ("ltl 'F G {visits > 2}' --bound 2 --fair", "holds"),
        ("ltl '{wants1 = false} & G (inside(1) -> F {wants1 != true})' --bound 2 --fair", "holds"),
        // The bound leaves this predicate open, so neither it nor its opposite is proved.
        ("ltl 'G {visits < 9}' --bound 2", "may fail"),
        ("ltl 'F {visits >= 9}' --bound 2 --fair", "may fail"),
    ] {
        assert_eq!(verdict(PETERSON, request), expected, "{request}");
    }
}

#[test]
fn programs_run() {
    let program = "
        global calls;
        function even(n) { calls := calls + 1; if (n = 0) return true; else return odd(n - 1); }
        function odd(n) { return n != 0 and even(n - 1); }
        function main() {
          local x := 7, y := 0;
          print even(10); print odd(4); print calls;
          print 1 + 2 * -3 - 4; print -7 / 2; print -7 % 2;
          print not 1 < 0 or 1 / 0; print false and 1 / 0; print false or lock(1) = lock(2 - 1);
          { local x := x + 1; while (y < 2000) y := y + x; }
          print x; print y;
        }";
    assert_eq!(
        simple(program, "run").replace('\n', " "),
        "true false 8 -9 -3 -1 true false true 7 2000 Fine"
    );
    assert_eq!(
        simple(&main_of("while (true) {}"), "run --limit 9"),
        "stopped at the limit of 9 steps\nStopped"
    );

    let racing = main_of("spawn print 1; print 2;");
    let mut orders =
        Vec::from_iter((0..20).map(|seed| simple(&racing, &format!("run --seed {seed}"))));
    orders.sort();
    orders.dedup();
    assert_eq!(orders, ["1\n2\nFine", "2\n1\nFine"]);
}

#[test]
fn threads_share_what_is_in_scope() {
    for (body, expected) in [
        ("local x := 1; spawn print x; x := 2;", "normal end, printed 1; normal end, printed 2"),
        (
            "local x := 0; spawn spawn x := 1; print x;",
            "normal end, printed 0; normal end, printed 1",
        ),
        ("spawn { return 0; print 1; } print 2;", "normal end, printed 2"),
        // A lock is re-entrant, and a thread that ends lets go of it.
        (
            "acquire lock(1); spawn { acquire lock(1); print 2; }
             acquire lock(1); release lock(1); print 1;",
            "normal end, printed 1 2",
        ),
        ("spawn print 1; print 1 / 0;", "a thread divides by 0, printed 1"),
        ("release lock(1);", "a thread releases a lock that it does not hold"),
        // These loops come back to a state, and never end.
        ("while (true) {}", ""),
        ("while (true) print 1;", ""),
        ("while (true) { local done := false; spawn { done := true; } while (not done) {} }", ""),
    ] {
        assert_eq!(outcomes(&main_of(body), "search --limit 9999").join("; "), expected, "{body}");
    }
    let unknown = main_of("if (8 < 9) print 1 / (9 - 8);");
    assert_eq!(
        outcomes(&unknown, "search --bound 1"),
        ["a thread divides by 0", "normal end", "normal end, printed [-1..1]"]
    );
}

#[test]
fn only_what_can_be_observed_interleaves() {
    let busy = "{ local i; for (i := 0; i < 9; i := i + 1) {} print i; }";
    assert_eq!(
        verdict(&main_of(&format!("spawn {busy} {busy}")), "search"),
        "1 outcome in 5 states"
    );
}

#[test]
fn finite_arithmetic_covers_exact_arithmetic() {
    let domain = Domain::Within(2);
    let number = |domain: Domain, n: i64| domain.number(n).unwrap();
    // Each integer, as a literal and as a difference, which can be a wider range.
    let pairs = (-7..=7).flat_map(|n: i64| [0, 1, -2, 5].map(|m| (n, m)));
    let covers = Vec::from_iter(pairs.map(|(n, m)| {
        (n, domain.apply(Operator::Subtract, number(domain, n + m), number(domain, m)).unwrap())
    }));
    for symbol in "+ - * / % = != < <= > >=".split(' ') {
        let operator = Operator::named(symbol).unwrap();
        for (&(a, over_a), &(b, over_b)) in
            covers.iter().flat_map(|a| covers.iter().map(move |b| (a, b)))
        {
            if b != 0 || !"/%".contains(symbol) {
                let [a, b] = [a, b].map(|n| Value::Int(number(Domain::Exact, n)));
                let exact = a.apply(operator, b, Domain::Exact).unwrap();
                let over = Value::Int(over_a).apply(operator, Value::Int(over_b), domain).unwrap();
                assert!(over.equals(exact).may_be(true), "{a} {symbol} {b} is not in {over}");
            }
        }
    }
}

#[test]
fn errors_say_where() {
    let nested = main_of(&"(".repeat(10_000));
    for (program, expected) in [
        ("", "1:1: expected a function `main`, found the end"),
        ("function main() {\n  x := 1;\n}", "2:3: there is no variable `x`"),
        ("function main() { print 1 }", "1:27: expected `;`, found `}`"),
        ("function main() { print λ € }", "1:27: unexpected '€'"),
        ("function main() { print 1;", "1:27: expected `}`, found the end"),
        ("function main() { local if; }", "1:25: expected a name, found `if`"),
        ("function main() { f(); }", "1:19: there is no function `f`"),
        ("function main() { main(1); }", "1:19: `main` takes 0, not 1 arguments"),
        ("global a, b := a;", "1:16: expected a constant, found `a`"),
        ("global a [metre^x];", "1:17: expected a 16-bit exponent, found `x`"),
        ("global a [2];", "1:11: expected a name, found `2`"),
        ("function main(x) {}", "1:10: `main` takes no arguments"),
        ("function f(x, x) {}", "1:15: `x` is declared twice"),
        ("function f() {} function f() {}", "1:26: `f` is defined twice"),
        (&nested, "1:118: this is nested over 100 deep"),
        ("function main() { main(); }", "1:19: a thread has over 4096 values and locks"),
        ("function main() { while (true) spawn print 1; }", "1:32: this makes over 64 threads"),
        (
            "function main() { 4294967296 * 4294967296; }",
            "1:30: this integer needs more than 64 bits",
        ),
    ] {
        assert_eq!(simple(program, "search"), format!("file:{expected}"));
    }
    for (request, expected) in [
        ("ltl 'G eats'", "in the formula, at column 3: the program has no `mark eats`"),
        (
            "ltl 'F eating(x)'",
            "in the formula, at column 3: expected an integer or a boolean, found `x`",
        ),
        ("ltl '{n < 1}'", "in the formula, at column 1: the program has no `global n`"),
        (
            "ltl 'X eating' --bound 9",
            "`X` does not go with --bound, under which a test can take a step",
        ),
        ("search --bound 1", "file:4:5: the bound is too low to tell which lock this is"),
        ("search --fair", "`search` takes no `--fair`"),
        ("types --limit 1", "`types` takes no `--limit`"),
        ("run --seed", "--seed needs a number"),
    ] {
        assert_eq!(simple(FOREVER, request), expected);
    }
}
