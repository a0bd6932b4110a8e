//! A domain of numbers, held against the concrete arithmetic.

use aam_analyses::domain::{Comparison, Numeric, Operation, Overflow};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::kit::law;
use crate::{Counterexample, Kit};

const OPERATIONS: [Operation; 12] = {
    use Operation::*;
    [Add, Subtract, Multiply, Quotient, Remainder, FloorQuotient, Modulo, Min, Max, And, Or, Xor]
};

const COMPARISONS: [Comparison; 6] = {
    use Comparison::*;
    [Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater]
};

/// Small numbers, multiples of one step, the extremes, and any others.
fn members() -> impl Strategy<Value = Vec<i64>> {
    let extremes =
        select(&[i64::MIN, i64::MIN + 1, -(1 << 32), 1 << 31, 1 << 62, i64::MAX - 1, i64::MAX]);
    let one = prop_oneof![4 => -9..10i64, 2 => extremes, 1 => any::<i64>()];
    let spaced = (-9..10i64, 1..9i64, vec(-5..6i64, 1..4))
        .prop_map(|(start, step, all)| all.iter().map(|n| start + step * n).collect());
    prop_oneof![2 => vec(one, 1..4), 1 => spaced]
}

/// A set that covers the members, made by joining, widening or coarsening.
fn cover<N: Numeric>((members, how): &(Vec<i64>, u8)) -> N {
    let mut all = N::default();
    let merge = if *how == 0 { N::widen } else { N::join };
    for &member in members {
        merge(&mut all, &N::of(member));
    }
    all.coarsened().filter(|_| *how == 1).unwrap_or(all)
}

impl Kit {
    /// Checks the [laws of a lattice](Kit::lattice), and that each operation, comparison and refinement
    /// covers the concrete one, under each kind of overflow. The integers' extremes are among the inputs.
    pub fn numeric<N: Numeric>(self) -> Result<(), Counterexample> {
        let sets = || (members(), 0..5u8);
        self.lattice(sets().prop_map(|set| cover::<N>(&set)))?;
        self.property([sets(), sets()], |[left, right]| {
            let (a, b) = (cover::<N>(left), cover::<N>(right));
            let mut pairs = left.0.iter().flat_map(|&x| right.0.iter().map(move |&y| (x, y)));
            pairs.try_for_each(|(x, y)| {
                covers(&a, &b, x, y).map_err(|broken| format!("{broken}: {x} in {a}, {y} in {b}"))
            })
        })
    }
}

fn covers<N: Numeric>(a: &N, b: &N, x: i64, y: i64) -> Result<(), String> {
    let has = |set: &N, n| set.contains(n) && set.hull().contains(n) && !set.is_empty();
    law("a set has its members", has(a, x) && a.constant().is_none_or(|only| only == x))?;
    law("a meet has what both sets have", !b.contains(x) || has(&a.meet(b), x))?;
    for comparison in COMPARISONS {
        let holds = comparison.holds(x.cmp(&y));
        law(&format!("{comparison:?} is covered"), a.compare(comparison, b).contains(holds))?;
        law(&format!("refining by {comparison:?}"), !holds || has(&a.refine(comparison, b), x))?;
    }
    for operation in OPERATIONS {
        for overflow in [Overflow::Wrap, Overflow::Fail, Overflow::Unbounded] {
            let applied = a.apply(operation, b, overflow);
            let is_covered = match (operation.on(x, y), overflow) {
                (None, _) => applied.may_fail,
                (Some(exact), Overflow::Wrap) => has(&applied.value, exact as i64),
                (Some(exact), _) if exact == (exact as i64).into() => {
                    has(&applied.value, exact as i64)
                }
                (Some(_), Overflow::Fail) => applied.may_fail,
                (Some(exact), _) => {
                    let hull = applied.value.hull();
                    !hull.is_empty() && if exact < 0 { hull.low() } else { hull.high() }.is_none()
                }
            };
            law(&format!("{operation:?} is covered under {overflow:?}"), is_covered)?;
        }
    }
    Ok(())
}
