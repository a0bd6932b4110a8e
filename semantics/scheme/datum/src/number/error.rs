//! Why an operation on numbers has no result.

/// The most bits in an exact integer, a numerator or a denominator: about 1.26 million digits.
pub const MAX_EXACT_BITS: u64 = 1 << 22;

/// Why an operation on numbers has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The result, or a product on the way to it, would pass [`MAX_EXACT_BITS`].
    #[error(
        "the number would pass the limit on the size of an exact number, {MAX_EXACT_BITS} bits"
    )]
    TooLarge,
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// An operand is not real.
    #[error("a real number is needed")]
    NotReal,
    /// An operand is an infinity, a NaN or not real.
    #[error("a finite real number is needed")]
    NotRational,
    /// An operand is not an integer.
    #[error("an integer is needed")]
    NotInteger,
    /// An operand is not an exact integer.
    #[error("an exact integer is needed")]
    NotExactInteger,
    /// An operand is below zero.
    #[error("a number that is not negative is needed")]
    Negative,
    /// An operand is zero or below.
    #[error("a positive number is needed")]
    NotPositive,
    /// A radix is outside 2 to 36.
    #[error("a radix from 2 to 36 is needed")]
    Radix,
    /// The [budget](aam_monads::budget) has refused the work.
    #[error("the computation was stopped at a limit")]
    Stopped,
}

impl NumberError {
    /// Whether the operation has a result, which is past a limit of size or of work.
    pub fn is_limit(self) -> bool {
        matches!(self, NumberError::TooLarge | NumberError::Stopped)
    }
}

pub(super) fn check_radix(radix: u32) -> Result<(), NumberError> {
    if (2..=36).contains(&radix) { Ok(()) } else { Err(NumberError::Radix) }
}
