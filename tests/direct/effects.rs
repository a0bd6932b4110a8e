//! What each effect finds on small programs, and how runs are stopped.

use std::time::Duration;

use aam_analyses::hook::{Machine, View};
use aam_analyses::{Context, Mistake, StoreChoice};
use monadic_aam::prelude::*;

use crate::language::Op::*;
use crate::language::Term::{Number, Var};
use crate::language::{Atom, Program, THROW, Term, number, t};

fn choice(store: StoreChoice, gc: bool, count: bool) -> Choice {
    let mut choice = Choice::default();
    (choice.store, choice.gc, choice.count) = (store, gc, count);
    choice
}

/// The numbers that a term gives: concretely, and under 0CFA with a shared store, a store for each
/// point, that with counting, and that with GC as well.
pub fn results(term: Term) -> [String; 5] {
    use StoreChoice::{Flow, Shared};
    let program = Program::new(&term);
    let on = |store, gc, count| program.run(<Runner>::new().choose(choice(store, gc, count)));
    let concrete = program.run(Interpreter::new());
    let outcomes = [
        concrete,
        on(Shared, false, false),
        on(Flow, false, false),
        on(Flow, false, true),
        on(Flow, true, true),
    ];
    outcomes.map(|outcome| {
        let atoms = outcome.unwrap().value().cloned().into_iter().flatten();
        atoms
            .map(|atom| if let Atom::Number(n) = atom { (b'0' + n) as char } else { '?' })
            .collect()
    })
}

#[test]
fn counting_makes_an_assignment_strong_across_a_call() {
    let set = t!(Call, t!(Lambda, t!(Set(1), Var(0))), Number(2));
    assert_eq!(results(t!(Let, Number(1), t!(Seq, set, Var(0)))), ["2", "12", "12", "2", "2"]);
}

#[test]
fn a_caller_keeps_what_its_callee_does_not_write() {
    // let x = box 1; let f = λ_. !x; f 0; x := 2; f 0; !x
    let call = || t!(Call, Var(0), Number(0));
    let rest = t!(Seq, t!(SetBox, Var(1), Number(2)), t!(Seq, call(), t!(Unbox, Var(1))));
    let body = t!(Let, t!(Lambda, t!(Unbox, Var(1))), t!(Seq, call(), rest));
    assert_eq!(results(t!(Let, t!(Box, Number(1)), body)), ["2", "12", "12", "2", "2"]);
}

#[test]
fn collection_keeps_a_local_of_a_loop_single() {
    // Each round makes a box anew, assigns to it, and leaves with its value if the counter is 0.
    let next = t!(If, Var(1), t!(Break, t!(Unbox, Var(0))), t!(Add, Var(1), Number(1)));
    let round = t!(Let, t!(Box, Number(1)), t!(Seq, t!(SetBox, Var(0), Number(2)), next));
    assert_eq!(results(t!(Loop, Number(2), round)), ["2", "12", "12", "12", "2"]);
}

#[test]
fn a_box_that_the_callee_cannot_see_is_counted() {
    // let new = λ_. box 1; let a = new 0; let b = new 0; b := 2; !a
    let rest = t!(Seq, t!(SetBox, Var(0), Number(2)), t!(Unbox, Var(1)));
    let both = t!(Let, t!(Call, Var(0), Number(0)), t!(Let, t!(Call, Var(1), Number(0)), rest));
    let term = t!(Let, t!(Lambda, t!(Box, Number(1))), both);
    assert_eq!(results(term), ["1", "12", "12", "12", "12"]);
}

#[test]
fn an_exit_takes_its_store_to_its_handler() {
    let thrower = t!(Lambda, t!(Seq, t!(Set(1), Number(2)), t!(Throw, Number(1))));
    let body = t!(Seq, t!(Call, thrower, Number(0)), t!(Set(0), Number(3)));
    let term = t!(Let, Number(0), t!(Try, body, t!(Add, Var(0), Var(1))));
    assert_eq!(results(term), ["3", "13", "13", "3", "3"]);
}

#[test]
fn a_handler_does_not_catch_what_another_branch_throws() {
    // Without counting the box may still hold 0, so both branches are taken.
    let branches = t!(If, t!(Unbox, Var(0)), t!(Throw, Number(1)), t!(Try, Number(2), Number(3)));
    let body = t!(Seq, t!(SetBox, Var(0), Number(1)), t!(Try, branches, Var(0)));
    assert_eq!(results(t!(Let, t!(Box, Number(0)), body)), ["2", "12", "12", "2", "2"]);
}

#[test]
fn what_only_a_rust_local_holds_stays_alive() {
    // A callee puts a box in `x`. That is read, and `x` is emptied before the next collection.
    let fill = t!(Call, t!(Lambda, t!(Seq, t!(Set(1), t!(Box, Number(1))), Number(0))), Number(0));
    let later = t!(Seq, t!(Set(0), Number(0)), t!(Call, t!(Lambda, Var(0)), Number(2)));
    let term = t!(Let, Number(0), t!(Seq, fill, t!(Unbox, t!(SetBox, Var(0), later))));
    let eager = Interpreter::new().with(aam_test_common::Eager::default());
    assert_eq!(Program::new(&term).run(eager).unwrap().value(), Some(&number(2)));
    assert_eq!(results(term)[4], "2");
}

#[test]
fn no_handler_of_the_caller_sees_a_tail_call() {
    let tail = t!(TailCall, t!(Lambda, t!(Throw, Var(0))), Number(1));
    let inner = t!(Call, t!(Lambda, t!(Try, tail, Number(3))), Number(0));
    assert_eq!(results(t!(Try, inner, Var(0))), ["1"; 5]);
}

#[test]
fn a_policy_sees_the_kinds_of_arguments() {
    let call = |n| t!(Call, Var(0), Number(n));
    let program = Program::new(&t!(Let, t!(Lambda, Var(0)), t!(Seq, call(1), call(2))));
    for (context, found) in [("0cfa", 2), ("cpa", 1)] {
        let mut choice = Choice::default();
        choice.context = context.parse().unwrap();
        assert_eq!(
            program.run(<Runner>::new().choose(choice)).unwrap().value().unwrap().len(),
            found
        );
    }
}

#[test]
fn an_exit_that_is_not_caught_is_reported() {
    let program = Program::new(&t!(Throw, Number(2)));
    let analysis = <Runner>::new().choose(Choice::default());
    for found in [program.run(Interpreter::new()), program.run(analysis)].map(Result::unwrap) {
        assert_eq!(found.value(), None);
        assert_eq!(found.exits(), [(THROW, number(2))]);
    }
}

fn endless(call: crate::language::Op) -> Program {
    Program::new(&t!(
        Rec,
        t!(Lambda, t!(call, Var(1), t!(Box, Number(0)))),
        t!(Call, Var(0), Var(0))
    ))
}

#[test]
fn deep_recursion_stops_at_the_heap_limit() {
    let program = endless(Call);
    let stopped = program.run(Interpreter::new().max_heap(100 << 20)).unwrap_err();
    assert_eq!(stopped.limit(), Limit::Heap(100 << 20));
    assert!(stopped.incomplete().stats().steps > 20_000);
}

#[test]
fn tail_calls_and_loops_need_no_room() {
    for program in [endless(TailCall), Program::new(&t!(Loop, Number(0), t!(Box, Number(0))))] {
        let stopped = program.run(Interpreter::new().max_heap(1 << 16).max_steps(300_000));
        assert_eq!(stopped.unwrap_err().limit(), Limit::Steps(300_000));
    }
}

#[test]
fn a_long_chain_of_calls_does_not_overflow_an_analysis() {
    // Under k-CFA each level of the recursion is an entry of its own, until the sites repeat.
    let mut choice = Choice::default();
    choice.context = aam_analyses::ContextChoice::KCfa(3000);
    let program = endless(Call);
    let found = program.run(<Runner>::new().choose(choice)).unwrap();
    assert!(found.stats().states > 3000);
}

#[test]
fn limits_stop_a_run() {
    let (program, time) = (endless(TailCall), Duration::from_millis(1));
    let limit = |outcome: Outcome<_>| outcome.unwrap_err().limit();
    assert_eq!(limit(program.run(Interpreter::new().timeout(time))), Limit::Time(time));
    let on = |runner: Runner<'static>| program.run(runner.choose(Choice::default()));
    assert_eq!(limit(on(Runner::new().max_states(1))), Limit::States(1));
    assert_eq!(limit(on(Runner::new().max_steps(2))), Limit::Steps(2));
    let each_path = <Runner>::new().choose(choice(StoreChoice::Path, false, false));
    assert!(limit(program.run(each_path)).to_string().contains("a store for each path"));
}

#[test]
fn a_value_that_is_not_traced_is_a_mistake() {
    let mut program = Program::new(&t!(Call, t!(Lambda, t!(Unbox, Var(0))), t!(Box, Number(1))));
    program.hides_boxes = true;
    let stopped = program.run(<Runner>::new().choose(choice(StoreChoice::Flow, true, false)));
    assert!(matches!(stopped.unwrap_err().limit(), Limit::Mistake(Mistake::Collected { .. })));
}

/// Counts calls, and cuts off each one after the first.
struct OneCall(u32);

impl<M: Machine> Transformer<M> for OneCall {
    type State = ();

    fn call(&mut self, m: &mut View<M>, _: Label, _: Label, time: Context) -> Context {
        self.0 += 1;
        if self.0 > 1 {
            m.cut();
        }
        time
    }
}

#[test]
fn a_transformer_sees_calls_and_can_cut_them_off() {
    let mut calls = OneCall(0);
    let identity = |argument| t!(Call, t!(Lambda, Var(0)), argument);
    let program = Program::new(&identity(identity(Number(1))));
    assert_eq!(program.run(Runner::<Widened>::new().with(&mut calls)).unwrap().value(), None);
    assert_eq!(calls.0, 2);
}
