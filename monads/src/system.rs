//! What a solver knows of an analysis, and what an analysis knows of its solver.

use crate::{Ends, Growth, Limit, Named, StateId, Turn};

/// A semantics on a stack: it can step a state, and say who must be stepped because of that.
///
/// States are numbered from 0, in the order in which they are found. A system counts its steps
/// against the run's limits, and fails a step when one is reached. A solver passes that on.
///
/// A state of a recursive evaluator is a body in one context. To step it is to evaluate the body,
/// and its successors are its callees. Such a system may step a new callee itself, and then does
/// not wake it.
pub trait System {
    /// Goes to the first states. It may be called again, to go over the states once more.
    fn start(&mut self) -> Result<&Step, Limit>;

    /// Steps a state, with the cells and the shared stores as they are now.
    fn step(&mut self, state: StateId) -> Result<&Step, Limit>;

    /// Steps a state that only [`Wake::Delta`] has woken since its last step. This may leave out
    /// the branches, and so the successors, that the state has had before.
    fn step_delta(&mut self, state: StateId) -> Result<&Step, Limit> {
        self.step(state)
    }

    /// How many states have been found.
    fn states(&self) -> usize;

    /// The code that a state is at, if it is at any.
    fn code(&self, _state: StateId) -> Option<Named> {
        None
    }

    /// Whether the result is sound only if each state is stepped after the last change to what it
    /// reads, even where no path leads from the change to that state. An open program needs that.
    fn needs_waking(&self) -> bool {
        false
    }

    /// A guess at the number of states, to make room by.
    fn expected_states(&self) -> usize {
        0
    }

    /// How many states are at the same code as an earlier one, such as in another context.
    fn variants(&self) -> usize {
        0
    }

    /// Until [`end_round`](System::end_round), a step need not see what the others have written to a
    /// cell that all share.
    fn start_round(&mut self) {}

    /// All writes of the round must show from now on.
    fn end_round(&mut self) {}

    /// A fixed point has been reached. If it was widened and may be improved, the system gets ready to
    /// be solved again from its [`start`](System::start), and says so.
    fn narrow(&mut self) -> bool {
        false
    }
}

/// A way to find the fixed point of any [`System`].
///
/// A solver chooses only the order. It has finished when each state has been stepped since it was
/// last woken. It must end if the lattices' widenings do.
///
/// ```
/// # use aam_analyses::{Limit, solver::*};
/// /// Steps the state that was woken last.
/// struct DepthFirst;
///
/// impl Solver for DepthFirst {
///     fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
///         let mut pending = system.start()?.woken.clone();
///         while let Some((state, _)) = pending.pop() {
///             pending.extend(&system.step(state)?.woken);
///         }
///         Ok(())
///     }
/// }
///
/// let runner = <aam_analyses::Runner>::new().solver(DepthFirst).certify();
/// ```
pub trait Solver {
    /// Steps the system, from its [`start`](System::start), until it is at a fixed point.
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit>;

    /// Whether it steps a state again whenever something that the state has read grows. A run whose
    /// system [needs that](System::needs_waking) is stopped if its solver does not.
    fn wakes_readers(&self) -> bool {
        true
    }
}

/// What one step has done.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// The states that it has gone to, whether new or known.
    pub successors: Vec<Edge>,
    /// The states that need a step because of it. A state may be listed more than once.
    pub woken: Vec<(StateId, Wake)>,
    /// Whether something that all states share has grown, even if nobody has read it yet.
    pub shared_grew: bool,
    /// The ways in which the run can end at the state.
    pub ends: Ends,
    /// What has grown, if the system can name it. It does so only
    /// [without shortcuts](crate::without_shortcuts).
    pub growth: Option<Growth>,
}

impl Step {
    /// Whether the step has changed anything. At a fixed point, none does.
    pub fn has_changed(&self) -> bool {
        self.shared_grew || !self.woken.is_empty()
    }

    /// Empties it for the next step, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.successors.clear();
        self.woken.clear();
        self.shared_grew = false;
        self.ends = Ends::default();
        self.growth = None;
    }
}

/// Why a state needs a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wake {
    /// It is new, or a path has brought more to its own cells.
    Reached,
    /// Something that it has read has grown.
    Read,
    /// The value that it forks on has grown, so [`System::step_delta`] would do.
    Delta,
    /// A body that it calls can end in a new way.
    Returned,
}

/// A step from some state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// The state that it leads to.
    pub to: StateId,
    /// Who takes it, if the stack has an `Actor` cell.
    pub turn: Turn,
}

impl Edge {
    /// A step to a state.
    #[inline]
    pub fn new(to: StateId, turn: Turn) -> Self {
        Edge { to, turn }
    }
}
