//! The collecting semantics: the states that some transitions reach.

use crate::{
    Budget, Edge, Interner, Limit, MonadStep, Named, Request, Solver, StateId, Step, System,
    Transitions, Wake, Widening, shortcuts_are_off,
};

type Key<T> = <<T as Transitions>::Layers as MonadStep>::Key;
type Saved<T> = <<T as Transitions>::Layers as MonadStep>::Saved;

/// Some transitions, and the states that they have reached, numbered in order. It knows the stack
/// only through [`MonadStep`].
pub struct Collecting<'a, T: Transitions> {
    /// The transitions.
    pub transitions: T,
    /// What [`System::step`] counts against.
    pub budget: Budget<'a>,
    states: Interner<(T::Control, Key<T>)>,
    /// The layers as the run has found them. It is `None` only while they are being put back.
    at_start: Option<Saved<T>>,
    last_step: Step,
    names_growth: bool,
}

impl<'a, T: Transitions> Collecting<'a, T> {
    /// Transitions that have yet to start.
    pub fn new(mut transitions: T, widening: Widening, budget: Budget<'a>) -> Self {
        let layers = &mut transitions.running().layers;
        layers.serve(&mut Request::Widening(widening));
        let at_start = Some(layers.save());
        let mut states = Interner::default();
        if !T::ONE_PATH {
            states.reserve(transitions.hints() / 2, transitions.hints());
        }
        let last_step = Step::default();
        Collecting { transitions, budget, states, at_start, last_step, names_growth: false }
    }

    /// The transitions, and the states.
    pub fn into_parts(self) -> (T, impl Sized + use<T>) {
        (self.transitions, self.states)
    }

    /// Takes the system to its fixed point. On `Point` there is one path, and no solver is needed.
    pub fn solve(&mut self, solver: &mut dyn Solver) -> Result<(), Limit> {
        if T::ONE_PATH {
            self.follow()?;
        } else {
            solver.solve(self)?;
        }
        self.budget.check()?;
        self.transitions.check()
    }

    #[inline(never)]
    fn follow(&mut self) -> Result<(), Limit> {
        let Collecting { transitions, budget, .. } = self;
        transitions.inject();
        while let Some(control) = transitions.only_successor()? {
            transitions.step(&control);
            budget.spend(1)?;
            transitions.check()?;
        }
        Ok(())
    }

    /// Sets the cells to those of a state, for somebody to look at, and gives its control.
    #[inline]
    pub fn show(&mut self, state: StateId) -> (&mut T, &T::Control) {
        let (control, key) = &self.states[state.index()];
        self.transitions.running().layers.load(state, key);
        self.transitions.show(control);
        (&mut self.transitions, control)
    }

    /// Goes to the first states, whether or not the run has been stopped.
    pub fn first(&mut self) -> &Step {
        self.last_step.clear();
        if T::ONE_PATH {
            return &self.last_step;
        }
        self.names_growth = shortcuts_are_off();
        self.budget.count_steps(!shortcuts_are_off());
        if shortcuts_are_off() {
            self.transitions.drop_shortcuts();
        }
        let layers = &mut self.transitions.running().layers;
        layers.restore(self.at_start.take().expect("it is saved again at once"));
        self.at_start = Some(layers.save());
        self.transitions.inject();
        self.collect();
        &self.last_step
    }

    /// Steps a state, and leaves it to the caller to count that.
    pub fn expand(&mut self, state: StateId) -> Result<&Step, Limit> {
        self.take_step(state, false);
        self.transitions.check()?;
        Ok(&self.last_step)
    }

    /// The step function is inlined here alone, so that a machine's code is compiled once.
    #[inline(never)]
    fn take_step(&mut self, state: StateId, is_delta: bool) {
        if T::ONE_PATH {
            unreachable!("a run on `Point` keeps no states");
        }
        self.last_step.clear();
        let (control, key) = &self.states[state.index()];
        let layers = &mut self.transitions.running().layers;
        layers.load(state, key);
        if is_delta {
            layers.expect_delta();
        }
        self.last_step.ends = self.transitions.step_to_ends(control);
        self.collect();
    }

    /// Numbers the successors that the step has found, and asks the layers whom it has woken.
    #[inline(never)]
    fn collect(&mut self) {
        let Collecting { transitions, states, last_step: step, .. } = self;
        while let Some(mut control) = transitions.running().next_successor() {
            if !transitions.normalise(&mut control) {
                continue;
            }
            let known = states.items().len();
            let hint = transitions.hint(&control);
            let key = transitions.running().layers.key();
            let state = StateId(states.intern(hint, (control, key)));
            if self.names_growth && step.growth.is_none() {
                step.growth = transitions.growth((state.index() < known).then_some(state));
            }
            let running = transitions.running();
            if running.layers.arrive(state) || state.index() == known {
                step.woken.push((state, Wake::Reached));
            }
            step.successors.push(Edge::new(state, running.turn()));
        }
        if self.names_growth && step.growth.is_none() {
            step.growth = transitions.growth(None);
        }
        let layers = &mut transitions.running().layers;
        layers.notify(&mut |state| step.woken.push((state, Wake::Delta)));
        step.shared_grew = layers.settle(&mut |state| step.woken.push((state, Wake::Read)));
    }

    #[inline]
    fn counted_step(&mut self, state: StateId, is_delta: bool) -> Result<&Step, Limit> {
        self.take_step(state, is_delta);
        self.budget.spend(self.states())?;
        self.transitions.check()?;
        Ok(&self.last_step)
    }
}

impl<T: Transitions> System for Collecting<'_, T> {
    fn start(&mut self) -> Result<&Step, Limit> {
        self.first();
        self.transitions.check()?;
        Ok(&self.last_step)
    }

    fn step(&mut self, state: StateId) -> Result<&Step, Limit> {
        self.counted_step(state, false)
    }

    fn step_delta(&mut self, state: StateId) -> Result<&Step, Limit> {
        self.counted_step(state, true)
    }

    #[inline]
    fn states(&self) -> usize {
        self.states.items().len()
    }

    fn code(&self, state: StateId) -> Option<Named> {
        self.transitions.code(&self.states.items().get(state.index())?.0)
    }

    fn needs_waking(&self) -> bool {
        self.transitions.needs_waking()
    }

    fn expected_states(&self) -> usize {
        self.transitions.hints() / 2
    }

    fn variants(&self) -> usize {
        self.states.unhinted()
    }

    fn start_round(&mut self) {
        self.transitions.running().layers.serve(&mut Request::StartRound);
    }

    fn end_round(&mut self) {
        self.transitions.running().layers.serve(&mut Request::EndRound);
    }

    fn narrow(&mut self) -> bool {
        let again = self.transitions.running().layers.narrow();
        if again {
            self.transitions.restart();
        }
        again
    }
}
