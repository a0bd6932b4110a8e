//! The built-ins that are functions of their arguments. Each is written for known arguments alone.

use crate::*;

/// The error is a message, or `None` for a use that is not supported.
pub type Fallible<T> = Result<T, Option<String>>;

/// The name of a built-in, and its arguments.
#[derive(Clone, Copy)]
pub struct Args<'a>(pub &'a str, pub &'a [Atom]);

impl<'a> Args<'a> {
    fn bad<T>(self, index: usize, why: &str) -> Fallible<T> {
        Err(Some(format!("bad argument #{} to '{}' ({why})", index + 1, self.0)))
    }

    fn read<T>(self, index: usize, kind: &str, read: fn(&'a Atom) -> Option<T>) -> Fallible<T> {
        let found = self.1.get(index);
        let why = || format!("{kind} expected, got {}", found.map_or("no value", Atom::kind));
        found.and_then(read).map_or_else(|| self.bad(index, &why()), Ok)
    }

    pub fn any(self, index: usize) -> Fallible<&'a Atom> {
        self.read(index, "value", Some)
    }

    pub fn bytes(self, index: usize) -> Fallible<Rc<[u8]>> {
        self.read(index, "string", plain)
    }

    pub fn float(self, index: usize) -> Fallible<f64> {
        self.read(index, "number", Atom::to_float)
    }

    pub fn int(self, index: usize) -> Fallible<i64> {
        let whole = self.read(index, "number", Atom::to_number)?.to_int();
        whole.map_or_else(|| self.bad(index, "number has no integer representation"), Ok)
    }

    fn or<T>(self, index: usize, default: T, read: fn(Self, usize) -> Fallible<T>) -> Fallible<T> {
        if self.1.get(index).is_none_or(|it| *it == Nil) { Ok(default) } else { read(self, index) }
    }

    /// The bytes of the first argument between two places. A negative place counts from the end.
    fn span(self, from: i64, to: i64) -> Fallible<Vec<u8>> {
        let (bytes, size) = self.bytes(0).map(|it| (it.clone(), it.len() as i64))?;
        let place = |at: i64| if at < 0 { (size + 1 + at).max(0) } else { at } as usize;
        let end = place(self.or(2, to, Args::int)?).min(bytes.len());
        Ok(bytes[(place(from).max(1) - 1).min(end)..end].to_vec())
    }
}

/// The kinds of result that a built-in can have, if it is one of these.
pub fn kinds(name: &str) -> Option<&'static [Atom]> {
    Some(match name {
        "tonumber" | "tointeger" => &[AnyInt, AnyFloat, Nil],
        "floor" | "fmod" => &[AnyInt, AnyFloat],
        "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" => &[AnyFloat],
        "len" | "byte" => &[AnyInt],
        "format" | "rep" | "lower" | "upper" | "reverse" | "sub" | "char" | "join" => &[AnyStr],
        "numbertype" => &[AnyStr, Nil],
        _ => return None,
    })
}

pub fn pure(it @ Args(name, atoms): Args) -> Fallible<Vec<Atom>> {
    let real = |function: fn(f64) -> f64| it.float(0).map(function).map(float);
    let byte = |at| u8::try_from(it.int(at)?).or_else(|_| it.bad(at, "value out of range"));
    Ok(vec![match (name, atoms) {
        ("tonumber", [_] | [_, Nil]) => atoms[0].to_number().unwrap_or(Nil),
        ("tonumber", _) if let (digits, base @ 2..=36) = (it.bytes(0)?, it.int(1)?) => {
            i128::from_str_radix(lossy(&digits).trim(), base as u32)
                .map_or(Nil, |it| Int(it as i64))
        }
        ("tonumber", _) => it.bad(1, "base out of range")?,
        ("tointeger", _) => it.any(0)?.to_int().map_or(Nil, Int),
        ("numbertype", [Int(_), ..]) => text("integer"),
        ("numbertype", _) => matches!(it.any(0)?, Float(_)).then(|| text("float")).unwrap_or(Nil),
        ("floor", [Int(_), ..]) => atoms[0].clone(),
        ("floor", _) => real(f64::floor).map(|whole| whole.to_int().map_or(whole, Int))?,
        ("fmod", [Int(_), Int(0), ..]) => it.bad(1, "zero")?,
        ("fmod", [Int(a), Int(b), ..]) => Int(a.wrapping_rem(*b)),
        ("fmod", _) => float(it.float(0)? % it.float(1)?),
        ("log", _) => match it.or(1, std::f64::consts::E, Args::float)? {
            2.0 => real(f64::log2)?,
            10.0 => real(f64::log10)?,
            base => float(it.float(0)?.log(base)),
        },
        ("atan", _) => float(it.float(0)?.atan2(it.or(1, 1.0, Args::float)?)),
        ("sqrt", _) => real(f64::sqrt)?,
        ("exp", _) => real(f64::exp)?,
        ("sin", _) => real(f64::sin)?,
        ("cos", _) => real(f64::cos)?,
        ("tan", _) => real(f64::tan)?,
        ("asin", _) => real(f64::asin)?,
        ("acos", _) => real(f64::acos)?,
        ("format", _) => format(it)?,
        ("len", _) => Int(it.bytes(0)?.len() as i64),
        ("lower", _) => text(it.bytes(0)?.to_ascii_lowercase()),
        ("upper", _) => text(it.bytes(0)?.to_ascii_uppercase()),
        ("reverse", _) => text(Vec::from_iter(it.bytes(0)?.iter().rev().copied())),
        ("sub", _) => text(it.span(it.int(1)?, -1)?),
        ("char", _) => text((0..atoms.len()).map(byte).collect::<Fallible<Vec<_>>>()?),
        ("byte", _) => {
            let from = it.or(1, 1, Args::int)?;
            return Ok(it.span(from, from)?.into_iter().map(|byte| Int(byte.into())).collect());
        }
        ("rep", _) => {
            let (part, times) = (it.bytes(0)?, it.int(1)?.max(0) as usize);
            let between = it.or(2, Rc::default(), Args::bytes)?;
            let unit = [between.clone(), part].concat();
            let all = (unit.len().saturating_mul(times) < 1 << 30).then(|| unit.repeat(times));
            let all = all.ok_or(Some("resulting string too large".into()))?;
            text(all.get(between.len()..).unwrap_or_default())
        }
        _ => {
            let parts = (1..atoms.len()).map(|index| it.bytes(index));
            text(parts.collect::<Fallible<Vec<_>>>()?.join(&*it.bytes(0)?))
        }
    }])
}
