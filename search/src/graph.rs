//! The state graph.

use std::ops::{ControlFlow, Index};

use rustc_hash::FxHashSet;

use crate::tree::Tree;
use crate::{Edge, Explorer, Path};
use aam_monads::{End, Ends, Limit, Solver, StateId, System, Transitions};

/// The states that a machine can reach, each with a label `T`, and the steps between them.
///
/// States are numbered from 0, breadth first. `graph[state]` is a state's label. A method panics
/// if it is given a state of another graph that this one lacks.
#[derive(Clone, Debug)]
pub struct Graph<T> {
    labels: Vec<T>,
    shape: Shape,
}

#[derive(Clone, Debug, Default)]
struct Shape {
    /// How many first states there are.
    first: u32,
    /// For each state that has been stepped, its ends, and where its edges stop.
    stepped: Vec<(Ends, usize)>,
    edges: Vec<Edge>,
    tree: Tree,
}

impl<T> Graph<T> {
    /// Every state, the nearest first.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<T> {
        (0..self.labels.len() as u32).map(StateId)
    }

    /// The states at which a run starts.
    pub fn first(&self) -> impl ExactSizeIterator<Item = StateId> + use<T> {
        (0..self.shape.first).map(StateId)
    }

    /// The steps from a state, each once.
    pub fn successors(&self, state: StateId) -> &[Edge] {
        self.shape.successors(state)
    }

    /// Every step, with the state that it leaves.
    pub fn edges(&self) -> impl Iterator<Item = (StateId, Edge)> {
        self.states().flat_map(|from| self.successors(from).iter().map(move |&edge| (from, edge)))
    }

    /// The ways in which a run can end at a state.
    pub fn ends(&self, state: StateId) -> Ends {
        self.shape.stepped.get(state.index()).map(|(ends, _)| *ends).unwrap_or_default()
    }

    /// The final states, or the stuck ones.
    pub fn ending(&self, how: End) -> impl Iterator<Item = StateId> {
        self.states().filter(move |&state| self.ends(state).has(how))
    }

    /// Whether a state's steps and ends are here. That is so of all, unless the run was stopped.
    pub fn is_stepped(&self, state: StateId) -> bool {
        state.index() < self.shape.stepped.len()
    }

    /// The same graph with other labels.
    pub fn map<U>(self, label: impl FnMut(T) -> U) -> Graph<U> {
        Graph { labels: self.labels.into_iter().map(label).collect(), shape: self.shape }
    }

    /// A shortest path to a state.
    pub fn path(&self, state: StateId) -> Path {
        self.shape.tree.path(state)
    }
}

impl Graph<StateId> {
    /// The graph of a system that is at its fixed point. A state's label is its number in the system.
    pub fn of_system(system: &mut dyn System) -> Result<Self, Limit> {
        let (mut shape, mut tree) = (Shape::default(), Tree::default());
        for edge in &system.start()?.successors {
            tree.root(edge.to);
        }
        shape.first = tree.order().len() as u32;
        while let Some(&state) = tree.order().get(shape.stepped.len()) {
            let step = system.step(state)?;
            // The last branch of a step comes first among its successors.
            let edges: Vec<Edge> = step.successors.iter().rev().copied().collect();
            for &edge in &edges {
                tree.reach(state, edge);
            }
            shape.step(step.ends, &edges);
        }
        shape.renumber(tree.order());
        Ok(Graph { labels: tree.order().to_vec(), shape: shape.with_paths() })
    }
}

impl<T> Index<StateId> for Graph<T> {
    type Output = T;

    fn index(&self, state: StateId) -> &T {
        &self.labels[state.index()]
    }
}

impl Shape {
    fn successors(&self, state: StateId) -> &[Edge] {
        let Some(&(_, stop)) = self.stepped.get(state.index()) else { return &[] };
        let start = state.index().checked_sub(1).map_or(0, |before| self.stepped[before].1);
        &self.edges[start..stop]
    }

    /// Adds the step of the next state.
    fn step(&mut self, ends: Ends, edges: &[Edge]) {
        let mut seen = FxHashSet::default();
        self.edges.extend(edges.iter().filter(|&&edge| edges.len() == 1 || seen.insert(edge)));
        self.stepped.push((ends, self.edges.len()));
    }

    /// Numbers each state by its place in `order`. The fixed point of a stack that joins may also
    /// hold states that it no longer reaches.
    fn renumber(&mut self, order: &[StateId]) {
        let mut numbers = vec![StateId(0); order.iter().max().map_or(0, |last| last.index() + 1)];
        (0..).zip(order).for_each(|(number, state)| numbers[state.index()] = StateId(number));
        self.edges.iter_mut().for_each(|edge| edge.to = numbers[edge.to.index()]);
    }

    fn with_paths(mut self) -> Self {
        let mut tree = Tree::default();
        (0..self.first).for_each(|state| tree.root(StateId(state)));
        for from in (0..self.stepped.len() as u32).map(StateId) {
            self.successors(from).iter().for_each(|&edge| tree.reach(from, edge));
        }
        self.tree = tree;
        self
    }
}

impl<S: Transitions, V: Solver> Explorer<'_, S, V> {
    /// The state graph. `label` sees each state once, with the system's cells as they are there.
    ///
    /// On `Point` the graph is a line, with a state for each step of the run. Such a run changes its
    /// cells in place, so asking a second time panics.
    pub fn graph<T>(
        &mut self,
        mut label: impl FnMut(&mut S, &S::Control) -> T,
    ) -> (Graph<T>, Option<Limit>) {
        let (mut shape, mut labels) = (Shape::default(), Vec::new());
        let outcome = if S::ONE_PATH {
            self.line(&mut shape, |system, control| labels.push(label(system, control)))
        } else {
            let mut tree = Tree::default();
            let outcome = self.spread(&mut shape, &mut tree);
            labels.extend(tree.order().iter().map(|&state| {
                let (system, control) = self.load(state);
                label(system, control)
            }));
            outcome
        };
        (Graph { labels, shape: shape.with_paths() }, outcome.and(self.check_limits()).err())
    }

    fn spread(&mut self, shape: &mut Shape, tree: &mut Tree) -> Result<(), Limit> {
        let solved = self.prepare();
        self.first().iter().for_each(|&state| tree.root(state));
        shape.first = tree.order().len() as u32;
        // With too many states, there is still time to draw the nearest.
        if !matches!(solved, Ok(()) | Err(Limit::States(_))) {
            return solved;
        }
        let walked = self.walk(tree, |_, _, ends, edges| {
            shape.step(ends, edges);
            ControlFlow::Continue(())
        });
        shape.renumber(tree.order());
        solved.and(walked)
    }

    fn line(
        &mut self,
        shape: &mut Shape,
        mut visit: impl FnMut(&mut S, &S::Control),
    ) -> Result<(), Limit> {
        assert!(self.first.replace(Vec::new()).is_none(), "a run on `Point` cannot be repeated");
        let (system, budget) = (&mut self.collecting.transitions, &mut self.collecting.budget);
        let mut arrive = |system: &mut S| {
            let Some(control) = system.only_successor()? else { return Ok::<_, Limit>(None) };
            system.show(&control);
            visit(system, &control);
            let turn = system.running().turn();
            Ok(Some((control, turn)))
        };
        system.inject();
        let mut next = arrive(system)?;
        shape.first = next.is_some().into();
        while let Some((control, _)) = next {
            let ends = system.step_to_ends(&control);
            system.check()?;
            next = arrive(system)?;
            let to = StateId(shape.stepped.len() as u32 + 1);
            shape.step(ends, next.as_ref().map(|&(_, turn)| Edge::new(to, turn)).as_slice());
            budget.spend(to.index() + usize::from(next.is_some()))?;
        }
        Ok(())
    }
}
