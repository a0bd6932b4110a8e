//! The `intervals` domain.

use aam_analyses::domain::{Interval, Numeric, Operation};
use aam_datum::Number;
use aam_primitives::{Arithmetic, Relation};

use super::sign::{compare, operation};
use super::{Numbers, Sign};

/// As [`Types`](aam_analyses::Types), and knows the range of a number that is surely an exact integer.
///
/// Scheme's integers never overflow. A bound that needs more than 32 bits is taken to be infinite.
#[derive(Clone, Copy, Debug, Default)]
pub struct Intervals;

fn integers(range: Interval) -> Sign {
    Sign::new(<_>::default(), false, range)
}

fn range(number: &Sign) -> Option<Interval> {
    (!number.inexact).then(|| number.integers())
}

impl Numbers for Intervals {
    type Num = Sign;

    fn any(&self) -> Sign {
        Sign::new(Numeric::any(), true, Interval::any())
    }

    fn of(&self, number: &Number) -> Sign {
        match *number {
            Number::Int(small) => integers(Interval::of(small)),
            _ if !number.is_exact_integer() => self.any(),
            _ if number.to_f64() > 0.0 => integers(Interval::from(i64::MAX..)),
            _ => integers(Interval::from(..=i64::MIN)),
        }
    }

    fn count(&self) -> Sign {
        integers(Interval::from(0..))
    }

    fn arithmetic(&self, op: Arithmetic, a: &Sign, b: &Sign) -> Option<Sign> {
        let Some((operation, (a, b))) = operation(op).zip(range(a).zip(range(b))) else {
            return Some(self.any());
        };
        Some(a.compute(operation, &b)).filter(|range| !range.is_empty()).map(integers)
    }

    fn abs(&self, a: &Sign) -> Sign {
        let Some(range) = range(a) else { return self.any() };
        let negated = Interval::of(0).compute(Operation::Subtract, &range);
        integers(range.compute(Operation::Max, &negated).meet(&Interval::from(0..)))
    }

    fn compare(&self, relation: Relation, a: &Sign, b: &Sign) -> [bool; 2] {
        range(a).zip(range(b)).map_or([true, true], |(a, b)| compare(relation, &a, &b))
    }

    fn constant(&self, a: &Sign) -> Option<Number> {
        range(a)?.constant().map(Number::from)
    }

    fn describe(&self, a: &Sign) -> Option<String> {
        range(a).map(|range| range.to_string())
    }
}
