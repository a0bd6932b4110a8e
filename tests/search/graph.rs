//! State graphs of plain stacks.

use std::collections::BTreeSet;

use monadic_aam::Plain;
use monadic_aam::layer::StateId;
use monadic_aam::prelude::*;
use monadic_aam::search::Graph;

/// Goes from `n` to each of `self.0[n]`; 8 is final and 9 is stuck.
struct Table(&'static [&'static [u8]]);

impl<M: MonadPlus<Control = u8>> Semantics<M> for Table {
    fn step(&mut self, m: &mut M, at: u8) {
        m.msum(self.0[usize::from(at)], |m, &to| match to {
            8 => m.end(End::Final),
            9 => m.end(End::Stuck),
            _ => m.goto(to),
        });
    }
}

/// Each state as `label>successors`, with `.` if it is final, `!` if stuck and `?` if not stepped.
fn show<T: ToString>(graph: &Graph<T>) -> String {
    let state = |state: StateId| {
        let to = graph.successors(state).iter().map(|edge| graph[edge.to].to_string());
        let ends = graph.ends(state);
        let marks = [(ends.has(End::Final), "."), (ends.has(End::Stuck), "!")];
        let marks = marks.into_iter().chain([(!graph.is_stepped(state), "?")]);
        let marks: String = marks.filter(|(on, _)| *on).map(|(_, mark)| mark).collect();
        format!("{}>{}{marks}", graph[state].to_string(), to.collect::<String>())
    };
    graph.states().map(state).collect::<Vec<_>>().join(" ")
}

const DIAMOND: Table = Table(&[&[3, 1, 3], &[2], &[4, 0, 8], &[4], &[9]]);

#[test]
fn a_graph_has_edges_ends_and_shortest_paths() {
    let graph =
        Runner::<NondetT<Id>>::new().model_of(Plain::new(DIAMOND, 0)).graph(|_, &at| at).unwrap();
    assert_eq!(show(&graph), "0>31 3>4 1>2 4>! 2>40.");
    let stuck = graph.ending(End::Stuck).next().unwrap();
    assert_eq!(graph.path(stuck).states().map(|s| graph[s]).collect::<Vec<_>>(), [0, 3, 4]);
}

#[test]
fn a_stopped_graph_marks_its_frontier() {
    let runner = Runner::<NondetT<Id>>::new().max_states(3);
    let stopped = runner.model_of(Plain::new(DIAMOND, 0)).graph(|_, &at| at).unwrap_err();
    assert_eq!(stopped.limit(), Limit::States(3));
    assert_eq!(show(&stopped.incomplete()), "0>31 3>4 1>? 4>?");
}

#[test]
fn on_point_the_graph_is_the_run() {
    let line = |table| {
        let model = Runner::<Point>::new().max_states(3).model_of(Plain::new(table, 0));
        let (limit, graph) = Stopped::split(model.graph(|_, &at| at));
        (show(&graph), limit)
    };
    assert_eq!(line(Table(&[&[2], &[8], &[1]])), ("0>2 2>1 1>.".into(), None));
    assert_eq!(line(Table(&[&[1], &[0]])), ("0>1 1>0 0>1 1>?".into(), Some(Limit::States(3))));
    assert_eq!(line(DIAMOND), ("0>?".into(), Some(Limit::Forked)));
}

struct Seen;

impl Tag for Seen {
    type Value = BTreeSet<u8>;
}

/// From 0, goes to 1 more than the number of controls seen, up to 3.
struct Looking;

impl<M: MonadState<Seen, I, Control = u8, Value = BTreeSet<u8>>, I> Semantics<M, I> for Looking {
    fn step(&mut self, m: &mut M, at: u8) {
        if at == 0 {
            let seen = m.get(Seen).len() as u8;
            m.goto(3.min(seen + 1));
        } else {
            m.put(Seen, [at].into());
        }
    }
}

#[test]
fn a_shared_cell_gives_the_graph_at_the_fixed_point() {
    let runner = Runner::<NondetT<StateT<Seen, Id>>>::new;
    assert_eq!(
        show(&runner().model_of(Plain::new(Looking, 0)).graph(|_, &at| at).unwrap()),
        "0>3 3>"
    );
    assert_eq!(
        runner().model_of(Plain::new(Looking, 0)).solve().unwrap().cells.get(Seen),
        [1, 2, 3].into()
    );
}

#[test]
fn dot_takes_any_label() {
    let table = Table(&[&[1, 8], &[9]]);
    let graph =
        Runner::<NondetT<Id>>::new().model_of(Plain::new(table, 0)).graph(|_, &at| at).unwrap();
    let labels = ["\"\\N\" &lt; λ\\", "a\nb\0\r"];
    let expected = r#"digraph states {
  node [shape=box, fontname=monospace];
  0 [label="\"\\N\" &amp;lt; λ\\", penwidth=2, peripheries=2];
  1 [label="a\lb\\u{0}\\r\l", color=red];
  0 -> 1;
}
"#;
    assert_eq!(graph.dot(|_, &at| labels[usize::from(at)]).to_string(), expected);
    let long = graph.dot(|_, _| "𝛌".repeat(20_000)).to_string();
    assert!(long.split('"').all(|piece| piece.len() < 16_000));
}
