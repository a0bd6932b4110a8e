//! A machine that reads its stack, and takes it apart.
//!
//! A shift pops one frame in each step, and wraps the continuation so far in a closure for that
//! frame. So a captured continuation is an ordinary procedure, and holds no context or store: that
//! keeps the analysis finite under `SummaryT`.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use monadic_aam::prelude::*;

use super::code::{Code, Labelled, Mark, Permissions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Closure(Closure),
}

type Values = BTreeSet<Value>;

/// What a run is seen to do. A closure in a fact has lost its environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Result(Value),
    /// This frame gets the value.
    Return(Label, Value),
    /// This test passes, or fails.
    Test(Label, bool),
    /// A constant is called, or a shift has no reset.
    Stuck,
}

pub struct Control<'p> {
    program: &'p Labelled,
    facts: BTreeSet<Fact>,
}

impl Labelled {
    pub fn run<'p, I>(&'p self, on: impl Explores<Control<'p>, I>) -> Outcome<BTreeSet<Fact>> {
        let mut machine = Control { program: self, facts: BTreeSet::new() };
        Stopped::map(on.explore(&mut machine, self.syntax.scopes(), self.entry), |_| machine.facts)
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

impl<M: Effects<Values>> Semantics<M> for Control<'_> {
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
            Code::Test { ref needed, yes, no } => {
                let verdicts = m.inspect(needed.clone(), |needed, frame| self.check(needed, frame));
                self.facts.extend(verdicts.iter().map(|&passes| Fact::Test(at, passes)));
                m.msum(verdicts, |m, passes| m.goto(if passes { yes } else { no }));
            }
            Code::Shift { handler, identity } => {
                let (handler, identity) = (close(m, handler), close(m, identity));
                self.unwind(m, &handler, &identity);
            }
            Code::Unwind(frame) => {
                let reifier = self.program.reifiers[&frame];
                let (handler, captured) = (lookup(m, reifier.handler), close(m, reifier.lambda));
                if let Code::Frame { mark: Mark::Reset, .. } = self.program.syntax[frame] {
                    m.push(frame);
                    self.apply(m, at, handler, &captured);
                } else {
                    self.unwind(m, &handler, &captured);
                }
            }
            Code::Frame { .. } => unreachable!("no step goes to a frame"),
        }
    }
}

impl Control<'_> {
    /// A test passes unless a frame denies a permission that no frame above it has granted.
    fn check(&self, needed: Permissions, frame: Option<Label>) -> ControlFlow<bool, Permissions> {
        match frame.map(|frame| &self.program.syntax[frame]) {
            None => Break(true),
            Some(Code::Frame { mark: Mark::Only(allowed), .. }) if !needed.is_subset(allowed) => {
                Break(false)
            }
            Some(Code::Frame { mark: Mark::Grant(granted), .. }) if needed.is_subset(granted) => {
                Break(true)
            }
            Some(Code::Frame { mark: Mark::Grant(granted), .. }) => Continue(&needed - granted),
            Some(_) => Continue(needed),
        }
    }

    fn unwind(&mut self, m: &mut impl Effects<Values>, handler: &Values, captured: &Values) {
        m.pop(|m, frame| {
            let Some(frame) = frame else { return self.stuck(m) };
            let reifier = self.program.reifiers[&frame];
            m.bind(reifier.inner, captured);
            m.bind(reifier.handler, handler);
            m.goto(reifier.unwind);
        });
    }

    fn apply(&mut self, m: &mut impl Effects<Values>, site: Label, f: Values, operand: &Values) {
        m.msum(f, |m, f| match f {
            Value::Closure(closure)
                if let Code::Lambda { param, body } = self.program.syntax[closure.label] =>
            {
                m.enter(site, closure);
                m.bind(param, operand);
                m.goto(body);
            }
            _ => self.stuck(m),
        });
    }

    fn ret(&mut self, m: &mut impl Effects<Values>, values: Values) {
        let seen = values.iter().map(|&value| match value {
            Value::Closure(Closure { label, .. }) => {
                Value::Closure(Closure { label, ..<_>::default() })
            }
            constant => constant,
        });
        m.pop(|m, frame| match frame.map(|frame| (frame, &self.program.syntax[frame])) {
            Some((frame, &Code::Frame { hole, next, .. })) => {
                self.facts.extend(seen.clone().map(|value| Fact::Return(frame, value)));
                m.bind(hole, &values);
                m.goto(next);
            }
            Some(_) => unreachable!("only frames are pushed"),
            None => {
                self.facts.extend(seen.clone().map(Fact::Result));
                m.end(End::Final);
            }
        });
    }

    fn stuck(&mut self, m: &mut impl Monad) {
        self.facts.insert(Fact::Stuck);
        m.end(End::Stuck);
    }
}
