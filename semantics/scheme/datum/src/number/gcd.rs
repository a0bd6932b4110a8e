//! The greatest common divisor, in less than quadratic time.
//!
//! The first quotients of Euclid's algorithm depend on the leading bits alone, so they are found on
//! shorter numbers and applied all at once. Every matrix here has determinant 1 or -1, and so keeps
//! the divisor even where a quotient is guessed wrong: a poor guess only costs time.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Result, work};

/// The most bits on which steps are found in machine arithmetic.
const WORD_BITS: u64 = 124;
/// The size from which it pays to find steps on half the bits, and not on a word.
const HALVING_BITS: u64 = 4096;

/// Two rows, each of which gives a new number in terms of the old two.
type Matrix = [[BigInt; 2]; 2];

/// Two numbers, neither negative, the larger first.
type Pair = [BigInt; 2];

pub(super) fn gcd(a: &BigInt, b: &BigInt) -> Result<BigInt> {
    let mut pair = [a.abs(), b.abs()];
    pair.sort_by(|a, b| b.cmp(a));
    loop {
        match &pair {
            [large, small] if small.is_zero() => return Ok(large.clone()),
            [large, small] if let Some(word) = small.to_u64() => {
                return Ok((large % word).to_u64().map_or(word, |rest| rest.gcd(&word)).into());
            }
            _ => advance(&mut pair, u64::MAX)?,
        };
    }
}

/// Makes the pair smaller, judging by at most `window` leading bits, and returns the steps taken.
fn advance(pair: &mut Pair, window: u64) -> Result<Matrix> {
    let bits = pair[0].bits();
    work::charge(bits)?;
    let window = window.min(if bits < HALVING_BITS { WORD_BITS } else { bits / 2 });
    let steps = halve(pair.each_ref().map(|n| n >> bits.saturating_sub(window)))?;
    let mut rows = steps.map(|row| match &row[0] * &pair[0] + &row[1] * &pair[1] {
        value if value.is_negative() => (-value, row.map(|entry| -entry)),
        value => (value, row),
    });
    rows.sort_by(|a, b| b.0.cmp(&a.0));
    let [(large, first), (small, second)] = rows;
    if large < pair[0] {
        *pair = [large, small];
        return Ok([first, second]);
    }
    let (quotient, rest) = pair[0].div_rem(&pair[1]);
    *pair = [std::mem::take(&mut pair[1]), rest];
    Ok([[0.into(), 1.into()], [1.into(), -quotient]])
}

/// The steps that bring the pair down to about half its bits. The recursion is logarithmic.
fn halve(mut pair: Pair) -> Result<Matrix> {
    let goal = pair[0].bits() / 2 + 2;
    if pair[0].bits() <= WORD_BITS {
        let words = pair.map(|n| n.to_i128().unwrap_or(0));
        return Ok(halve_words(words, goal).map(|row| row.map(BigInt::from)));
    }
    let mut total: Matrix = [[1, 0], [0, 1]].map(|row| row.map(BigInt::from));
    while pair[1].bits() > goal {
        let window = 2 * (pair[0].bits() - goal);
        total = advance(&mut pair, window)?
            .map(|[p, q]| [0, 1].map(|column| &p * &total[0][column] + &q * &total[1][column]));
    }
    Ok(total)
}

fn halve_words([mut large, mut small]: [i128; 2], goal: u64) -> [[i128; 2]; 2] {
    let [mut first, mut second] = [[1, 0], [0, 1]];
    while small >> goal != 0 {
        let quotient = large / small;
        (large, small) = (small, large - quotient * small);
        (first, second) = (second, [0, 1].map(|at| first[at] - quotient * second[at]));
    }
    [first, second]
}
