//! The abstraction of numbers that a [`ValuesChoice`] names.

use aam_analyses::{Flat, ValuesChoice};
use aam_datum::Number;
use aam_primitives::{Arithmetic, Relation};

use super::{Constants, Intervals, Numbers, Sign, Signs};

type Both = (Flat<Number>, Sign);

/// Asks the chosen domain. Each uses one part of the product, and the other stays at bottom.
macro_rules! pick {
    ($values:ident.$method:ident($($constant:expr)?; $($sign:expr)?)) => {
        match $values {
            ValuesChoice::Constants => (Constants.$method($($constant)?), Sign::default()),
            ValuesChoice::Signs => (Flat::Bottom, Signs.$method($($sign)?)),
            ValuesChoice::Intervals => (Flat::Bottom, Intervals.$method($($sign)?)),
            _ => Both::default(),
        }
    };
}

impl Numbers for ValuesChoice {
    type Num = Both;

    fn any(&self) -> Both {
        pick!(self.any(;))
    }

    fn of(&self, number: &Number) -> Both {
        pick!(self.of(number; number))
    }

    fn computed(&self, number: &Number) -> Both {
        pick!(self.computed(number; number))
    }

    fn count(&self) -> Both {
        pick!(self.count(;))
    }

    fn arithmetic(&self, op: Arithmetic, a: &Both, b: &Both) -> Option<Both> {
        match self {
            ValuesChoice::Signs => Some((Flat::Bottom, Signs.arithmetic(op, &a.1, &b.1)?)),
            ValuesChoice::Intervals => Some((Flat::Bottom, Intervals.arithmetic(op, &a.1, &b.1)?)),
            _ => Some(self.any()),
        }
    }

    fn abs(&self, a: &Both) -> Both {
        pick!(self.abs(&a.0; &a.1))
    }

    fn compare(&self, relation: Relation, a: &Both, b: &Both) -> [bool; 2] {
        match self {
            ValuesChoice::Signs => Signs.compare(relation, &a.1, &b.1),
            ValuesChoice::Intervals => Intervals.compare(relation, &a.1, &b.1),
            _ => [true, true],
        }
    }

    fn constant(&self, a: &Both) -> Option<Number> {
        match self {
            ValuesChoice::Signs => Signs.constant(&a.1),
            ValuesChoice::Intervals => Intervals.constant(&a.1),
            _ => Constants.constant(&a.0),
        }
    }

    fn describe(&self, a: &Both) -> Option<String> {
        match self {
            ValuesChoice::Signs => Signs.describe(&a.1),
            ValuesChoice::Intervals => Intervals.describe(&a.1),
            _ => None,
        }
    }

    fn keeps_names(&self) -> bool {
        *self == ValuesChoice::Constants
    }
}
