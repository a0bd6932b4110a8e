use aam_domains::{Interval, Strings};
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn a_string_that_keeps_doubling_becomes_a_prefix() {
    let mut text = Strings::<4>::of("ab");
    for _ in 0..40 {
        text = text.concat(&text);
    }
    assert_eq!(text.length::<Interval>(), Interval::from(1 << 20..));
}

#[test]
fn a_concatenation_is_exact_up_to_the_bound_and_covered_past_it() {
    let word = || vec(select(&['a', 'é', '€']), 0..5).prop_map(String::from_iter);
    let outcome = Kit::new().cases(1000).property([word(), word()], |[front, back]| {
        let both = Strings::<2, 5>::of(&**front).concat(&Strings::of(&**back));
        assert!(both.contains(&format!("{front}{back}")));
        assert_eq!(both.known().is_some(), front.len() + back.len() <= 5);
        Ok(())
    });
    outcome.unwrap();
}
