//! Hexadecimal floats, rounded as C's `strtod` rounds them.

/// The power of two of the smallest positive float.
const MIN_EXPONENT: i64 = -1074;

/// Reads what follows the `0x` of a numeral such as `0x1.8p3`, in lower case.
pub fn hexadecimal_float(numeral: &str) -> Option<f64> {
    let (digits, exponent) = numeral.split_once('p').unwrap_or((numeral, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut exponent = decimal_exponent(exponent)? - 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // The digits that do not fit matter only to break a tie.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(nearest_float(mantissa, exponent))
}

/// A huge exponent is cut down to one that is still out of any float's range.
fn decimal_exponent(text: &str) -> Option<i64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size = i64::from(digits.parse().unwrap_or(u32::MAX));
    Some(if text.starts_with('-') { -size } else { size })
}

/// Rounds `mantissa * 2^exponent`. A tie goes to the even neighbour.
fn nearest_float(mantissa: u64, exponent: i64) -> f64 {
    let length = i64::from(u64::BITS - mantissa.leading_zeros());
    let dropped = (length - i64::from(f64::MANTISSA_DIGITS)).max(MIN_EXPONENT - exponent).max(0);
    if mantissa == 0 || dropped > length {
        return 0.0;
    }
    let unit = 1u128 << dropped;
    let (kept, remainder) = (u128::from(mantissa) / unit, u128::from(mantissa) % unit);
    let rounds_up = 2 * remainder > unit || (2 * remainder == unit && kept % 2 == 1);
    (kept + u128::from(rounds_up)) as f64 * power_of_two(exponent + dropped)
}

/// Unlike `exp2`, this is exact on every platform.
fn power_of_two(exponent: i64) -> f64 {
    match exponent {
        1024.. => f64::INFINITY,
        -1022.. => f64::from_bits(((exponent + 1023) as u64) << 52),
        _ => f64::from_bits(1 << (exponent - MIN_EXPONENT)),
    }
}
