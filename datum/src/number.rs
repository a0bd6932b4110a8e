//! The numeric tower.

use std::fmt;

/// A Scheme number. `==` and `Hash` are `eqv?`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Number {
    /// An exact integer that fits a machine word.
    Int(i64),
}

impl From<i64> for Number {
    fn from(n: i64) -> Self {
        Number::Int(n)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Number::Int(n) = self;
        n.fmt(f)
    }
}
