//! Units of measure: the free abelian group on the base units and the unknowns.
//!
//! An equation between units is a linear equation over the integers, in their exponents. It is
//! solved as in Kennedy's type system, by Euclid's algorithm.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::{Domain, letter, rank};
use crate::language::{Error, Position, Type};

/// A product of powers. No exponent is 0.
#[derive(Clone)]
pub struct Unit {
    powers: BTreeMap<Factor, i64>,
    at: Position,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Unknown(usize),
    Base(String),
}

#[derive(Default)]
pub struct Units {
    unknowns: Vec<Unknown>,
    solved: usize,
}

struct Unknown {
    /// Whether the unit of a global depends on it. No function is polymorphic in such an unknown.
    global: bool,
    /// Its place in the order of solving, and its value, which names no unknown solved before it.
    solution: Option<(usize, Unit)>,
}

const MAX_EXPONENT: i64 = 1 << 30;

impl Unit {
    fn of(factor: Option<Factor>, at: Position) -> Unit {
        Unit { powers: factor.into_iter().map(|factor| (factor, 1)).collect(), at }
    }

    /// Multiplies this by a power of another.
    fn times(mut self, other: &Unit, power: i64) -> Result<Unit, Error> {
        for (factor, exponent) in &other.powers {
            let sum = self.powers.remove(factor).unwrap_or(0) + exponent * power;
            if sum.abs() > MAX_EXPONENT {
                return self.at.error("this unit has an exponent of over 30 bits");
            }
            if sum != 0 {
                self.powers.insert(factor.clone(), sum);
            }
        }
        Ok(self)
    }

    /// Each unknown, with its exponent.
    fn unknowns(&self) -> impl Iterator<Item = (usize, i64)> {
        self.powers.iter().map_while(|(factor, &exponent)| match *factor {
            Factor::Unknown(unknown) => Some((unknown, exponent)),
            Factor::Base(_) => None,
        })
    }
}

impl Units {
    fn fresh(&mut self, global: bool) -> Factor {
        self.unknowns.push(Unknown { global, solution: None });
        Factor::Unknown(self.unknowns.len() - 1)
    }

    fn solve(&mut self, unknown: usize, value: Unit) {
        self.unknowns[unknown].solution = Some((self.solved, value));
        self.solved += 1;
    }

    /// Replaces each solved unknown by its value. In the order of solving, each is replaced once.
    fn resolve(&self, unit: &Unit) -> Result<Unit, Error> {
        let mut unit = unit.clone();
        let solved = |(unknown, power): (usize, i64)| {
            self.unknowns[unknown].solution.as_ref().map(|solution| (unknown, power, solution))
        };
        while let Some((unknown, power, (_, value))) =
            unit.unknowns().filter_map(solved).min_by_key(|(.., (order, _))| order)
        {
            unit.powers.remove(&Factor::Unknown(unknown));
            if unit.powers.is_empty() && power == 1 {
                unit.at = value.at;
            }
            unit = unit.times(value, power)?;
        }
        Ok(unit)
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Domain for Units {
    type Term = Unit;

    fn unknown(&mut self, global: bool, at: Position) -> Unit {
        Unit::of(Some(self.fresh(global)), at)
    }

    fn plain(&mut self, _: Type, at: Position) -> Unit {
        Unit::of(None, at)
    }

    fn integer(&mut self, unit: Option<&str>, at: Position) -> Unit {
        let factor = match unit {
            Some(name) => Factor::Base(name.into()),
            None => self.fresh(false),
        };
        Unit::of(Some(factor), at)
    }

    fn times(&mut self, a: &Unit, b: &Unit, power: i64, at: Position) -> Result<Unit, Error> {
        Unit { at, ..a.clone() }.times(b, power)
    }

    fn unify(&mut self, a: &Unit, b: &Unit) -> Result<bool, Error> {
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        // The equation is `ratio = 1`. The unknowns can make up any multiple of their exponents' gcd.
        let mut ratio = a.clone().times(&b, -1)?;
        let step = ratio.unknowns().fold(0, |step, (_, power)| gcd(step, power));
        if ratio.powers.values().any(|&power| gcd(step, power) != step) {
            return Ok(false);
        }
        // The globals' unknowns are solved last, and so they never come to depend on a function's.
        let order = |units: &Self, (unknown, power): (usize, i64)| {
            (units.unknowns[unknown].global, power.abs(), Reverse(unknown))
        };
        while let Some((unknown, power)) = ratio.unknowns().min_by_key(|&entry| order(self, entry))
        {
            let (factor, global) = (Factor::Unknown(unknown), self.unknowns[unknown].global);
            let mut value =
                Unit::of(None, if a.powers.contains_key(&factor) { b.at } else { a.at });
            let others = ratio.powers.iter().filter(|&(other, _)| *other != factor);
            let quotients = others.clone().map(|(other, n)| (other.clone(), -(n / power)));
            value.powers.extend(quotients.filter(|&(_, quotient)| quotient != 0));
            if others.clone().any(|(_, n)| n % power != 0) {
                // Remainders are left, and a new unknown takes this one's place beside them. If all
                // the others are the globals', they determine it.
                let locals = ratio.unknowns().filter(|&(other, _)| !self.unknowns[other].global);
                let is_determined = global || locals.count() == 1;
                value.powers.insert(self.fresh(is_determined), 1);
            }
            self.solve(unknown, value);
            ratio = self.resolve(&ratio)?;
        }
        Ok(true)
    }

    fn instantiate(&mut self, terms: &[Unit], at: Position) -> Result<Vec<Unit>, Error> {
        let mut copies = HashMap::new();
        let copy = |term: &Unit| {
            let mut unit = self.resolve(term)?;
            for (unknown, power) in Vec::from_iter(unit.unknowns()) {
                if !self.unknowns[unknown].global {
                    let copy = copies.entry(unknown).or_insert_with(|| self.fresh(false));
                    unit.powers.remove(&Factor::Unknown(unknown));
                    unit.powers.insert(copy.clone(), power);
                    unit.at = at;
                }
            }
            Ok(unit)
        };
        terms.iter().map(copy).collect()
    }

    fn describe(&self, terms: &[Unit]) -> Result<Vec<(String, Position)>, Error> {
        // An unknown stands for any unit, and so does its inverse: it is shown as it first appears.
        let (mut seen, mut signs) = (Vec::new(), HashMap::new());
        let describe = |term: &Unit| {
            let unit = self.resolve(term)?;
            let named = unit.powers.iter().map(|(factor, &power)| match *factor {
                Factor::Base(ref name) => (name.clone(), power),
                Factor::Unknown(unknown) if self.unknowns[unknown].global => {
                    (format!("?{unknown}"), power)
                }
                Factor::Unknown(unknown) => {
                    let sign = *signs.entry(unknown).or_insert(power.signum());
                    (letter(rank(&mut seen, unknown)), power * sign)
                }
            });
            Ok((product(named.collect()), unit.at))
        };
        terms.iter().map(describe).collect()
    }
}

/// As an annotation is written: `kilogram*metre/second^2`.
fn product(powers: BTreeMap<String, i64>) -> String {
    let side = |sign: i64| {
        let powers = powers.iter().filter(move |(_, power)| power.signum() == sign);
        powers.map(move |(name, power)| match power * sign {
            1 => name.clone(),
            power => format!("{name}^{power}"),
        })
    };
    let above = side(1).reduce(|a, b| format!("{a}*{b}")).unwrap_or("1".into());
    side(-1).fold(above, |a, b| format!("{a}/{b}"))
}
