//! The trait of transformers, and what their hooks are given.

mod combine;
mod event;
mod markings;
mod reachable;
mod stack;
mod state_view;
mod view;

use std::ops::ControlFlow;

use aam_monads::{Addr, Closure, End, IdSet, Label, MonadStep};
pub use combine::Optional;
pub use event::Event;
pub(crate) use reachable::Tracing;
pub use reachable::{Reachable, Roots};
pub use stack::{MachineStack, With};
pub use state_view::StateView;
pub use view::View;
pub(crate) use view::{AllocatorOf, Core};

use crate::cells::Machine;
use crate::names::{Context, Continuation};
use crate::store::Flags;

/// Changes what a machine does, for every language.
///
/// Each method is a hook on one operation of the machine. By default it does nothing, so that the
/// operation passes through, and costs nothing. A hook gets a [`View`] of the machine.
///
/// Put a transformer on a stack by its type, as in [`With<MyTransformer, Widened>`](With), or as a
/// value, by `Runner::with`. Lend it as `&mut` to keep what it has found.
///
/// # Order
///
/// Hooks run from the innermost transformer to the outermost. So an outer one sees what the inner
/// ones have done, and has the last word. Where only one can answer, the outermost is asked first.
///
/// # State
///
/// The transformer's own fields are shared by all paths, and no state is stepped again when they
/// change. They suit settings and logs. What must follow a path goes in [`State`](Transformer::State).
///
/// A solver steps a state as often as it needs to, and may leave out the branches that it has taken
/// before. So a hook that changes something should give the same answer each time that it is asked.
///
/// # Example
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::prelude::*;
/// // On the tutorial's machine, `term` calls the identity on λa and then on λb.
/// use aam_analyses::hook::{Machine, View};
///
/// /// Counts steps.
/// struct Steps(u64);
///
/// impl<M: Machine> Transformer<M> for Steps {
///     type State = ();
///     const SEES_READS: bool = false;
///
///     fn before_step(&mut self, _: &mut View<M>, _at: Label) {
///         self.0 += 1;
///     }
/// }
///
/// let mut steps = Steps(0);
/// term.run(Interpreter::new().with(&mut steps)).unwrap();
/// assert_eq!(steps.0, 13);
/// ```
#[expect(unused_variables, reason = "by default an operation passes through")]
pub trait Transformer<M: Machine> {
    /// The layer that [`View::state`] holds: `()` for none, `Keyed<T>` for a value that each path has
    /// its own copy of, `Flowing<T>` for one that is joined at each state, or `Shared<T>`.
    type State: MonadStep;

    /// Whether the transformer has a [`read`](Transformer::read) hook. If none has, a shared store can
    /// read many addresses [at once](aam_monads::Heap::fetch_all), which large programs need.
    const SEES_READS: bool = true;

    /// Announces what the transformer needs, once, before the run.
    #[inline(always)]
    fn setup(&mut self, setup: &mut Setup) {}

    /// The state at the code `at` is about to be stepped.
    #[inline(always)]
    fn before_step(&mut self, m: &mut View<M, Self::State>, at: Label) {}

    /// A branch of a step has gone to the code `next`, and is about to become a state. The first
    /// state of a run comes here too.
    #[inline(always)]
    fn after_step(&mut self, m: &mut StateView<M, Self::State>, next: Label) {}

    /// A branch of a step ends the run.
    #[inline(always)]
    fn end(&mut self, m: &mut View<M, Self::State>, how: End) {}

    /// Gives the address of a new variable or object, for which the policy has chosen `addr`.
    ///
    /// A global variable keeps the policy's address. So does every variable under 0CFA and m-CFA,
    /// whose environments do not record addresses.
    #[inline(always)]
    fn alloc(&mut self, m: &mut View<M, Self::State>, label: Label, addr: Addr) -> Addr {
        addr
    }

    /// An address is about to be read. If `instead` is set, the step gets that value.
    #[inline(always)]
    fn read(&mut self, m: &mut View<M, Self::State>, addr: Addr, instead: &mut Option<M::Val>) {}

    /// An address is about to be written.
    #[inline(always)]
    fn write(&mut self, m: &mut View<M, Self::State>, write: &mut Write<M::Val>) {}

    /// Whether the transformer knows that an address stands for one cell. An assignment to such an
    /// address replaces its value, and does not join. A shared store never takes this advice.
    #[inline(always)]
    fn is_single(&mut self, m: &mut View<M, Self::State>, addr: Addr) -> bool {
        false
    }

    /// Gives the time in a procedure that is called from `site`, for which the policy has chosen
    /// `time`. Any time is sound.
    #[inline(always)]
    fn call(
        &mut self,
        m: &mut View<M, Self::State>,
        site: Label,
        procedure: Label,
        time: Context,
    ) -> Context {
        time
    }

    /// A recursive evaluator does something between its steps. A machine has no such events.
    #[inline(always)]
    fn event(&mut self, m: &mut View<M, Self::State>, event: Event<M::Val>) {}

    /// Gives the frame to push, where the step has asked for `frame`.
    #[inline(always)]
    fn push(&mut self, m: &mut View<M, Self::State>, frame: Closure) -> Closure {
        frame
    }

    /// A frame with this code has been popped; or, with `None`, the stack was empty.
    #[inline(always)]
    fn pop(&mut self, m: &mut View<M, Self::State>, frame: Option<Label>) {}

    /// Says where the top frames of `stack` are to be kept, if not at the address that the policy gives.
    ///
    /// An analysis has finitely many states because it cuts each stack into frames, and lets the
    /// returns from a call go to all frames that are kept in one place. For
    /// [`Stored`](Continuation::Stored) the machine adds the frames to the store. For
    /// [`Kept`](Continuation::Kept) the transformer keeps them, and answers
    /// [`kept_frames`](Transformer::kept_frames) and [`kept_roots`](Transformer::kept_roots).
    #[inline(always)]
    fn store_stack(
        &mut self,
        m: &mut View<M, Self::State>,
        stack: &Waiting,
    ) -> Option<Continuation> {
        None
    }

    /// The ids of the frames that the transformer keeps under `id`. With `delta`, it may leave out
    /// those that the current state has had, as [`Table::read_delta`](aam_monads::Table::read_delta) does.
    #[inline(always)]
    fn kept_frames(&mut self, m: &mut View<M, Self::State>, id: u32, delta: bool) -> Option<IdSet> {
        None
    }

    /// Lists what the frames under `id` keep alive, with all the frames under them.
    #[inline(always)]
    fn kept_roots(&self, id: u32, roots: &mut Roots<M::Val>) {}

    /// Lists what the transformer's state keeps alive.
    #[inline(always)]
    fn roots(&self, state: &mut Self::State, roots: &mut Roots<M::Val>) {}

    /// Drops the state's weak references to addresses that a collection has just found dead.
    #[inline(always)]
    fn forget(&mut self, state: &mut Self::State, is_dead: &dyn Fn(Addr) -> bool) {}

    /// The run starts over, to [narrow](Setup::narrow). Each state that can still be reached will be
    /// stepped again, so a log can be emptied.
    fn restart(&mut self) {}

    /// Looks at a state of the fixed point. The states come one after another, for as long as some
    /// transformer continues. A concrete run keeps no states.
    #[inline(always)]
    fn review(&mut self, m: &mut StateView<M, Self::State>, at: Label) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    /// The run has finished, and was not stopped.
    #[inline(always)]
    fn finish(&mut self, m: &mut StateView<M, Self::State>) {}
}

/// What the transformers of a run need of the machine.
#[derive(Debug, Default)]
pub struct Setup {
    pub(crate) is_swept: bool,
    pub(crate) narrows: bool,
    pub(crate) follows_returns: bool,
    flags: u32,
}

impl Setup {
    /// Announces that the transformer [sweeps](StateView::sweep) the store. The machine then stops a
    /// run that uses something that was swept, and other transformers keep what they need alive.
    pub fn will_sweep(&mut self) {
        self.is_swept = true;
    }

    /// Asks for narrowing: if a store for each program point has been widened, the run goes over its
    /// fixed point again, to win back precision. That helps only those who [`restart`](Transformer::restart).
    /// It is the default for `Runner::narrowing`, which has the last word.
    pub fn narrow(&mut self) {
        self.narrows = true;
    }

    /// Asks that a value which a step returns is given to its frames in that same step, even where
    /// [`deliver`](aam_monads::Semantics::deliver) would be quicker.
    pub fn follow_returns(&mut self) {
        self.follows_returns = true;
    }

    /// A flag of the transformer's own, to keep beside addresses. Panics after 64 of them.
    pub fn flag(&mut self) -> Flags {
        self.flags += 1;
        Flags(1u64.checked_shl(self.flags - 1).expect("a run has at most 64 flags"))
    }
}

/// A write that is about to happen.
#[derive(Debug)]
#[non_exhaustive]
pub struct Write<'v, V> {
    /// The variable, or the site that writes to the heap.
    pub label: Label,
    /// Where it goes.
    pub addr: Addr,
    /// Whether it makes a new cell at the address. Otherwise it assigns to one.
    pub is_new_cell: bool,
    /// The value that the step writes. A variable that is only declared has none.
    pub value: Option<&'v V>,
    /// If this is set, it is written in place of `value`.
    pub instead: Option<V>,
    /// Flags to add to the address.
    pub flags: Flags,
}

/// A stack whose top frames must be kept somewhere, and what they wait for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Waiting {
    /// The stack.
    pub stack: Continuation,
    /// The ids of the frames that can be on top of it.
    pub frames: IdSet,
    /// What they wait for.
    pub start: Start,
}

/// What frames wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// The return from a call that starts at this code, with the cells as they are now.
    Call(Label),
    /// A throw to the continuation that is captured at this address.
    Capture(Addr),
    /// The return from a reset at this site, with the cells as they are now. These frames are a
    /// meta-continuation.
    Reset(Label),
    /// The return through a mark that this site sets under this key, with the cells as they are now.
    Mark(Label, Label),
}
