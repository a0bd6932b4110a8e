//! The one machine. The library allocates its variables and its continuations in the store.

use std::collections::BTreeSet;
use std::fmt;

use monadic_aam::machine::*;

use super::code::{Code, Labelled};
use super::syntax::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Number(u64),
    /// Any number.
    Num,
    Op(Op),
    Closure(Closure),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(n) => n.fmt(f),
            Value::Num => f.write_str("num"),
            Value::Op(op) => f.write_str(op.name()),
            Value::Closure(_) => f.write_str("λ"),
        }
    }
}

type Values = BTreeSet<Value>;

/// The meaning of an operation on numbers; `None` if the result cannot be represented.
pub type Arithmetic = fn(Op, &[Value]) -> Option<Value>;

/// On natural numbers, so that `(sub1 0)` is 0.
pub fn exact(op: Op, operands: &[Value]) -> Option<Value> {
    Some(Value::Number(match (op, operands) {
        (Op::Add1, &[Value::Number(n)]) => n.checked_add(1)?,
        (Op::Sub1, &[Value::Number(n)]) => n.saturating_sub(1),
        (Op::Add, &[Value::Number(a), Value::Number(b)]) => a.checked_add(b)?,
        (Op::Multiply, &[Value::Number(a), Value::Number(b)]) => a.checked_mul(b)?,
        _ => return None,
    }))
}

/// Only the program's own numbers are kept, so there are finitely many values.
pub fn coarse(_: Op, _: &[Value]) -> Option<Value> {
    Some(Value::Num)
}

/// What a run is seen to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    /// It ends with a value.
    Result,
    /// It returns a value to this frame.
    Return(Label),
    /// It is stuck at this code: on the test of an `if0`, on an operator that does not take so many
    /// operands, or on a primitive with its operands.
    Stuck(Label),
}

pub type Facts = BTreeSet<(Event, Vec<Value>)>;

pub struct Pcf<'p> {
    program: &'p Labelled,
    arithmetic: Arithmetic,
    facts: Facts,
    overflowed: bool,
}

impl Language for Pcf<'_> {
    type Val = Values;

    fn trace(&self, values: &Values, tracer: &mut Tracer) {
        for value in values {
            if let Value::Closure(closure) = value {
                tracer.closures.push(*closure);
            }
        }
    }

    fn gave_up(&self) -> bool {
        self.overflowed
    }
}

impl<M: Effects<Values>> Semantics<M> for Pcf<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        let lookup = |m: &mut M, x| m.lookup(x).cloned().unwrap_or_default();
        match self.program.syntax[at].1 {
            Code::Constant(value) => self.ret(m, [value].into()),
            Code::Var(x) => {
                let values = lookup(m, x);
                self.ret(m, values);
            }
            Code::Lambda { .. } => {
                let closure = m.close(at);
                self.ret(m, [Value::Closure(closure)].into());
            }
            Code::Push { first, frame } => {
                m.push(frame);
                m.goto(first);
            }
            Code::If0 { test, zero, other } => {
                let tests = lookup(m, test);
                m.msum(tests, |m, test| match test {
                    Value::Number(0) => m.goto(zero),
                    Value::Number(_) => m.goto(other),
                    Value::Num => m.msum([zero, other], M::goto),
                    _ => self.stuck(m, at, vec![test]),
                });
            }
            Code::Apply { operator, ref operands } => {
                let operators = lookup(m, operator);
                let operands: Vec<_> = operands.iter().map(|&x| lookup(m, x)).collect();
                m.msum(operators, |m, operator| self.apply(m, at, operator, &operands));
            }
            Code::Frame { .. } => unreachable!("no step goes to a frame"),
        }
    }
}

impl<'p> Pcf<'p> {
    pub fn new(program: &'p Labelled, arithmetic: Arithmetic) -> Self {
        Pcf { program, arithmetic, facts: Facts::new(), overflowed: false }
    }

    /// The machine at the start of its program.
    pub fn problem(self) -> SmallStep<'p, Self> {
        let Labelled { syntax, entry } = self.program;
        SmallStep::new(self, syntax.scopes(), *entry)
    }

    pub fn run<I>(self, runner: impl Solves<SmallStep<'p, Self>, I>) -> Outcome<Facts> {
        Stopped::map(runner.fixpoint(self.problem()), |fixpoint| fixpoint.into_language().facts)
    }

    fn apply(&mut self, m: &mut impl Effects<Values>, at: Label, f: Value, operands: &[Values]) {
        match f {
            Value::Closure(closure)
                if let Code::Lambda { itself, params, body } =
                    &self.program.syntax[closure.label].1
                    && params.len() == operands.len() =>
            {
                m.enter(at, closure);
                if let Some(itself) = *itself {
                    m.bind(itself, &[f].into());
                }
                for (&param, values) in params.iter().zip(operands) {
                    m.bind(param, values);
                }
                m.goto(*body);
            }
            Value::Op(op) if op.arity() == operands.len() => {
                let mut results = Values::new();
                for args in product(operands) {
                    if args.iter().all(|x| matches!(x, Value::Number(_) | Value::Num)) {
                        let result = (self.arithmetic)(op, &args);
                        self.overflowed |= result.is_none();
                        results.extend(result);
                    } else {
                        self.stuck(m, at, [&[f], &args[..]].concat());
                    }
                }
                self.ret(m, results);
            }
            _ => self.stuck(m, at, vec![f]),
        }
    }

    /// Returns the values to each frame that can be on top of the stack.
    fn ret(&mut self, m: &mut impl Effects<Values>, values: Values) {
        if values.is_empty() {
            return;
        }
        m.pop(|m, frame| {
            let event = frame.map_or(Event::Result, Event::Return);
            self.facts.extend(values.iter().map(|&value| (event, vec![value])));
            match frame.map(|frame| &self.program.syntax[frame].1) {
                Some(&Code::Frame { hole, next }) => {
                    m.bind(hole, &values);
                    m.goto(next);
                }
                Some(_) => unreachable!("only frames are pushed"),
                None => m.end(End::Final),
            }
        });
    }

    fn stuck(&mut self, m: &mut impl Monad, at: Label, values: Vec<Value>) {
        self.facts.insert((Event::Stuck(at), values));
        m.end(End::Stuck);
    }
}

/// Each way to take one value from each set.
fn product(sets: &[Values]) -> Vec<Vec<Value>> {
    let mut rows = vec![Vec::new()];
    for set in sets {
        let mut longer_rows = Vec::new();
        for row in &rows {
            for &value in set {
                longer_rows.push([&row[..], &[value]].concat());
            }
        }
        rows = longer_rows;
    }
    rows
}
