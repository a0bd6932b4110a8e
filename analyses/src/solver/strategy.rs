//! All that a runner does to a system: it solves, narrows and certifies.

use aam_monads::{Limit, Solver, System};

use super::certify::{certify, is_certifying};
use super::passes::TwoWayPasses;
use super::{Engine, narrowing};

/// The rounds of narrowing for a transformer that asks for some.
const NARROWING_ROUNDS: u8 = 4;

#[derive(Default)]
pub(crate) struct Strategy<'a> {
    pub solver: Chosen<'a>,
    /// The most rounds of narrowing, if the runner has been told.
    pub narrowing: Option<u8>,
    pub certifies: bool,
}

/// A runner's solver.
pub(crate) enum Chosen<'a> {
    Engine(Engine),
    Own(Box<dyn Solver + 'a>),
    /// None: the run is to stop at once.
    Refusal(Limit),
}

impl Default for Chosen<'_> {
    fn default() -> Self {
        Chosen::Engine(Engine::default())
    }
}

impl Strategy<'_> {
    /// Narrows, unless the runner has been told how much to.
    pub fn narrow_by_default(&mut self) {
        self.narrowing.get_or_insert(NARROWING_ROUNDS);
    }

    /// Takes the worklist in place of the frontier.
    pub fn prefer_waking(&mut self) {
        if let Chosen::Engine(Engine::Frontier) = self.solver {
            self.solver = Chosen::default();
        }
    }

    /// The same, with the order that suits a recursive evaluator.
    pub fn for_evaluator(mut self) -> Self {
        if let Chosen::Engine(Engine::Worklist | Engine::Frontier) = self.solver {
            self.solver = Chosen::Own(Box::new(TwoWayPasses));
        }
        self
    }

    pub fn is_reference(&self) -> bool {
        matches!(self.solver, Chosen::Engine(Engine::Reference))
    }
}

impl Solver for Strategy<'_> {
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        let wakes_readers = self.wakes_readers();
        if !wakes_readers && (self.certifies || system.needs_waking()) {
            return Err(Limit::NeedsWaking);
        }
        match &mut self.solver {
            Chosen::Engine(engine) => engine.solve(system)?,
            Chosen::Own(solver) => solver.solve(system)?,
            Chosen::Refusal(limit) => return Err(*limit),
        }
        narrowing::narrow(system, self.narrowing.unwrap_or(0))?;
        if self.certifies || (wakes_readers && is_certifying()) {
            certify(system)?;
        }
        Ok(())
    }

    fn wakes_readers(&self) -> bool {
        match &self.solver {
            Chosen::Engine(engine) => engine.wakes_readers(),
            Chosen::Own(solver) => solver.wakes_readers(),
            Chosen::Refusal(_) => true,
        }
    }
}
