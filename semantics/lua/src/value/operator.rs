//! The operators on numbers and strings. Metamethods are in `eval/operator.rs`.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::mem::discriminant;

use aam_analyses::budget;
use aam_analyses::domain::Atom as _;

use super::Value;
use super::atom::{Atom, Type};

/// The operators that have metamethods. A unary one is given its operand twice, as its metamethod is.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    FloorDivide,
    Modulo,
    Negate,
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Length,
    Less,
    LessOrEqual,
    Equal,
}

/// What an operator does without metamethods.
pub struct Applied {
    pub results: Value,
    /// Whether it may be undefined for the operands, so that Lua looks for a metamethod.
    pub may_fail: bool,
}

impl Operator {
    /// The name of its metamethod.
    pub fn event(self) -> &'static str {
        match self {
            Self::Add => "__add",
            Self::Subtract => "__sub",
            Self::Multiply => "__mul",
            Self::Divide => "__div",
            Self::Power => "__pow",
            Self::FloorDivide => "__idiv",
            Self::Modulo => "__mod",
            Self::Negate => "__unm",
            Self::BitAnd => "__band",
            Self::BitOr => "__bor",
            Self::BitXor => "__bxor",
            Self::BitNot => "__bnot",
            Self::ShiftLeft => "__shl",
            Self::ShiftRight => "__shr",
            Self::Concatenate => "__concat",
            Self::Length => "__len",
            Self::Less => "__lt",
            Self::LessOrEqual => "__le",
            Self::Equal => "__eq",
        }
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::BitAnd | Self::BitOr | Self::BitXor | Self::BitNot)
            || matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Equal)
    }

    /// Applies it without the store. Unless both operands are known, only their kinds matter.
    #[inline]
    pub fn apply(self, left: &Value, right: &Value) -> Applied {
        // A concrete run always takes this way, which builds no set.
        if let (Some(a), Some(b)) = (left.known(), right.known()) {
            return match self.on_known(&a, &b) {
                Some(result) => Applied { results: result.into(), may_fail: false },
                None => Applied { results: Value::default(), may_fail: true },
            };
        }
        self.apply_to_each(&kinds(left), &kinds(right))
    }

    /// Applies it to each pair of atoms.
    pub fn apply_to_each(self, left: &Value, right: &Value) -> Applied {
        let mut results = BTreeSet::new();
        let mut may_fail = false;
        for a in left.samples() {
            for b in right.samples() {
                let (a, b) = (&a, &b);
                if *a == Atom::Unknown || *b == Atom::Unknown {
                    // The unknown value's metamethod gives the result.
                    may_fail = true;
                } else if a.is_wildcard() || b.is_wildcard() {
                    let (possible, fails) = self.on_wildcard(a, b);
                    results.extend(possible.iter().cloned());
                    may_fail |= fails;
                } else if let Some(result) = self.on_known(a, b) {
                    results.insert(result);
                } else {
                    may_fail = true;
                }
            }
        }
        Applied { results: Value::from_iter(results), may_fail }
    }

    /// The result for two atoms that are no wildcards, if there is one.
    fn on_known(self, a: &Atom, b: &Atom) -> Option<Atom> {
        match self {
            Self::Equal => Some(Atom::Bool(a.equals(b))),
            Self::Less => is_ordered(a, b, Ordering::is_lt).map(Atom::Bool),
            Self::LessOrEqual => is_ordered(a, b, Ordering::is_le).map(Atom::Bool),
            Self::Length => None,
            Self::Concatenate => concatenate(a, b),
            // Arithmetic on strings is left to their metamethods.
            _ if has_string(a, b) => None,
            _ if self.is_bitwise() => self.bitwise(a, b),
            _ => self.arithmetic(a, b),
        }
    }

    fn bitwise(self, a: &Atom, b: &Atom) -> Option<Atom> {
        let (a, b) = (a.to_int()?, b.to_int()?);
        let result = match self {
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::BitNot => !a,
            Self::ShiftLeft => shift_left(a, b),
            Self::ShiftRight => shift_left(a, b.saturating_neg()),
            _ => return None,
        };
        Some(Atom::Int(result))
    }

    fn arithmetic(self, a: &Atom, b: &Atom) -> Option<Atom> {
        match (a, b) {
            (&Atom::Int(a), &Atom::Int(b)) if !matches!(self, Self::Divide | Self::Power) => {
                self.on_integers(a, b).map(Atom::Int)
            }
            _ => self.on_floats(a.to_float()?, b.to_float()?).map(Atom::float),
        }
    }

    fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        // Rust rounds a quotient towards zero, and Lua rounds it down.
        let rust_rounds_up = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
        match self {
            Self::Add => Some(a.wrapping_add(b)),
            Self::Subtract => Some(a.wrapping_sub(b)),
            Self::Multiply => Some(a.wrapping_mul(b)),
            Self::Negate => Some(a.wrapping_neg()),
            Self::FloorDivide | Self::Modulo if b == 0 => None,
            Self::FloorDivide if rust_rounds_up() => Some(a.wrapping_div(b) - 1),
            Self::FloorDivide => Some(a.wrapping_div(b)),
            Self::Modulo if rust_rounds_up() => Some(a.wrapping_rem(b) + b),
            Self::Modulo => Some(a.wrapping_rem(b)),
            _ => None,
        }
    }

    fn on_floats(self, a: f64, b: f64) -> Option<f64> {
        match self {
            Self::Add => Some(a + b),
            Self::Subtract => Some(a - b),
            Self::Multiply => Some(a * b),
            Self::Divide => Some(a / b),
            Self::Power => Some(a.powf(b)),
            Self::Negate => Some(-a),
            Self::FloorDivide => Some((a / b).floor()),
            Self::Modulo => {
                // Lua's remainder has the sign of the divisor, and Rust's that of the dividend.
                let remainder = a % b;
                let has_wrong_sign = remainder != 0.0 && (remainder < 0.0) != (b < 0.0);
                Some(if has_wrong_sign { remainder + b } else { remainder })
            }
            _ => None,
        }
    }

    /// The possible results when at least one atom is a wildcard, and whether it may fail.
    fn on_wildcard(self, a: &Atom, b: &Atom) -> (&'static [Atom], bool) {
        let is_integer = |atom: &Atom| matches!(atom, Atom::Int(_) | Atom::AnyInt);
        let is_number_or_string =
            |atom: &Atom| matches!(atom.type_of(), Type::Number | Type::String);
        let are_integers = is_integer(a) && is_integer(b);
        match self {
            _ if self.is_comparison() && a.type_of() == b.type_of() => {
                (&[Atom::Bool(false), Atom::Bool(true)], false)
            }
            Self::Equal => (&[Atom::Bool(false)], false),
            Self::Less | Self::LessOrEqual | Self::Length => (&[], true),
            _ if !is_number_or_string(a) || !is_number_or_string(b) => (&[], true),
            Self::Concatenate => (&[Atom::AnyStr], false),
            _ if has_string(a, b) => (&[], true),
            // A float may have a fraction.
            _ if self.is_bitwise() => (&[Atom::AnyInt], !are_integers),
            Self::Divide | Self::Power => (&[Atom::AnyFloat], false),
            Self::FloorDivide | Self::Modulo if are_integers => {
                let is_divisor_positive = matches!(b, Atom::Int(1..));
                (&[Atom::AnyInt], !is_divisor_positive)
            }
            _ if are_integers => (&[Atom::AnyInt], false),
            _ => (&[Atom::AnyFloat], false),
        }
    }
}

/// An atom for each kind in a value. One that is known stays as it is.
fn kinds(value: &Value) -> Value {
    if value.known().is_some() {
        return value.clone();
    }
    let mut kinds: Vec<Atom> =
        value.samples().map(|atom| atom.wildcard().unwrap_or(atom)).collect();
    kinds.dedup_by_key(|atom| discriminant(atom));
    kinds.into_iter().collect()
}

/// If the budget refuses, there is no result, and the run stops at its next step.
fn concatenate(a: &Atom, b: &Atom) -> Option<Atom> {
    let (a, b) = (a.to_bytes()?, b.to_bytes()?);
    budget::reserve(a.len() + b.len()).ok()?;
    Some(Atom::string([a, b].concat()))
}

fn has_string(a: &Atom, b: &Atom) -> bool {
    a.type_of() == Type::String || b.type_of() == Type::String
}

/// Only two numbers or two strings have an order. A comparison with NaN is false, and no error.
fn is_ordered(a: &Atom, b: &Atom, holds: impl Fn(Ordering) -> bool) -> Option<bool> {
    match (a.type_of(), b.type_of()) {
        (Type::Number, Type::Number) | (Type::String, Type::String) => {
            Some(a.compare(b).is_some_and(holds))
        }
        _ => None,
    }
}

/// A negative count shifts to the right. Both ways fill with zeros.
fn shift_left(bits: i64, count: i64) -> i64 {
    let distance = u32::try_from(count.unsigned_abs()).unwrap_or(i64::BITS);
    if count > 0 {
        bits.unbounded_shl(distance)
    } else {
        (bits as u64).unbounded_shr(distance) as i64
    }
}
