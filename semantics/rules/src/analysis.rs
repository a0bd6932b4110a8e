//! What an analysis has found.

use std::fmt::Display;
use std::rc::Rc;
use std::time::Duration;

use aam_analyses::search::{Edge, Graph, StateId};
use rustc_hash::FxHashSet;

use crate::ending::{Ending, EndingKind, Step};
use crate::error::Error;
use crate::stepper::Stepper;
use crate::value::Value;

/// A way in which a run may end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The ending.
    pub ending: Ending,
    /// A shortest abstract run that ends so. An analysis that was stopped may know of none.
    pub path: Option<Vec<Step>>,
}

/// What the graph keeps of a state.
pub(crate) struct Vertex {
    pub ending: Option<Rc<Ending>>,
    /// The outer part of its term, if the graph is to be drawn.
    pub term: Option<Value>,
}

/// The result of [`Analyzer::analyze`](crate::Analyzer::analyze).
#[non_exhaustive]
pub struct Analysis {
    /// Each way in which a run may end: the results, then the errors, then the stuck states.
    pub findings: Vec<Finding>,
    /// How many states its graph has.
    pub states: usize,
    /// How often a rule fired.
    pub steps: u64,
    /// The time that it took.
    pub elapsed: Duration,
    /// If it was stopped with `Limit::GaveUp`, the limit that it passed, at its place in the rules.
    pub problem: Option<Error>,
    pub(crate) graph: Graph<Vertex>,
    /// By actor: the number of a rule, and the step.
    actors: Vec<(u16, Step)>,
}

impl Analysis {
    pub(crate) fn new(
        stepper: &Stepper,
        graph: Graph<Vertex>,
        is_whole: bool,
        elapsed: Duration,
    ) -> Self {
        let actors = stepper
            .steps
            .iter()
            .map(|(rule, events)| (*rule, stepper.describe(*rule, events.clone())));
        let mut analysis = Analysis {
            findings: Vec::new(),
            states: graph.states().len(),
            steps: stepper.fired,
            elapsed,
            problem: stepper.problem().cloned(),
            graph,
            actors: actors.collect(),
        };
        let graph = &analysis.graph;
        let reached =
            graph.states().filter_map(|state| Some((graph[state].ending.as_ref()?, Some(state))));
        // What was met on the way to a fixed point is covered by what is there.
        let met = stepper.endings.iter().filter(|_| !is_whole).map(|ending| (ending, None));
        let mut seen = FxHashSet::default();
        let all = reached.chain(met).filter(|(it, _)| {
            // Stuck states are one finding if the same rules fail on them in the same places.
            let misses = Vec::from_iter(it.misses.iter().map(|miss| &miss.span));
            seen.insert((it.kind, &it.place, misses.is_empty().then_some(&it.value), misses))
        });
        let findings = all.map(|(ending, state)| Finding {
            ending: Ending::clone(ending),
            path: state.map(|state| analysis.path(state)),
        });
        let mut findings: Vec<Finding> = findings.collect();
        findings.sort_by_cached_key(|Finding { ending, .. }| {
            (ending.kind, ending.place.as_ref().map(|it| it.start), ending.value.0.order())
        });
        analysis.findings = findings;
        analysis
    }

    pub(crate) fn step_of(&self, edge: Edge) -> Option<&(u16, Step)> {
        self.actors.get(usize::from(edge.turn.actor()?))
    }

    fn path(&self, state: StateId) -> Vec<Step> {
        let edges = self.graph.path(state).edges.into_iter();
        edges.filter_map(|edge| Some(self.step_of(edge)?.1.clone())).collect()
    }

    /// The endings of one kind.
    pub fn endings(&self, kind: EndingKind) -> impl Iterator<Item = &Ending> {
        self.findings.iter().map(|finding| &finding.ending).filter(move |it| it.kind == kind)
    }

    /// Whether it has found no error and no stuck state. If it has finished, no run has one.
    pub fn is_clean(&self) -> bool {
        self.findings.iter().all(|finding| finding.ending.kind == EndingKind::Result)
    }

    /// The state graph for Graphviz, with the rules' names on its edges. Its states show their terms if
    /// it comes from [`Analyzer::draw`](crate::Analyzer::draw).
    pub fn dot(&self) -> impl Display {
        let state = |state: StateId, vertex: &Vertex| match (&vertex.ending, &vertex.term) {
            (Some(ending), _) => ending.to_string(),
            (_, Some(term)) => term.to_string(),
            _ => state.0.to_string(),
        };
        self.graph.dot_with(state, |edge| {
            let Step { rule, events } = &self.step_of(edge)?.1;
            Some(events.iter().fold(rule.clone(), |label, event| format!("{label}\n{event}")))
        })
    }
}
