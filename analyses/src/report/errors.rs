//! The errors that a report lists, and which of them are certain.

use aam_datum::Span;
use aam_monads::Label;
use aam_primitives::{Fault, Kinds};
use aam_semantics::{Origin, Problem, Site};
use rustc_hash::FxHashMap;

use super::{at_site, explain};
use crate::domain::{Thing, Val};
use crate::{Numbers, Report};

/// An error that the program can hit.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Finding {
    /// Where it is.
    pub span: Span,
    /// Whether that place fails whenever it is reached.
    pub certain: bool,
    /// Its class.
    pub fault: Fault,
    /// What goes wrong.
    pub message: String,
}

/// Whether a fault is listed even if its place may also succeed.
pub(super) fn is_always_listed(fault: Fault) -> bool {
    matches!(fault, Fault::Type | Fault::Arity | Fault::NotProcedure | Fault::Unbound)
}

impl<D: Numbers> Report<'_, D> {
    /// Wrong types, wrong argument counts, calls of non-procedures and unbound names; and, when
    /// they are certain, arguments out of range and uses before a definition.
    pub fn errors(&self) -> Vec<Finding> {
        // A macro may copy the user's code. A place has passed if any of its copies has.
        let mut passes: FxHashMap<Span, usize> = FxHashMap::default();
        for (label, site) in self.program().sites() {
            if self.events.happened[label.index()] && !matches!(site.origin, Origin::Library { .. })
            {
                *passes.entry(site.span).or_default() += 1;
            }
        }
        let mut findings = Vec::new();
        for (&label, problems) in &self.events.problems {
            let site = self.program().site(label);
            // With handlers, whatever can be out of range is said to be, whether or not it is the cause.
            let explained = problems.iter().any(|problem| is_always_listed(problem.fault()));
            let failing = !self.events.happened[label.index()];
            for (span, certain) in self.places(site, |span| passes.get(&span).copied().unwrap_or(0))
            {
                let certain = certain && failing;
                let listed = problems.iter().filter(|problem| match problem.fault() {
                    Fault::Range | Fault::Uninitialised => certain && !explained,
                    fault => is_always_listed(fault),
                });
                findings.extend(listed.map(|problem| Finding {
                    span,
                    certain,
                    fault: problem.fault(),
                    message: self.message(site, problem),
                }));
            }
        }
        findings.sort();
        findings.dedup();
        findings
    }

    /// The `eval` or `load` at which the analysis gave up.
    pub fn unsupported(&self) -> Option<Finding> {
        self.events.problems.iter().find_map(|(&label, problems)| {
            let problem = problems.iter().find(|problem| problem.fault() == Fault::Unsupported)?;
            let site = self.program().site(label);
            let message = self.message(site, problem);
            Some(Finding { span: site.span, certain: true, fault: Fault::Unsupported, message })
        })
    }

    /// Where a failure at the site stands, and whether the site's always failing makes it certain.
    fn places(&self, site: &Site, passes: impl Fn(Span) -> usize) -> Vec<(Span, bool)> {
        let Origin::Library { first, value, .. } = site.origin else {
            return vec![(site.span, passes(site.span) == 0)];
        };
        let is_it = |thing: &Thing| matches!(thing, Thing::Closure(c) if Some(c.label) == value);
        let calls = value.iter().flat_map(|_| self.program().sites());
        let calls: Vec<(Label, &Site)> =
            calls.filter(|(label, _)| self.domain.things(self.value(*label)).any(is_it)).collect();
        if calls.is_empty() {
            return vec![(site.span, first && passes(site.span) <= 1)];
        }
        let place = |&(label, call): &(Label, &Site)| {
            let only = calls.len() == 1 && self.domain.things(self.value(label)).all(is_it);
            (call.span, first && only && call.origin == Origin::Call && passes(call.span) <= 1)
        };
        calls.iter().map(place).collect()
    }

    fn message(&self, site: &Site, problem: &Problem<Val<D::Num>>) -> String {
        let records = self.program().records();
        let show = |value: &Val<D::Num>| match &self.possible(value)[..] {
            [only] if only.constant.is_some() && value.kinds != Kinds::NULL => only.to_string(),
            _ => value.kinds.describe(records),
        };
        at_site(site, explain(self.program(), problem, show))
    }
}
