//! The log of a concrete run, in abstract values, so that it can be held against an analysis.

use aam_analyses::{Closure, Explored, Label, Scope};
use aam_cps::{Delta, Log, Problem, Program};
use aam_primitives::Value;

use super::Events;
use crate::domain::{Abstract, Val};
use crate::{Numbers, Report};

pub struct Witness<'p, D: Numbers> {
    domain: Abstract<'p, D>,
    events: Events<Val<D::Num>>,
    keeps_values: bool,
}

impl<'p, D: Numbers> Witness<'p, D> {
    pub fn new(program: &'p Program, numbers: D) -> Self {
        let (domain, events) = (Abstract::new(program, numbers), Events::new(program));
        Witness { domain, events, keeps_values: true }
    }

    /// One that forgets the values of variables and operators, and is much quicker for it.
    pub fn of_control(program: &'p Program, numbers: D) -> Self {
        Witness { keeps_values: false, ..Witness::new(program, numbers) }
    }

    pub fn report(self, explored: Explored) -> Report<'p, D> {
        Report::new(self.domain, self.events, explored)
    }

    /// An object is known by its kind alone, and a closure by its code.
    fn abstracted(&mut self, value: &Value) -> Val<D::Num> {
        match value {
            Value::Closure(closure) => {
                self.domain.clo(Closure { scope: Scope::default(), ..*closure })
            }
            Value::String(_) | Value::Bytes(_) => Val::bare(value.kind()),
            _ => value
                .to_literal()
                .map_or(Val::bare(value.kind()), |literal| self.domain.lit(&literal)),
        }
    }
}

impl<D: Numbers> Log<Value> for Witness<'_, D> {
    fn reached(&mut self, at: Label) {
        self.events.reached(at);
    }

    fn bound(&mut self, variable: Label, value: &Value) {
        if self.keeps_values {
            let value = self.abstracted(value);
            self.events.bound(variable, &value);
        }
    }

    fn called(&mut self, site: Label, operator: &Value) {
        if self.keeps_values {
            let operator = self.abstracted(operator);
            self.events.called(site, &operator);
        }
    }

    fn passed(&mut self, site: Label) {
        self.events.passed(site);
    }

    fn failed(&mut self, site: Label, problem: Problem<Value>, handled: bool) {
        let problem = problem.map(|value| self.abstracted(&value));
        self.events.failed(site, problem, handled);
    }

    fn halted(&mut self, value: &Value) {
        let value = self.abstracted(value);
        self.events.halted(&value);
    }
}
