//! Concrete runs of CPS programs.

use aam_datum::Span;
use aam_monads::{Label, Space, Stats};
use aam_primitives::{Fault, Value, World};
use aam_semantics::{Cps, Effects, Log, Origin, Problem, Program};

use crate::domain::Exact;
use crate::machine::Found;
use crate::report::{Witness, at_site};
use crate::{
    Concrete, Explored, Fresh, MachineStack, Numbers, Registers, Report, Runner, Stopped, Types,
};

/// The runner of the interpreter.
pub type Interpreter<'a> = Runner<'a, Concrete, Fresh, Types>;

/// A concrete run that has come to its end.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// The work that it took.
    pub stats: Stats,
    /// Whether its output is empty or ends in a newline.
    pub at_line_start: bool,
}

/// How a concrete run ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The last form has a value: as `write` shows it, if that was asked for.
    Value(Option<String>),
    /// The program calls `exit`, with this status.
    Exit(u8),
    /// A failure that no handler takes.
    #[non_exhaustive]
    Failure {
        /// Its class.
        fault: Fault,
        /// What went wrong, with the offending value.
        message: String,
        /// Where, unless it was the last flush of the output that failed.
        span: Option<Span>,
    },
    /// The run was stopped from outside.
    Unfinished,
}

/// Keeps the last event of a run, and passes every event on.
struct Last<L> {
    event: Option<Result<Value, (Label, Problem<Value>)>>,
    /// By procedure, the site that last called it.
    callers: Vec<Option<Label>>,
    inner: L,
}

impl<L: Log<Value>> Log<Value> for Last<L> {
    #[inline]
    fn reached(&mut self, at: Label) {
        self.inner.reached(at);
    }

    #[inline]
    fn bound(&mut self, variable: Label, value: &Value) {
        self.inner.bound(variable, value);
    }

    #[inline]
    fn called(&mut self, site: Label, operator: &Value) {
        if let Value::Closure(closure) = operator {
            self.callers[closure.label.index()] = Some(site);
        }
        self.inner.called(site, operator);
    }

    #[inline]
    fn passed(&mut self, site: Label) {
        self.inner.passed(site);
    }

    fn failed(&mut self, site: Label, problem: Problem<Value>, handled: bool) {
        if !handled {
            self.event = Some(Err((site, problem.clone())));
        }
        self.inner.failed(site, problem, handled);
    }

    fn halted(&mut self, value: &Value) {
        self.event = Some(Ok(value.clone()));
        self.inner.halted(value);
    }
}

impl<D: Numbers> Runner<'_, Concrete, Fresh, D> {
    /// Runs a program for its effects.
    pub fn run(self, program: &Program, world: World) -> Result<Run, Stopped<Run>> {
        self.interpret(program, world, (), false).0
    }

    /// Runs a program, and gives its value as `write` shows it.
    pub fn evaluate(self, program: &Program, world: World) -> Result<Run, Stopped<Run>> {
        self.interpret(program, world, (), true).0
    }

    /// Runs a program, and reports what it did until it ended or was stopped. Every finished
    /// analysis with the same numbers must [cover](Report::uncovered) that report.
    pub fn observe<'p>(self, program: &'p Program, world: World) -> Report<'p, D> {
        let witness = Witness::new(program, self.numbers.clone());
        let (run, witness) = self.interpret(program, world, witness, false);
        witness.report(Explored { stats: Stopped::split(run).1.stats, addresses: None })
    }

    fn interpret<L: Log<Value>>(
        mut self,
        program: &Program,
        world: World,
        inner: L,
        write_value: bool,
    ) -> (Result<Run, Stopped<Run>>, L) {
        type Cells<I> = Found<<Concrete as MachineStack>::Cells, Registers, Value, I>;
        let last = Last { event: None, callers: vec![None; program.scopes().labels()], inner };
        let mut cps = Cps::new(program, Exact::new(program, world), last);
        let mut system = self.settings.join::<_, Concrete, Cells<_>, ()>(
            &mut cps,
            program.scopes(),
            program.entry(),
            Fresh,
        );
        let (stats, limit) = self.settings.solve(&mut system, &mut Space::default());
        let (Cps { delta, log, .. }, heap) =
            (system.language, &mut system.machine.heap(program.entry()));
        let flushed = delta.runtime.flush();
        let ending = match (log.event.take(), flushed) {
            (Some(Err((site, problem))), _) if !matches!(problem.fault(), Fault::Exit(_)) => {
                let origin =
                    if let Problem::Failed(failure) = &problem { failure.origin } else { None };
                let site = program.site(origin.unwrap_or(site));
                let (fault, message) = (problem.fault(), delta.explain(&problem, heap));
                let raised = fault == Fault::Uncaught && origin.is_none();
                let message = if raised { message } else { at_site(site, message) };
                let caller = match site.origin {
                    Origin::Library { value: Some(procedure), .. } => {
                        log.callers[procedure.index()]
                    }
                    _ => None,
                };
                let span = caller.map_or(site.span, |caller| program.site(caller).span);
                Ending::Failure { fault, message, span: Some(span) }
            }
            (_, Err(failure)) => {
                Ending::Failure { fault: failure.fault, message: failure.message, span: None }
            }
            (Some(Ok(value)), _) => {
                Ending::Value(write_value.then(|| delta.runtime.written(&value, heap)))
            }
            (Some(Err((_, problem))), _) => match problem.fault() {
                Fault::Exit(status) => Ending::Exit(status),
                _ => Ending::Unfinished,
            },
            (None, _) => Ending::Unfinished,
        };
        let run = Run { ending, stats, at_line_start: delta.runtime.at_line_start() };
        (Stopped::unless(limit, run), cps.log.inner)
    }
}
