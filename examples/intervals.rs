//! A value domain: intervals of exact integers, with widening. Every primitive that is not about
//! numbers is inherited.

use std::cmp::Ordering;
use std::error::Error;

use monadic_aam::datum::Number;
use monadic_aam::prelude::*;
use monadic_aam::primitives::{Arithmetic, Relation};

/// A set of numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interval {
    /// No number.
    #[default]
    Empty,
    /// The exact integers from one bound to the other. `MIN` below and `MAX` above are infinite.
    Between(i64, i64),
    /// Any number, exact or not.
    Any,
}

use Interval::{Any, Between, Empty};

const MIN: i64 = i64::MIN;
const MAX: i64 = i64::MAX;

impl Lattice for Interval {
    fn join(&mut self, other: &Self) -> bool {
        let joined = match (*self, *other) {
            (x, Empty) | (Empty, x) => x,
            (Between(a, b), Between(c, d)) => Between(a.min(c), b.max(d)),
            _ => Any,
        };
        std::mem::replace(self, joined) != joined
    }

    /// A bound that moves goes to infinity, so it moves once.
    fn widen(&mut self, other: &Self) -> bool {
        let (Between(a, b), Between(c, d)) = (*self, *other) else { return self.join(other) };
        self.join(&Between(if c < a { MIN } else { a }, if d > b { MAX } else { b }))
    }
}

/// The abstraction of numbers.
#[derive(Clone, Copy)]
pub struct Intervals;

/// The bounds, as numbers on which an infinite one stays out of range.
fn wide(low: i64, high: i64) -> (i128, i128) {
    const HUGE: i128 = 1 << 100;
    (if low == MIN { -HUGE } else { low.into() }, if high == MAX { HUGE } else { high.into() })
}

impl Numbers for Intervals {
    type Num = Interval;

    fn any(&self) -> Interval {
        Any
    }

    fn of(&self, number: &Number) -> Interval {
        match *number {
            Number::Int(n) => Between(n, n),
            _ if number.is_exact_integer() && number.to_f64() > 0.0 => Between(MAX, MAX),
            _ if number.is_exact_integer() => Between(MIN, MIN),
            _ => Any,
        }
    }

    fn count(&self) -> Interval {
        Between(0, MAX)
    }

    fn arithmetic(&self, op: Arithmetic, x: &Interval, y: &Interval) -> Option<Interval> {
        let (&Between(a, b), &Between(c, d)) = (x, y) else { return Some(Any) };
        let ((a, b), (c, d)) = (wide(a, b), wide(c, d));
        let (low, high) = match op {
            Arithmetic::Add => (a + c, b + d),
            Arithmetic::Subtract => (a - d, b - c),
            Arithmetic::Multiply => {
                let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
                (corners.into_iter().min()?, corners.into_iter().max()?)
            }
            Arithmetic::Min => (a.min(c), b.min(d)),
            Arithmetic::Max => (a.max(c), b.max(d)),
            Arithmetic::Modulo if c >= 0 => (d > 0).then_some((0, d - 1))?,
            _ => return Some(Any),
        };
        let bound = |n: i128| n.clamp(MIN.into(), MAX.into()) as i64;
        Some(Between(bound(low), bound(high)))
    }

    fn compare(&self, relation: Relation, x: &Interval, y: &Interval) -> [bool; 2] {
        let (&Between(a, b), &Between(c, d)) = (x, y) else { return [true, true] };
        let ((a, b), (c, d)) = (wide(a, b), wide(c, d));
        let (least, most) = (a.cmp(&d), b.cmp(&c));
        let orders = [least, most, Ordering::Equal.clamp(least, most)];
        [true, false].map(|truth| orders.iter().any(|&order| relation.holds(order) == truth))
    }

    fn describe(&self, x: &Interval) -> Option<String> {
        let &Between(low, high) = x else { return None };
        let low = if low == MIN { "-∞".to_owned() } else { low.to_string() };
        Some(if high == MAX { format!("{low} to ∞") } else { format!("{low} to {high}") })
    }
}

/// Can the index of this ring buffer be out of range?
const PROGRAM: &str = "
(define ring (make-vector 8 0))
(define (store! index value)
  (if (< -1 index 8) (vector-set! ring index value) (out-of-range)))
(define (out-of-range) (error \"no such index\"))
(define (fill! written)
  (let ((item (read)))
    (unless (eof-object? item)
      (store! (modulo written 8) item)
      (fill! (+ written 1)))))
(fill! 0)";

/// The ranges of the variables, and the code that cannot run.
pub fn table() -> Result<String, Box<dyn Error>> {
    let program = parse(PROGRAM)?;
    let report = <Runner>::new().numbers(Intervals).analyze(&program)?;
    let mut text = String::new();
    for name in ["written", "index"] {
        report.values_of(name).iter().for_each(|value| text += &format!("{name}: {value}\n"));
    }
    for name in report.procedures().iter().filter(|row| !row.reachable).filter_map(|row| row.name) {
        text += &format!("{name} is never called\n");
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", table()?);
    Ok(())
}
