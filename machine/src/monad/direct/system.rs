//! A recursive evaluator as a solver sees it, and the whole of its run.

use std::mem::take;

use aam_monads::{
    DeadEnd, Heap, Label, Limit, Monad, MonadStep, Named, Solver, StateId, Step, System, Wake,
    shortcuts_are_off,
};

use super::shadow::Held;
use super::summaries::{PROGRAM, ending};
use super::ways::{Way, Ways};
use super::{Activation, DirectMachine, DirectMonad, DirectTransformer, Parameters};
use crate::direct::Exit;

impl<M: DirectMachine, T: DirectTransformer<M>> System for DirectMonad<'_, '_, M, T> {
    fn start(&mut self) -> Result<&Step, Limit> {
        self.summaries.step.clear();
        if Self::ONE_PATH || !self.machine.prepare(self.program) {
            return self.last_step();
        }
        self.summaries.names_growth = shortcuts_are_off();
        self.budget.count_steps(!shortcuts_are_off());
        if shortcuts_are_off() {
            self.machine.unsweep();
        }
        let layers = &mut self.machine.running.layers;
        layers.restore(self.summaries.at_start.take().expect("it is saved again at once"));
        self.summaries.at_start = Some(layers.save());
        self.machine.start_step(self.program);
        self.activation = Activation::default();
        if let Ok((entry, true)) = self.arrive(self.program, Parameters::new()) {
            self.summaries.step.woken.push((entry, Wake::Reached));
        }
        self.last_step()
    }

    fn step(&mut self, entry: StateId) -> Result<&Step, Limit> {
        if Self::ONE_PATH {
            unreachable!("a concrete run keeps no states");
        }
        self.summaries.step.clear();
        self.machine.core.status.is_stepping = true;
        _ = self.unless_runaway(|m| {
            m.evaluate(entry);
            Ok(())
        });
        self.note_ends(entry);
        self.last_step()
    }

    fn states(&self) -> usize {
        self.summaries.len()
    }

    fn code(&self, entry: StateId) -> Option<Named> {
        Some(self.machine.core.names.scopes.named(self.summaries.body(entry)?))
    }

    /// A caller goes on from its callee's summary, and only a wake tells it that this has grown.
    fn needs_waking(&self) -> bool {
        true
    }
}

impl<M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, '_, M, T> {
    fn last_step(&mut self) -> Result<&Step, Limit> {
        self.check()?;
        Ok(&self.summaries.step)
    }

    fn check(&mut self) -> Result<(), Limit> {
        self.is_stopped();
        self.machine.core.status.stop.map_or(Ok(()), Err)
    }

    /// Leaves each new entry to the solver. By default, the call that finds one evaluates it at once.
    pub fn defer_calls(&mut self) {
        self.summaries.is_eager = false;
    }

    /// Runs the program. Gives the exits that it takes, [`Exit::RETURN`] among them, with their
    /// values; and the limit at which it was stopped, if any.
    pub fn run(&mut self, solver: &mut dyn Solver) -> (Vec<(Exit, M::Val)>, Option<Limit>) {
        let (solved, ways) = if Self::ONE_PATH {
            self.run_concretely();
            let mut ways = Ways::default();
            for Way { exit, value, flow: (flow, _) } in take(&mut self.exits) {
                ways.add(Way { exit, value, flow });
            }
            (Ok(()), ways)
        } else {
            (solver.solve(self), self.summaries.summary(PROGRAM))
        };
        let mut exits = Vec::new();
        for way in ways {
            self.set_flow(way.flow);
            self.machine.core.status.branch.is_cut = false;
            self.end(ending(way.exit));
            exits.push((way.exit, way.value));
        }
        let outcome = solved.and(self.budget.check()).and_then(|()| self.finish());
        (exits, outcome.err())
    }

    /// Shows the transformers each entry of the fixed point.
    fn finish(&mut self) -> Result<(), Limit> {
        self.check()?;
        for entry in (0..self.states() as u32).map(StateId) {
            let body = self.show(entry);
            for way in self.summaries.summary(entry) {
                self.shadow().keep(&way.value);
            }
            let seen = take(&mut self.shadow().seen);
            let held = &mut Held { seen: Some(&seen), ..Held::entry(self.language, body) };
            if !self.machine.review(body, held) {
                break;
            }
        }
        self.machine.finish(&mut Held::entry(self.language, self.program));
        self.check()
    }

    /// Sets the cells to those of an entry, for somebody to look at, and gives its body.
    fn show(&mut self, entry: StateId) -> Label {
        let body = self.load(entry);
        self.machine.core.status.start(body, false);
        body
    }

    /// What a variable holds at the start of an entry's body.
    pub fn value_at(&mut self, entry: StateId, variable: Label) -> Option<M::Val> {
        self.show(entry);
        self.machine.value_of(variable)
    }

    /// The places at which a path of an analysis has ended for no reason, in order.
    pub fn dead_ends(&self) -> Vec<DeadEnd> {
        let mut all: Vec<DeadEnd> = self.summaries.dead_ends().collect();
        all.sort_by_key(|end| (end.code.label, end.variable.map(|variable| variable.label)));
        all.dedup();
        all
    }

    /// The last store of a concrete run, or a shared one.
    pub fn last_heap(&mut self) -> impl Heap<M::Val> {
        self.machine.core.status.is_stepping = false;
        self.machine.heap_at(Label::default())
    }

    /// How many addresses are in use, if all entries share one store.
    pub fn shared_addresses(&mut self) -> Option<usize> {
        self.machine.shared_addresses()
    }
}
