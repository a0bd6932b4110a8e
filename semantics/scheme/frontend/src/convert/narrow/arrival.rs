//! Joins: what holds at a block, or at a procedure's return, whichever way control came.

use aam_primitives::Kinds;

use super::facts::{Point, Value};
use super::knowledge::{Implied, Knowledge, Recent, outcomes};

/// What all the arrivals at a continuation so far have in common.
pub(super) struct Arrivals {
    /// The facts when a true value arrives, and when `#f` does. `None` if it never does.
    pub points: [Option<Point>; 2],
    /// The value, if it is always the same one.
    pub value: Option<Value>,
    pub kinds: Kinds,
    pub recent: Recent,
}

/// What is known of a value that is passed to a continuation.
pub(super) struct Passed {
    pub value: Option<Value>,
    pub kinds: Kinds,
    pub implied: Option<Implied>,
}

impl Passed {
    pub const UNKNOWN: Passed = Passed { value: None, kinds: Kinds::ANY, implied: None };
}

impl Knowledge<'_> {
    /// Adds an arrival from the current point.
    pub fn arrive(&mut self, at: &mut Option<Arrivals>, passed: &Passed) {
        let arrivals = at.get_or_insert_with(|| Arrivals {
            points: [None; 2],
            value: passed.value,
            kinds: Kinds::NONE,
            recent: self.recent.clone(),
        });
        arrivals.kinds |= passed.kinds;
        arrivals.recent.retain(|known| self.recent.contains(known));
        arrivals.value = arrivals.value.filter(|&value| Some(value) == passed.value);

        let here = self.facts.here();
        if passed.value.is_none() && passed.implied.is_none() {
            let [yes, no] = arrivals.points;
            let joined = self.joined(yes);
            arrivals.points = [joined, if yes == no { joined } else { self.joined(no) }];
            return;
        }
        for (side, outcome) in outcomes().into_iter().enumerate() {
            let possible = passed.value.is_none_or(|value| self.learn((value, outcome)))
                && passed.implied.as_ref().is_none_or(|implied| {
                    let facts = implied[side].as_ref();
                    facts.is_some_and(|facts| facts.iter().all(|&fact| self.learn(fact)))
                });
            if possible {
                arrivals.points[side] = self.joined(arrivals.points[side]);
            }
            self.facts.go_to(here);
        }
    }

    fn joined(&mut self, earlier: Option<Point>) -> Option<Point> {
        Some(earlier.map_or(self.facts.here(), |earlier| self.facts.join(earlier).0))
    }

    /// Goes to where the arrivals lead, and gives the value that they pass. `None` if none can.
    pub fn depart(&mut self, arrivals: Arrivals) -> Option<Value> {
        let [yes, no] = arrivals.points;
        self.resume(yes.or(no)?, arrivals.recent);
        let value = arrivals.value.unwrap_or_else(|| self.new_value(arrivals.kinds));
        match (yes, no) {
            (Some(yes), Some(no)) if yes != no => {
                let (joined, fork) = self.facts.join(no);
                self.facts.go_to(joined);
                // A fact about a value with an older name must hold wherever that name is used.
                if arrivals.value.is_none() {
                    let implied = [yes, no].map(|at| Some(self.facts.between(fork, at).collect()));
                    self.about_mut(value).implied = Some(Box::new(implied));
                }
            }
            (Some(_), None) if arrivals.value.is_none() => {
                self.about_mut(value).kinds = arrivals.kinds - Kinds::FALSE
            }
            (None, Some(_)) if arrivals.value.is_none() => {
                self.about_mut(value).kinds = Kinds::FALSE
            }
            _ => {}
        }
        Some(value)
    }
}
