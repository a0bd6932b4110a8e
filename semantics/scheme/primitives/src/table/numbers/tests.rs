use aam_datum::Number;
use aam_monads::{Addr, Heap};

use super::ENTRIES;
use crate::{Builtin, Failure, Fault, Prim, Runtime, Value, World};

/// Numbers have no parts in the store.
struct NoHeap;

impl Heap<Value> for NoHeap {
    fn alloc(&mut self, _: u32) -> Addr {
        unreachable!("a numeric primitive allocates")
    }

    fn fetch(&mut self, _: Addr) -> Option<&Value> {
        None
    }

    fn init(&mut self, _: Addr, _: Value) {}

    fn update(&mut self, _: Addr, _: Value) {}

    fn is_single(&mut self, _: Addr) -> bool {
        true
    }
}

fn runtime() -> Runtime {
    Runtime::new(&[], World::captured("").0)
}

/// Makes a call that is written as a name and its arguments, which are numbers or strings.
fn call(runtime: &mut Runtime, text: &str) -> Result<String, Box<Failure>> {
    let mut words = text.split_whitespace();
    let prim = Prim::Builtin(Builtin::named(words.next().unwrap()).unwrap());
    let value = |word: &str| match Number::parse(word, 10).unwrap() {
        Some(number) => Value::from(number),
        None => Value::from(word.trim_matches('"')),
    };
    let result = runtime.apply(prim, &words.map(value).collect::<Vec<_>>(), &mut NoHeap)?;
    Ok(runtime.written(&result, &mut NoHeap))
}

/// Checks `call => outcome` rows, which semicolons separate.
#[track_caller]
fn check(rows: &str) {
    for row in rows.split(';') {
        let (text, expected) = row.split_once(" => ").unwrap();
        let outcome = call(&mut runtime(), text)
            .unwrap_or_else(|failure| format!("{:?} {}", failure.fault, failure.message));
        assert_eq!(outcome, expected, "{text}");
    }
}

#[test]
fn arithmetic() {
    check(
        "+ => 0; * => 1; + -0.0 => -0.0; - 0.0 => -0.0; - 9 1 2 => 6; / 4 => 1/4; / 6 4 3 => 1/2",
    );
    check("+ 1/2 0.5 => 1.0; / 1 0. => +inf.0; * +i +i => -1.0+0.0i; / 4+2i +2i => 1.0-2.0i");
    check("add1 9223372036854775807 => 9223372036854775808; sub1 1/2 => -1/2; square -3 => 9");
    check("abs -9223372036854775808 => 9223372036854775808; max 3 2. => 3.0; min 1/2 1 => 1/2");
}

#[test]
fn tests_and_order() {
    check("< 1 2 3 => #t; < 1 3 2 => #f; >= 2 2. 1/2 => #t; = 1 1. 1+0.i => #t; = +i -i => #f");
    check("<= +nan.0 1 => #f; = +nan.0 +nan.0 => #f; zero? 0.+0.i => #t; negative? -0. => #f");
    check("integer? 2. => #t; integer? +inf.0 => #f; rational? a => #f; real? 1+0.i => #f");
    check("odd? -3. => #t; even? #e1e30 => #t; nan? 1+nan.0i => #t; finite? #e1e400 => #t");
}

#[test]
fn integers_and_fractions() {
    check(
        "modulo -7 2 => 1; modulo 7 -2 => -1; remainder -7 2. => -1.0; floor-quotient -7 2 => -4",
    );
    check("gcd -12 => 12; gcd 12 18 8 => 2; lcm 4. -6 => 12.0; lcm 0 0 => 0; %isqrt 24 => 4");
    check("bitwise-and => -1; bitwise-and 12 -8 => 8; bitwise-not 5 => -6; denominator .75 => 4.0");
    check(
        "round 5/2 => 2; round -7/2 => -4; round 2.5 => 2.0; truncate -7/2 => -3; exact .25 => 1/4",
    );
    check("rationalize 22/7 1/5 => 3; rationalize -.3 .05 => -0.3333333333333333");
}

#[test]
fn powers_and_trigonometry() {
    check("expt 2/3 -2 => 9/4; expt -1 #e1e30 => 1; expt 0. 0 => 1.0; expt 4 .5 => 2.0");
    check("sqrt 9/4 => 3/2; sqrt -4 => 0.0+2.0i; sqrt #e4e401 => 6.324555320336759e200");
    check("log 8 2 => 3.0; log -1 => 0.0+3.141592653589793i; cos 0 => 1; atan -0. 1 => -0.0");
    check("magnitude 3+4i => 5.0; make-rectangular 1 0 => 1; imag-part 2.5 => 0");
}

#[test]
fn bits() {
    check("bitwise-ior 12 -16 1 => -3; bitwise-xor #e1e30 -1 => -1000000000000000000000000000001");
    check("arithmetic-shift 3 63 => 27670116110564327424; arithmetic-shift -5 -1 => -3");
    check("arithmetic-shift #e-1e30 #e-1e30 => -1; arithmetic-shift 0 #e1e30 => 0");
    check("bit-count -13 => 2; integer-length -256 => 8; integer-length #e1e30 => 100");
}

#[test]
fn an_exact_number_is_neither_an_infinity_nor_a_zero() {
    check("- +inf.0 #e1e400 => +inf.0; + #e1e400 -inf.0 => -inf.0; * 0. #e-1e400 => -0.0");
    check("/ #e1e400 +inf.0 => 0.0; / -inf.0 #e1e400 => -inf.0; * +inf.0 #e-1e-400 => -inf.0");
    check("/ #e1e-400 0. => +inf.0; / 0. #e1e-400 => 0.0; + 0. #e1e400 => +inf.0");
    check("* #e1e400 1e-300 => 1.0e100; / 1e300 #e1e400 => 1.0e-100; - #e2e308 1e308 => 1.0e308");
    check("- +inf.0+i #e1e400 => +inf.0+1.0i; * #e1e400 0.+i => 0.0+inf.0i");
    check("- #e1e400 +inf.0+i => -inf.0-1.0i; make-polar #e1e400 0. => +inf.0+0.0i");
    check("atan #e1e400 +inf.0 => 0.0; atan #e1e400 #e1e401 => 0.09966865249116204");
    check("expt +inf.0 #e1e-400 => +inf.0; expt 0. #e1e-400 => 0.0; < #e1e400 +inf.0 => #t");
}

#[test]
fn text() {
    check(r#"number->string -255/2 16 => "-ff/2"; number->string .75 2 => "0.11""#);
    check(r#"string->number "zz" 36 => 1295; string->number "1/0" => #f"#);
}

#[test]
fn refusals_name_the_argument() {
    check("/ 1. 0 => Range /: division by zero; modulo 1 0. => Range modulo: division by zero");
    check("< 2 1 +i => Range < expects a real number, but gets 0.0+1.0i");
    check("gcd 4 6 1.5 => Range gcd expects an integer, but gets 1.5");
    check("exact +inf.0 => Range exact expects a finite real number, but gets +inf.0");
    check("number->string 1 1 => Range number->string expects a radix from 2 to 36, but gets 1");
    check("random 0 => Range random expects a positive number, but gets 0");
    for text in ["expt 2 #e1e12", "string->number \"#e1e999999999\""] {
        assert_eq!(call(&mut runtime(), text).unwrap_err().fault, Fault::Limit);
    }
}

#[test]
fn random_numbers_repeat_from_run_to_run_and_fill_their_range() {
    let draws = |text| {
        let mut runtime = runtime();
        (0..100).map(|_| call(&mut runtime, text).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(draws("random #e1e30"), draws("random #e1e30"));
    assert!(draws("random 2.").iter().all(|x| (0.0..2.0).contains(&x.parse::<f64>().unwrap())));
    let seen: std::collections::BTreeSet<_> = draws("random 3").into_iter().collect();
    assert_eq!(Vec::from_iter(seen), ["0", "1", "2"]);
}

#[test]
fn on_numbers_only_a_fallible_entry_raises_and_only_out_of_range() {
    let edges =
        "0 1 -1 2 -9223372036854775808 #e1e400 #e-1e-400 1/2 0. -2.5 1e308 +inf.0 +nan.0 +i 0.+0.i";
    let mut runtime = runtime();
    for entry in ENTRIES.iter().filter(|entry| entry.signature.name != "string->number") {
        let name = entry.signature.name;
        for (a, b) in edges.split(' ').flat_map(|a| edges.split(' ').map(move |b| (a, b))) {
            for text in [format!("{name} {a}"), format!("{name} {a} {b}")] {
                match call(&mut runtime, &text).map_err(|failure| failure.fault) {
                    Ok(_) | Err(Fault::Arity | Fault::Limit) => {}
                    Err(fault) => {
                        assert!(fault == Fault::Range && !entry.signature.total, "{text}")
                    }
                }
            }
        }
    }
}
