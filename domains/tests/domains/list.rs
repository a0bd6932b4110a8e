use aam_domains::{
    Comparison, Congruence, Constant, Exact, Interval, List, Numeric, Parity, Reduced, Set, Sign,
    Truths,
};
use aam_monads::Lattice;
use aam_testkit::Kit;
use proptest::collection::vec;
use proptest::prelude::*;

type Bytes = Set<u8, 64>;

#[derive(Clone, Debug)]
enum Step {
    Push(u8),
    Pop,
    /// The real index, and another that the analysis cannot tell from it.
    Get(i64, i64),
    Set(i64, i64, u8),
    Concat(Vec<u8>),
    TestLength(i64),
    /// Another path arrives with this list.
    Join(Vec<u8>),
    Widen(Vec<u8>),
}

fn scripts() -> impl Strategy<Value = Vec<Step>> {
    let (byte, index) = (|| 0..40u8, || -1..5i64);
    let step = prop_oneof![
        byte().prop_map(Step::Push),
        Just(Step::Pop),
        (index(), index()).prop_map(|(real, other)| Step::Get(real, other)),
        (index(), index(), byte()).prop_map(|(real, other, value)| Step::Set(real, other, value)),
        vec(byte(), 0..3).prop_map(Step::Concat),
        index().prop_map(Step::TestLength),
        vec(byte(), 0..5).prop_map(Step::Join),
        vec(byte(), 0..5).prop_map(Step::Widen),
    ];
    vec(step, 0..12)
}

fn list<N: Numeric>(bytes: &[u8]) -> List<Bytes, N> {
    bytes.iter().copied().map(Set::of).collect()
}

fn either<N: Numeric>(a: i64, b: i64) -> N {
    let mut both = N::of(a);
    both.join(&N::of(b));
    both
}

/// Runs the script on a vector and on the domain, and checks that the second covers the first. A step
/// that is out of bounds leaves the list as it was.
fn play<N: Numeric>(script: &[Step]) -> List<Bytes, N> {
    let (mut real, mut all) = (Vec::new(), List::<Bytes, N>::empty());
    for step in script {
        let before = all.clone();
        match *step {
            Step::Push(value) => {
                real.push(value);
                all.push(&Set::of(value));
            }
            Step::Pop => {
                let (last, found) = (real.pop(), all.pop());
                assert!(found.in_bounds.contains(last.is_some()));
                match last {
                    Some(last) => assert!(found.value.contains(&last)),
                    None => all = before,
                }
            }
            Step::Get(index, other) => {
                let (element, found) = (real.get(index as usize), all.get(&either(index, other)));
                assert!(found.in_bounds.contains(element.is_some()));
                assert!(element.is_none_or(|element| found.value.contains(element)));
            }
            Step::Set(index, other, value) => {
                let element = real.get_mut(index as usize);
                assert!(
                    all.set(&either(index, other), &Set::of(value)).contains(element.is_some())
                );
                match element {
                    Some(element) => *element = value,
                    None => all = before,
                }
            }
            Step::Concat(ref more) => {
                real.extend(more);
                all = all.concat(&list(more));
            }
            Step::TestLength(bound) => {
                let is_less = (real.len() as i64) < bound;
                let comparison = if is_less { Comparison::Less } else { !Comparison::Less };
                all = all.refine_length(comparison, &N::of(bound));
            }
            Step::Join(ref other) => {
                all.join(&list(other));
            }
            Step::Widen(ref other) => {
                all.widen(&list(other));
            }
        }
        assert!(all.length().contains(real.len() as i64), "{all:?} misses {real:?}");
        assert!(real.iter().all(|element| all.elements().contains(element)));
    }
    all
}

fn check<N: Numeric>() {
    Kit::new().cases(500).lattice(scripts().prop_map(|script| play::<N>(&script))).unwrap();
}

#[test]
fn lists_keep_the_laws_and_cover_vectors_with_each_domain_of_lengths() {
    check::<Interval>();
    check::<Exact>();
    check::<Constant>();
    check::<Set<i64, 4>>();
    check::<Sign>();
    check::<Parity>();
    check::<Congruence>();
    check::<Reduced<Interval, Parity>>();
}

#[test]
fn a_known_length_gives_sure_answers() {
    let mut one = list::<Interval>(&[7]);
    for (index, is_within) in [(-1, false), (0, true), (1, false)] {
        assert_eq!(one.in_bounds(&Interval::of(index)), Truths::of(is_within));
    }
    assert_eq!(one.set(&Interval::of(0), &Set::of(8)), Truths::of(true));
    assert_eq!(one.pop().value, Set::of(8));
    assert_eq!(one, List::empty());
    assert_eq!(one.pop().in_bounds, Truths::of(false));
    assert_eq!(one, List::default());
    assert!(one.get(&Interval::of(-1)).in_bounds.is_empty());
}

#[test]
fn a_loop_that_pushes_ends_with_a_list_that_is_never_empty() {
    let mut all = list::<Interval>(&[1]);
    while all.widen(&all.concat(&list(&[2]))) {}
    assert_eq!(all.length(), Interval::from(1..));
    assert_eq!(all.pop().in_bounds, Truths::of(true));
}
