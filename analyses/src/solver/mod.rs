//! Solvers, and the certifier that checks their results.
//!
//! A [`System`] is a semantics on a stack. A [`Solver`] finds the fixed point of any system, and
//! [`Runner::solver`](crate::Runner::solver) takes yours. The library's own solvers, which
//! [`Engine`] names, know no more of a system than yours does.

mod certify;
mod frontier;
mod narrowing;
mod passes;
mod ranking;
mod reference;
mod strategy;
mod worklist;

use aam_monads::Limit;
pub use aam_monads::{
    Edge, Growth, Solver, StateId, Step, System, Wake, shortcuts_are_off, without_shortcuts,
};
pub use certify::{certify, certifying};
pub(crate) use strategy::{Chosen, Strategy};

/// The library's solvers. `Worklist` and `Reference` reach the same fixed point, unless a lattice
/// widens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Steps a state when it is new, or when something that it read has grown.
    #[default]
    Worklist,
    /// The paper's `iter (collect step)`: steps every state until a round changes nothing.
    Reference,
    /// The timestamped frontier with store deltas, of Glaze's dissertation. It steps a round of
    /// states on one store, replays their writes, and goes on with the successors that have not been
    /// seen with that store.
    ///
    /// A state is stepped again only if a path comes back to it, so a later write does not reach an
    /// earlier read. Unless a lattice widens, it therefore finds no more than `Worklist`, and may
    /// find less; but it takes more steps. Its result is sound for a closed program, and yet is no
    /// fixed point. So a run that is to be certified, or whose system
    /// [needs waking](System::needs_waking), stops with [`Limit::NeedsWaking`]. A state graph and a
    /// recursive evaluator take `Worklist` in its place.
    Frontier,
}

impl Solver for Engine {
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        match self {
            Engine::Worklist => worklist::solve(system),
            Engine::Reference => reference::solve(system),
            Engine::Frontier => frontier::solve(system),
        }
    }

    fn wakes_readers(&self) -> bool {
        *self != Engine::Frontier
    }
}
