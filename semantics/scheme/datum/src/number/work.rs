//! The cost of work on large numbers, as the [budget](aam_monads::budget) counts it.

use aam_monads::budget;

use super::{NumberError, Result};

/// Charges for one round of a loop over numbers of so many bits.
pub(super) fn charge(bits: u64) -> Result<()> {
    budget::charge(1 + bits / 64).map_err(|_| NumberError::Stopped)
}

/// Charges for one operation of `num_bigint`, which cannot be stopped half way. The limit on the size
/// of a number keeps it short, and whoever charges next learns of a refusal.
pub(super) fn count(bits: u64) {
    _ = charge(bits);
}
