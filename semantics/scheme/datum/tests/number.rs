//! The syntax of numbers, the laws of the tower, and its limit.

use aam_datum::{MAX_EXACT_BITS, Number, NumberError};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn number(text: impl ToString) -> Number {
    Number::parse(&text.to_string(), 10).unwrap().unwrap()
}

/// Checks a table of `text>written` pairs.
#[track_caller]
fn written_as(table: &str) {
    for row in table.split_whitespace() {
        let (text, written) = row.split_once('>').unwrap();
        assert_eq!(number(text).to_string(), written, "{text}");
    }
}

#[test]
fn a_number_is_two_words_and_may_cross_threads() {
    fn size<T: Send + Sync>() -> usize {
        size_of::<T>()
    }
    assert_eq!(size::<Number>(), 16);
}

#[test]
fn syntax() {
    written_as("+7>7 -0>0 6/4>3/2 -8/4>-2 0/9>0 #x-fF>-255 #b#i1/10>0.5 #I#o7>7.0 #x1e2>482");
    written_as("#e1.25>5/4 #e-.0>0 #e1e20>100000000000000000000 #e25e-3>1/40 #e0e999999999>0");
    written_as("1.>1.0 -.0>-0.0 1D2>100.0 12#.#>120.0 #x1.8>1.5 1e999999999999999999999>+inf.0");
    written_as("-INF.0>-inf.0 -nan.0>+nan.0 2+0i>2 2@0>2 -i>0.0-1.0i 1e+1-1e-1i>10.0-0.1i");
    written_as("1/2+0.i>0.5+0.0i +inf.0i>0.0+inf.0i 1@0.>1.0+0.0i");
    let others =
        "+ - . ... 1+ e1 1e 1e+ 1/0 1/-2 1/2.0 1.2.3 i 2i ++i 1_0 inf.0 #e+inf.0 #x#x1 #b2";
    for text in others.split(' ').chain(["", "1 2", "#", "#λ", "1#1", "1@", "+λi"]) {
        assert_eq!(Number::parse(text, 10), Ok(None), "{text}");
    }
    assert_eq!(Number::parse("1", 37), Err(NumberError::Radix));
}

#[test]
fn floats_take_an_exponent_only_when_it_saves_zeros() {
    written_as("1e6>1000000.0 1e7>1.0e7 12345e3>12345000.0 1234e4>1.234e7 12345678.9>12345678.9");
    written_as("1e-3>0.001 1e-4>1.0e-4 15e-6>1.5e-5 1e21>1.0e21 5e-324>5.0e-324");
    written_as("#i1/33554432>2.9802322387695312e-8");
}

#[test]
fn equality_is_eqv_and_order_is_exact() {
    assert_ne!(number("1"), number("1.0"));
    assert_ne!(number("0.0"), number("-0.0"));
    assert_eq!(Number::from(-f64::NAN), number("+nan.0"));
    assert!(number("1").equals(&number("1.0+0.0i")));
    assert_eq!(number("1").compare(&number("1.0+0.0i")), None);
    assert_eq!(number("1").compare(&number("+nan.0")), None);
    let ascending = "-inf.0 #e-1e400 -1e300 -1/3 -.3 0 9007199254740992. 9007199254740993 #e1e400";
    let ascending: Vec<_> = ascending.split(' ').map(number).enumerate().collect();
    for (i, a) in &ascending {
        for (j, b) in &ascending {
            assert_eq!(a.compare(b), Some(i.cmp(j)), "{a} {b}");
        }
    }
}

#[test]
fn exact_numbers_stop_at_the_limit() {
    let two = Number::from(2);
    let largest = two.expt(&Number::from(MAX_EXACT_BITS as i64 - 1)).unwrap();
    assert_eq!(largest.add(&largest), Err(NumberError::TooLarge));
    for exponent in ["#e1e12", "#e-1e12", "#e1e30"] {
        assert_eq!(two.expt(&number(exponent)), Err(NumberError::TooLarge));
    }
    for text in ["#e1e999999999", "#e1e-999999999", &"7".repeat(2_000_000)] {
        assert_eq!(Number::parse(text, 10), Err(NumberError::TooLarge));
    }
    for start in ["2", "1/2"] {
        let squared = (0..64).try_fold(number(start), |n, _| n.multiply(&n));
        assert_eq!(squared, Err(NumberError::TooLarge));
    }
}

#[test]
fn long_numbers_have_the_divisor_that_theory_gives() {
    let mut fibonacci = vec![Number::from(0), Number::from(1)];
    for n in 2..=30_000 {
        fibonacci.push(fibonacci[n - 1].add(&fibonacci[n - 2]).unwrap());
    }
    let repunit = |n: usize| number("1".repeat(n));
    for (m, n) in [(30_000, 29_999), (30_000, 21_000), (29_393, 17_017), (30_000, 150), (9, 9)] {
        assert_eq!(fibonacci[m].gcd(&fibonacci[n]).as_ref(), Ok(&fibonacci[m.gcd(&n)]));
        assert_eq!(repunit(m).gcd(&repunit(n)), Ok(repunit(m.gcd(&n))));
    }
}

fn integers() -> impl Strategy<Value = BigInt> {
    let near_edge = (prop::sample::select(vec![0, i64::MIN, i64::MAX]), -2..3)
        .prop_map(|(edge, offset)| BigInt::from(edge) + offset);
    let bytes = prop::collection::vec(any::<u8>(), 0..70);
    prop_oneof![near_edge, bytes.prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))]
}

fn fractions() -> impl Strategy<Value = BigRational> {
    let one = || BigInt::from(1);
    (integers(), prop_oneof![Just(one()), integers()])
        .prop_map(move |(above, below)| BigRational::new(above, below.max(one())))
}

fn numbers() -> impl Strategy<Value = Number> {
    let floats = || any::<u64>().prop_map(|bits| Number::from(f64::from_bits(bits)));
    let complex = (floats(), floats()).prop_map(|(a, b)| Number::rectangular(&a, &b).unwrap());
    prop_oneof![fractions().prop_map(number), floats(), complex]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(n in numbers(), radix in prop::sample::select(vec![2, 3, 10, 16])) {
        prop_assert_eq!(Number::parse(&n.to_string_radix(radix)?, radix)?, Some(n));
    }

    #[test]
    fn fractions_agree_with_the_plain_algorithms(p in fractions(), q in fractions()) {
        let (a, b) = (number(&p), number(&q));
        prop_assert_eq!(a.add(&b)?.to_string(), (&p + &q).to_string());
        prop_assert_eq!(a.subtract(&b)?, number(&p - &q));
        prop_assert_eq!(a.multiply(&b)?, number(&p * &q));
        prop_assert_eq!(a.divide(&b).ok(), (!b.is_zero()).then(|| number(&p / &q)));
        prop_assert_eq!(a.compare(&b), Some(p.cmp(&q)));
        prop_assert_eq!((a.floor()?, a.ceiling()?), (number(p.floor()), number(p.ceil())));
        prop_assert_eq!(a.multiply(&a)?.sqrt(), a.abs()?);
    }

    #[test]
    fn integers_agree_with_the_plain_algorithms(m in integers(), n in integers(), k in integers()) {
        let (a, b) = (number(&m), number(&n));
        let (mk, nk) = (&m * &k, &n * &k);
        prop_assert_eq!(number(&mk).gcd(&number(&nk))?, number(mk.gcd(&nk)));
        if !b.is_zero() {
            prop_assert_eq!(a.quotient(&b)?, number(&m / &n));
            prop_assert_eq!(a.remainder(&b)?, number(&m % &n));
            prop_assert_eq!(a.floor_quotient(&b)?, number(m.div_floor(&n)));
            prop_assert_eq!(a.modulo(&b)?, number(m.mod_floor(&n)));
        }
    }

    #[test]
    fn a_float_survives_being_made_exact(x in any::<f64>().prop_filter("", |x| x.is_normal())) {
        prop_assert_eq!(Number::from(x).to_exact()?.to_f64(), x);
    }
}
