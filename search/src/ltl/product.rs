//! A machine and an automaton, in step.

use std::ops::{ControlFlow, Range};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Fairness;
use super::formula::Term;
use super::tableau::{Move, Tableau, Terms, Valuation};
use aam_monads::{Budget, End, Ends, IdSet, Limit, StateId, Turn};

use crate::{Edge, Truth};

/// Steps a state: fills in its edges and the values of the predicates, and gives its ends. With it,
/// the checker is compiled once for all machines.
pub(super) type Look<'a> =
    &'a mut dyn FnMut(StateId, &mut Vec<Edge>, &mut Vec<Truth>) -> Result<Ends, Limit>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub state: StateId,
    pub phase: Phase,
    terms: Terms,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Going,
    /// The run stays here for ever. With no `End`, the state just has no way on.
    Staying(Option<End>),
}

/// An edge between nodes.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    pub turn: Turn,
    put_off: Terms,
}

/// Something that a loop must do at least once, to be a counterexample.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Duty {
    /// Take a link that does not put off this `U`.
    Fulfil(u32),
    /// Let this actor move, or pass a state where it may be blocked.
    Schedule(u16),
}

/// What is known of a state of the machine, so that it is stepped once.
#[derive(Clone)]
struct Facts {
    edges: Range<usize>,
    ends: Ends,
    valuation: Valuation,
}

pub(super) struct Product<'f> {
    tableau: Tableau<'f>,
    fairness: Fairness,
    facts: Vec<Option<Facts>>,
    edges: Vec<Edge>,
    /// Breadth first.
    pub nodes: IndexSet<Node, FxBuildHasher>,
    /// How many nodes are first ones.
    pub first: u32,
    links: Vec<Link>,
    /// Where the links of each node start, and where those of the last that has any yet stop.
    starts: Vec<usize>,
}

impl<'f> Product<'f> {
    pub fn new((terms, whole): (&'f [Term], u32), fairness: Fairness, first: &[StateId]) -> Self {
        let mut tableau = Tableau::new(terms);
        let terms = tableau.name(IdSet::of(whole));
        let nodes: IndexSet<_, _> =
            first.iter().map(|&state| Node { state, phase: Phase::Going, terms }).collect();
        let (first, (facts, edges, links)) = (nodes.len() as u32, Default::default());
        Product { tableau, fairness, facts, edges, nodes, first, links, starts: vec![0] }
    }

    /// Links nodes until `size` of them are linked, or breaks when all are.
    pub fn grow(
        &mut self,
        size: usize,
        look: Look,
        budget: &mut Budget,
    ) -> Result<ControlFlow<()>, Limit> {
        for from in self.starts.len() - 1..size {
            let Some(&node) = self.nodes.get_index(from) else { return Ok(ControlFlow::Break(())) };
            self.link(from as u32, node, look, budget)?;
            self.starts.push(self.links.len());
            budget.spend(self.nodes.len())?;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn link(
        &mut self,
        from: u32,
        node: Node,
        look: Look,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Facts { edges, ends, valuation } = self.learn(node.state, look)?;
        let stay = [Edge::new(node.state, Turn::default())];
        let ways = [
            (Phase::Going, !edges.is_empty()),
            (Phase::Staying(Some(End::Final)), ends.has(End::Final)),
            (Phase::Staying(Some(End::Stuck)), ends.has(End::Stuck)),
            (Phase::Staying(None), edges.is_empty() && !ends.any()),
        ];
        for (phase, possible) in ways {
            if !possible || ![Phase::Going, phase].contains(&node.phase) {
                continue;
            }
            let (edges, end) = match phase {
                Phase::Going => (&self.edges[edges.clone()], None),
                Phase::Staying(end) => (&stay[..], end),
            };
            let size = self.nodes.len();
            let moves = self.tableau.moves(node.terms, valuation, end, || budget.spend(size))?;
            for &Move { next, put_off } in moves {
                for &Edge { to: state, turn, .. } in edges {
                    let to = self.nodes.insert_full(Node { state, phase, terms: next }).0 as u32;
                    self.links.push(Link { from, to, turn, put_off });
                }
            }
        }
        Ok(())
    }

    fn learn(&mut self, state: StateId, look: Look) -> Result<Facts, Limit> {
        if let Some(Some(facts)) = self.facts.get(state.index()) {
            return Ok(facts.clone());
        }
        let (mut edges, mut truths) = (Vec::new(), Vec::new());
        let ends = look(state, &mut edges, &mut truths)?;
        let start = self.edges.len();
        self.edges.extend(edges);
        let valuation = self.tableau.valuation(&truths);
        self.facts.resize(self.facts.len().max(state.index() + 1), None);
        let facts = Facts { edges: start..self.edges.len(), ends, valuation };
        Ok(self.facts[state.index()].insert(facts).clone())
    }

    fn facts(&self, state: StateId) -> &Facts {
        self.facts[state.index()].as_ref().expect("a node with links has been looked at")
    }

    /// Whether each predicate is `Yes` or `No` at a state that has been stepped.
    pub fn is_definite(&self, state: StateId) -> bool {
        !self.tableau.truths(self.facts(state).valuation).contains(&Truth::Maybe)
    }

    /// The links from a node: none, until the product has grown that far.
    pub fn links(&self, node: u32) -> &[Link] {
        match self.starts.get(node as usize..node as usize + 2) {
            Some(&[start, stop]) => &self.links[start..stop],
            _ => &[],
        }
    }

    /// The duties that a link leaves to others.
    pub fn neglects(&self, link: Link) -> impl Iterator<Item = Duty> {
        let Node { state, phase, .. } = self.nodes[link.from as usize];
        let fair = self.fairness == Fairness::Weak && phase == Phase::Going;
        let edges = if fair { &self.edges[self.facts(state).edges.clone()] } else { &[] };
        let able = edges.iter().filter(|e| e.turn.is_sure()).filter_map(|e| e.turn.actor());
        let waiting = able.filter(move |&actor| Some(actor) != link.turn.actor());
        self.tableau.set(link.put_off).iter().map(Duty::Fulfil).chain(waiting.map(Duty::Schedule))
    }
}
