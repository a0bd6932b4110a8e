//! A value domain for Scheme, made of the library's parts: intervals that know the parity of their
//! members too. Every primitive that is not about numbers is inherited.

use std::cmp::Ordering;
use std::error::Error;

use monadic_aam::datum::Number;
use monadic_aam::domain::{Comparison, Interval, Numeric, Operation, Parity, Reduced, Sum};
use monadic_aam::primitives::{Arithmetic, Relation};
use monadic_aam::scheme::parse;
use monadic_aam::{Numbers, Runner};

/// Some exact integers; or, as `Top`, any number.
type Num = Sum<Reduced<Interval, Parity>, ()>;

/// The abstraction of numbers.
#[derive(Clone, Copy)]
struct Intervals;

impl Numbers for Intervals {
    type Num = Num;

    fn any(&self) -> Num {
        Sum::Top
    }

    fn of(&self, number: &Number) -> Num {
        // An integer that needs more than 64 bits lies beyond one end of `i64`.
        let range = match *number {
            Number::Int(small) => return Sum::Left(Numeric::of(small)),
            _ if !number.is_exact_integer() => return Sum::Top,
            _ if number.to_f64() > 0.0 => Interval::from(i64::MAX..),
            _ => Interval::from(..=i64::MIN),
        };
        let is_odd = number.to_string().ends_with(['1', '3', '5', '7', '9']);
        Sum::Left(Reduced { left: range, right: Parity::of(is_odd.into()) })
    }

    fn count(&self) -> Num {
        Sum::Left(Numeric::within(Interval::from(0..)))
    }

    fn arithmetic(&self, op: Arithmetic, a: &Num, b: &Num) -> Option<Num> {
        let (Sum::Left(a), Sum::Left(b)) = (a, b) else { return Some(Sum::Top) };
        let operation = match op {
            Arithmetic::Add => Operation::Add,
            Arithmetic::Subtract => Operation::Subtract,
            Arithmetic::Multiply => Operation::Multiply,
            Arithmetic::Modulo => Operation::Modulo,
            _ => return Some(Sum::Top),
        };
        let results = a.compute(operation, b);
        (!results.is_empty()).then_some(Sum::Left(results))
    }

    fn compare(&self, relation: Relation, a: &Num, b: &Num) -> [bool; 2] {
        let (Sum::Left(a), Sum::Left(b)) = (a, b) else { return [true, true] };
        let mut may_hold = false;
        let mut may_fail = false;
        for (comparison, ordering) in [
            (Comparison::Less, Ordering::Less),
            (Comparison::Equal, Ordering::Equal),
            (Comparison::Greater, Ordering::Greater),
        ] {
            if a.compare(comparison, b).contains(true) {
                may_hold |= relation.holds(ordering);
                may_fail |= !relation.holds(ordering);
            }
        }
        [may_hold, may_fail]
    }

    fn describe(&self, number: &Num) -> Option<String> {
        if let Sum::Left(integers) = number { Some(integers.to_string()) } else { None }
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
      (fill! (+ written 2)))))
(fill! 0)";

/// The ranges of the variables, and the code that cannot run.
fn table() -> Result<String, Box<dyn Error>> {
    let program = parse(PROGRAM)?;
    let report = <Runner>::new().numbers(Intervals).analyze(&program)?;
    let mut text = String::new();
    for name in ["written", "index"] {
        for value in report.values_of(name) {
            text += &format!("{name}: {value}\n");
        }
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

#[cfg(test)]
mod tests {
    use monadic_aam::primitives::World;
    use monadic_aam::testkit::Kit;
    use monadic_aam::{Interpreter, Report};
    use proptest::prelude::Strategy;
    use proptest::sample::select;

    use super::*;

    #[test]
    fn intervals_bound_the_index() {
        let expected = "written: number ([0, ∞) and even)\nindex: number ([0, 6] and even)\nout-of-range is never called\n";
        assert_eq!(table().unwrap(), expected);
    }

    #[test]
    fn intervals_are_sound() {
        let leaves =
            ["0", "1", "-3", "7", "x", "x", "x", "9223372036854775807", "-9223372036854775808"];
        let terms =
            select(leaves.to_vec()).prop_map(String::from).prop_recursive(3, 12, 2, |term| {
                let forms = [
                    "(+ A B)",
                    "(- A B)",
                    "(* A B)",
                    "(min A B)",
                    "(max A B)",
                    "(modulo A B)",
                    "(quotient A B)",
                    "(if (< A B) 1 -1)",
                    "(if (= A B) 2 x)",
                    "(if (>= A B) x 0)",
                ];
                (select(forms.to_vec()), [term.clone(), term])
                    .prop_map(|(form, [a, b])| form.replace('A', &a).replace('B', &b))
            });
        let loops = (-2..3, terms).prop_map(|(start, next)| {
            format!("(do ((x {start} {next}) (turns '(1 2 3) (cdr turns))) ((null? turns) x))")
        });
        let outcome = Kit::new().soundness(loops, |text, trial| {
            let program = parse(text).unwrap();
            let interpreter = Interpreter::new().numbers(Intervals);
            let run = Report::observe(&program, World::captured("").0, interpreter);
            trial.covers("intervals", <Runner>::new().numbers(Intervals).analyze(&program), &run);
        });
        outcome.unwrap();
    }
}
