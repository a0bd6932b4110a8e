//! The paper's `iter (collect step)`.

use aam_monads::{Limit, StateId, System};

/// Steps every state, until a round changes nothing.
pub(super) fn solve(system: &mut dyn System) -> Result<(), Limit> {
    let mut changed = system.start()?.has_changed();
    while changed {
        changed = false;
        for state in (0..system.states() as u32).map(StateId) {
            changed |= system.step(state)?.has_changed();
        }
    }
    Ok(())
}
