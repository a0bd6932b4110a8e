//! What the example prints, and the soundness of the transformer that changes an answer.

use monadic_aam::testkit::Kit;

use crate::{budget, table};

#[test]
fn each_works_on_two_languages_and_their_order_matters() {
    let table = table::table().unwrap();
    // The profile's label is of no interest.
    let lines = table.lines().map(|line| line.rsplit("is stepped most, ").next().unwrap().trim());
    let expected = [
        "scheme",
        "alone",
        "4 times",
        "budget     1CFA gives number; with one context each, #t number pair",
        "footprint  35 addresses",
        "with GcT, SummaryT",
        "4 times",
        "budget     1CFA gives number; with one context each, number",
        "footprint  13 addresses",
        "order: a footprint of 13 outside GC, and 18 inside",
        "lambda",
        "alone",
        "3 times",
        "budget     1CFA gives c; with one context each, bc",
        "footprint  30 addresses",
        "with GcT, SummaryT",
        "3 times",
        "budget     1CFA gives c; with one context each, c",
        "footprint  3 addresses",
        "order: a footprint of 3 outside GC, and 4 inside",
    ];
    assert_eq!(Vec::from_iter(lines), expected);
}

#[test]
fn a_budget_of_contexts_is_sound() {
    Kit::new().cases(40).transformer(|| budget::ContextBudget::new(1)).unwrap();
}
