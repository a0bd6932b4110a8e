//! The result of a run, as a value.

use std::fmt;

use aam_machine::{Exit, Language};
use aam_monads::{Budget, DeadEnd, Heap, Label, Limit, StateId, Stats, System, without_shortcuts};
use aam_search::Graph;

use crate::solver::certify;

/// What a run has covered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// The work that it took.
    pub stats: Stats,
    /// How many addresses of a shared store hold something at the fixed point.
    pub addresses: Option<usize>,
}

/// The states and the stores that a run has reached, from [`Runner::fixpoint`](crate::Runner::fixpoint).
/// It can be asked, drawn and certified. `L` is the language, and `'r` is all that the run has borrowed.
///
/// A concrete run keeps no states, and only its last store. Inside a [`Stopped`](crate::Stopped) it is
/// no fixed point, but what the run had reached.
///
/// It still borrows what was lent to the runner. To read a [`Solution`](crate::Solution), first drop
/// the fixed point, or take it apart by [`into_language`](Fixpoint::into_language).
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::machine::*;
/// // The tutorial's machine.
/// let mut fixpoint = <Runner>::new().fixpoint(term.problem())?;
/// fixpoint.certify()?;
/// assert_eq!(fixpoint.graph()?.states().len(), fixpoint.states().len());
/// assert_eq!(fixpoint.language().results, ['a', 'b'].into());
/// # Ok::<(), aam_analyses::Limit>(())
/// ```
pub struct Fixpoint<'r, L: Language> {
    run: Kept<'r, L>,
    pub(crate) explored: Explored,
    pub(crate) value: Option<L::Val>,
    pub(crate) exits: Vec<(Exit, L::Val)>,
    pub(crate) dead_ends: Vec<DeadEnd>,
}

/// A run that has ended, whatever its stack and its style.
pub(crate) trait Ended<L: Language> {
    fn system(&self) -> &dyn System;
    fn system_mut(&mut self) -> &mut dyn System;
    fn budget(&mut self) -> &mut dyn Clock;
    fn language(&self) -> &L;
    fn value_at(&mut self, state: StateId, variable: Label) -> Option<L::Val>;
    fn look(&mut self, look: Look<'_, L>);
    /// With `leaks`, the rest is never freed.
    fn into_language(self: Box<Self>, leaks: bool) -> L;
}

pub(crate) type Look<'a, L> = &'a mut dyn FnMut(&mut L, &mut dyn Heap<<L as Language>::Val>);

/// A [`Budget`], less the lifetime of its hook.
pub(crate) trait Clock {
    fn start(&mut self);
    /// Fails if a charge has been refused since the start.
    fn stop(&mut self) -> Result<(), Limit>;
}

impl Clock for Budget<'_> {
    fn start(&mut self) {
        Budget::start(self);
    }

    fn stop(&mut self) -> Result<(), Limit> {
        let outcome = self.check();
        Budget::stop(self);
        outcome
    }
}

/// Owns a run, and may leak it in place of dropping it.
struct Kept<'r, L: Language> {
    /// It is `None` only once it has been taken apart.
    run: Option<Box<dyn Ended<L> + 'r>>,
    leaks: bool,
}

impl<L: Language> Drop for Kept<'_, L> {
    fn drop(&mut self) {
        if let Some(run) = self.run.take() {
            run.into_language(self.leaks);
        }
    }
}

const IS_WHOLE: &str = "only `into_language` takes the run";

impl<'r, L: Language> Fixpoint<'r, L> {
    pub(crate) fn new(run: impl Ended<L> + 'r, explored: Explored, leaks: bool) -> Self {
        let run = Kept { run: Some(Box::new(run)), leaks };
        Fixpoint { run, explored, value: None, exits: Vec::new(), dead_ends: Vec::new() }
    }

    fn run(&self) -> &(dyn Ended<L> + 'r) {
        self.run.run.as_deref().expect(IS_WHOLE)
    }

    fn run_mut(&mut self) -> &mut (dyn Ended<L> + 'r) {
        self.run.run.as_deref_mut().expect(IS_WHOLE)
    }

    /// The work that the run took.
    pub fn stats(&self) -> Stats {
        self.explored.stats
    }

    /// That, and the size of a shared store.
    pub fn explored(&self) -> Explored {
        self.explored
    }

    /// The language, with all that it has logged.
    pub fn language(&self) -> &L {
        self.run().language()
    }

    /// The same, and drops the states.
    pub fn into_language(mut self) -> L {
        self.run.run.take().expect(IS_WHOLE).into_language(self.run.leaks)
    }

    /// The program's value, if it is evaluated recursively and can have one. A machine logs its own.
    pub fn value(&self) -> Option<&L::Val> {
        self.value.as_ref()
    }

    /// The exits that a recursively evaluated program can take and does not catch, each with its value.
    pub fn exits(&self) -> &[(Exit, L::Val)] {
        &self.exits
    }

    /// The places at which a path of a recursive evaluator has ended for no reason. An analysis has gone no
    /// further on those paths, so an author should expect none. A concrete run is stopped by one instead.
    pub fn dead_ends(&self) -> &[DeadEnd] {
        &self.dead_ends
    }

    /// The states, in the order in which they were found. For a recursive evaluator, a state is the
    /// start of a body, in one environment and at one time.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<L> {
        (0..self.run().system().states() as u32).map(StateId)
    }

    /// The code that a state is at. One at which a machine
    /// [joins the results of a call](crate::Semantics::deliver) has none.
    pub fn code(&self, state: StateId) -> Option<Label> {
        self.run().system().code(state).map(|code| code.label)
    }

    /// What a variable can hold at a state, if it is live there.
    pub fn value_at(&mut self, state: StateId, variable: Label) -> Option<L::Val> {
        self.code(state)?;
        self.run_mut().value_at(state, variable)
    }

    /// Shows `look` the language and the store that is left: the last one of a concrete run, or a
    /// shared one.
    pub fn look<R>(&mut self, look: impl FnOnce(&mut L, &mut dyn Heap<L::Val>) -> R) -> R {
        let (mut look, mut seen) = (Some(look), None);
        self.run_mut().look(&mut |language, heap| {
            seen = look.take().map(|look| look(language, heap));
        });
        seen.expect("a run shows its store once")
    }

    /// [Certifies](crate::solver::certify) it, within the time limit of the runner. Each state is
    /// stepped once more, which the language and the transformers see.
    pub fn certify(&mut self) -> Result<(), Limit> {
        self.with_system(certify)
    }

    /// The graph of the states that the first ones lead to, each labelled with its number among
    /// [`states`](Fixpoint::states). For a recursive evaluator the edges are calls.
    ///
    /// It certifies the fixed point first, since the edges of anything less would mislead.
    pub fn graph(&mut self) -> Result<Graph<StateId>, Limit> {
        self.with_system(|system| {
            certify(system)?;
            without_shortcuts(|| Graph::of_system(system))
        })
    }

    fn with_system<R>(
        &mut self,
        work: impl FnOnce(&mut dyn System) -> Result<R, Limit>,
    ) -> Result<R, Limit> {
        let run = self.run_mut();
        run.budget().start();
        let outcome = work(run.system_mut());
        run.budget().stop().and(outcome)
    }
}

impl<L: Language> fmt::Debug for Fixpoint<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fixpoint").field("explored", &self.explored).finish_non_exhaustive()
    }
}
