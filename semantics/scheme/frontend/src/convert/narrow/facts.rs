//! What is known of values at each point of the program.
//!
//! A value never changes, so a fact never stops being true, and the facts at a point are a path in
//! one tree. Only the current path has an index; moving to another point costs the distance to it.

use aam_primitives::Kinds;

/// The most facts that survive a join, or that one test implies. It keeps the pass linear.
pub(super) const MOST_FACTS: usize = 64;

/// The number of a run-time value, as in value numbering: equal numbers mean the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(pub u32);

/// That a value has one of some kinds.
pub(super) type Fact = (Value, Kinds);

/// A set of facts. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Point(u32);

#[derive(Clone, Copy)]
struct Node {
    parent: Point,
    depth: usize,
    value: Value,
    /// All that the path says of the value, up to here.
    kinds: Kinds,
    /// The node above that speaks of the same value, while this one is on the current path.
    shadowed: Point,
}

pub(super) struct Facts {
    nodes: Vec<Node>,
    path: Vec<Point>,
    /// For each value, the last node of the path that speaks of it, or else the root.
    latest: Vec<Point>,
}

impl Facts {
    pub fn new() -> Facts {
        let (root, value, kinds) = (Point::default(), Value(u32::MAX), Kinds::ANY);
        let node = Node { parent: root, depth: 0, value, kinds, shadowed: root };
        Facts { nodes: vec![node], path: vec![root], latest: Vec::new() }
    }

    fn node(&self, point: Point) -> Node {
        self.nodes[point.0 as usize]
    }

    fn latest(&self, value: Value) -> Node {
        self.node(self.latest.get(value.0 as usize).copied().unwrap_or_default())
    }

    fn is_on_path(&self, point: Point) -> bool {
        self.path.get(self.node(point).depth) == Some(&point)
    }

    /// The point, and each above it but the root.
    fn ancestors(&self, point: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(point), |&point| Some(self.node(point).parent))
            .take_while(|&point| point != Point::default())
    }

    pub fn here(&self) -> Point {
        self.path[self.path.len() - 1]
    }

    /// The kinds that a value can have here.
    pub fn kinds(&self, value: Value) -> Kinds {
        self.latest(value).kinds
    }

    /// Adds a fact. Its kinds must be within those that the value had.
    pub fn add(&mut self, fact: Fact) {
        let point = self.child(self.here(), fact);
        self.enter(point);
    }

    fn child(&mut self, parent: Point, (value, kinds): Fact) -> Point {
        let depth = self.node(parent).depth + 1;
        self.nodes.push(Node { parent, depth, value, kinds, shadowed: Point::default() });
        Point(self.nodes.len() as u32 - 1)
    }

    fn enter(&mut self, point: Point) {
        let node = &mut self.nodes[point.0 as usize];
        let index = node.value.0 as usize;
        if self.latest.len() <= index {
            self.latest.resize(index + 1, Point::default());
        }
        node.shadowed = std::mem::replace(&mut self.latest[index], point);
        self.path.push(point);
    }

    /// Whether moving to the point is cheap.
    pub fn is_near(&self, point: Point) -> bool {
        self.is_on_path(point) && self.path.len() - self.node(point).depth <= 4 * MOST_FACTS
    }

    /// The nodes above a point that are not on the current path, and the first that is.
    fn detour(&self, point: Point) -> (Vec<Point>, Point) {
        let detour: Vec<Point> =
            self.ancestors(point).take_while(|&p| !self.is_on_path(p)).collect();
        let fork = detour.last().map_or(point, |&top| self.node(top).parent);
        (detour, fork)
    }

    pub fn go_to(&mut self, point: Point) {
        let (detour, fork) = self.detour(point);
        for left in self.path.drain(self.node(fork).depth + 1..).rev() {
            let node = self.nodes[left.0 as usize];
            self.latest[node.value.0 as usize] = node.shadowed;
        }
        detour.into_iter().rev().for_each(|point| self.enter(point));
    }

    /// The join of the current point with another, and the last common ancestor of the two.
    pub fn join(&mut self, other: Point) -> (Point, Point) {
        let (detour, fork) = self.detour(other);
        let mut common: Vec<Fact> = Vec::new();
        for point in detour {
            let there = self.node(point);
            let here = self.latest(there.value);
            let kinds = there.kinds | here.kinds;
            if here.depth > self.node(fork).depth
                && kinds != Kinds::ANY
                && common.len() < MOST_FACTS
                && common.iter().all(|&(value, _)| value != there.value)
            {
                common.push((there.value, kinds));
            }
        }
        (common.into_iter().rfold(fork, |parent, fact| self.child(parent, fact)), fork)
    }

    /// The latest of the facts that were added between an ancestor of a point and the point.
    pub fn between(&self, above: Point, point: Point) -> impl Iterator<Item = Fact> {
        let added = self.ancestors(point).take_while(move |&point| point != above).take(MOST_FACTS);
        added.map(|point| (self.node(point).value, self.node(point).kinds))
    }
}
