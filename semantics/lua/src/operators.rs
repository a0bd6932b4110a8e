//! Operators and conversions on numbers and strings.

use crate::{Node::*, Op::*, *};

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
pub enum Op {
    Add, Sub, Mul, Div, Pow, IDiv, Mod, BAnd, BOr, BXor, Shl, Shr, Concat, Lt, Le, Eq,
    Unm, BNot, Len,
}

impl Op {
    fn is_bitwise(self) -> bool {
        matches!(self, BAnd | BOr | BXor | Shl | Shr | BNot)
    }

    /// The name of its metamethod.
    pub fn event(self) -> &'static str {
        [
            "__add", "__sub", "__mul", "__div", "__pow", "__idiv", "__mod", "__band", "__bor",
            "__bxor", "__shl", "__shr", "__concat", "__lt", "__le", "__eq", "__unm", "__bnot",
            "__len",
        ][self as usize]
    }
}

/// Reads a numeral, as Lua does in a program and in a string.
pub fn numeral(bytes: &[u8]) -> Option<Atom> {
    let all = lossy(bytes.trim_ascii()).to_ascii_lowercase();
    let sign = if all.starts_with('-') { -1 } else { 1 };
    let Some(hex) = all.strip_prefix(['-', '+']).unwrap_or(&all).strip_prefix("0x") else {
        // Rust would also read `inf` and `nan`.
        let fraction = || all.parse().ok().filter(|_| !all.contains('n')).map(float);
        return all.parse().ok().map(Int).or_else(fraction);
    };
    let (mantissa, power) = hex.split_once('p').unwrap_or((hex, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<_>>>().filter(|digits| !digits.is_empty())?;
    if whole == hex {
        let sum = digits.iter().fold(0i64, |sum, &digit| sum << 4 | i64::from(digit));
        return Some(Int(sum.wrapping_mul(sign)));
    }
    let sum = digits.iter().fold(0.0, |sum, &digit| sum * 16.0 + f64::from(digit));
    let power = f64::from(power.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64;
    Some(float(sign as f64 * sum * power.exp2()))
}

impl Atom {
    pub fn to_number(&self) -> Option<Atom> {
        let own = matches!(self, Int(_) | Float(_)).then(|| self.clone());
        if let Str(_, bytes) = self { numeral(bytes) } else { own }
    }

    pub fn to_float(&self) -> Option<f64> {
        match *self {
            Int(number) => Some(number as f64),
            Float(bits) => Some(f64::from_bits(bits)),
            _ => self.to_number()?.to_float(),
        }
    }

    pub fn to_int(&self) -> Option<i64> {
        match *self {
            Int(number) => Some(number),
            Float(bits) if f64::from_bits(bits).fract() != 0.0 => None,
            Float(bits) => i64::try_from(f64::from_bits(bits) as i128).ok(),
            _ => self.to_number()?.to_int(),
        }
    }

    /// The order of two known numbers, which is exact, or of two known strings.
    pub fn compare(&self, other: &Atom) -> Option<Ordering> {
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Str(_, a), Str(_, b)) => Some(a.cmp(b)),
            (Float(_), Float(_)) => self.to_float().partial_cmp(&other.to_float()),
            (&Int(a), &Float(b)) => {
                let rounded = (a as f64).partial_cmp(&f64::from_bits(b))?;
                Some(rounded.then(i128::from(a).cmp(&(f64::from_bits(b) as i128))))
            }
            (Float(_), Int(_)) => other.compare(self).map(Ordering::reverse),
            _ => None,
        }
    }
}

fn on_integers(op: Op, a: i64, b: i64) -> Option<i64> {
    let count = u32::try_from(b.unsigned_abs()).unwrap_or(64);
    let rounds_down = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
    Some(match op {
        Add => a.wrapping_add(b),
        Sub => a.wrapping_sub(b),
        Mul => a.wrapping_mul(b),
        Unm => a.wrapping_neg(),
        IDiv if b != 0 => a.wrapping_div(b) - i64::from(rounds_down()),
        Mod if b != 0 => a.wrapping_rem(b) + if rounds_down() { b } else { 0 },
        BAnd => a & b,
        BOr => a | b,
        BXor => a ^ b,
        BNot => !a,
        Shl | Shr if (op == Shl) == (b > 0) => a.unbounded_shl(count),
        Shl | Shr => (a as u64).unbounded_shr(count) as i64,
        _ => return None,
    })
}

fn on_floats(op: Op, a: f64, b: f64) -> f64 {
    match op {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div => a / b,
        Pow => a.powf(b),
        IDiv => (a / b).floor(),
        Mod if a % b != 0.0 && (a % b < 0.0) != (b < 0.0) => a % b + b,
        Mod => a % b,
        _ => -a,
    }
}

/// An operator on two known atoms, unless it fails. A unary one has its operand twice.
fn on_known(op: Op, a: &Atom, b: &Atom) -> Option<Atom> {
    match (op, a, b) {
        (Eq, Int(_) | Float(_), _) => Some(Bool(a.compare(b) == Some(Ordering::Equal))),
        (Eq, ..) => Some(Bool(a == b)),
        (Lt | Le, Int(_) | Float(_), Int(_) | Float(_)) | (Lt | Le, Str(..), Str(..)) => {
            Some(Bool(a.compare(b).is_some_and(|order| order.is_lt() || op == Le && order.is_eq())))
        }
        (Lt | Le | Len, ..) => None,
        (Concat, ..) => Some(text([plain(a)?, plain(b)?].concat())),
        (_, Str(..), _) | (_, _, Str(..)) if op.is_bitwise() => None,
        (_, Str(..), _) | (_, _, Str(..)) => on_known(op, &a.to_number()?, &b.to_number()?),
        _ if op.is_bitwise() => on_integers(op, a.to_int()?, b.to_int()?).map(Int),
        (_, &Int(a), &Int(b)) if op != Div && op != Pow => on_integers(op, a, b).map(Int),
        _ => Some(float(on_floats(op, a.to_float()?, b.to_float()?))),
    }
}

/// The results of an operator on two atoms of which one is a wildcard, and whether it may fail.
fn on_unknown(op: Op, a: &Atom, b: &Atom) -> (&'static [Atom], bool) {
    let both = |kind| a.wildcard() == Some(kind) && b.wildcard() == a.wildcard();
    let has_string = a.kind() == "string" || b.kind() == "string";
    match op {
        Eq | Lt | Le if a.kind() == b.kind() => (&[Bool(false), Bool(true)], false),
        Eq => (&[Bool(false)], false),
        _ if matches!(op, Lt | Le | Len) || a.wildcard().and(b.wildcard()).is_none() => (&[], true),
        Concat => (&[AnyStr], false),
        _ if op.is_bitwise() => (&[AnyInt], !both(AnyInt)),
        Div | Pow => (&[AnyFloat], has_string),
        _ if has_string => (&[AnyInt, AnyFloat], true),
        _ if both(AnyInt) => (&[AnyInt], matches!(op, IDiv | Mod) && !matches!(b, Int(1..))),
        _ => (&[AnyFloat], false),
    }
}

/// The results of an operator without metamethods, and whether it may fail.
pub fn apply(op: Op, left: Ref, right: Ref) -> (Value, bool) {
    if let (Some(a), Some(b)) = (left.known(), right.known()) {
        return on_known(op, a, b).map_or((Value::default(), true), |it| (it.into(), false));
    }
    let (mut results, mut may_fail) = (BTreeSet::new(), false);
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let (more, fails) = match a.is_wildcard() || b.is_wildcard() {
            true => on_unknown(op, a, b),
            false => (&[][..], on_known(op, a, b).map(|result| results.insert(result)).is_none()),
        };
        results.extend(more.iter().cloned());
        may_fail |= fails;
    }
    (Value::from_iter(results), may_fail)
}

impl Lua<'_> {
    /// Describes the value of an operand of the code `at`, and says where it has come from.
    pub fn blame(&self, at: Label, operand: usize, value: &Atom) -> String {
        let name = match (&self.syntax[at], operand) {
            (Call(_, Some(_), _), _) if *value == Nil => &self.program.places[at.index()].name,
            (&(Index(it, _) | Call(it, ..) | Unary(_, it) | Binary(_, it, ..)), 0)
            | (&Binary(_, _, it, _), _) => &self.program.places[it.index()].name,
            _ => "",
        };
        format!("a {} value{name}", value.kind())
    }

    /// Why an operator fails on two atoms.
    pub fn complaint(&self, at: Label, op: Op, a: &Atom, b: &Atom) -> impl Display {
        let fits = move |it: &Atom| plain(it).is_some() && op == Concat || it.to_float().is_some();
        let blame = move || if fits(a) { self.blame(at, 1, b) } else { self.blame(at, 0, a) };
        let (both_fit, a, b) = (fits(a) && fits(b), a.kind(), b.kind());
        let work = if op.is_bitwise() { "bitwise operation" } else { "arithmetic" };
        std::fmt::from_fn(move |f| match op {
            Lt | Le if a == b => write!(f, "attempt to compare two {a} values"),
            Lt | Le => write!(f, "attempt to compare {a} with {b}"),
            Concat => write!(f, "attempt to concatenate {}", blame()),
            IDiv if both_fit => write!(f, "attempt to divide by zero"),
            Mod if both_fit => write!(f, "attempt to perform 'n%0'"),
            _ if both_fit && a == b => write!(f, "number has no integer representation"),
            _ => write!(f, "attempt to perform {work} on {}", blame()),
        })
    }
}
