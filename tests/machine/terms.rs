//! A machine whose control is a term: counting, collection and weak references.

use std::collections::BTreeSet;

use monadic_aam::prelude::*;
use monadic_aam::testkit::every_stack;
use monadic_aam::{Solves, StoreChoice, TermMachine};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    Number(u8),
    Weak(Addr),
    Cleared,
}

type Value = BTreeSet<Item>;

#[derive(Clone, Copy)]
enum Op {
    /// Puts a new box with a number in a register. All such boxes are made at one site.
    New(usize, u8),
    Set(usize, u8),
    /// Puts a new box in the first register, with a weak reference to the box in the second.
    Watch(usize, usize),
    /// Lets the term itself refer weakly to the box in a register.
    Glance(usize),
    Drop(usize),
    /// Notes what the box in a register holds, and the box that a weak reference there leads to.
    Show(usize),
    ShowGlanced,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Term {
    next: usize,
    registers: [Option<Addr>; 2],
    glanced: Option<Addr>,
}

struct Boxes<'p>(&'p [Op], BTreeSet<Item>);

impl Language for Boxes<'_> {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        tracer.weak.extend(
            value.iter().filter_map(|item| if let Item::Weak(to) = item { Some(to) } else { None }),
        );
    }

    fn forget(&mut self, value: &mut Value, is_dead: &dyn Fn(Addr) -> bool) {
        let cleared = |&item: &Item| {
            if matches!(item, Item::Weak(to) if is_dead(to)) { Item::Cleared } else { item }
        };
        *value = value.iter().map(cleared).collect();
    }
}

impl TermLanguage for Boxes<'_> {
    type Term = Term;

    fn trace_term(&self, term: &Term, tracer: &mut Tracer) {
        tracer.addrs.extend(term.registers.iter().flatten());
    }

    fn forget_in_term(&mut self, term: &mut Term, is_dead: &dyn Fn(Addr) -> bool) {
        term.glanced.take_if(|addr| is_dead(*addr));
    }
}

impl<M: TermEffects<Value, Control = Term>> Semantics<M> for Boxes<'_> {
    fn step(&mut self, m: &mut M, mut term: Term) {
        let Some(&op) = self.0.get(term.next) else { return m.end(End::Final) };
        let new = |m: &mut M, site, item| {
            let mut heap = m.heap(Label(site));
            let addr = heap.alloc(0);
            heap.init(addr, [item].into());
            Some(addr)
        };
        let fetch = |m: &mut M, addr| m.heap(Label(0)).fetch(addr).cloned().unwrap_or_default();
        let at = |register: usize| term.registers[register].unwrap();
        match op {
            Op::New(register, n) => term.registers[register] = new(m, 0, Item::Number(n)),
            Op::Set(register, n) => m.heap(Label(0)).update(at(register), [Item::Number(n)].into()),
            Op::Watch(register, target) => {
                term.registers[register] = new(m, 1, Item::Weak(at(target)))
            }
            Op::Glance(register) => term.glanced = Some(at(register)),
            Op::Drop(register) => term.registers[register] = None,
            Op::Show(register) => {
                for item in fetch(m, at(register)) {
                    self.1.extend(if let Item::Weak(to) = item {
                        fetch(m, to)
                    } else {
                        [item].into()
                    });
                }
            }
            Op::ShowGlanced => {
                self.1.extend(term.glanced.map_or([Item::Cleared].into(), |addr| fetch(m, addr)))
            }
        }
        m.goto(Term { next: term.next + 1, ..term });
    }
}

fn shown<'p, I>(ops: &'p [Op], on: impl Solves<TermMachine<Boxes<'p>>, I>) -> Vec<Item> {
    let problem = TermMachine::new(Boxes(ops, BTreeSet::new()), Term::default());
    let Boxes(_, shown) = on.fixpoint(problem).unwrap().into_language();
    shown.into_iter().collect()
}

#[test]
fn the_store_counts_and_is_collected() {
    let ops = [Op::New(0, 1), Op::Drop(0), Op::New(0, 2), Op::Set(0, 3), Op::Show(0)];
    assert_eq!(shown(&ops, Interpreter::new()), [Item::Number(3)]);
    for choice in every_stack() {
        let first = match choice.store != StoreChoice::Shared && choice.gc {
            true if choice.count => 3,
            true => 2,
            false => 1,
        };
        let expected = Vec::from_iter((first..=3).map(Item::Number));
        assert_eq!(shown(&ops, <Runner>::new().choose(choice)), expected, "{choice}");
    }
}

#[test]
fn a_weak_reference_is_cleared_before_its_address_is_used_again() {
    let collected = Runner::<Collected>::new;
    for (refer, show) in [(Op::Watch(1, 0), Op::Show(1)), (Op::Glance(0), Op::ShowGlanced)] {
        assert_eq!(shown(&[Op::New(0, 1), refer, show], collected()), [Item::Number(1)]);
        let ops = [Op::New(0, 1), refer, Op::Drop(0), Op::New(0, 2), show];
        assert_eq!(shown(&ops, collected()), [Item::Cleared]);
        let churn = [Op::New(0, 2)].repeat(100_000);
        assert_eq!(
            shown(&[&ops[..2], &churn, &[show]].concat(), Interpreter::new()),
            [Item::Cleared]
        );
    }
}

/// A cell with a weak reference to the first box.
#[derive(Clone, Copy)]
struct First;

impl Tag for First {
    type Value = Option<Addr>;

    fn forget(first: &mut Option<Addr>, is_dead: &dyn Fn(Addr) -> bool) {
        first.take_if(|addr| is_dead(*addr));
    }
}

#[test]
fn a_cell_is_told_when_its_target_dies() {
    struct Remembering<'p>(Boxes<'p>);

    impl Language for Remembering<'_> {
        type Val = Value;

        fn trace(&self, _: &Value, _: &mut Tracer) {}
    }

    impl TermLanguage for Remembering<'_> {
        type Term = Term;

        fn trace_term(&self, term: &Term, tracer: &mut Tracer) {
            self.0.trace_term(term, tracer);
        }
    }

    impl<M, I> Semantics<M, I> for Remembering<'_>
    where
        M: TermEffects<Value, Control = Term> + MonadState<First, I, Value = Option<Addr>>,
    {
        fn step(&mut self, m: &mut M, term: Term) {
            if term.next == 1 {
                m.put(First, term.registers[0]);
            }
            self.0.step(m, term);
        }
    }

    let ops = [Op::New(0, 1), Op::Set(0, 2), Op::Drop(0), Op::New(0, 3)];
    let problem = TermMachine::new(Remembering(Boxes(&ops, BTreeSet::new())), Term::default());
    let model = Runner::<GcT<StateT<First, PerPath>>>::new().model_of(problem);
    let graph = model.graph(|m, _| m.get(First).is_some()).unwrap();
    assert_eq!(
        Vec::from_iter(graph.states().map(|state| graph[state])),
        [false, false, true, false, false]
    );
}
