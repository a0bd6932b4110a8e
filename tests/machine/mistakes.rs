//! An author's mistake gives the right answer or a stop that names it, and never a smaller answer.

use std::collections::BTreeSet;

use monadic_aam::prelude::*;
use monadic_aam::testkit::{Kit, every_stack};
use monadic_aam::{ContextChoice, SmallStep, StoreChoice};
use proptest::prelude::*;

use crate::script::Op::*;
use crate::script::{Code, Handler, Script, run, run_with, said, variable};

/// Binds `x`, keeps a handler that reads it in the cell alone, and calls that after a pause.
fn throwing(binding: Binding, pause: u32) -> (Code, Label) {
    let mut code = Code::default();
    let x = variable(&mut code, "x", binding);
    let (handler, throw) = (code.code(vec![Show(x), Halt], &[x]), code.code(vec![Use], &[]));
    code.name(handler, "handler");
    let wait = code.label();
    code.define(wait, vec![Repeat(pause, wait, throw)], &[], &[wait, throw]);
    let start = code.binder(vec![Bind(x, 7), Keep(handler), Goto(wait)], &[x], &[handler, wait]);
    (code, start)
}

/// The answers on each collected stack that has the cell, with each policy.
macro_rules! on_collected_stacks {
    ($cell:ty, $program:expr) => {{
        type Shared<C> = StateT<Env, StateT<Store, StateT<Time, NondetT<StateT<C, Id>>>>>;
        let (code, start) = $program;
        let mut answers = BTreeSet::new();
        on_collected_stacks!(@ answers, code, start, $cell;
            GcT<StateT<$cell, PerPath>>, GcT<CountT<FlowT<$cell, PerPoint>>>,
            GcT<SummaryT<StateT<$cell, PerPoint>>>, SummaryT<GcT<Shared<$cell>>>);
        Vec::from_iter(answers)
    }};
    (@ $answers:ident, $code:ident, $start:ident, $cell:ty; $($stack:ty),*) => {$(
        $answers.insert(said(run_with(Handler, &$code, $start, Runner::<$stack, ZeroCfa>::new())));
        $answers.insert(said(run_with(Handler, &$code, $start, Runner::<$stack, KCfa>::new())));
        $answers.insert(said(run_with(Handler, &$code, $start, Runner::<$stack, MCfa>::new())));
    )*};
}

type Careless = Handler<false>;
type Honest = Handler<true>;
type Interpreting<C> = GcT<StateT<C, StateT<Env, StateT<Store, StateT<Time, Point>>>>>;

#[test]
fn a_closure_in_a_cell_lives_if_the_cell_says_so() {
    for binding in [Binding::Local, Binding::Assigned, Binding::Global] {
        assert_eq!(on_collected_stacks!(Honest, throwing(binding, 0)), ["{7}"]);
        assert_eq!(on_collected_stacks!(Careless, throwing(binding, 0)), ["x was collected"]);
    }
    let (code, start) = throwing(Binding::Local, 0);
    let shared = Runner::<GcT<StateT<Honest, Widened>>>::new();
    assert_eq!(said(run_with(Handler, &code, start, shared)), "{7}");
}

#[test]
fn the_interpreter_notices_a_closure_that_has_outlived_its_variables() {
    let (code, start) = throwing(Binding::Local, 200_000);
    let honest = Runner::<Interpreting<Honest>, Fresh>::new();
    assert_eq!(said(run_with(Handler, &code, start, honest)), "{7}");
    let careless = Runner::<Interpreting<Careless>, Fresh>::new();
    assert_eq!(said(run_with(Handler, &code, start, careless)), "handler was collected");
}

#[test]
fn an_address_in_a_cell_lives_if_the_cell_says_so() {
    let boxed = || {
        let mut code = Code::default();
        let open = code.code(vec![Use], &[]);
        code.name(open, "open");
        let start = code.code(vec![KeepBox(7), Goto(open)], &[open]);
        (code, start)
    };
    assert_eq!(on_collected_stacks!(Honest, boxed()), ["{7}"]);
    assert_eq!(on_collected_stacks!(Careless, boxed()), ["open was collected"]);
}

#[test]
fn a_shared_cell_may_hold_the_closure_of_another_path() {
    let mut code = Code::default();
    let x = variable(&mut code, "x", Binding::Local);
    let (handler, throw) = (code.code(vec![Show(x), Halt], &[x]), code.code(vec![Use], &[]));
    let keep = code.code(vec![Keep(handler), Goto(throw)], &[handler, throw]);
    let late = code.code(vec![Goto(keep)], &[keep]);
    let start = code.binder(vec![Bind(x, 7), Either(throw, late)], &[x], &[throw, late]);
    assert_eq!(on_collected_stacks!(Honest, (code, start)), ["{7}"]);
}

/// Binds `x`, and then reads it in code that does not mention it.
fn forgetful() -> (Code, Label) {
    let mut code = Code::default();
    let x = variable(&mut code, "x", Binding::Local);
    let second = code.code(vec![Show(x), Halt], &[]);
    let first = code.binder(vec![Bind(x, 7), Goto(second)], &[x], &[second]);
    (code, first)
}

#[test]
fn a_variable_that_is_not_mentioned_is_named() {
    let (code, start) = forgetful();
    for choice in every_stack() {
        let needs_no_scopes = choice.context == ContextChoice::KCfa(0) && !choice.gc;
        let expected = if needs_no_scopes { "{7}" } else { "x is out of scope" };
        assert_eq!(said(run(&code, start, <Runner>::new().choose(choice))), expected, "{choice}");
    }
    assert_eq!(said(run(&code, start, Interpreter::new())), "x is out of scope");
    let message = run(&code, start, Runner::<Widened, KCfa>::new()).unwrap_err().to_string();
    assert!(
        message.starts_with("the variable `x` (Label(0)) is not in scope in the code Label(1)")
    );
}

#[test]
fn code_that_is_not_mentioned_is_blamed_for_its_variable() {
    let mut code = Code::default();
    let x = variable(&mut code, "x", Binding::Local);
    let third = code.code(vec![Show(x), Halt], &[x]);
    let second = code.code(vec![Goto(third)], &[]);
    let first = code.binder(vec![Bind(x, 7), Goto(second)], &[x], &[second]);
    for choice in every_stack().filter(|choice| choice.gc || choice.context != <_>::default()) {
        assert_eq!(said(run(&code, first, <Runner>::new().choose(choice))), "x is out of scope");
    }
}

#[test]
fn the_kit_fails_on_each_mistake() {
    let seven = BTreeSet::from([7]);
    let caught = |compare: &dyn Fn(&mut monadic_aam::testkit::Trial)| {
        let outcome = Kit::new().cases(1).soundness(Just(()), |(), trial| {
            trial.covers("a sound one", Ok::<_, ()>(seven.clone()), &seven);
            compare(trial);
        });
        outcome.unwrap_err().reason
    };
    let (code, start) = forgetful();
    let reason =
        caught(&|trial| trial.covers("GC", run(&code, start, Runner::<Collected>::new()), &seven));
    assert!(reason.starts_with("GC misses") && reason.contains("`x`"), "{reason}");
    // The kit must notice a mistake in the concrete run even if the test discards its limit.
    let reason = caught(&|_| _ = Stopped::split(run(&code, start, Interpreter::new())));
    assert!(reason.contains("`x` (Label(0)) is not in scope"), "{reason}");

    let (code, start) = throwing(Binding::Local, 0);
    let runner = Runner::<GcT<StateT<Careless, PerPath>>>::new;
    let reason =
        caught(&|trial| trial.covers("GC", run_with(Handler, &code, start, runner()), &seven));
    assert!(reason.contains("does not declare its `roots`"), "{reason}");
}

#[test]
fn loops_and_mutual_recursion_keep_their_variables() {
    let mut code = Code::default();
    let [x, y] = ["x", "y"].map(|name| variable(&mut code, name, Binding::Local));
    let [even, odd, spin] = [(); 3].map(|()| code.label());
    code.define(even, vec![Show(x), Goto(odd)], &[], &[x, odd]);
    code.define(odd, vec![Bind(y, 8), Either(even, spin)], &[y], &[even, spin]);
    code.define(spin, vec![Show(y), Either(spin, odd)], &[], &[y, spin, odd]);
    let start = code.binder(vec![Bind(x, 7), Goto(odd)], &[x], &[odd]);
    assert_eq!([even, odd, spin].map(|at| code.scopes().free(at)), [&[x][..], &[x], &[x, y]]);
    for choice in every_stack() {
        assert_eq!(said(run(&code, start, <Runner>::new().choose(choice))), "{7, 8}", "{choice}");
    }
}

/// A variable is free just where some path of mentions leads to it, past no code that binds it.
#[test]
fn free_variables_are_the_least_solution() {
    let code =
        (proptest::collection::vec(0..12u32, 0..4), proptest::collection::vec(0..4u32, 0..2));
    let outcome =
        Kit::new().property((proptest::collection::vec(code, 8), 0..8u32), |(codes, first)| {
            let mut scopes = Scopes::default();
            // Labels 0 to 3 are variables, and 4 to 11 are code.
            for _ in 0..4 {
                scopes.variable(Binding::Local);
            }
            for _ in 0..8 {
                scopes.label();
            }
            for (at, (mentions, binds)) in (4..).zip(codes) {
                scopes.define(
                    Label(at),
                    mentions.iter().map(|&x| Label(x)),
                    binds.iter().map(|&x| Label(x)),
                );
            }
            for at in (0..8).map(|offset| 4 + (first + offset) % 8) {
                let is_free = |&x: &u32| {
                    let (mut seen, mut pending) = (BTreeSet::new(), vec![at]);
                    while let Some(label) = pending.pop() {
                        let code = label.checked_sub(4).map(|index| &codes[index as usize]);
                        if seen.insert(label)
                            && let Some((mentions, binds)) = code
                            && !binds.contains(&x)
                        {
                            pending.extend(mentions);
                        }
                    }
                    seen.contains(&x)
                };
                if scopes.free(Label(at)) != Vec::from_iter((0..4).filter(is_free).map(Label)) {
                    return Err(format!("wrong at {at}"));
                }
            }
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn ret_needs_no_deliver() {
    let mut code = Code::default();
    let (frame, callee) = (code.code(vec![Ret(2)], &[]), code.code(vec![Ret(1)], &[]));
    let start = code.code(vec![Push(frame, callee)], &[frame, callee]);
    for choice in every_stack() {
        assert_eq!(said(run(&code, start, <Runner>::new().choose(choice))), "{1, 2}", "{choice}");
    }
}

#[test]
fn a_variable_with_no_value_yet_is_no_mistake() {
    let mut code = Code::default();
    let (x, global) =
        (variable(&mut code, "x", Binding::Assigned), variable(&mut code, "g", Binding::Global));
    let done = code.code(vec![Halt], &[]);
    // One path defines the global variable and lets it die. The other reads it with no definition.
    let define = code.code(vec![Bind(global, 1), Goto(done)], &[global, done]);
    let read = code.code(vec![Show(x), Show(global), Halt], &[x, global]);
    let late = code.code(vec![Goto(read)], &[read]);
    let start = code.binder(vec![Declare(x), Either(define, late)], &[x], &[define, late]);
    for choice in every_stack().filter(|choice| choice.store != StoreChoice::Shared) {
        assert_eq!(said(run(&code, start, <Runner>::new().choose(choice))), "{}", "{choice}");
    }
}

#[test]
fn a_dead_variable_can_be_peeked_at_but_not_looked_up() {
    let mut code = Code::default();
    let x = variable(&mut code, "x", Binding::Local);
    let third = code.code(vec![Peek(x), Halt], &[]);
    let second = code.code(vec![Peek(x), Goto(third)], &[x, third]);
    let first = code.binder(vec![Bind(x, 7), Goto(second)], &[x], &[second]);
    for choice in every_stack() {
        assert_eq!(said(run(&code, first, <Runner>::new().choose(choice))), "{0, 7}", "{choice}");
    }
    assert_eq!(said(run(&code, first, Interpreter::new())), "{0, 7}");

    let problem = SmallStep::new(Script::new(&code), code.scopes(), first);
    let mut model = Runner::<PerPath, KCfa>::new().model_of(problem);
    let stopped = model.search(|m, _| m.lookup(x).is_some()).unwrap_err();
    assert!(stopped.to_string().starts_with("the variable `x`"), "{stopped}");
    let alive = model.search(|m, _| m.peek(x).is_some()).unwrap();
    assert_eq!(Vec::from_iter(alive.found().iter().map(|it| *model.view(it.state).1)), [second]);
}
