//! The checker against the meaning of a formula, on random graphs.

use std::collections::BTreeSet;

use monadic_aam::Plain;
use monadic_aam::prelude::*;
use monadic_aam::search::Lasso;
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, prop_oneof};
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

#[derive(Clone, Debug)]
enum Ltl {
    Atom(&'static str),
    Prefix(&'static str, Box<Ltl>),
    Infix(Box<Ltl>, &'static str, Box<Ltl>),
}

#[derive(Clone, Debug)]
struct Node {
    /// The values of `p` and `q`.
    truths: [Truth; 2],
    edges: Vec<(usize, Turn)>,
    ends: Vec<End>,
}

/// A run starts at node 0.
#[derive(Clone, Debug)]
struct Nodes(Vec<Node>);

impl<M, I> Semantics<M, I> for &Nodes
where
    M: MonadPlus<Control = usize> + MonadState<Actor, I, Value = Turn>,
{
    fn step(&mut self, m: &mut M, at: usize) {
        self.0[at].ends.iter().for_each(|&how| m.end(how));
        m.msum(&self.0[at].edges, |m, &(to, turn)| {
            m.put(Actor, turn);
            m.goto(to);
        });
    }
}

/// Visits `nodes[0..]`, leaving each by its turn, and then `nodes[back..]` for ever. If it `stays`,
/// it takes no step from the last.
#[derive(Clone, Debug)]
struct Run {
    nodes: Vec<usize>,
    turns: Vec<Turn>,
    back: usize,
    stays: Option<Option<End>>,
}

impl Ltl {
    fn text(&self) -> String {
        match self {
            Ltl::Atom(name) => name.to_string(),
            Ltl::Prefix(op, a) => format!("{op} {}", a.text()),
            Ltl::Infix(a, op, b) => format!("({} {op} {})", a.text(), b.text()),
        }
    }

    /// Its value at each position of the run, from the definitions.
    fn values(&self, graph: &Nodes, run: &Run) -> Vec<Truth> {
        let length = run.nodes.len();
        let next = |i: usize| if i + 1 < length { i + 1 } else { run.back };
        // A run is a path and a loop, so `length` steps visit every position that can follow.
        let from = |i: usize| std::iter::successors(Some(i), |&i| Some(next(i))).take(length);
        let each = |f: &dyn Fn(usize) -> Truth| Vec::from_iter((0..length).map(f));
        let ended = |i: usize, how: End| (i == run.back && run.stays == Some(Some(how))).into();
        let always = |a: &[Truth], i| from(i).map(|j| a[j]).min().unwrap();
        // `a U b` is the greatest, over positions, of `b` there and `a` at every earlier position.
        let until = |a: &dyn Fn(usize) -> Truth, b: &dyn Fn(usize) -> Truth, i| {
            let at = |(k, j)| from(i).take(k).map(a).fold(b(j), Truth::min);
            from(i).enumerate().map(at).max().unwrap()
        };
        match self {
            Ltl::Atom(name) => each(&|i| match *name {
                "p" | "q" => graph.0[run.nodes[i]].truths[usize::from(*name == "q")],
                "final" => ended(i, End::Final),
                "stuck" => ended(i, End::Stuck),
                constant => (constant == "true").into(),
            }),
            Ltl::Prefix(op, a) => {
                let a = a.values(graph, run);
                each(&|i| match *op {
                    "!" => !a[i],
                    "X" => a[next(i)],
                    "F" => from(i).map(|j| a[j]).max().unwrap(),
                    _ => always(&a, i),
                })
            }
            Ltl::Infix(a, op, b) => {
                let (a, b) = (a.values(graph, run), b.values(graph, run));
                each(&|i| match *op {
                    "&" => a[i] & b[i],
                    "|" => a[i] | b[i],
                    "->" => !a[i] | b[i],
                    "<->" => (a[i] & b[i]) | (!a[i] & !b[i]),
                    "U" => until(&|j| a[j], &|j| b[j], i),
                    "W" => until(&|j| a[j], &|j| b[j], i) | always(&a, i),
                    _ => until(&|j| b[j], &|j| a[j] & b[j], i) | always(&b, i),
                })
            }
        }
    }
}

impl Node {
    fn stays(&self) -> Vec<Option<End>> {
        let dead = (self.ends.is_empty() && self.edges.is_empty()).then_some(None);
        self.ends.iter().copied().map(Some).chain(dead).collect()
    }

    fn is_able(&self, actor: u16) -> bool {
        self.edges.iter().any(|&(_, turn)| turn == Turn::sure(actor))
    }
}

impl Nodes {
    /// Every run whose path and loop together visit at most so many nodes.
    fn runs(&self, nodes: Vec<usize>, turns: Vec<Turn>, most: usize) -> Vec<Run> {
        let (last, mut runs) = (nodes.len() - 1, Vec::new());
        for stays in self.0[nodes[last]].stays().into_iter().map(Some) {
            runs.push(Run { nodes: nodes.clone(), turns: turns.clone(), back: last, stays });
        }
        for &(to, turn) in &self.0[nodes[last]].edges {
            let turns = [&turns[..], &[turn]].concat();
            for back in (0..=last).filter(|&back| nodes[back] == to) {
                runs.push(Run { nodes: nodes.clone(), turns: turns.clone(), back, stays: None });
            }
            if nodes.len() < most {
                runs.extend(self.runs([&nodes[..], &[to]].concat(), turns, most));
            }
        }
        runs
    }

    fn counts(&self, run: &Run, fairness: Fairness) -> bool {
        let starves = |actor| {
            run.nodes[run.back..].iter().all(|&at| self.0[at].is_able(actor))
                && run.turns[run.back..].iter().all(|turn| turn.actor() != Some(actor))
        };
        fairness == Fairness::None || run.stays.is_some() || !(0..ACTORS).any(starves)
    }

    /// Takes each step of a counterexample again.
    fn replay(&self, lasso: &Lasso, mut nodes: Vec<usize>) -> Run {
        let turns = Vec::from_iter(lasso.path.edges.iter().chain(&lasso.cycle).map(|e| e.turn));
        assert_eq!(nodes[0], 0);
        for (pair, &turn) in nodes.windows(2).zip(&turns) {
            assert!(self.0[pair[0]].edges.contains(&(pair[1], turn)));
        }
        let (back, stays) = (lasso.path.edges.len(), lasso.cycle.is_empty().then_some(lasso.end));
        match stays {
            Some(end) => assert!(self.0[nodes[back]].stays().contains(&end)),
            None => assert_eq!((nodes.pop(), lasso.end), (Some(nodes[back]), None)),
        }
        Run { nodes, turns, back, stays }
    }

    /// The verdict, whose counterexample is a run that counts and does not satisfy the formula.
    fn check(&self, ltl: &Ltl, fairness: Fairness, concrete: bool) -> Checked {
        let formula = Formula::parse(&ltl.text(), |name| Ok(usize::from(name == "q"))).unwrap();
        let model = Runner::<StateT<Actor, NondetT<Id>>>::new().model_of(Plain::new(self, 0));
        let mut model = if concrete { model.concrete() } else { model };
        let verdict = model.check(&formula, fairness, |_, &at, &p| self.0[at].truths[p]).unwrap();
        if let Some(lasso) = verdict.counterexample() {
            let run = self.replay(lasso, lasso.states().map(|s| *model.view(s).1).collect());
            let value = ltl.values(self, &run)[0];
            assert!(self.counts(&run, fairness), "{run:?}");
            assert!(value == Truth::No || (!concrete && value == Truth::Maybe), "{run:?}");
            assert_eq!(matches!(verdict, Checked::Fails(_)), concrete);
        }
        verdict
    }

    /// The abstraction in which node 1 stands for the last node too.
    fn merged(&self) -> Nodes {
        let (mut nodes, last) = (self.0.clone(), self.0.len() - 1);
        let (a, b) = (self.0[1].clone(), nodes.remove(last));
        let truths =
            [0, 1].map(|p| if a.truths[p] == b.truths[p] { a.truths[p] } else { Truth::Maybe });
        let edges = a.edges.iter().chain(&b.edges).map(|&(to, turn)| match turn.actor() {
            Some(actor) if !(a.is_able(actor) && b.is_able(actor)) => (to, Turn::unsure(actor)),
            _ => (to, turn),
        });
        nodes[1] = Node { truths, edges: edges.collect(), ends: [&a.ends[..], &b.ends].concat() };
        let edges = nodes.iter_mut().flat_map(|node| &mut node.edges);
        edges.filter(|(to, _)| *to == last).for_each(|(to, _)| *to = 1);
        Nodes(nodes)
    }
}

const ACTORS: u16 = 3;

fn formulas() -> impl Strategy<Value = Ltl> {
    let atoms =
        prop_oneof![4 => select(&["p", "q"]), 1 => select(&["true", "false", "final", "stuck"])];
    atoms.prop_map(Ltl::Atom).prop_recursive(4, 24, 2, |inner| {
        let infix = select(&["&", "|", "->", "<->", "U", "W", "R"]);
        prop_oneof![
            (select(&["!", "X", "F", "G", "F", "G"]), inner.clone())
                .prop_map(|(op, a)| Ltl::Prefix(op, a.into())),
            (inner.clone(), infix, inner).prop_map(|(a, op, b)| Ltl::Infix(a.into(), op, b.into())),
        ]
    })
}

fn graphs(size: usize) -> impl Strategy<Value = Nodes> {
    let turn = (0..=ACTORS).prop_map(|a| if a == ACTORS { Turn::default() } else { Turn::sure(a) });
    let ends = prop_oneof![5 => Just(vec![]), 1 => vec(select(&[End::Final, End::Stuck]), 1..=2)];
    let node = (any::<[bool; 2]>(), vec((0..size, turn), 0..=3), ends)
        .prop_map(|(truths, edges, ends)| Node { truths: truths.map(Truth::from), edges, ends });
    vec(node, size).prop_map(Nodes)
}

/// Runs a test on seeded cases, and gives its distinct results.
fn outcomes<T: Ord>(cases: u32, test: impl Fn(Nodes, Ltl) -> T) -> Vec<T> {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let seen = std::cell::RefCell::new(BTreeSet::new());
    let cases = ((3..=5usize).prop_flat_map(graphs), formulas());
    let outcome = runner.run(&cases, |(graph, ltl)| {
        let outcome = test(graph, ltl);
        seen.borrow_mut().insert(outcome);
        Ok(())
    });
    outcome.unwrap();
    Vec::from_iter(seen.into_inner())
}

#[test]
fn the_checker_agrees_with_direct_evaluation() {
    let seen = outcomes(4000, |graph, ltl| {
        let mut broken = graph.runs(vec![0], vec![], 6);
        broken.retain(|run| ltl.values(&graph, run)[0] == Truth::No);
        [Fairness::None, Fairness::Weak].map(|fairness| {
            let holds = graph.check(&ltl, fairness, true) == Checked::Holds;
            let run = broken.iter().find(|run| graph.counts(run, fairness));
            assert!(!holds || run.is_none(), "{fairness:?} {run:?}");
            holds
        })
    });
    assert_eq!(seen, [[false, false], [false, true], [true, true]]);
}

#[test]
fn what_holds_of_an_abstraction_holds() {
    let seen = outcomes(10_000, |mut graph, ltl| {
        // Merging can give successors to a node that had none, so that node must declare its end.
        for node in graph.0.iter_mut().filter(|node| node.edges.is_empty()) {
            node.ends.push(End::Stuck);
        }
        let holds =
            |graph: &Nodes, concrete| graph.check(&ltl, Fairness::Weak, concrete) == Checked::Holds;
        let verdicts = (holds(&graph.merged(), false), holds(&graph, true));
        assert_ne!(verdicts, (true, false));
        verdicts
    });
    assert_eq!(seen, [(false, false), (false, true), (true, true)]);
}
