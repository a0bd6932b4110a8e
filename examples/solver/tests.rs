use std::cell::Cell;

use aam_tutorial::direct::programs::{self, double};
use aam_tutorial::lambda::machine::Labelled;
use aam_tutorial::lambda::terms::twice;
use monadic_aam::domain::Constant;
use monadic_aam::scheme::parse;
use monadic_aam::solver::{Solver, StateId, Step, System, Wake};
use monadic_aam::{Growth, Limit, Mistake, Named, Runner};

use super::{LeastRecentlyFired, SCHEME, facts, ours, worklist};

#[test]
fn it_finds_what_the_worklist_does() {
    super::main().unwrap();
}

#[test]
fn it_solves_a_recursive_evaluator_too() {
    let program = programs::Program::new(&double(5)).unwrap();
    let found = program.run::<Constant, _>(ours()).unwrap();
    assert_eq!(found, program.run::<Constant, _>(worklist()).unwrap());
}

/// The example's solver, but it is never told when one state has something new to read.
struct Forgetful<'a> {
    reader: StateId,
    has_forgotten: &'a Cell<bool>,
}

impl Solver for Forgetful<'_> {
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        LeastRecentlyFired.solve(&mut Censored { system, by: self, step: Step::default() })
    }
}

struct Censored<'a> {
    system: &'a mut dyn System,
    by: &'a Forgetful<'a>,
    step: Step,
}

impl System for Censored<'_> {
    fn start(&mut self) -> Result<&Step, Limit> {
        self.system.start()
    }

    fn step(&mut self, state: StateId) -> Result<&Step, Limit> {
        self.step = self.system.step(state)?.clone();
        let before = self.step.woken.len();
        self.step.woken.retain(|&(woken, why)| woken != self.by.reader || why == Wake::Reached);
        if self.step.woken.len() < before {
            self.by.has_forgotten.set(true);
        }
        Ok(&self.step)
    }

    fn states(&self) -> usize {
        self.system.states()
    }
}

fn forgetting(reader: u32, has_forgotten: &Cell<bool>) -> Runner<'_> {
    Runner::new().solver(Forgetful { reader: StateId(reader), has_forgotten })
}

fn unstable(limit: Limit) -> (StateId, Option<Named>, Growth) {
    match limit {
        Limit::Mistake(Mistake::Unstable { state, code, growth, .. }) => (state, code, growth),
        other => panic!("stopped for another reason: {other}"),
    }
}

#[test]
fn whichever_reader_is_forgotten_a_certified_result_lacks_no_fact() {
    let program = parse(SCHEME[0].1).unwrap();
    let whole = worklist().analyze(&program).unwrap();
    let (mut wrong_without, mut addresses_named) = (0, 0);
    for reader in 0..whole.stats().states as u32 {
        let has_forgotten = Cell::new(false);
        let unchecked = forgetting(reader, &has_forgotten).analyze(&program).unwrap();
        if !has_forgotten.get() {
            continue;
        }
        wrong_without += u32::from(facts(&unchecked) != facts(&whole));
        match forgetting(reader, &has_forgotten).certify().analyze(&program) {
            Ok(certified) => assert_eq!(facts(&certified), facts(&whole), "state {reader}"),
            Err(stopped) => {
                let (_, code, growth) = unstable(stopped.limit());
                assert!(code.is_some());
                addresses_named += u32::from(matches!(growth, Growth::Address(_, Some(_))));
            }
        }
    }
    assert!(wrong_without > 0 && addresses_named > 0, "{wrong_without}, {addresses_named}");
}

#[test]
fn the_failure_names_the_state_that_was_forgotten() {
    let term = Labelled::new(&twice()).unwrap();
    let whole = term.run(worklist()).unwrap();
    let has_forgotten = Cell::new(false);
    let mut caught = 0;
    for reader in 0..20 {
        if term.run(forgetting(reader, &has_forgotten)).unwrap() != whole {
            let stopped = term.run(forgetting(reader, &has_forgotten).certify()).unwrap_err();
            assert_eq!(unstable(stopped.limit()).0, StateId(reader), "{stopped}");
            caught += 1;
        }
    }
    assert!(caught > 0);
}

#[test]
fn a_forgotten_caller_of_a_recursive_evaluator_is_caught() {
    let program = programs::Program::new(&double(5)).unwrap();
    let whole = program.run::<Constant, _>(worklist()).unwrap();
    let has_forgotten = Cell::new(false);
    let mut caught = 0;
    for reader in 0..10 {
        match program.run::<Constant, _>(forgetting(reader, &has_forgotten).certify()) {
            Ok(certified) => assert_eq!(certified, whole),
            Err(stopped) => {
                assert_eq!(unstable(stopped.limit()).0, StateId(reader), "{stopped}");
                caught += 1;
            }
        }
    }
    assert!(caught > 0);
}
