//! What a return from a known procedure says, in terms that each caller can use.

use aam_monads::Label;
use aam_primitives::Kinds;

use super::arrival::{Arrivals, Passed};
use super::facts::{Point, Value};
use super::knowledge::{Field, Knowledge, Place};

/// The most fields on the way to a value that a summary speaks of.
const LONGEST_ROUTE: usize = 8;

/// The most facts that a summary keeps for each outcome.
const MOST_CLAIMS: usize = 16;

/// How a caller names a value that the callee used.
enum Route {
    Argument(usize),
    /// A value that was named before the walk of the callee began.
    Outer(Value),
    Variable(Label),
    Field(Box<Route>, Field),
}

/// What holds when a clause of a procedure returns.
pub(super) struct Summary {
    /// The facts if the result is true, and if it is `#f`. `None` if it never is.
    outcomes: [Option<Vec<(Route, Kinds)>>; 2],
    result: Option<Route>,
    kinds: Kinds,
    /// Whether the call may assign to anything.
    disturbs: bool,
}

impl Summary {
    pub fn never_returns(&self) -> bool {
        self.outcomes.iter().all(Option::is_none)
    }
}

/// The start of a clause.
pub(super) struct Start<'a> {
    pub point: Point,
    /// The first value named within the clause.
    pub first_value: Value,
    pub params: &'a [Label],
    /// Whether the clause binds a variable.
    pub binds: &'a dyn Fn(Label) -> bool,
}

impl Knowledge<'_> {
    /// The summary of the clause that has just been walked.
    pub fn summarize(&self, start: &Start, returns: Option<Arrivals>) -> Summary {
        let kinds = returns.as_ref().map_or(Kinds::NONE, |all| all.kinds);
        let (points, value) = returns.map_or(([None; 2], None), |all| (all.points, all.value));
        let route = |value| self.route(start, value, LONGEST_ROUTE);
        let claims = |point| {
            let facts = self.facts.between(start.point, point);
            facts
                .filter_map(|(value, kinds)| Some((route(value)?, kinds)))
                .take(MOST_CLAIMS)
                .collect()
        };
        Summary {
            outcomes: points.map(|point| point.map(claims)),
            result: value.and_then(route),
            kinds,
            disturbs: self.disturbed,
        }
    }

    fn route(&self, start: &Start, value: Value, steps: usize) -> Option<Route> {
        if value < start.first_value {
            return Some(Route::Outer(value));
        }
        // If the callee assigns nothing, each mutable place still holds what the callee read from it.
        match self
            .about(value)
            .source
            .filter(|&place| !(self.disturbed && self.can_change(place)))?
        {
            Place::Variable(variable) if (start.binds)(variable) => {
                let index = start.params.iter().position(|&param| param == variable)?;
                Some(Route::Argument(index))
            }
            Place::Variable(variable) => Some(Route::Variable(variable)),
            Place::Field(object, field) => {
                let object = self.route(start, object, steps.checked_sub(1)?)?;
                Some(Route::Field(Box::new(object), field))
            }
        }
    }

    /// Goes past a call of the clause, and says what is known of its result.
    pub fn call(&mut self, summary: &Summary, args: &[Value]) -> Passed {
        if summary.disturbs {
            self.forget_all();
        }
        let mut facts = |claims: &Vec<(Route, Kinds)>| {
            claims.iter().map(|(route, kinds)| (self.follow(route, args), *kinds)).collect()
        };
        let implied = summary.outcomes.each_ref().map(|claims| claims.as_ref().map(&mut facts));
        let value = summary.result.as_ref().map(|route| self.follow(route, args));
        // An analysis merges the arguments of several calls, so what it knows of this one's kind
        // does not come back with it. Under a new name, a test of the result narrows again.
        let is_argument = matches!(summary.result, Some(Route::Argument(_)));
        let value = value.filter(|&value| !is_argument || self.about(value).kinds == Kinds::ANY);
        Passed { value, kinds: summary.kinds, implied: Some(implied) }
    }

    fn follow(&mut self, route: &Route, args: &[Value]) -> Value {
        match *route {
            Route::Argument(index) => args[index],
            Route::Outer(value) => value,
            Route::Variable(variable) => self.read(Place::Variable(variable)),
            Route::Field(ref object, field) => {
                let object = self.follow(object, args);
                self.read(Place::Field(object, field))
            }
        }
    }
}
