use aam_domains::Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use aam_domains::{Floats, Interval, Numeric, Truths};
use aam_monads::Lattice;
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const EDGES: [f64; 11] = [
    0.0,
    5e-324,
    f64::MIN_POSITIVE,
    0.5,
    1.0,
    3.0,
    9_007_199_254_740_992.0,
    9_223_372_036_854_775_808.0,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

fn members() -> impl Strategy<Value = Vec<f64>> {
    let magnitude = prop_oneof![
        3 => select(&EDGES),
        2 => (0..40).prop_map(|tenths| f64::from(tenths) / 10.0),
        1 => any::<u64>().prop_map(f64::from_bits),
    ];
    vec((magnitude, select(&[1.0, -1.0])).prop_map(|(number, sign)| number.copysign(sign)), 1..4)
}

fn cover(members: &[f64]) -> Floats {
    let mut all = Floats::default();
    for &member in members {
        all.join(&Floats::of(member));
    }
    all
}

/// With `is_exact`, the sets have just these members, and the results must too.
fn check(a: Floats, b: Floats, x: f64, y: f64, is_exact: bool) {
    let results = [
        ("x", a, x),
        ("x + y", a + b, x + y),
        ("x - y", a - b, x - y),
        ("x * y", a * b, x * y),
        ("x / y", a / b, x / y),
        ("x % y", a % b, x % y),
        ("-x", -a, -x),
        ("abs", a.abs(), x.abs()),
        ("sqrt", a.sqrt(), x.sqrt()),
        ("floor", a.floor(), x.floor()),
        ("ceil", a.ceil(), x.ceil()),
        ("powf", a.apply(&b, f64::powf), x.powf(y)),
    ];
    for (name, found, real) in results {
        let is_right = if is_exact { found == Floats::of(real) } else { found.contains(real) };
        assert!(is_right, "{name} is {found}, with {x:?} in {a} and {y:?} in {b}");
    }
    let tests = [
        (Less, x < y),
        (LessOrEqual, x <= y),
        (Equal, x == y),
        (NotEqual, x != y),
        (GreaterOrEqual, x >= y),
        (Greater, x > y),
    ];
    for (comparison, real) in tests {
        let found = a.compare(comparison, &b);
        let is_right = if is_exact { found == Truths::of(real) } else { found.contains(real) };
        let refined = a.refine(comparison, &b, real);
        assert!(is_right && refined.contains(x) && refined.leq(&a), "{x:?} {comparison:?} {y:?}");
    }
    let integers = a.truncated::<Interval>();
    match i64::try_from(x as i128) {
        Ok(real) if !x.is_nan() => {
            assert!(integers.value.contains(real) && !(is_exact && integers.may_fail));
            assert!(Floats::of_integers(&integers.value).contains(real as f64));
        }
        _ => assert!(integers.may_fail),
    }
}

#[test]
fn floats_are_a_lattice() {
    Kit::new().cases(2000).lattice(members().prop_map(|members| cover(&members))).unwrap();
}

#[test]
fn operations_on_floats_cover_the_concrete_ones() {
    let outcome = Kit::new().cases(10_000).property([members(), members()], |[left, right]| {
        for &x in left {
            for &y in right {
                check(cover(left), cover(right), x, y, false);
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn operations_on_single_floats_are_exact() {
    let edges = || EDGES.into_iter().flat_map(|edge| [edge, -edge]);
    for x in edges() {
        for y in edges() {
            check(Floats::of(x), Floats::of(y), x, y, true);
        }
    }
}

#[test]
fn the_zeros_are_equal_but_told_apart() {
    let (zero, one) = (Floats::of(0.0), Floats::of(1.0));
    assert_eq!(zero.compare(Equal, &-zero), Truths::of(true));
    assert_eq!((one / -zero).constant(), Some(f64::NEG_INFINITY));
    assert_eq!((Floats::between(-0.0, 0.0) / zero).to_string(), "NaN");
    assert_eq!(Floats::between(0.0, 2.0).sqrt().floor().to_string(), "[0.0, 1.0]");
    assert_eq!(Floats::any().refine(Less, &one, false).to_string(), "[1.0, inf] or NaN");
    assert!((Floats::default() + Floats::NAN).is_empty());
}

#[test]
fn widening_ends_on_a_growing_sum_and_keeps_it_finite() {
    let (mut sum, mut rounds) = (Floats::of(0.0), 0);
    while sum.widen(&(sum + Floats::of(0.1))) {
        rounds += 1;
    }
    assert_eq!((sum, rounds), (Floats::between(0.0, f64::MAX), 2));
}
