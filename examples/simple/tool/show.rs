//! Runs as a person reads them: which thread, which line, and what happened there.

use monadic_aam::search::{Edge, Lasso, StateId};
use monadic_aam::terms::*;

use crate::language::{Code, Memory, Op, Output, Thread, Threads, Value};

/// A copy of a state, which does not borrow the model.
pub struct Snapshot {
    pub threads: Threads,
    memory: <Memory as Tag>::Value,
    output: <Output as Tag>::Value,
}

impl Snapshot {
    pub fn of<M, I, J>((m, threads): (&mut M, &Threads)) -> Self
    where
        M: MonadState<Memory, I, Value = <Memory as Tag>::Value>
            + MonadState<Output, J, Value = <Output as Tag>::Value>,
    {
        Snapshot { threads: threads.clone(), memory: m.get(Memory), output: m.get(Output) }
    }
}

type Look<'a> = &'a mut dyn FnMut(StateId) -> Snapshot;

pub struct Source<'a> {
    pub code: &'a Code,
    pub lines: Vec<&'a str>,
    /// How many printed values a state keeps.
    pub remembers: usize,
}

/// How a run has ended, if none of these threads can move.
pub fn ending(threads: &Threads) -> String {
    match threads.iter().find_map(|(_, thread)| thread.fault) {
        Some(fault) => format!("a thread {fault}"),
        None if threads.iter().next().is_some() => "deadlock".into(),
        None => "normal end".into(),
    }
}

impl Source<'_> {
    /// One line: how a run ended, what it printed, and the globals.
    pub fn outcome(&self, last: &Snapshot) -> String {
        let mut text = ending(&last.threads);
        if !last.output.is_empty() {
            text += ", printed";
            text.extend(last.output.iter().map(|n| format!(" {n}")));
            text += if last.output.len() == self.remembers { " ..." } else { "" };
        }
        let program = &self.code.program;
        let globals =
            program.variables[..program.globals.len()].iter().zip(last.memory.iter().flatten());
        text.extend(globals.map(|(global, value)| format!(", {} = {value}", global.name)));
        text
    }

    pub fn lasso(&self, lasso: &Lasso, look: Look) -> String {
        let text = self.schedule(lasso.path.start, &lasso.path.edges, look);
        let last = look(lasso.path.last()).threads;
        if lasso.cycle.is_empty() {
            format!("{text}and then: {}\n{}", ending(&last), self.waiting(&last))
        } else {
            let round = self.schedule(lasso.path.last(), &lasso.cycle, look);
            let moves = |who| lasso.cycle.iter().any(|edge| edge.turn.actor() == Some(who));
            let idle = last.iter().filter(|&(who, _)| !moves(who));
            let idle: String =
                idle.map(|(who, thread)| self.row(who, thread, "never moves")).collect();
            let meanwhile = if idle.is_empty() { "" } else { "while:\n" };
            format!("{text}and then for ever:\n{round}{meanwhile}{idle}")
        }
    }

    /// A row for each step.
    pub fn schedule(&self, mut from: StateId, edges: &[Edge], look: Look) -> String {
        let row = |edge: &Edge| {
            let before = look(std::mem::replace(&mut from, edge.to));
            let mover = before.threads.iter().find(|&(who, _)| Some(who) == edge.turn.actor());
            let (who, thread) = mover.expect("each step is a thread's");
            self.row(who, thread, &self.action(thread, &before))
        };
        edges.iter().map(row).collect()
    }

    /// A row for each thread that cannot move.
    pub fn waiting(&self, threads: &Threads) -> String {
        let row = |(who, thread): (u16, &Thread)| {
            let why = thread.fault.map(|fault| fault.to_string()).or_else(|| {
                let holder = threads.blocker(self.code, who, thread)?;
                Some(format!("waits for {}, which thread {holder} holds", thread.operand()))
            });
            Some(self.row(who, thread, &why?))
        };
        threads.iter().filter_map(row).collect()
    }

    fn row(&self, who: u16, thread: &Thread, what: &str) -> String {
        let line = self.code.instructions[thread.at].position.line;
        format!("  thread {who}  line {line:>2}  {:<31}  {what}\n", self.lines[line - 1].trim())
    }

    /// What the thread's next instruction does, in words.
    fn action(&self, thread: &Thread, before: &Snapshot) -> String {
        let name = |variable: usize| &self.code.program.variables[variable].name;
        match thread.op(self.code) {
            Op::Start => "starts".into(),
            Op::Load(variable) => {
                match thread.address(self.code, variable).and_then(|at| before.memory[at]) {
                    Some(value) => format!("reads {} = {value}", name(variable)),
                    None => "goes on".into(),
                }
            }
            Op::Store(variable) => format!("sets {} to {}", name(variable), thread.operand()),
            Op::Print => format!("prints {}", thread.operand()),
            Op::Acquire => format!("takes {}", thread.operand()),
            Op::Release => format!("lets go of {}", thread.operand()),
            Op::Mark(mark) => match (&self.code.program.marks[mark], thread.operand()) {
                (name, Value::Nothing) => format!("is at {name}"),
                (name, argument) => format!("is at {name}({argument})"),
            },
            Op::JumpUnless(_) => "tests".into(),
            Op::Return => "returns".into(),
            _ => "goes on".into(),
        }
    }
}
