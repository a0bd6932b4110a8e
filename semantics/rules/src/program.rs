//! A program, and its concrete run.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use aam_analyses::TermMachine;
use aam_analyses::prelude::*;

use crate::code;
use crate::ending::{Ending, Step};
use crate::error::{Error, Result};
use crate::integers::Precision;
use crate::rule::Definition;
use crate::sexp::Sexp;
use crate::stepper::{Control, State, Stepper};
use crate::term::{Code, Term};
use crate::value::Value;

/// A program in the language of some [`Rules`](crate::Rules).
pub struct Program<'r> {
    pub(crate) definition: &'r Definition,
    code: Code,
    root: Term,
}

/// What a concrete run has done.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ended, unless it was stopped.
    pub ending: Option<Ending>,
    /// How many rules fired.
    pub steps: u64,
    /// The time that it took.
    pub elapsed: Duration,
    /// The events that the rules emitted: the last [`MAX_EVENTS`](crate::MAX_EVENTS) of them.
    pub events: Vec<Value>,
    /// How many events there were in all.
    pub emitted: u64,
    /// The first step at which two rules applied: its number, the rule that was followed, and the other.
    pub overlap: Option<(u64, String, String)>,
    /// If it was stopped inside a step, the limit that it passed, at its place in the rules.
    pub problem: Option<Error>,
}

/// The stack `Concrete`, with an `Actor`.
type OnePath = GcT<StateT<Actor, StateT<Env, StateT<Store, StateT<Time, Point>>>>>;

impl<'r> Program<'r> {
    pub(crate) fn new(definition: &'r Definition, sexp: &Sexp) -> Result<Self> {
        let (code, root) =
            code::read(&definition.grammar, sexp, definition.programs, &mut |_, _| ())?;
        Ok(Program { definition, code, root })
    }

    pub(crate) fn stepper(&self, precision: Precision) -> (Stepper<'_>, State) {
        (
            Stepper::new(self.definition, &self.code, precision),
            State(Control::Start(self.root.clone())),
        )
    }

    /// Runs the program, within the interpreter's limits. Where several rules apply, it follows the
    /// first in the file.
    pub fn run(&self, interpreter: Interpreter) -> Outcome<Run> {
        let (mut stepper, start) = self.stepper(Precision::Exact);
        run(&mut stepper, start, interpreter)
    }

    /// The same, and shows `watch` each step with the outer part of the state that it leads to.
    /// `Break` stops the run.
    pub fn trace(
        &self,
        interpreter: Interpreter,
        mut watch: impl FnMut(&Step, &Value) -> ControlFlow<()>,
    ) -> Outcome<Run> {
        let (mut stepper, start) = self.stepper(Precision::Exact);
        stepper.watcher = Some(&mut watch);
        run(&mut stepper, start, interpreter)
    }
}

pub(crate) fn run(stepper: &mut Stepper, start: State, interpreter: Interpreter) -> Outcome<Run> {
    let began = Instant::now();
    let problem = TermMachine::new(&mut *stepper, start);
    let limit =
        interpreter.stack::<OnePath>().fixpoint(problem).err().map(|stopped| stopped.limit());
    let elapsed = began.elapsed();
    let name = |rule: u16| stepper.definition.rules[usize::from(rule)].name.clone();
    let run = Run {
        ending: stepper.endings.first().filter(|_| !stepper.gave_up()).map(|it| Ending::clone(it)),
        steps: stepper.fired,
        elapsed,
        events: stepper.log.events.iter().cloned().collect(),
        emitted: stepper.log.emitted,
        overlap: stepper.log.overlap.map(|(step, [taken, other])| (step, name(taken), name(other))),
        problem: stepper.problem().cloned(),
    };
    let limit = if stepper.is_interrupted { Some(Limit::Interrupted) } else { limit };
    Stopped::unless(limit.filter(|_| run.ending.is_none()), run)
}
