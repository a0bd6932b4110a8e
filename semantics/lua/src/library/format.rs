//! Values as text, and `string.format`.

use crate::*;

/// A known string, or the text of a known number.
pub fn plain(atom: &Atom) -> Option<Rc<[u8]>> {
    let digits = match *atom {
        Str(_, ref bytes) => return Some(bytes.clone()),
        Int(number) => number.to_string(),
        Float(bits) => {
            let sign = if f64::from_bits(bits).is_sign_negative() { "-" } else { "" };
            let digits = magnitude(f64::from_bits(bits), b'g', 14, false);
            let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit());
            format!("{sign}{digits}{}", if is_whole { ".0" } else { "" })
        }
        _ => return None,
    };
    Some(digits.as_bytes().into())
}

pub fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// `tostring` of a known value that has no identity.
pub fn simple(atom: &Atom) -> Option<Atom> {
    match atom {
        Nil => Some(text("nil")),
        Bool(truth) => Some(text(truth.to_string())),
        _ => plain(atom).map(text),
    }
}

/// C's `%e`, `%f` or `%g`, without the sign.
fn magnitude(number: f64, style: u8, precision: usize, keeps_zeros: bool) -> String {
    let number = number.abs();
    if !number.is_finite() || style == b'f' {
        return format!("{number:.precision$}").to_lowercase();
    }
    let places = if style == b'g' { precision.max(1) - 1 } else { precision };
    let scientific = format!("{number:.places$e}");
    let (mantissa, power) = scientific.split_once('e').unwrap_or_default();
    let trim = |digits: &str| match style == b'g' && !keeps_zeros && digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    match power.parse::<i64>().unwrap_or(0) {
        power if style == b'g' && (-4..=places as i64).contains(&power) => {
            trim(&format!("{number:.*}", (places as i64 - power) as usize))
        }
        power => format!("{}e{power:+03}", trim(mantissa)),
    }
}

/// A conversion of `string.format`: its flags, width, precision and style.
fn conversion(rest: &mut &[u8]) -> (String, usize, Option<usize>, u8) {
    let mut take = |most, set: &[u8]| {
        let length = rest.iter().take(most).take_while(|byte| set.contains(byte)).count();
        rest.split_off(..length).unwrap_or_default().escape_ascii().to_string()
    };
    let (flags, width) = (take(5, b"-+ #0"), take(2, b"0123456789").parse().unwrap_or(0));
    let precision = (take(1, b".") == ".").then(|| take(2, b"0123456789").parse().unwrap_or(0));
    (flags, width, precision, *rest.split_off_first().unwrap_or(&0))
}

pub fn format(args: Args) -> Fallible<Atom> {
    let (template, mut out, mut index) = (args.bytes(0)?, Vec::new(), 0);
    let mut rest = &template[..];
    while let Some(start) = rest.iter().position(|&byte| byte == b'%') {
        out.extend(&rest[..start]);
        rest = &rest[start + 1..];
        let (flags, width, precision, style) = conversion(&mut rest);
        index += usize::from(style != b'%');
        let (int, digits) = (|| args.int(index), precision.unwrap_or(1));
        let marked = |flag, mark| flags.contains(flag).then_some(mark);
        let sign = |minus| if minus { Some("-") } else { marked('+', "+").or(marked(' ', " ")) };
        let (prefix, body): (_, Vec<u8>) = match style.to_ascii_lowercase() {
            b'%' => (None, vec![b'%']),
            b'c' => (None, vec![int()? as u8]),
            b'd' | b'i' => (sign(int()? < 0), format!("{:0digits$}", int()?.unsigned_abs()).into()),
            b'o' => (marked('#', "0"), format!("{:0digits$o}", int()?).into()),
            b'x' => (marked('#', "0x"), format!("{:0digits$x}", int()?).into()),
            style @ (b'e' | b'f' | b'g') => {
                let (real, keeps_zeros) = (args.float(index)?, flags.contains('#'));
                let digits = magnitude(real, style, precision.unwrap_or(6), keeps_zeros);
                (sign(real.is_sign_negative()), digits.into())
            }

            b's' if let Some(Str(_, bytes)) = simple(args.any(index)?) => {
                (None, bytes.iter().copied().take(precision.unwrap_or(usize::MAX)).collect())
            }
            b'a' | b'p' | b'q' => return Err(None),
            _ => return Err(Some(format!("invalid conversion '%{}' to 'format'", style as char))),
        };
        let prefix = prefix.unwrap_or_default().as_bytes();
        let fill = |with| vec![with; width.saturating_sub(prefix.len() + body.len())];
        let all = match (flags.contains('-'), flags.contains('0')) {
            (true, _) => [prefix, &body, &fill(b' ')].concat(),
            (_, true) => [prefix, &fill(b'0'), &body].concat(),
            _ => [&fill(b' '), prefix, &body].concat(),
        };
        out.extend(if style.is_ascii_uppercase() { all.to_ascii_uppercase() } else { all });
    }
    Ok(text([&out, rest].concat()))
}
