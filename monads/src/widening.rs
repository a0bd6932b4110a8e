//! When to stop joining and start widening.

use crate::Lattice;

/// How long an analysis keeps values exact before it [widens](Lattice::widen) them. One policy holds
/// for every cycle: through a shared store, a store for each point, a loop or a summary.
///
/// To wait longer takes more steps, and keeps exact what stops growing by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Widening {
    /// How often a value may grow by a join, after it has first been set. The default is 4.
    pub delay: u8,
    /// A store for each path never joins two rounds of a loop. There an address may have this many
    /// values before new ones are [coarsened](Lattice::coarsened). The default is 16.
    pub exact_values: usize,
}

impl Default for Widening {
    fn default() -> Self {
        Widening { delay: 4, exact_values: 16 }
    }
}

impl Widening {
    /// The default policy with another delay.
    pub fn after(delay: u8) -> Self {
        Widening { delay, ..Widening::default() }
    }

    /// Adds `more` to a value on a cycle, and says whether that has changed it. `growths` counts the
    /// changes so far, from 0.
    #[inline]
    pub fn grow<L: Lattice>(&self, growths: &mut u16, known: &mut L, more: &L) -> bool {
        let joins = L::FINITE_HEIGHT || *growths < self.delay.into();
        let grew = if joins { known.join(more) } else { known.widen(more) };
        *growths = growths.saturating_add(grew.into());
        grew
    }
}
