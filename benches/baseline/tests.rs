//! The benchmarks compare like with like, and the work grows as the manual says.

use aam_baseline::datalog::Database;
use aam_baseline::workloads::*;
use aam_baseline::{Facts, handwritten};
use monadic_aam::cps::{Abstract, Cps, Log};
use monadic_aam::prelude::*;
use monadic_aam::{Run, SmallStep};

#[test]
fn the_baselines_and_the_engines_find_the_same_facts() {
    let texts = [
        satisfiability(6),
        church(8),
        worst_for_k_cfa(8),
        worst_for_zero_cfa(40),
        pairs(25),
        ordinary_pure(30),
    ];
    let mut before = Facts::default();
    for text in texts {
        let program = parse(&text).unwrap();
        let facts = Facts::of(&<Runner>::new().analyze(&program).unwrap());
        let reference = <Runner>::new().engine(Engine::Reference).analyze(&program).unwrap();
        let frontier = <Runner>::new().engine(Engine::Frontier).analyze(&program).unwrap();
        assert_eq!(<Runner>::new().analyze(&program).unwrap().uncovered(&frontier), None);
        let mut database = Database::load(&program);
        database.solve();
        assert_eq!(facts, Facts::of(&reference));
        for order in handwritten::ORDERS {
            assert_eq!(facts, handwritten::solve(&program, order).facts(), "{order:?}");
        }
        assert_eq!(facts, database.facts());
        assert_ne!(facts, before);
        before = facts;
    }
}

#[test]
fn an_ordinary_program_runs() {
    let program = parse(&ordinary(400)).unwrap();
    let run = Run::of(&program, World::captured("").0, Interpreter::new()).unwrap();
    assert_eq!(run.ending, Ending::Value(None));
}

/// Counts the blocks that are stepped and the calls that are made, however often each is.
struct Work(usize);

impl<V> Log<V> for Work {
    fn reached(&mut self, _: Label) {
        self.0 += 1;
    }

    fn passed(&mut self, _: Label) {
        self.0 += 1;
    }
}

fn work(text: &str) -> usize {
    let program = parse(text).unwrap();
    let cps = Cps::new(&program, Abstract::new(&program, Types), Work(0));
    let problem = SmallStep::new(cps, program.scopes(), program.entry());
    <Runner>::new().fixpoint(problem).unwrap().into_language().log.0
}

#[test]
fn work_is_linear_in_callers_callees_and_chains_of_tail_calls() {
    let callees = |n: usize| {
        let calls = "(call (lambda () (lambda () 1)))".repeat(n);
        format!("(define (call f) (f)) {calls}")
    };
    let families: [&dyn Fn(usize) -> String; 4] =
        [&ordinary_pure, &|n| ordinary(20 * n), &worst_for_k_cfa, &callees];
    for (index, family) in families.iter().enumerate() {
        let (small, large) = (work(&family(30)), work(&family(300)));
        assert!(large < 12 * small, "family {index}: {small}, then {large}");
    }
}
