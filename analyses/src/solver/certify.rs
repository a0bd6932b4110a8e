//! The check that a result is a fixed point.

use std::cell::Cell;

use aam_monads::{Growth, Limit, Marks, Mistake, StateId, Step, System, without_shortcuts};

/// Checks that a system is at its fixed point. It walks from the first states, and steps each state that
/// it meets once, in whole and [without shortcuts](without_shortcuts). No step may add anything.
///
/// So it trusts neither the solver, nor the lists of readers, nor any cache. It does trust the
/// semantics and the lattices. It fails with [`Mistake::Unstable`], or with a limit of the run.
pub fn certify(system: &mut dyn System) -> Result<(), Limit> {
    without_shortcuts(|| {
        let known = system.states();
        let (mut met, mut pending) = (Marks::default(), Vec::new());
        // The start of a run is no state, so what it adds is put down to the first one.
        let (mut state, mut step) = (StateId(0), system.start()?);
        while !step.has_changed() {
            let successors = step.successors.iter().map(|edge| edge.to);
            pending.extend(successors.filter(|next| met.insert(next.0)));
            let Some(next) = pending.pop() else { return Ok(()) };
            (state, step) = (next, system.step(next)?);
        }
        let growth = growth(&step.clone(), system, known);
        Err(Limit::Mistake(Mistake::unstable(state, system.code(state), growth)))
    })
}

/// What a step has added to a system that had `known` states.
fn growth(step: &Step, system: &dyn System, known: usize) -> Growth {
    let new_state = step.successors.iter().find(|edge| edge.to.index() >= known);
    let new_state = new_state.map(|edge| Growth::State(system.code(edge.to)));
    step.growth.or(new_state).unwrap_or(Growth::Cell)
}

thread_local! {
    static CERTIFIES_ALL: Cell<bool> = const { Cell::new(false) };
}

/// Does some work, in which every analysis on this thread is [certified](crate::Runner::certify). That
/// is for tests, whose runners are made out of their sight. A run whose solver does not
/// [wake readers](super::Solver::wakes_readers) claims no fixed point, and is left alone.
pub fn certifying<T>(work: impl FnOnce() -> T) -> T {
    /// Puts the switch back, after a panic too.
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            CERTIFIES_ALL.set(self.0);
        }
    }

    let _restore = Restore(CERTIFIES_ALL.replace(true));
    work()
}

pub(super) fn is_certifying() -> bool {
    CERTIFIES_ALL.get()
}
