//! The call graph in SVG.
//!
//! Each procedure stands to the right of its nearest caller, as in an outline. The edges of that
//! tree never cross, the others are drawn fainter, and the layout takes linear time.

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, Write};

use monadic_aam::{CallGraph, Program};

use super::marks::anchor;
use super::text;
use crate::escape::{self, printable, shortened};
use crate::location::Place;

/// In pixels. The page's style sets a font that is this wide.
const CHARACTER: usize = 7;
const HEIGHT: usize = 20;
const ROW: usize = 28;
const GAP: usize = 36;
const MARGIN: usize = 14;

const LONGEST_NAME: usize = 24;
/// With more edges than this beside those of the spanning tree, a drawing is unreadable.
const MOST_OTHER_EDGES: usize = 5_000;

/// Node 0 is the top level, and node `n + 1` the procedure `n`.
#[derive(Clone, Default)]
struct Node {
    label: String,
    parent: usize,
    column: usize,
    x: usize,
    y: usize,
}

impl Node {
    fn width(&self) -> usize {
        // Scripts from Hangul on are mostly twice as wide.
        let cells: usize = self.label.chars().map(|c| if c < '\u{2e80}' { 1 } else { 2 }).sum();
        (cells + 2) * CHARACTER
    }
}

pub fn write(out: &mut dyn Write, program: &Program, graph: &CallGraph) -> io::Result<()> {
    let live = graph.edges.iter().filter(|edge| graph.procedures[edge.callee].reachable);
    let edges: BTreeSet<(usize, usize)> =
        live.map(|edge| (edge.caller.map_or(0, |index| index + 1), edge.callee + 1)).collect();
    let names = graph.procedures.iter().map(|procedure| match procedure.name {
        Some(name) => name.to_string(),
        None => format!("λ {}", Place::of(program, procedure.span)),
    });
    let names: Vec<String> = ["top level".to_owned()].into_iter().chain(names).collect();
    let node = |name: &String| Node {
        label: shortened(printable(name).chars(), LONGEST_NAME),
        ..Node::default()
    };
    let mut nodes: Vec<Node> = names.iter().map(node).collect();
    let order = lay_out(&mut nodes, &edges, |index| graph.procedures[index - 1].reachable);

    let (tree, others): (Vec<_>, Vec<_>) =
        edges.into_iter().partition(|&(from, to)| nodes[to].parent == from);
    writeln!(out, "<section id=\"graph\">\n<h2>Call graph</h2>")?;
    if let left_out @ 1.. = others.len().saturating_sub(MOST_OTHER_EDGES) {
        writeln!(out, "<p>{left_out} edges are not drawn. Each procedure lists its callers.</p>")?;
    }
    let placed = || order.iter().map(|&index| &nodes[index]);
    let width = placed().map(|node| node.x + node.width()).max().unwrap_or(0) + GAP;
    let height = placed().map(|node| node.y).max().unwrap_or(0) + ROW;
    writeln!(
        out,
        "<div><svg width=\"{width}\" height=\"{height}\" role=\"group\" aria-label=\"Call graph\">\n\
         <marker id=\"arrow\" viewBox=\"0 0 6 6\" refX=\"6\" refY=\"3\" markerWidth=\"6\" \
         markerHeight=\"6\" markerUnits=\"userSpaceOnUse\" orient=\"auto\">\
         <path d=\"M0 0L6 3L0 6z\"/></marker>"
    )?;
    let others = others.iter().take(MOST_OTHER_EDGES).map(|edge| (edge, "edge other"));
    for (&(from, to), class) in others.chain(tree.iter().map(|edge| (edge, "edge"))) {
        let curve = curve(&nodes[from], &nodes[to], nodes[to].parent == from);
        writeln!(out, "<path class=\"{class}\" data-ends=\"{from} {to}\" d=\"{curve}\"/>")?;
    }
    for &index in &order {
        let node @ Node { x, y, label, .. } = &nodes[index];
        let to = index.checked_sub(1).map(|index| anchor(graph.procedures[index].span));
        writeln!(
            out,
            "<a href=\"#{}\" data-node=\"{index}\"><title>{}</title>\
             <rect x=\"{x}\" y=\"{}\" width=\"{}\" height=\"{HEIGHT}\" rx=\"4\"/>\
             <text x=\"{}\" y=\"{y}\">{}</text></a>",
            to.as_deref().unwrap_or("source"),
            text(&names[index]),
            y - HEIGHT / 2,
            node.width(),
            x + CHARACTER,
            escape::html(label),
        )?;
    }
    writeln!(out, "</svg></div>\n</section>")
}

/// Places the nodes that can run, and lists them from the top down.
fn lay_out(
    nodes: &mut [Node],
    edges: &BTreeSet<(usize, usize)>,
    is_reachable: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let (mut children, mut seen) = (vec![Vec::new(); nodes.len()], vec![false; nodes.len()]);
    let (mut roots, mut widths) = (Vec::new(), Vec::new());
    for root in (0..nodes.len()).filter(|&index| index == 0 || is_reachable(index)) {
        let mut pending = VecDeque::new();
        if !std::mem::replace(&mut seen[root], true) {
            roots.push(root);
            pending.push_back(root);
        }
        while let Some(from) = pending.pop_front() {
            let column = nodes[from].column;
            widths.resize(widths.len().max(column + 1), 0);
            widths[column] = nodes[from].width().max(widths[column]);
            for &(_, to) in edges.range((from, 0)..(from + 1, 0)) {
                if !std::mem::replace(&mut seen[to], true) {
                    (nodes[to].parent, nodes[to].column) = (from, column + 1);
                    children[from].push(to);
                    pending.push_back(to);
                }
            }
        }
    }
    let lefts = widths.iter().scan(MARGIN, |x, width| Some(std::mem::replace(x, *x + width + GAP)));
    let lefts: Vec<usize> = lefts.collect();
    let (mut order, mut y) = (Vec::new(), MARGIN + HEIGHT / 2);
    roots.reverse();
    while let Some(index) = roots.pop() {
        (nodes[index].x, nodes[index].y) = (lefts[nodes[index].column], y);
        order.push(index);
        roots.extend(children[index].iter().rev());
        y += if children[index].is_empty() { ROW } else { 0 };
    }
    order
}

/// An edge leaves by the right side. It enters by the left, unless it goes back or stays level.
fn curve(from: &Node, to: &Node, is_in_tree: bool) -> String {
    let (x, y) = (from.x + from.width(), from.y);
    let (turn, end) = (to.x.saturating_sub(GAP / 2), to.y);
    if is_in_tree {
        return format!("M{x} {y}H{turn}V{end}H{}", to.x);
    }
    if from.column < to.column {
        return format!("M{x} {y}C{} {y} {} {end} {} {end}", x + GAP, to.x - GAP, to.x);
    }
    let (end, bulge) = (to.x + to.width(), x.max(to.x + to.width()) + GAP * 2 / 3);
    format!("M{x} {}C{bulge} {} {bulge} {} {end} {}", y + 6, y + 6, to.y - 6, to.y - 6)
}
