//! Guards, nested loops, `finally`, `goto` and coroutines, on small programs.

use aam_test_common::Eager;
use monadic_aam::prelude::*;
use monadic_aam::testkit::Kit;
use proptest::strategy::Just;

use crate::effects::results;
use crate::language::Op::*;
use crate::language::Term::{Number, Var};
use crate::language::{Program, Term, number, t};
use crate::soundness::{soundness, stacks};

/// Checks the result of the concrete run, and that every stack covers that run.
#[track_caller]
fn gives(term: Term, expected: u8) {
    let program = Program::new(&term);
    let eager = Interpreter::new().with(Eager::default());
    assert_eq!(program.run(eager).unwrap().value(), Some(&number(expected)));
    soundness(Kit::new().cases(1), Just(term), &Vec::from_iter(stacks()), false).unwrap();
}

fn sequence<const N: usize>(terms: [Term; N]) -> Term {
    terms.into_iter().rev().reduce(|rest, first| t!(Seq, first, rest)).unwrap()
}

fn generator(body: Term) -> Term {
    t!(Coroutine, t!(Lambda, body))
}

fn next(variable: usize) -> Term {
    t!(Resume, Var(variable), Number(0))
}

/// Whether 0CFA on a shared store finds that a procedure can be stuck, given 0 and then 1.
fn has_alarm(body: Term) -> bool {
    let calls = sequence([0, 1].map(|n| t!(Call, Var(0), Number(n))));
    let (program, mut solution) =
        (Program::new(&t!(Rec, t!(Lambda, body), calls)), Solution::default());
    program.run(Runner::<Widened>::new().with(&mut solution)).unwrap();
    solution.stuck().count() > 0
}

/// `if x == nil then return end`, where 0 stands for `nil`.
fn guard(variable: usize) -> Term {
    t!(If, Var(variable), t!(Return, Number(0)), Number(0))
}

#[test]
fn a_guard_holds_on_a_shared_store() {
    assert!(has_alarm(t!(NonZero, Var(0))));
    assert!(!has_alarm(sequence([guard(0), t!(NonZero, Var(0))])));
    assert!(!has_alarm(t!(Let, Var(0), sequence([guard(0), t!(NonZero, Var(0))]))));
}

#[test]
fn a_guard_holds_across_a_recursive_call() {
    let recur = |procedure| t!(Call, Var(procedure), Number(0));
    assert!(!has_alarm(sequence([guard(0), recur(1), t!(NonZero, Var(0))])));
    assert!(!has_alarm(t!(Let, Var(0), sequence([guard(0), recur(2), t!(NonZero, Var(0))]))));
}

#[test]
fn an_assignment_in_a_closure_defeats_a_guard() {
    let clear = t!(Call, t!(Lambda, t!(Set(1), Number(0))), Number(0));
    assert!(has_alarm(t!(Let, Var(0), sequence([guard(0), clear, t!(NonZero, Var(0))]))));
}

#[test]
fn twelve_nested_loops_take_few_steps() {
    let nest = (0..12).fold(Number(0), |inner, _| {
        let count = t!(Set(1), t!(Add, Var(1), Number(1)));
        let round = t!(If, Var(1), t!(Break, Number(0)), t!(Seq, inner, count));
        t!(Let, Number(1), t!(Loop, Number(0), round))
    });
    let program = Program::new(&nest);
    for choice in stacks() {
        let found = program.run(<Runner>::new().max_steps(3000).choose(choice));
        assert!(found.is_ok_and(|found| found.value() == Some(&number(0))), "{choice}");
    }
}

#[test]
fn a_cleanup_runs_however_its_body_ends() {
    let cleanup = || t!(Set(1), t!(Add, Var(0), Number(1)));
    let after = |body| t!(Let, Number(0), sequence([t!(Try, body, Number(0)), Var(0)]));
    assert_eq!(results(after(t!(Finally, Number(2), cleanup()))), ["1"; 5]);
    assert_eq!(results(after(t!(Finally, t!(Throw, Number(2)), cleanup()))), ["3"; 5]);
}

#[test]
fn an_exit_goes_on_after_a_cleanup_unless_that_takes_another() {
    let call = |cleanup| {
        let body = sequence([t!(Finally, t!(Return, Number(1)), cleanup), Number(3)]);
        t!(Try, t!(Call, t!(Lambda, body), Number(0)), Var(0))
    };
    assert_eq!(results(call(Number(0))), ["1"; 5]);
    assert_eq!(results(call(t!(Throw, Number(2)))), ["2"; 5]);
}

#[test]
fn a_jump_forwards_skips_a_segment() {
    let block = t!(Labels(0), t!(Goto(0), Number(0)), t!(Set(0), Number(2)), Number(0));
    assert_eq!(results(t!(Let, Number(1), sequence([block, Var(0)]))), ["1"; 5]);
}

#[test]
fn a_jump_can_go_into_a_loop_of_labels() {
    // total = 0; n = 1; goto test; ::body:: total += 1; ::test:: n += 1; if n ~= 0 then goto body
    let add_one = |x| t!(Set(x), t!(Add, Var(x), Number(1)));
    let test = t!(If, add_one(0), Number(0), t!(Goto(1), Number(0)));
    let block = t!(Labels(0), t!(Goto(0), Number(0)), add_one(1), test);
    gives(t!(Let, Number(0), t!(Let, Number(1), sequence([block, Var(1)]))), 2);
}

#[test]
fn a_generator_sees_a_field_that_changes_before_its_first_resumption() {
    let changed = sequence([t!(SetBox, Var(1), Number(2)), next(0)]);
    let reader = generator(t!(Yield, t!(Unbox, Var(1))));
    gives(t!(Let, t!(Box, Number(1)), t!(Let, reader, changed)), 2);
}

#[test]
fn a_generator_sees_a_variable_that_changes_while_it_is_suspended() {
    let reader = generator(t!(If, Var(1), sequence([t!(Yield, Number(0)), Var(1)]), Number(3)));
    let changed = sequence([next(0), t!(Set(1), Number(2)), next(0)]);
    gives(t!(Let, Number(0), t!(Let, reader, changed)), 2);
}

#[test]
fn a_coroutine_yields_from_a_deep_call_to_its_own_resumer() {
    let deep = t!(Call, t!(Lambda, t!(Call, t!(Lambda, t!(Yield, Var(0))), Var(0))), Number(1));
    let outer = generator(t!(Let, generator(deep), t!(Yield, t!(Add, next(0), Number(2)))));
    gives(t!(Let, outer, next(0)), 3);
}

#[test]
fn an_exit_from_a_coroutine_goes_to_its_last_resumer() {
    let thrower = generator(t!(Throw, t!(Yield, Number(0))));
    let last = t!(Try, t!(Resume, Var(0), Number(2)), t!(Add, Var(0), Number(1)));
    gives(t!(Let, thrower, sequence([next(0), last])), 3);
}

#[test]
fn a_suspended_coroutine_keeps_what_it_holds() {
    let holder = generator(t!(Unbox, t!(SetBox, t!(Box, Number(1)), t!(Yield, Number(0)))));
    let collect = t!(Call, t!(Lambda, t!(Box, Number(3))), Number(0));
    gives(t!(Let, holder, sequence([next(0), collect, t!(Resume, Var(0), Number(2))])), 2);
}

#[test]
fn a_coroutine_keeps_its_variables_when_its_resumers_have_others() {
    let branch = t!(If, Number(0), t!(Yield, Number(0)), Number(0));
    let holder = generator(t!(Let, Number(2), sequence([branch, Var(0)])));
    let deeper = t!(Let, Number(0), t!(Let, Number(0), next(2)));
    gives(t!(Let, holder, sequence([next(0), deeper])), 2);
}

#[test]
fn abandoned_coroutines_are_collected() {
    let abandon = t!(Resume, generator(t!(Yield, Number(0))), Number(0));
    let program = Program::new(&t!(Loop, Number(0), abandon));
    let eager = Interpreter::new().with(Eager::default()).max_heap(1 << 20).max_steps(2000);
    assert_eq!(program.run(eager).unwrap_err().limit(), Limit::Steps(2000));
    let plain = Interpreter::new().max_heap(16 << 20).max_steps(8000);
    assert_eq!(program.run(plain).unwrap_err().limit(), Limit::Steps(8000));
}
