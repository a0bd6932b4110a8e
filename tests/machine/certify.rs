//! The fixed point as a value, and what certifying it catches.

use std::collections::BTreeSet;

use monadic_aam::machine::*;
use monadic_aam::solver::{Engine, certifying};
use monadic_aam::{GcT, Growth, IdSet, Limit, Mistake, PerPoint, Widened};

use crate::script::Op::{Bind, Either, Goto, Halt, Show};
use crate::script::{Code, Item, Script, variable};

type Numbers = BTreeSet<u32>;

/// Makes many objects with two fields each. Then it reads all their first fields at once, and all their
/// second ones, which it binds to `y`.
struct Fields {
    syntax: Syntax<()>,
    steps: [Label; 2],
    y: Label,
    /// The cache's name for each of the two fields. They must differ.
    families: [u32; 2],
    objects: Vec<[Addr; 2]>,
}

const OBJECTS: u32 = 200;

impl Fields {
    fn new(families: [u32; 2]) -> Self {
        let mut syntax = Syntax::default();
        let y = syntax.variable(Binding::Local);
        syntax.name(y, "y");
        let read = syntax.binder((), &[y], &[]);
        syntax.name(read, "read");
        let make = syntax.code((), &[read]);
        Fields { syntax, steps: [make, read], y, families, objects: Vec::new() }
    }

    /// What `y` holds.
    fn run(self, runner: Runner) -> Result<Numbers, Limit> {
        let (scopes, start, y) = (self.syntax.scopes().clone(), self.steps[0], self.y);
        let mut solution = Solution::default();
        runner.with(solution.observer()).fixpoint(SmallStep::new(self, &scopes, start))?;
        Ok(solution.value(y).clone())
    }
}

impl Language for Fields {
    type Val = Numbers;

    fn trace(&self, _: &Numbers, _: &mut Tracer) {}
}

impl<M: Effects<Numbers>> Semantics<M> for Fields {
    fn step(&mut self, m: &mut M, at: Label) {
        let [make, read] = self.steps;
        let mut heap = m.heap(make);
        if at == make {
            self.objects.clear();
            for object in 0..OBJECTS {
                let fields = [0, 1].map(|field| heap.alloc(2 * object + field));
                heap.init(fields[0], [1].into());
                heap.init(fields[1], [2].into());
                self.objects.push(fields);
            }
            drop(heap);
            return m.goto(read);
        }
        let all: IdSet = (0..OBJECTS).collect();
        let [_, seconds] = [0, 1].map(|field| {
            heap.fetch_all(&all, self.families[field], &|id| Some(self.objects[id as usize][field]))
        });
        drop(heap);
        m.bind(self.y, &seconds);
        m.end(End::Final);
    }
}

#[test]
fn a_stale_cache_is_caught_with_its_state_and_its_address() {
    assert_eq!(Fields::new([1, 2]).run(Runner::new().certify()), Ok([2].into()));

    // With one name for both fields, the store's cache answers the second read with the first.
    assert_eq!(Fields::new([1, 1]).run(Runner::new()), Ok([1].into()));
    let limit = Fields::new([1, 1]).run(Runner::new().certify()).unwrap_err();
    let Limit::Mistake(Mistake::Unstable { state, code, growth, .. }) = limit else {
        panic!("{limit}")
    };
    let Growth::Address(_, Some(origin)) = growth else { panic!("{limit}") };
    assert_eq!((state.0, code.unwrap().name, origin.name), (1, Some("read"), Some("y")));
    let message = limit.to_string();
    assert!(message.contains("state 1") && message.contains("`y`"), "{message}");
}

#[test]
fn the_kit_certifies_the_runs_of_a_property() {
    let stale = || Fields::new([1, 1]).run(Runner::new()).map_err(|limit| limit.to_string());
    assert!(certifying(stale).is_err() && stale().is_ok());
    let kit = monadic_aam::testkit::Kit::new().cases(1);
    let failure = kit.property(0..1, |_| stale().map(drop)).unwrap_err();
    assert!(failure.reason.contains("no fixed point"), "{failure}");
}

/// Binds `x` to 1 or to 2 on the way to one state, which shows it.
struct Diamond {
    code: Code,
    x: Label,
    start: Label,
    meet: Label,
}

impl Diamond {
    fn new() -> Self {
        let mut code = Code::default();
        let x = variable(&mut code, "x", Binding::Local);
        let dead = variable(&mut code, "dead", Binding::Local);
        let meet = code.code(vec![Show(x), Halt], &[x]);
        let [left, right] = [1, 2]
            .map(|n| code.binder(vec![Bind(x, n), Bind(dead, n), Goto(meet)], &[x, dead], &[meet]));
        let start = code.code(vec![Either(left, right)], &[left, right]);
        Diamond { code, x, start, meet }
    }

    fn problem(&self) -> SmallStep<'_, Script<'_>> {
        SmallStep::new(Script::new(&self.code), self.code.scopes(), self.start)
    }
}

#[test]
fn a_fixed_point_can_be_asked_drawn_and_certified() {
    let diamond = Diamond::new();
    let shared = Runner::<Widened>::new().fixpoint(diamond.problem());
    let collected = Runner::<GcT<Widened>>::new().fixpoint(diamond.problem());
    let per_point = Runner::<PerPoint>::new().fixpoint(diamond.problem());
    for mut fixpoint in [shared, collected, per_point].map(Result::unwrap) {
        let stats = fixpoint.stats();
        assert_eq!(fixpoint.certify(), Ok(()));

        let graph = fixpoint.graph().unwrap();
        assert_eq!((graph.states().len(), graph.edges().count()), (4, 4));
        let ends: Vec<_> = graph.ending(End::Final).map(|state| graph[state]).collect();
        let [end] = ends[..] else { panic!("{ends:?}") };
        assert_eq!(fixpoint.code(end), Some(diamond.meet));
        assert_eq!(fixpoint.value_at(end, diamond.x), Some([1, 2].map(Item::Number).into()));

        assert_eq!((fixpoint.stats(), fixpoint.states().len()), (stats, 4));
        assert_eq!(fixpoint.into_language().seen, [1, 2].into());
    }
}

#[test]
fn what_a_stopped_run_has_reached_is_not_certified() {
    let diamond = Diamond::new();
    let stopped = <Runner>::new().max_steps(0).fixpoint(diamond.problem()).unwrap_err();
    let limit = stopped.incomplete().certify().unwrap_err();
    assert!(matches!(limit, Limit::Mistake(Mistake::Unstable { .. })), "{limit}");
}

#[test]
fn certifying_is_not_counted_against_the_steps() {
    let diamond = Diamond::new();
    let steps = <Runner>::new().fixpoint(diamond.problem()).unwrap().stats().steps;
    let certified = <Runner>::new().max_steps(steps).certify().fixpoint(diamond.problem());
    assert_eq!(certified.unwrap().stats().steps, steps);
}

#[test]
fn the_frontier_claims_no_fixed_point() {
    let diamond = Diamond::new();
    let frontier = || <Runner>::new().engine(Engine::Frontier);
    assert!(certifying(|| frontier().fixpoint(diamond.problem()).is_ok()));
    let stopped = frontier().certify().fixpoint(diamond.problem()).unwrap_err();
    assert_eq!(stopped.limit(), Limit::NeedsWaking);
}
