//! The `signs` domain.

use aam_analyses::domain::{self, Comparison, Interval, Numeric, Operation};
use aam_datum::Number;
use aam_primitives::{Arithmetic, Relation};

use super::sign::{compare, operation};
use super::{Numbers, Sign};

/// As [`Types`](aam_analyses::Types), and knows the signs that an exact number can have.
///
/// Inexact numbers are one class, with no sign: a product of two positive floats can be zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs;

fn exact(signs: domain::Sign) -> Sign {
    Sign::new(signs, false, Interval::default())
}

/// Fractions follow the same rules of signs as integers do.
impl Numbers for Signs {
    type Num = Sign;

    fn any(&self) -> Sign {
        Sign::new(Numeric::any(), true, Interval::default())
    }

    fn of(&self, number: &Number) -> Sign {
        let sign = number.compare(&0.into()).filter(|_| number.is_exact());
        Sign::new(sign.into_iter().collect(), sign.is_none(), Interval::default())
    }

    fn count(&self) -> Sign {
        exact(Numeric::within(Interval::from(0..)))
    }

    fn arithmetic(&self, op: Arithmetic, a: &Sign, b: &Sign) -> Option<Sign> {
        let signs = match operation(op) {
            _ if a.inexact || b.inexact => return Some(self.any()),
            Some(operation) => a.exact.compute(operation, &b.exact),
            None => {
                let divisors = b.exact.refine(Comparison::NotEqual, &Numeric::of(0));
                a.exact.compute(Operation::Multiply, &divisors)
            }
        };
        (!signs.is_empty()).then(|| exact(signs))
    }

    fn abs(&self, a: &Sign) -> Sign {
        let signs = a.exact.iter().map(|sign| sign.max(sign.reverse()));
        Sign::new(signs.collect(), a.inexact, Interval::default())
    }

    fn compare(&self, relation: Relation, a: &Sign, b: &Sign) -> [bool; 2] {
        if a.inexact || b.inexact { [true, true] } else { compare(relation, &a.exact, &b.exact) }
    }

    fn constant(&self, a: &Sign) -> Option<Number> {
        a.exact.constant().filter(|_| !a.inexact).map(Number::from)
    }

    fn describe(&self, a: &Sign) -> Option<String> {
        (*a != self.any()).then(|| match (a.exact.is_empty(), a.inexact) {
            (_, false) => a.exact.to_string(),
            (false, true) => format!("{} or inexact", a.exact),
            (true, true) => "inexact".to_owned(),
        })
    }
}
