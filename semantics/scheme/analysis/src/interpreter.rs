//! Concrete runs of CPS programs.

use aam_analyses::{
    Concrete, Explored, Fresh, Heap, Interpreter, Label, Limit, Outcome, Runner, SmallStep, Stats,
    Stopped, Types, budget,
};
use aam_cps::{Cps, Log, Origin, Problem, Program};
use aam_datum::Span;
use aam_primitives::{Fault, Value, World};

use crate::domain::Exact;
use crate::explain::at_site;
use crate::report::Witness;
use crate::{Finding, Numbers, Report};

/// A concrete run that has come to its end.
///
/// ```
/// # use {aam_analyses::Interpreter, aam_primitives::World, aam_scheme::parse, aam_scheme_analysis::Run};
/// let program = parse("(display (* 6 (read)))")?;
/// let (world, transcript) = World::captured("7");
/// let run = Run::of(&program, world, Interpreter::new())?;
/// assert_eq!((transcript.output().as_str(), run.at_line_start), ("42", false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

// These are not generic, so that the interpreter is compiled once, here.
impl Run {
    /// Runs a program for its effects, within the limits of `runner`.
    pub fn of(program: &Program, world: World, runner: Interpreter) -> Outcome<Run> {
        Stopped::map(interpret(runner, program, world, (), false).0, |(_, run)| run)
    }

    /// The same, and its [`Ending`] has the program's value as text.
    pub fn with_value(program: &Program, world: World, runner: Interpreter) -> Outcome<Run> {
        Stopped::map(interpret(runner, program, world, (), true).0, |(_, run)| run)
    }
}

impl<'p, D: Numbers> Report<'p, D> {
    /// Runs a program, and reports what it did until it ended or was stopped. Every finished
    /// analysis with the same numbers must cover that report.
    pub fn observe(program: &'p Program, world: World, runner: Runner<Concrete, Fresh, D>) -> Self {
        let witness = Witness::new(program, runner.domain().clone());
        let (outcome, witness) = interpret(runner.numbers(Types), program, world, witness, false);
        let (_, (explored, _)) = Stopped::split(outcome);
        witness.report(explored)
    }
}

/// What a run in a [sealed](World::sealed) world has shown. Such a run is the finest analysis there
/// is: if it comes to an end, nothing else can happen.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// How it ended. It is unfinished if it asked for input, met unseen code or reached a limit.
    pub ending: Ending,
    /// The error that ended it, unless that is one which the program itself raises.
    pub fatal: Option<Finding>,
    /// The places at which it failed, and a handler took over.
    pub caught: Vec<Span>,
}

impl Trial {
    /// Runs the program, within the limits of `runner`. It touches no file and prints nothing.
    pub fn of(program: &Program, runner: Interpreter) -> Trial {
        let witness = Witness::of_control(program, Types);
        let (outcome, witness) = interpret(runner, program, World::sealed(), witness, false);
        let (limit, (explored, run)) = Stopped::split(outcome);
        let ending = if limit.is_some() { Ending::Unfinished } else { run.ending };
        let mut errors = witness.report(explored).errors();
        let fatal = match &ending {
            Ending::Failure { fault, message, span: Some(span) } => {
                let listed = errors.extract_if(.., |error| error.span == *span).last();
                let is_certain = listed.as_ref().is_some_and(|error| error.certain);
                let fault = listed.map_or(*fault, |error| error.fault);
                (fault <= Fault::Range).then(|| {
                    let mut fatal = Finding::witnessed(*span, fault, message.clone());
                    fatal.certain = is_certain;
                    fatal
                })
            }
            _ => None,
        };
        Trial { ending, fatal, caught: errors.into_iter().map(|error| error.span).collect() }
    }
}

fn interpret<L: Log<Value>>(
    runner: Interpreter,
    program: &Program,
    world: World,
    inner: L,
    write_value: bool,
) -> (Outcome<(Explored, Run)>, L) {
    let last = Last { event: None, callers: vec![None; program.scopes().labels()], inner };
    let cps = Cps::new(program, Exact::new(program, world), last);
    let outcome = runner.fixpoint(SmallStep::new(cps, program.scopes(), program.entry()));
    let (limit, mut ended) = Stopped::split(outcome);
    let ending = ended.look(|cps, heap| ending(program, cps, heap, write_value));
    let (explored, cps) = (ended.explored(), ended.into_language());
    let at_line_start = cps.delta.runtime.at_line_start();
    let limit = limit.or(ending.as_ref().err().copied());
    let ending = ending.unwrap_or(Ending::Unfinished);
    let run = Run { ending, stats: explored.stats, at_line_start };
    (Stopped::unless(limit, (explored, run)), cps.log.inner)
}

/// How a run has ended, once its output is flushed. It fails if the budget refuses to write the value.
fn ending<L>(
    program: &Program,
    Cps { delta, log, .. }: &mut Cps<Exact, Last<L>>,
    heap: &mut dyn Heap<Value>,
    write_value: bool,
) -> Result<Ending, Limit> {
    let flushed = delta.runtime.flush();
    Ok(match (log.event.take(), flushed) {
        (Some(Err((site, problem))), _) if !matches!(problem.fault(), Fault::Exit(_)) => {
            let origin =
                if let Problem::Failed(failure) = &problem { failure.origin } else { None };
            let site = program.site(origin.unwrap_or(site));
            let (fault, message) = (problem.fault(), delta.explain(&problem, heap));
            let raised = fault == Fault::Uncaught && origin.is_none();
            let message = if raised { message } else { at_site(site, message) };
            let caller = match site.origin {
                Origin::Library { value: Some(procedure), .. } => log.callers[procedure.index()],
                _ => None,
            };
            let span = caller.map_or(site.span, |caller| program.site(caller).span);
            Ending::Failure { fault, message, span: Some(span) }
        }
        (_, Err(failure)) => {
            Ending::Failure { fault: failure.fault, message: failure.message, span: None }
        }
        (Some(Ok(value)), _) if write_value => {
            let text = delta.runtime.written(&value, heap);
            budget::charge(0)?;
            Ending::Value(Some(text))
        }
        (Some(Ok(_)), _) => Ending::Value(None),
        (Some(Err((_, problem))), _) => match problem.fault() {
            Fault::Exit(status) => Ending::Exit(status),
            _ => Ending::Unfinished,
        },
        (None, _) => Ending::Unfinished,
    })
}
