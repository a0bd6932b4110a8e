//! The rules for numbers, in terms of the author's [`Numbers`].

use aam_analyses::Lattice;
use aam_primitives::{Arithmetic, Relation};

use super::{PrimCall, V};
use crate::Numbers;

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    pub fn arithmetic(&self, op: Arithmetic, args: &[V<D>]) -> Option<D::Num> {
        let numbers = &self.domain.numbers;
        let unit = || {
            numbers.of(&i64::from(matches!(op, Arithmetic::Multiply | Arithmetic::Divide)).into())
        };
        let (mut result, rest) = match args {
            [] => (unit(), args),
            [_] if matches!(op, Arithmetic::Subtract | Arithmetic::Divide) => (unit(), args),
            [first, rest @ ..] => (first.number.clone(), rest),
        };
        for arg in rest {
            result = numbers.arithmetic(op, &result, &arg.number)?;
        }
        if let Some(last) = args.last().filter(|_| self.many) {
            while numbers.arithmetic(op, &result, &last.number).is_some_and(|n| result.widen(&n)) {}
        }
        Some(result)
    }

    pub fn offset(&self, arg: &V<D>, by: i64) -> Option<D::Num> {
        let numbers = &self.domain.numbers;
        numbers.arithmetic(Arithmetic::Add, &arg.number, &numbers.of(&by.into()))
    }

    pub fn compare(&self, relation: Relation, args: &[V<D>]) -> [bool; 2] {
        let compare =
            |a: &V<D>, b: &V<D>| self.domain.numbers.compare(relation, &a.number, &b.number);
        let repeated_fails = self.many && args.last().is_some_and(|last| compare(last, last)[1]);
        let each = args.windows(2).map(|pair| compare(&pair[0], &pair[1]));
        each.fold([true, repeated_fails], |[all, any], [holds, fails]| [all && holds, any || fails])
    }

    pub fn compare_zero(&self, relation: Relation, arg: &V<D>) -> [bool; 2] {
        let numbers = &self.domain.numbers;
        numbers.compare(relation, &arg.number, &numbers.of(&0.into()))
    }
}
