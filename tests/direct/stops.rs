//! Dead ends, Rust loops that never end, and code that cannot be seen.

use std::collections::BTreeSet;
use std::time::Duration;

use aam_analyses::direct::*;
use aam_analyses::outside::{Assumptions, Escaped};
use aam_analyses::{Fixpoint, Limit, PerPoint, Widened};

type Numbers = BTreeSet<u8>;

/// What the evaluator does with its one variable, which has been declared.
#[derive(Clone, Copy)]
enum Script {
    Read,
    ReadOnOneBranch,
    ReadOrElse,
    GiveUp,
    LookUpForEver,
    AssignForEver,
    /// Hands 1 and 10 to unseen code, which can add 1 to any number below 3.
    Escape,
}

struct Scripted {
    script: Script,
    syntax: Syntax<()>,
    variable: Label,
    start: Label,
    assumptions: Assumptions,
}

impl Scripted {
    fn new(script: Script) -> Self {
        let mut syntax = Syntax::default();
        let variable = syntax.variable(Binding::Global);
        let start = syntax.code((), &[variable]);
        Scripted { script, syntax, variable, start, assumptions: Assumptions::default() }
    }

    fn run<'p, I: 'p>(
        &'p self,
        runner: impl Solves<BigStep<'p, Self>, I> + 'p,
    ) -> Outcome<Fixpoint<'p, &'p Self>> {
        runner.fixpoint(BigStep::new(self, self.syntax.scopes(), self.start))
    }
}

impl Language for Scripted {
    type Val = Numbers;

    fn trace(&self, _: &Numbers, _: &mut Tracer) {}
}

impl<M: Direct<Numbers>> Evaluate<M> for Scripted {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Numbers> {
        let (x, one) = (self.variable, Numbers::from([1]));
        m.declare(x);
        match self.script {
            Script::Read => m.lookup(x).cloned(),
            Script::ReadOnOneBranch => {
                m.join(
                    [true, false],
                    |m, reads| {
                        if reads { m.lookup(x).cloned() } else { Ok(one.clone()) }
                    },
                )
            }
            Script::ReadOrElse => m.join([()], |m, ()| Ok(m.lookup(x).unwrap_or(&one).clone())),
            Script::GiveUp => Err(NoValue),
            Script::LookUpForEver => {
                m.assign(x, &one);
                loop {
                    m.lookup(x)?;
                }
            }
            Script::AssignForEver => loop {
                m.assign(x, &one);
            },
            Script::Escape => {
                let escaped = Escaped::in_variable(x);
                m.assign(x, &one);
                escaped.add(m, &[10].into())?;
                escaped.run(m, at, |_, all| {
                    self.assumptions.note(at, "it only counts");
                    Ok(all.iter().filter(|&&n| n < 3).map(|n| n + 1).collect())
                })?;
                escaped.get(m)
            }
        }
    }
}

#[test]
fn a_run_stops_at_a_dead_end_and_says_where() {
    for (script, names_variable) in [(Script::Read, true), (Script::GiveUp, false)] {
        let language = Scripted::new(script);
        let limit = language.run(Interpreter::new()).unwrap_err().limit();
        let Limit::DeadEnd(end) = limit else { panic!("{limit}") };
        assert_eq!(end.code.label, language.start);
        assert_eq!(
            end.variable.map(|named| named.label),
            names_variable.then_some(language.variable)
        );
    }
}

#[test]
fn an_analysis_lists_its_dead_ends_and_goes_on() {
    for (script, has_value) in [(Script::Read, false), (Script::ReadOnOneBranch, true)] {
        let language = Scripted::new(script);
        for outcome in
            [language.run(Runner::<Widened>::new()), language.run(Runner::<PerPoint>::new())]
        {
            let found = outcome.unwrap();
            let [end] = found.dead_ends() else { panic!("{:?}", found.dead_ends()) };
            assert_eq!(end.variable.unwrap().label, language.variable);
            assert_eq!(found.value().is_some(), has_value);
        }
    }
}

#[test]
fn a_failed_lookup_that_is_handled_is_no_dead_end() {
    let language = Scripted::new(Script::ReadOrElse);
    for outcome in [language.run(Interpreter::new()), language.run(Runner::<Widened>::new())] {
        let found = outcome.unwrap();
        assert_eq!(found.value(), Some(&[1].into()));
        assert_eq!(found.dead_ends(), []);
    }
}

#[test]
fn limits_stop_a_rust_loop_that_keeps_calling_the_monad() {
    let time = Duration::from_millis(5);
    let limit = |outcome: Outcome<_>| outcome.unwrap_err().limit();
    let [reader, writer] = [Script::LookUpForEver, Script::AssignForEver].map(Scripted::new);
    for language in [&reader, &writer] {
        assert_eq!(limit(language.run(Interpreter::new().max_steps(10))), Limit::Steps(10));
        assert_eq!(limit(language.run(Interpreter::new().timeout(time))), Limit::Time(time));
        assert_eq!(limit(language.run(Runner::<Widened>::new().max_steps(10))), Limit::Steps(10));
        assert_eq!(limit(language.run(Runner::<Widened>::new().timeout(time))), Limit::Time(time));
    }
}

#[test]
fn unseen_code_does_all_that_it_can_with_what_has_escaped() {
    let language = Scripted::new(Script::Escape);
    for outcome in [language.run(Runner::<Widened>::new()), language.run(Runner::<PerPoint>::new())]
    {
        assert_eq!(outcome.unwrap().value(), Some(&[1, 2, 3, 10].into()));
    }
    let [assumption] = &language.assumptions.to_vec()[..] else { panic!("it is listed once") };
    assert_eq!((assumption.at, &assumption.text[..]), (language.start, "it only counts"));
}
