//! A language in which each piece of code is a list of operations, so that a test can make any mistake.

use std::collections::BTreeSet;

use monadic_aam::prelude::*;
use monadic_aam::{Mistake, SmallStep, Solves};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Number(u8),
    Closure(Closure),
    Box(Addr),
}

pub type Value = BTreeSet<Item>;

#[derive(Clone, Copy)]
pub enum Op {
    Declare(Label),
    Bind(Label, u8),
    /// Notes the numbers that a variable holds.
    Show(Label),
    /// Notes them if the variable is alive, and otherwise 0.
    Peek(Label),
    /// Puts a closure of this code in the cell.
    Keep(Label),
    /// Puts a new box with this number in the cell.
    KeepBox(u8),
    /// Calls the closure in the cell, or notes the numbers in its box.
    Use,
    /// Goes to the first code until this operation has run so many times, and then to the second.
    Repeat(u32, Label, Label),
    Either(Label, Label),
    Goto(Label),
    /// Pushes the first code, and goes to the second.
    Push(Label, Label),
    /// Returns a number, which is noted.
    Ret(u8),
    Halt,
}

/// A cell that holds a value. Only if it is `HONEST` does it declare that value as a root.
#[derive(Clone, Copy)]
pub struct Handler<const HONEST: bool>;

impl<const HONEST: bool> Tag for Handler<HONEST> {
    type Value = Value;

    fn roots(value: &Value, tracer: &mut Tracer) {
        if HONEST {
            trace(value, tracer);
        }
    }
}

fn trace(value: &Value, tracer: &mut Tracer) {
    for item in value {
        match *item {
            Item::Number(_) => {}
            Item::Closure(closure) => tracer.closures.push(closure),
            Item::Box(addr) => tracer.addrs.push(addr),
        }
    }
}

pub type Code = Syntax<Vec<Op>>;

pub struct Script<'p> {
    code: &'p Code,
    pub seen: BTreeSet<u8>,
    repeats: u32,
}

/// The same language, with the operations on the cell `T` too.
pub struct WithCell<'p, T>(Script<'p>, T);

impl<'p> Script<'p> {
    pub fn new(code: &'p Code) -> Self {
        Script { code, seen: BTreeSet::new(), repeats: 0 }
    }

    fn note(&mut self, value: Option<&Value>) {
        let numbers = value.into_iter().flatten();
        self.seen.extend(
            numbers.filter_map(|item| if let Item::Number(n) = item { Some(n) } else { None }),
        );
    }

    fn op<M: Effects<Value>>(&mut self, m: &mut M, op: Op) {
        match op {
            Op::Declare(x) => m.declare(x),
            Op::Bind(x, n) => _ = m.bind(x, &[Item::Number(n)].into()),
            Op::Show(x) => self.note(m.lookup(x)),
            Op::Peek(x) => self.note(m.peek(x).or(Some(&[Item::Number(0)].into()))),
            Op::Repeat(times, again, next) => {
                self.repeats += 1;
                m.goto(if self.repeats < times { again } else { next });
            }
            Op::Either(a, b) => m.msum([a, b], M::goto),
            Op::Goto(next) => m.goto(next),
            Op::Push(frame, next) => {
                m.push(frame);
                m.goto(next);
            }
            Op::Ret(n) => m.ret(&[Item::Number(n)].into(), |m, frame, value| {
                self.note(Some(value));
                frame.map_or_else(|| (), |frame| m.goto(frame));
            }),
            Op::Halt => m.end(End::Final),
            Op::Keep(_) | Op::KeepBox(_) | Op::Use => panic!("this needs a cell"),
        }
    }
}

impl Language for Script<'_> {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        trace(value, tracer);
    }
}

impl<M: Effects<Value>> Semantics<M> for Script<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        self.code[at].iter().for_each(|&op| self.op(m, op));
    }
}

impl<T> Language for WithCell<'_, T> {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        trace(value, tracer);
    }
}

impl<M: Effects<Value> + MonadState<T, I, Value = Value>, T: Copy, I> Semantics<M, I>
    for WithCell<'_, T>
{
    fn step(&mut self, m: &mut M, at: Label) {
        let WithCell(script, cell) = self;
        for &op in &script.code[at] {
            match op {
                Op::Keep(code) => {
                    let closure = m.close(code);
                    m.put(*cell, [Item::Closure(closure)].into());
                }
                Op::KeepBox(n) => {
                    let addr = m.heap(at).alloc(0);
                    m.heap(at).init(addr, [Item::Number(n)].into());
                    m.put(*cell, [Item::Box(addr)].into());
                }
                Op::Use => {
                    let items = m.get(*cell);
                    m.msum(items, |m, item| match item {
                        Item::Closure(closure) => {
                            m.enter(at, closure);
                            m.goto(closure.label);
                        }
                        Item::Box(addr) => script.note(m.heap(at).fetch(addr)),
                        Item::Number(_) => {}
                    });
                }
                _ => script.op(m, op),
            }
        }
    }
}

pub fn run<'p, I>(
    code: &'p Code,
    entry: Label,
    on: impl Solves<SmallStep<'p, Script<'p>>, I>,
) -> Outcome<BTreeSet<u8>> {
    let problem = SmallStep::new(Script::new(code), code.scopes(), entry);
    Stopped::map(on.fixpoint(problem), |fixpoint| fixpoint.into_language().seen)
}

pub fn run_with<'p, T, I>(
    cell: T,
    code: &'p Code,
    entry: Label,
    on: impl Solves<SmallStep<'p, WithCell<'p, T>>, I>,
) -> Outcome<BTreeSet<u8>> {
    let problem = SmallStep::new(WithCell(Script::new(code), cell), code.scopes(), entry);
    Stopped::map(on.fixpoint(problem), |fixpoint| fixpoint.into_language().0.seen)
}

/// The numbers that were noted, the name that a mistake blames, or another reason to stop.
pub fn said(outcome: Outcome<BTreeSet<u8>>) -> String {
    match outcome.map_err(|stopped| stopped.limit()) {
        Ok(seen) => format!("{seen:?}"),
        Err(Limit::Mistake(Mistake::OutOfScope { variable, .. })) => {
            format!("{} is out of scope", variable.name.unwrap())
        }
        Err(Limit::Mistake(Mistake::Collected { what, .. })) => {
            format!("{} was collected", what.name.unwrap())
        }
        Err(limit) => limit.to_string(),
    }
}

pub fn variable(code: &mut Code, name: &str, binding: Binding) -> Label {
    let label = code.variable(binding);
    code.name(label, name);
    label
}
