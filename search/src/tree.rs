//! Paths, and the tree of the shortest ones.

use std::iter::once;

use aam_monads::{Edge, StateId, Turn};

/// A way from a first state to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The first state.
    pub start: StateId,
    /// The steps from there.
    pub edges: Vec<Edge>,
}

impl Path {
    /// Its states, from the first to the last.
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        once(self.start).chain(self.edges.iter().map(|edge| edge.to))
    }

    /// The state that it leads to.
    pub fn last(&self) -> StateId {
        self.edges.last().map_or(self.start, |edge| edge.to)
    }
}

/// How each state was first reached. Grown breadth first, it holds shortest paths.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    order: Vec<StateId>,
    /// By state, the edge into it, reversed. That of a root leads to the root itself.
    back: Vec<Option<Edge>>,
}

impl Tree {
    /// The states, in the order in which they were reached.
    pub fn order(&self) -> &[StateId] {
        &self.order
    }

    pub fn root(&mut self, state: StateId) {
        self.reach(state, Edge::new(state, Turn::default()));
    }

    #[inline]
    pub fn reach(&mut self, from: StateId, edge: Edge) {
        if self.back.len() <= edge.to.index() {
            self.back.resize(edge.to.index() + 1, None);
        }
        let back = &mut self.back[edge.to.index()];
        if back.is_none() {
            *back = Some(Edge::new(from, edge.turn));
            self.order.push(edge.to);
        }
    }

    /// Panics if the state has not been reached.
    pub fn path(&self, mut state: StateId) -> Path {
        let mut edges = Vec::new();
        loop {
            let back = self.back[state.index()].expect("the state has been reached");
            if back.to == state {
                edges.reverse();
                return Path { start: state, edges };
            }
            edges.push(Edge::new(state, back.turn));
            state = back.to;
        }
    }
}
