//! A solver of one's own, on Scheme and on the tutorial's machine.
//!
//! A solver chooses only the order of the steps, so it finds the same facts as the library's. Each run
//! here is certified, which would catch a solver that stops too soon.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::error::Error;

use aam_tutorial::lambda::machine::Labelled;
use aam_tutorial::lambda::terms::twice;
use monadic_aam::scheme::parse;
use monadic_aam::solver::{Solver, StateId, System};
use monadic_aam::{CallRow, Limit, Report, Runner, VariableRow};

/// Steps the state whose last step is the longest ago: Pearce, Kelly and Hankin's *least recently
/// fired* order. A state that keeps being woken goes to the back, so that its changes gather.
struct LeastRecentlyFired;

impl Solver for LeastRecentlyFired {
    fn solve(&mut self, system: &mut dyn System) -> Result<(), Limit> {
        let mut queue = Queue::default();
        let mut step = system.start()?;
        loop {
            for &(state, _) in &step.woken {
                queue.push(state);
            }
            let Some(state) = queue.pop() else { return Ok(()) };
            step = system.step(state)?;
        }
    }
}

/// The states that wait for a step, each of them once.
#[derive(Default)]
struct Queue {
    waiting: BinaryHeap<Reverse<(u64, StateId)>>,
    /// By state.
    history: Vec<History>,
    clock: u64,
}

#[derive(Clone, Default)]
struct History {
    /// The time of its last step, or 0 if it has had none.
    fired_at: u64,
    is_waiting: bool,
}

impl Queue {
    fn push(&mut self, state: StateId) {
        if self.history.len() <= state.index() {
            self.history.resize(state.index() + 1, History::default());
        }
        let history = &mut self.history[state.index()];
        if !history.is_waiting {
            history.is_waiting = true;
            self.waiting.push(Reverse((history.fired_at, state)));
        }
    }

    fn pop(&mut self) -> Option<StateId> {
        let Reverse((_, state)) = self.waiting.pop()?;
        self.clock += 1;
        self.history[state.index()] = History { fired_at: self.clock, is_waiting: false };
        Some(state)
    }
}

const SCHEME: [(&str, &str); 3] = [
    ("derivative.scm", include_str!("../scheme/derivative.scm")),
    ("huffman.scm", include_str!("../scheme/huffman.scm")),
    ("interpreter.scm", include_str!("../scheme/interpreter.scm")),
];

/// What each call can enter, and what each variable can hold.
fn facts(report: &Report) -> (Vec<CallRow>, Vec<VariableRow>) {
    (report.calls(), report.variables())
}

fn worklist() -> Runner<'static> {
    Runner::new().certify()
}

fn ours() -> Runner<'static> {
    Runner::new().solver(LeastRecentlyFired).certify()
}

/// Fails unless the two solvers agree.
fn main() -> Result<(), Box<dyn Error>> {
    for (name, text) in SCHEME {
        let program = parse(text)?;
        let (expected, found) = (worklist().analyze(&program)?, ours().analyze(&program)?);
        if facts(&found) != facts(&expected) {
            return Err(format!("{name}: the facts differ").into());
        }
        let (steps, their_steps) = (found.stats().steps, expected.stats().steps);
        println!("{name:16} the worklist's facts, in {steps} steps to its {their_steps}");
    }

    let term = Labelled::new(&twice()).ok_or("the term has a free variable")?;
    let (expected, found) = (term.run(worklist())?, term.run(ours())?);
    if found != expected {
        return Err("lambda: the results differ".into());
    }
    println!("{:16} the worklist's results, {found:?}", "lambda");
    Ok(())
}
