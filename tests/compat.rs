//! Each released name that has been replaced gives the same answer as its replacement.

#![expect(deprecated, reason = "those names are what is tested")]

use std::collections::BTreeSet;

use monadic_aam::prelude::*;
use monadic_aam::search::Graph;
use monadic_aam::{
    BigStep, ChoiceRunner, Explored, ExploresGraph, Plain, Run, SmallStep, TermMachine,
};

type Values = BTreeSet<u8>;

/// One program for each style of semantics: it binds `x` to 1 or to 2, and its result is `x`.
struct Toss {
    scopes: Scopes,
    x: Label,
    start: Label,
    result: Label,
}

impl Toss {
    fn new() -> Self {
        let mut syntax = Syntax::default();
        let x = syntax.variable(Binding::Local);
        let result = syntax.code((), &[x]);
        let start = syntax.binder((), &[x], &[result]);
        Toss { scopes: syntax.scopes().clone(), x, start, result }
    }

    fn machine(&self) -> Machine<'_> {
        Machine { program: self, results: Values::new() }
    }
}

impl Language for Toss {
    type Val = Values;

    fn trace(&self, _: &Values, _: &mut Tracer) {}
}

const THROW: Exit = Exit(0);

/// As an evaluator, it may also throw 3.
impl<M: Direct<Values>> Evaluate<M> for Toss {
    fn eval(&self, m: &mut M, _: Label) -> Eval<Values> {
        m.join([1, 2, 3], |m, n| if n == 3 { m.exit(THROW, [n].into()) } else { Ok([n].into()) })
    }
}

struct Machine<'p> {
    program: &'p Toss,
    results: Values,
}

impl Language for Machine<'_> {
    type Val = Values;

    fn trace(&self, _: &Values, _: &mut Tracer) {}
}

impl<M: Effects<Values>> Semantics<M> for Machine<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        let &Toss { x, start, result, .. } = self.program;
        if at == start {
            m.msum([1, 2], |m, n| {
                m.bind(x, &[n].into());
                m.goto(result);
            });
        } else {
            self.results.extend(m.lookup(x).into_iter().flatten());
            m.end(End::Final);
        }
    }
}

/// Counts to 2, and notes each number. It runs as a term machine, and on a plain stack.
#[derive(Default)]
struct Counter(Values);

impl Language for Counter {
    type Val = Values;

    fn trace(&self, _: &Values, _: &mut Tracer) {}
}

impl TermLanguage for Counter {
    type Term = u8;

    fn trace_term(&self, _: &u8, _: &mut Tracer) {}
}

impl<M: Monad<Control = u8>> Semantics<M> for Counter {
    fn step(&mut self, m: &mut M, n: u8) {
        self.0.insert(n);
        if n < 2 { m.goto(n + 1) } else { m.end(End::Final) }
    }
}

/// All that a run has covered, but for its time.
fn size(explored: Explored) -> (usize, u64, Option<usize>) {
    (explored.stats.states, explored.stats.steps, explored.addresses)
}

fn edges<T: Copy>(graph: &Graph<T>) -> Vec<(T, T)> {
    let mut edges = Vec::new();
    for state in graph.states() {
        edges.extend(graph.successors(state).iter().map(|edge| (graph[state], graph[edge.to])));
    }
    edges
}

// The replacements are lent their languages too, so that each machine is compiled once.

#[test]
fn explore_is_the_fixpoint_of_a_small_step() {
    let toss = Toss::new();
    let (scopes, start) = (&toss.scopes, toss.start);
    let mut machine = toss.machine();
    let fixpoint = <Runner>::new().fixpoint(SmallStep::new(&mut machine, scopes, start)).unwrap();
    assert_eq!(fixpoint.language().results, [1, 2].into());

    let mut machines = [toss.machine(), toss.machine()];
    let [by_method, by_trait] = &mut machines;
    for outcome in [
        <Runner>::new().explore(by_method, scopes, start),
        Explores::explore(<Runner>::new(), by_trait, scopes, start),
    ] {
        assert_eq!(size(outcome.unwrap()), size(fixpoint.explored()));
    }
    for machine in machines {
        assert_eq!(machine.results, fixpoint.language().results);
    }
}

#[test]
fn explore_is_stopped_by_the_same_limit() {
    let toss = Toss::new();
    let (mut machine, scopes, start) = (toss.machine(), &toss.scopes, toss.start);
    let runner = || <Runner>::new().max_steps(1);
    let old = runner().explore(&mut machine, scopes, start).unwrap_err();
    let new = runner().fixpoint(SmallStep::new(&mut machine, scopes, start)).unwrap_err();
    assert_eq!([old.limit(), new.limit()], [Limit::Steps(1); 2]);
    assert_eq!(size(old.incomplete()), size(new.incomplete().explored()));
}

#[test]
fn explore_and_is_a_look_at_the_fixpoint() {
    let toss = Toss::new();
    let (mut machine, scopes, start) = (toss.machine(), &toss.scopes, toss.start);
    // In 0CFA a variable's address is its label.
    let fetch = |heap: &mut dyn Heap<Values>| heap.fetch(Addr(toss.x.0)).cloned();
    let (explored, old) =
        <Runner>::new().explore_and(&mut machine, scopes, start, |_, heap| fetch(heap)).unwrap();
    let mut new = <Runner>::new().fixpoint(SmallStep::new(&mut machine, scopes, start)).unwrap();
    assert_eq!(old, Some([1, 2].into()));
    assert_eq!(new.look(|_, heap| fetch(heap)), old);
    assert_eq!(size(explored), size(new.explored()));
}

#[test]
fn explore_graph_is_the_fixpoint_of_a_drawn_small_step() {
    let toss = Toss::new();
    let (mut machine, scopes, start) = (toss.machine(), &toss.scopes, toss.start);
    let by_method = <Runner>::new().explore_graph(&mut machine, scopes, start);
    let by_trait = ExploresGraph::explore_graph(<Runner>::new(), &mut machine, scopes, start);
    let problem = SmallStep::new(&mut machine, scopes, start).drawn();
    let (fixpoint, graph) = <Runner>::new().fixpoint(problem).unwrap();
    assert_eq!(edges(&graph), [(start, toss.result)]);
    for (explored, old) in [by_method.unwrap(), by_trait.unwrap()] {
        assert_eq!(size(explored), size(fixpoint.explored()));
        assert_eq!(edges(&old), edges(&graph));
    }
}

#[test]
fn explore_term_is_the_fixpoint_of_a_term_machine() {
    let mut counter = Counter::default();
    let fixpoint = <Runner>::new().fixpoint(TermMachine::new(&mut counter, 0)).unwrap();
    assert_eq!(fixpoint.language().0, [0, 1, 2].into());

    let mut counters = [Counter::default(), Counter::default()];
    let [by_method, by_trait] = &mut counters;
    for outcome in [
        <Runner>::new().explore_term(by_method, 0),
        ExploresTerm::explore_term(<Runner>::new(), by_trait, 0),
    ] {
        assert_eq!(size(outcome.unwrap()), size(fixpoint.explored()));
    }
    for counter in counters {
        assert_eq!(counter.0, fixpoint.language().0);
    }
}

#[test]
fn eval_is_the_fixpoint_of_a_big_step() {
    let toss = Toss::new();
    let (scopes, start) = (&toss.scopes, toss.start);
    let fixpoint = <Runner>::new().fixpoint(BigStep::new(&toss, scopes, start)).unwrap();
    assert_eq!(fixpoint.value(), Some(&[1, 2].into()));
    assert_eq!(fixpoint.exits(), [(THROW, [3].into())]);

    let by_method = <Runner>::new().eval(&toss, scopes, start);
    let by_trait = Evaluates::eval(<Runner>::new(), &toss, scopes, start);
    for evaluated in [by_method.unwrap(), by_trait.unwrap()] {
        assert_eq!(evaluated.value.as_ref(), fixpoint.value());
        assert_eq!(evaluated.exits, fixpoint.exits());
        assert_eq!(evaluated.stats.steps, fixpoint.stats().steps);
    }
}

#[test]
fn machine_is_the_model_of_a_small_step() {
    let toss = Toss::new();
    let (mut machine, scopes, start) = (toss.machine(), &toss.scopes, toss.start);
    let old = <Runner>::new().machine(&mut machine, scopes, start).graph(|_, &at| at);
    let problem = SmallStep::new(&mut machine, scopes, start);
    let new = <Runner>::new().model_of(problem).graph(|_, &at| at);
    for graph in [old, new] {
        assert_eq!(edges(&graph.unwrap()), [(start, toss.result)]);
    }
}

#[test]
fn term_machine_is_the_model_of_a_term_machine() {
    let mut counter = Counter::default();
    let old = <Runner>::new().term_machine(&mut counter, 0).graph(|_, &n| n);
    let new = <Runner>::new().model_of(TermMachine::new(&mut counter, 0)).graph(|_, &n| n);
    for graph in [old, new] {
        assert_eq!(edges(&graph.unwrap()), [(0, 1), (1, 2)]);
    }
}

#[test]
fn model_and_solve_are_the_model_of_a_plain_problem() {
    let runner = Runner::<NondetT<Id>>::new;
    let mut counter = Counter::default();
    let old = runner().model(&mut counter, 0).graph(|_, &n| n);
    let new = runner().model_of(Plain::new(&mut counter, 0)).graph(|_, &n| n);
    for graph in [old, new] {
        assert_eq!(edges(&graph.unwrap()), [(0, 1), (1, 2)]);
    }

    let old = runner().solve(&mut counter, 1).unwrap();
    let new = runner().model_of(Plain::new(&mut counter, 1)).solve().unwrap();
    assert_eq!([old.stats.states, new.stats.states], [2, 2]);
}

#[test]
fn a_chosen_runner_explores_on_the_stack_that_is_chosen() {
    let toss = Toss::new();
    let (scopes, start) = (&toss.scopes, toss.start);
    // Only a store for each path keeps the two bindings apart.
    for (store, states) in [("shared", 2), ("flow", 2), ("path", 3)] {
        let mut choice = Choice::default();
        choice.store = store.parse().unwrap();
        let runner = || -> monadic_aam::Chosen { <Runner>::new().choose(choice) };
        let (mut old, mut new) = (toss.machine(), toss.machine());
        let explored = runner().explore(&mut old, scopes, start).unwrap();
        let fixpoint = runner().fixpoint(SmallStep::new(&mut new, scopes, start)).unwrap();
        assert_eq!(explored.stats.states, states, "{store}");
        assert_eq!(size(explored), size(fixpoint.explored()), "{store}");
        assert_eq!(old.results, fixpoint.language().results, "{store}");
    }
}

/// A chosen runner has the other released traits too. To run each would compile nine more machines.
const _: () = {
    const fn has_them<R>()
    where
        R: for<'p> ExploresGraph<Machine<'p>, ()> + ExploresTerm<Counter, ()> + Evaluates<Toss, ()>,
    {
    }
    has_them::<ChoiceRunner>();
};

/// Calls the identity on 1, and then on 2.
fn identity() -> Program {
    Program::build(|b| {
        let id = b.define("id", ["x"], |_, [x]| b.ret(x));
        b.call(id, [b.int(1)], "first", |_| b.tail_call(id, [b.int(2)]))
    })
}

#[test]
fn analyze_as_and_graph_as_are_those_of_a_chosen_runner() {
    let program = identity();
    let mut choice = Choice::default();
    choice.context = "1cfa".parse().unwrap();
    choice.values = "constants".parse().unwrap();
    let (report, graph) = <Runner>::new().choose(choice).graph(&program).unwrap();
    assert_eq!(report.result()[0].to_string(), "2");

    let analyzed = <Runner>::new().analyze_as(choice, &program).unwrap();
    let (drawn, old_graph) = <Runner>::new().graph_as(choice, &program).unwrap();
    assert_eq!(edges(&old_graph), edges(&graph));
    for old in [analyzed, drawn] {
        assert_eq!((old.result(), old.variables()), (report.result(), report.variables()));
    }
}

#[test]
fn run_evaluate_and_observe_are_those_of_scheme() {
    let program = identity();
    let world = || World::captured("").0;
    let old = Interpreter::new().run(&program, world());
    let new = Run::of(&program, world(), Interpreter::new());
    for run in [old, new] {
        assert_eq!(run.unwrap().ending, Ending::Value(None));
    }

    let old = Interpreter::new().evaluate(&program, world());
    let new = Run::with_value(&program, world(), Interpreter::new());
    for run in [old, new] {
        assert_eq!(run.unwrap().ending, Ending::Value(Some("2".to_owned())));
    }

    let old = Interpreter::new().numbers(Constants).observe(&program, world());
    let new = Report::observe(&program, world(), Interpreter::new().numbers(Constants));
    assert_eq!(new.result()[0].to_string(), "2");
    assert_eq!((old.result(), old.variables()), (new.result(), new.variables()));
}
