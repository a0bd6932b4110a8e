//! What a shared, immutable part of a lattice value has learnt of its place among others.

use std::cell::Cell;

use crate::shortcuts_are_off;

thread_local! {
    static LAST: Cell<u64> = const { Cell::new(0) };
}

/// A serial number, and those of one value that is known to be above and one that is below.
///
/// An analysis compares the same two large values over and over, as it hands them along a path. This
/// answers all but the first of those comparisons. Unlike a table of results it keeps no value alive.
/// Whoever changes the value must replace its `Order` by a new one.
#[derive(Debug)]
pub(super) struct Order {
    serial: u64,
    above: Cell<u64>,
    below: Cell<u64>,
}

/// A number above 0 that this thread has not had.
#[inline]
fn serial() -> u64 {
    LAST.set(LAST.get() + 1);
    LAST.get()
}

impl Default for Order {
    #[inline]
    fn default() -> Self {
        Order { serial: serial(), above: Cell::new(0), below: Cell::new(0) }
    }
}

impl Order {
    /// Whether this value is known to be strictly below the other.
    #[inline]
    pub fn is_below(&self, other: &Order) -> bool {
        (self.above.get() == other.serial || other.below.get() == self.serial)
            && !shortcuts_are_off()
    }

    #[inline]
    pub fn note_below(&self, other: &Order) {
        self.above.set(other.serial);
        other.below.set(self.serial);
    }

    /// Of two equal values a join keeps the older, so that in time all copies are one.
    #[inline]
    pub fn is_older(&self, other: &Order) -> bool {
        self.serial < other.serial
    }
}
