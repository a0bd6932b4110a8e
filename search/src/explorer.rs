//! A system and its states, stepped as questions need them.

use std::ops::ControlFlow;

use aam_monads::{Collecting, Edge, Ends, Limit, MonadStep, Solver, StateId, System, Transitions};

use crate::tree::Tree;

/// A system and the states that it has reached, for one question after another. This is what a
/// `Runner`'s `Model` is made of.
///
/// States are stepped as a question needs them. But if [a layer joins](MonadStep::JOINS), the first
/// question takes the system to its fixed point, and all are answered from the graph there.
///
/// A question gives what it found, and the limit at which it stopped, if any.
pub struct Explorer<'a, S: Transitions, V> {
    /// The system, its states, and the budget that each question spends.
    pub collecting: Collecting<'a, S>,
    /// What takes the system to its fixed point, if a question needs that.
    pub solver: V,
    solves_first: bool,
    /// How the one attempt at a fixed point has ended.
    solved: Option<Result<(), Limit>>,
    pub(crate) first: Option<Vec<StateId>>,
}

impl<'a, S: Transitions, V: Solver> Explorer<'a, S, V> {
    /// An explorer that takes `solver` to the fixed point, if it needs one or `always_solves`.
    pub fn new(collecting: Collecting<'a, S>, solver: V, always_solves: bool) -> Self {
        let solves_first = always_solves || S::Layers::JOINS;
        Explorer { collecting, solver, solves_first, solved: None, first: None }
    }

    /// The system with the cells of a state that a question has reached, and that state's control.
    #[inline]
    pub fn load(&mut self, state: StateId) -> (&mut S, &S::Control) {
        self.collecting.show(state)
    }

    /// Takes the system to its fixed point, unless that has been tried.
    pub fn solve(&mut self) -> Result<(), Limit> {
        *self.solved.get_or_insert_with(|| self.collecting.solve(&mut self.solver))
    }

    /// Does what must come before the first state is expanded.
    pub(crate) fn prepare(&mut self) -> Result<(), Limit> {
        if !self.solves_first {
            return Ok(());
        }
        // The edges are found on the last store, so every state must have been stepped on that.
        if S::Layers::IS_SHARED && !self.solver.wakes_readers() {
            return Err(Limit::NeedsWaking);
        }
        self.solve()
    }

    pub(crate) fn first(&mut self) -> &[StateId] {
        self.first.get_or_insert_with(|| {
            self.collecting.first().successors.iter().map(|edge| edge.to).collect()
        })
    }

    /// Steps a state. Its edges come in the order of the semantics' branches.
    #[inline]
    pub(crate) fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>) -> Result<Ends, Limit> {
        let step = self.collecting.expand(state)?;
        edges.clear();
        edges.extend(step.successors.iter().rev());
        Ok(step.ends)
    }

    /// The states to charge a question for, when it has reached so many.
    pub(crate) fn held(&self, reached: usize) -> usize {
        if self.solved == Some(Ok(())) { self.collecting.states() } else { reached }
    }

    /// Fails if a step, or a look at a state, has been cut short.
    pub(crate) fn check_limits(&mut self) -> Result<(), Limit> {
        self.collecting.budget.check()?;
        self.collecting.transitions.check()
    }

    /// Shows `visit` each state with its ends and edges, breadth first.
    pub(crate) fn walk(
        &mut self,
        tree: &mut Tree,
        mut visit: impl FnMut(&mut Self, StateId, Ends, &[Edge]) -> ControlFlow<()>,
    ) -> Result<(), Limit> {
        self.first().iter().for_each(|&state| tree.root(state));
        let (mut edges, mut next) = (Vec::new(), 0);
        while let Some(&state) = tree.order().get(next) {
            next += 1;
            let ends = self.expand(state, &mut edges)?;
            edges.iter().for_each(|&edge| tree.reach(state, edge));
            let visited = visit(self, state, ends, &edges);
            self.check_limits()?;
            if visited.is_break() {
                break;
            }
            let held = self.held(tree.order().len());
            self.collecting.budget.spend(held)?;
        }
        Ok(())
    }
}
