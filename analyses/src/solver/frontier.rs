//! The timestamped frontier, with store deltas: §3.4.1 and §3.4.2 of Glaze's dissertation.

use std::mem::take;

use aam_monads::{Limit, StateId, Step, System, Wake};

/// Steps each state of the frontier on the same store, and then replays their writes. The next
/// frontier is those of their successors that have not been seen with the store as it then is.
///
/// No write wakes a reader. This is sound because a real run reads only what it has written before,
/// and each state is stepped after its predecessor's writes are in the store.
pub(super) fn solve(system: &mut dyn System) -> Result<(), Limit> {
    if system.needs_waking() {
        return Err(Limit::NeedsWaking);
    }
    let mut frontier = Frontier::default();
    frontier.add(system.start()?);
    while !frontier.reached.is_empty() {
        system.start_round();
        let round = frontier.round(system);
        system.end_round();
        round?;
    }
    Ok(())
}

#[derive(Default)]
struct Frontier {
    /// The successors of the last round.
    reached: Vec<StateId>,
    /// The shared stores form a chain, so a timestamp names one.
    now: u64,
    /// By state, the latest store that it has been stepped on with its own cells as they are.
    seen: Vec<Option<u64>>,
}

impl Frontier {
    fn round(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        self.seen.resize(system.states(), None);
        let mut states = take(&mut self.reached);
        states.retain(|state| self.seen[state.index()].replace(self.now) != Some(self.now));
        let mut store_grew = false;
        for state in states {
            let step = system.step(state)?;
            store_grew |= step.shared_grew;
            self.add(step);
        }
        if store_grew {
            self.now += 1;
        }
        Ok(())
    }

    fn add(&mut self, step: &Step) {
        self.reached.extend(step.successors.iter().map(|edge| edge.to));
        for &(state, why) in &step.woken {
            if let (Wake::Reached, Some(seen)) = (why, self.seen.get_mut(state.index())) {
                *seen = None;
            }
        }
    }
}
