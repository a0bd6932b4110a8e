//! A machine that reads its stack, and takes it apart.
//!
//! A permission is a continuation mark, so to grant one breaks no tail call. A captured continuation
//! is a procedure whose body resets, and then returns to the stack that its shift has captured.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use monadic_aam::machine::*;
use monadic_aam::{ControlEffects, OnStack};

use super::code::{Code, Labelled, Permissions, Primitive, Value};

type Values = BTreeSet<Value>;

/// What a run is seen to do. A closure in a fact has lost its environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Result(Value),
    /// This frame gets the value.
    Return(Label, Value),
    /// This test passes, or fails.
    Test(Label, bool),
    Blame,
    /// A constant is called, or a primitive that needs a number gets something else.
    Stuck,
}

pub struct Control<'p> {
    program: &'p Labelled,
    facts: BTreeSet<Fact>,
}

impl Labelled {
    pub fn run<'p, I>(
        &'p self,
        runner: impl Solves<SmallStep<'p, Control<'p>>, I>,
    ) -> Outcome<BTreeSet<Fact>> {
        let machine = Control { program: self, facts: BTreeSet::new() };
        let problem = SmallStep::new(machine, self.syntax.scopes(), self.entry);
        Stopped::map(runner.fixpoint(problem), |fixpoint| fixpoint.into_language().facts)
    }
}

impl Language for Control<'_> {
    type Val = Values;

    fn trace(&self, values: &Values, tracer: &mut Tracer) {
        for value in values {
            if let Value::Closure(closure) = value {
                tracer.closures.push(*closure);
            }
        }
    }
}

impl<M: ControlEffects<Values>> Semantics<M> for Control<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        let lookup = |m: &mut M, x| m.lookup(x).cloned().unwrap_or_default();
        let close = |m: &mut M, code| Values::from([Value::Closure(m.close(code))]);
        match self.program.syntax[at] {
            Code::Constant(value) => self.ret(m, [value].into()),
            Code::Var(x) => {
                let values = lookup(m, x);
                self.ret(m, values);
            }
            Code::Lambda { .. } => {
                let closure = close(m, at);
                self.ret(m, closure);
            }
            Code::Push { first, frame } => {
                m.push(frame);
                m.goto(first);
            }
            Code::Apply { operator, operand } => {
                let (operators, operand) = (lookup(m, operator), lookup(m, operand));
                self.apply(m, at, operators, &operand);
            }
            Code::If { test, yes, no } => {
                let tests = lookup(m, test);
                m.msum(tests, |m, test| m.goto(if test == Value::Bool(false) { no } else { yes }));
            }
            Code::Primitive(primitive, operands) => {
                let [left, right] = operands.map(|x| lookup(m, x));
                let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| (a, b)));
                let results = Vec::from_iter(pairs.map(|(a, b)| delta(primitive, a, b)));
                if results.contains(&None) {
                    self.stuck(m, Fact::Stuck);
                }
                if results.iter().any(Option::is_some) {
                    self.ret(m, results.into_iter().flatten().collect());
                }
            }
            Code::Blame => self.stuck(m, Fact::Blame),
            Code::Grant(ref granted, body) => {
                for &key in granted {
                    m.mark(at, key, &[Value::Bool(true)].into());
                }
                m.goto(body);
            }
            Code::Only(ref allowed, body) => {
                for &key in self.program.permissions.difference(allowed) {
                    m.mark(at, key, &[Value::Bool(false)].into());
                }
                m.goto(body);
            }
            Code::Test { ref needed, yes, no } => {
                let verdicts = m.walk(needed.clone(), check);
                self.facts.extend(verdicts.iter().map(|&passes| Fact::Test(at, passes)));
                m.msum(verdicts, |m, passes| m.goto(if passes { yes } else { no }));
            }
            Code::WithMark { key, value, body } => {
                let value = lookup(m, value);
                m.mark(at, key, &value);
                m.goto(body);
            }
            Code::Mark(wanted, above) => {
                let found = m.walk(above, |above, met| match met {
                    OnStack::Mark(key, values) if key == wanted && above == 0 => {
                        [Break(values.clone())]
                    }
                    OnStack::Mark(key, _) if key == wanted => [Continue(above - 1)],
                    OnStack::Bottom => [Break([Value::Bool(false)].into())],
                    _ => [Continue(above)],
                });
                m.msum(found, |m, values| self.ret(m, values));
            }
            Code::Reset(body) => {
                m.reset(at);
                m.goto(body);
            }
            Code::Shift { stack, name, procedure, body } => {
                m.shift(stack);
                let procedure = close(m, procedure);
                m.bind(name, &procedure);
                m.goto(body);
            }
            Code::Compose { stack, value } => {
                let values = lookup(m, value);
                m.reset(at);
                m.reinstate(stack, |m| self.ret(m, values.clone()));
            }
            Code::Frame { .. } => unreachable!("no step goes to a frame"),
        }
    }

    fn deliver(&mut self, m: &mut M) -> bool {
        m.deliver(|m, frame, values| self.resume(m, frame, values));
        true
    }
}

/// The result of a primitive, or `None` if it is stuck.
fn delta(primitive: Primitive, a: Value, b: Value) -> Option<Value> {
    match (primitive, a, b) {
        (Primitive::AtMost, Value::Int(a), Value::Int(b)) => Some(Value::Bool(a <= b)),
        (Primitive::Predecessor, Value::Int(n), _) => Some(Value::Int(n.max(1) - 1)),
        (Primitive::IsInt, ..) => Some(Value::Bool(matches!(a, Value::Int(_)))),
        _ => None,
    }
}

/// A test passes unless a mark denies a permission that no mark above it has granted.
fn check(mut needed: Permissions, met: OnStack<Values>) -> Vec<ControlFlow<bool, Permissions>> {
    match met {
        OnStack::Mark(key, values) if needed.remove(&key) => {
            let answer = |&value| match value {
                Value::Bool(false) => Break(false),
                _ if needed.is_empty() => Break(true),
                _ => Continue(needed.clone()),
            };
            values.iter().map(answer).collect()
        }
        OnStack::Bottom => vec![Break(true)],
        _ => vec![Continue(needed)],
    }
}

impl Control<'_> {
    fn apply(&mut self, m: &mut impl Effects<Values>, site: Label, f: Values, operand: &Values) {
        m.msum(f, |m, f| match f {
            Value::Closure(closure)
                if let Code::Lambda { param, body } = self.program.syntax[closure.label] =>
            {
                m.enter(site, closure);
                m.bind(param, operand);
                m.goto(body);
            }
            _ => self.stuck(m, Fact::Stuck),
        });
    }

    fn ret(&mut self, m: &mut impl Effects<Values>, values: Values) {
        m.ret(&values, |m, frame, values| self.resume(m, frame, values));
    }

    /// Hands values to a frame; or, if the stack is empty, ends with them.
    fn resume(&mut self, m: &mut impl Effects<Values>, frame: Option<Label>, values: &Values) {
        let seen = values.iter().map(|&value| match value {
            Value::Closure(Closure { label, .. }) => {
                Value::Closure(Closure { label, ..Closure::default() })
            }
            constant => constant,
        });
        match frame.map(|frame| (frame, &self.program.syntax[frame])) {
            Some((frame, &Code::Frame { hole, next, .. })) => {
                self.facts.extend(seen.map(|value| Fact::Return(frame, value)));
                m.bind(hole, values);
                m.goto(next);
            }
            Some(_) => unreachable!("only frames are pushed"),
            None => {
                self.facts.extend(seen.map(Fact::Result));
                m.end(End::Final);
            }
        }
    }

    fn stuck(&mut self, m: &mut impl Monad, why: Fact) {
        self.facts.insert(why);
        m.end(End::Stuck);
    }
}
