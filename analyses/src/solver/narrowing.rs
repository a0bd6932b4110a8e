//! Going over a fixed point again, to win back what widening has lost.

use std::collections::BTreeSet;

use aam_monads::{Limit, Marks, System};

/// Narrows for at most so many rounds. Each of them ends at a fixed point.
pub(super) fn narrow(system: &mut dyn System, rounds: u8) -> Result<(), Limit> {
    if rounds == 0 {
        return Ok(());
    }
    // One more round comes first, which only watches what the loops change.
    for _ in 0..=rounds {
        if !system.narrow() {
            break;
        }
        solve_again(system)?;
    }
    Ok(())
}

/// Steps each state that can still be reached, in order, and again whenever something wakes it.
fn solve_again(system: &mut dyn System) -> Result<(), Limit> {
    let (mut reached, mut pending) = (Marks::default(), BTreeSet::new());
    let mut step = system.start()?;
    loop {
        let successors = step.successors.iter().map(|edge| edge.to);
        pending.extend(successors.filter(|state| reached.insert(state.0)));
        let woken = step.woken.iter().map(|&(state, _)| state);
        pending.extend(woken.filter(|state| reached.contains(state.0)));
        let Some(state) = pending.pop_first() else { return Ok(()) };
        step = system.step(state)?;
    }
}
