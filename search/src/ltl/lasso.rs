//! Counterexamples, and how one is found in the product.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::components::components;
use super::product::{Duty, Link, Phase, Product};
use aam_monads::{End, StateId};

use crate::{Edge, Path};

/// A whole run: a path, and then a loop that it goes round for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lasso {
    /// The way to the loop.
    pub path: Path,
    /// The steps from the path's last state back to it. If there are none, the run ends there.
    pub cycle: Vec<Edge>,
    /// How the run ends, if it does and the semantics says how.
    pub end: Option<End>,
}

impl Lasso {
    /// The states of the path, and then those that one round of the loop leads to.
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        self.path.states().chain(self.cycle.iter().map(|edge| edge.to))
    }

    /// The same run, entering its loop as early as it can.
    fn tightened(mut self) -> Self {
        let (edges, cycle) = (&self.path.edges, &self.cycle);
        let round = cycle.iter().rev().cycle();
        let before = edges.iter().rev().skip(1).map(|edge| edge.to).chain([self.path.start]);
        let steps = edges.iter().rev().zip(before);
        let looping = round.clone().zip(round.skip(1).map(|edge| edge.to));
        let common = steps.zip(looping).take_while(|(a, b)| a == b).count();
        self.path.edges.truncate(self.path.edges.len() - common);
        let turns = common.checked_rem(self.cycle.len()).unwrap_or(0);
        self.cycle.rotate_right(turns);
        self
    }
}

impl Product<'_> {
    /// A run that the automaton accepts, among the links that there are so far.
    pub fn lasso(&self) -> Option<Lasso> {
        let size = self.nodes.len();
        let component = components(size, |node| self.links(node).iter().map(|link| link.to));
        let inner = |link: Link| component[link.from as usize] == component[link.to as usize];
        let inner_links =
            || (0..size as u32).flat_map(|node| self.links(node)).copied().filter(|&l| inner(l));

        // One loop can take all the links of a component. It will do, unless they all neglect a duty.
        let mut neglected: FxHashMap<u32, Vec<Duty>> = FxHashMap::default();
        for link in inner_links() {
            let duties = neglected.entry(component[link.from as usize]);
            let duties = duties.or_insert_with(|| self.neglects(link).collect());
            duties.retain(|&duty| self.neglects(link).any(|other| other == duty));
        }
        let will_do = |link: &Link| neglected[&component[link.from as usize]].is_empty();
        let entry = inner_links().find(will_do)?.from;

        let own = inner_links().filter(|l| component[l.from as usize] == component[entry as usize]);
        let cycle = self.cycle(entry, own.flat_map(|link| self.neglects(link)).collect(), inner);
        let path = if entry < self.first {
            Vec::new()
        } else {
            self.route(0..self.first, |_| true, |link| link.to == entry)
        };
        let start = self.nodes[path.first().map_or(entry, |link| link.from) as usize].state;
        let end = match self.nodes[entry as usize].phase {
            Phase::Going => None,
            Phase::Staying(end) => end,
        };
        let path = Path { start, edges: self.project(&path) };
        Some(Lasso { path, cycle: self.project(&cycle), end }.tightened())
    }

    /// A loop from `entry` that does each duty, going to the nearest one first.
    fn cycle(
        &self,
        entry: u32,
        mut duties: BTreeSet<Duty>,
        inner: impl Fn(Link) -> bool + Copy,
    ) -> Vec<Link> {
        let (mut cycle, mut at) = (Vec::new(), entry);
        while !duties.is_empty() || at != entry || cycle.is_empty() {
            let left_by = |link| -> BTreeSet<Duty> {
                self.neglects(link).filter(|duty| duties.contains(duty)).collect()
            };
            let route = self.route(at..at + 1, inner, |link| match duties.len() {
                0 => link.to == entry,
                all => left_by(link).len() < all,
            });
            let last = *route.last().expect("a route has a link");
            (duties, at) = (left_by(last), last.to);
            cycle.extend(route);
        }
        cycle
    }

    /// The fewest `allowed` links from one of the `sources`, of which the last is a `goal`.
    fn route(
        &self,
        sources: Range<u32>,
        allowed: impl Fn(Link) -> bool,
        goal: impl Fn(Link) -> bool,
    ) -> Vec<Link> {
        let mut into: FxHashMap<u32, Option<Link>> = sources.clone().map(|n| (n, None)).collect();
        let mut queue = VecDeque::from_iter(sources);
        while let Some(node) = queue.pop_front() {
            for &link in self.links(node).iter().filter(|&&link| allowed(link)) {
                if goal(link) {
                    let back = std::iter::successors(Some(link), |link| into[&link.from]);
                    let mut route = Vec::from_iter(back);
                    route.reverse();
                    return route;
                }
                into.entry(link.to).or_insert_with(|| {
                    queue.push_back(link.to);
                    Some(link)
                });
            }
        }
        unreachable!("each node can be reached, and each link of a component from all of it")
    }

    /// The machine's part of the links. To stay is no step.
    fn project(&self, links: &[Link]) -> Vec<Edge> {
        let edge = |link: &Link| {
            let node = self.nodes[link.to as usize];
            (node.phase == Phase::Going).then_some(Edge::new(node.state, link.turn))
        };
        links.iter().filter_map(edge).collect()
    }
}
