//! Known values as text.

use std::rc::Rc;

use super::atom::Atom;

/// Lua writes a float as C's `%.14g` does.
const FLOAT_PRECISION: usize = 14;

/// An analysis keeps no longer string that it has computed, so that constants cannot grow without bound.
pub const MAX_COMPUTED_BYTES: usize = 256;

impl Atom {
    /// What an analysis keeps of an atom that it has computed.
    pub fn bounded(self) -> Atom {
        match self {
            Atom::Str(_, bytes) if bytes.len() > MAX_COMPUTED_BYTES => Atom::AnyStr,
            atom => atom,
        }
    }

    /// The bytes of a known string or number. This is the conversion that `..` makes.
    pub fn to_bytes(&self) -> Option<Rc<[u8]>> {
        match *self {
            Atom::Str(_, ref bytes) => Some(bytes.clone()),
            Atom::Int(integer) => Some(integer.to_string().as_bytes().into()),
            Atom::Float(bits) => Some(float_text(f64::from_bits(bits)).as_bytes().into()),
            _ => None,
        }
    }

    /// What `tostring` gives for a known value that is neither a table nor a function.
    pub fn to_text(&self) -> Option<Rc<[u8]>> {
        match self {
            Atom::Nil => Some(b"nil"[..].into()),
            Atom::Bool(truth) => Some(truth.to_string().as_bytes().into()),
            _ => self.to_bytes(),
        }
    }
}

/// Lua's strings are bytes, and our messages are UTF-8.
pub fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// C counts the vertical tab as a space, and Rust does not.
pub fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0b
}

pub fn trim_spaces(bytes: &[u8]) -> &[u8] {
    let end = bytes.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1);
    let start = bytes.iter().position(|&byte| !is_space(byte)).unwrap_or(0);
    &bytes[start..end]
}

fn float_text(float: f64) -> String {
    let sign = if float.is_sign_negative() { "-" } else { "" };
    let digits = unsigned_digits(float, Notation::General { keeps_zeros: false }, FLOAT_PRECISION);
    let looks_like_an_integer = digits.bytes().all(|byte| byte.is_ascii_digit());
    let point = if looks_like_an_integer { ".0" } else { "" };
    format!("{sign}{digits}{point}")
}

/// C's ways to write a float.
#[derive(Clone, Copy)]
pub enum Notation {
    /// `%f`.
    Fixed,
    /// `%e`.
    Scientific,
    /// `%g`, or `%#g` if it keeps the zeros at the end of a fraction.
    General { keeps_zeros: bool },
}

/// What C's `printf` writes for a float, without the sign.
pub fn unsigned_digits(float: f64, notation: Notation, precision: usize) -> String {
    let float = float.abs();
    if !float.is_finite() {
        return float.to_string().to_lowercase();
    }
    match notation {
        Notation::Fixed => format!("{float:.precision$}"),
        Notation::Scientific => {
            let (mantissa, exponent) = scientific(float, precision);
            format!("{mantissa}e{exponent:+03}")
        }
        Notation::General { keeps_zeros } => general(float, precision, keeps_zeros),
    }
}

/// `%g` counts significant digits, and writes an exponent only if they cannot show the size.
fn general(float: f64, significant_digits: usize, keeps_zeros: bool) -> String {
    let trim = |digits: String| {
        if keeps_zeros || !digits.contains('.') {
            return digits;
        }
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    let decimals = significant_digits.max(1) - 1;
    let (mantissa, exponent) = scientific(float, decimals);
    if (-4..=decimals as i64).contains(&exponent) {
        let decimals = (decimals as i64 - exponent) as usize;
        trim(format!("{float:.decimals$}"))
    } else {
        format!("{}e{exponent:+03}", trim(mantissa))
    }
}

/// The mantissa and the exponent of a finite float, after rounding.
fn scientific(float: f64, decimals: usize) -> (String, i64) {
    let text = format!("{float:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').expect("Rust writes an exponent");
    (mantissa.to_owned(), exponent.parse().expect("an exponent is an integer"))
}
