//! The errors that a report lists, and which of them are certain.

use aam_analyses::Label;
use aam_cps::{Origin, Problem, Site};
use aam_datum::Span;
use aam_primitives::{Fault, Kinds};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::domain::{Object, Val};
use crate::explain::{at_site, explain};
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
    /// The site that fails, and the index of the problem among that site's.
    pub(super) problem: (Label, usize),
}

impl Finding {
    /// A failure that a run has met at a place which has also passed.
    pub(crate) fn witnessed(span: Span, fault: Fault, message: String) -> Self {
        Finding { span, certain: false, fault, message, problem: (Label(u32::MAX), 0) }
    }
}

/// Whether a fault is listed even if its place may also succeed.
pub(crate) fn is_always_listed(fault: Fault) -> bool {
    matches!(fault, Fault::Type | Fault::Arity | Fault::NotProcedure | Fault::Unbound)
}

/// Whether the offending value comes from unseen code. It is to blame only if the program's own
/// tests have left nothing of it that could pass.
fn is_foreign<N>(problem: &Problem<Val<N>>) -> bool {
    match problem {
        Problem::Argument { got, .. } | Problem::NotProcedure(got) | Problem::NotList(got) => {
            got.is_foreign()
        }
        _ => false,
    }
}

/// How many ways through each place have passed. A macro may copy the user's code, or put a choice
/// around it, and a place has passed if any of its copies or branches has.
type Passes = FxHashMap<Span, usize>;

impl<D: Numbers> Report<'_, D> {
    /// Wrong types, wrong argument counts, calls of non-procedures and unbound names; and, when
    /// they are certain, arguments out of range and uses before a definition.
    pub fn errors(&self) -> Vec<Finding> {
        if self.events.problems.is_empty() {
            return Vec::new();
        }
        let (passes, callers) = (self.passes(), self.library_callers());
        let mut findings = Vec::new();
        for (&label, problems) in &self.events.problems {
            let site = self.program().site(label);
            if site.origin == Origin::Outside {
                continue;
            }
            // With handlers, whatever can be out of range is said to be, whether or not it is the cause.
            let explained = problems.iter().any(|problem| is_always_listed(problem.fault()));
            let failing = !self.events.solution.is_reachable(label);
            for (span, certain) in self.places(site, failing, &passes, &callers) {
                let listed = problems.iter().enumerate().filter(|(_, p)| match p.fault() {
                    Fault::Range | Fault::Uninitialised => certain && failing && !explained,
                    fault => is_always_listed(fault) && (certain && failing || !is_foreign(p)),
                });
                findings.extend(listed.map(|(index, problem)| Finding {
                    span,
                    certain,
                    fault: problem.fault(),
                    message: self.message(site, problem),
                    problem: (label, index),
                }));
            }
        }
        findings.sort_by(|a, b| {
            (a.span, a.fault, &a.message, b.certain).cmp(&(b.span, b.fault, &b.message, a.certain))
        });
        findings.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        findings
    }

    /// The errors of an analysis that was stopped. A place that has only failed may yet pass, so
    /// nothing is certain but an unbound name.
    pub fn errors_so_far(&self) -> Vec<Finding> {
        let mut errors = self.errors();
        errors.retain_mut(|error| {
            error.certain &= error.fault == Fault::Unbound;
            is_always_listed(error.fault)
        });
        errors
    }

    /// The `eval` or `load` at which the analysis gave up; or, in an open program, which it took
    /// for unseen code.
    pub fn unsupported(&self) -> Option<Finding> {
        self.events.problems.iter().find_map(|(&label, problems)| {
            let fault = Fault::Unsupported;
            let index = problems.iter().position(|problem| problem.fault() == fault)?;
            let site = self.program().site(label);
            let message = self.message(site, &problems[index]);
            Some(Finding {
                span: site.span,
                certain: true,
                fault,
                message,
                problem: (label, index),
            })
        })
    }

    fn passes(&self) -> Passes {
        let (program, mut passes) = (self.program(), Passes::default());
        for (label, site) in program.sites() {
            let is_part = matches!(
                site.origin,
                Origin::Library { .. } | Origin::Step { last: false, .. } | Origin::Outside
            );
            if self.events.solution.is_reachable(label) && !is_part {
                *passes.entry(site.span).or_default() += 1;
            }
        }
        for (span, blocks) in program.forks() {
            if blocks.iter().all(|&block| self.is_reached(block)) {
                *passes.entry(*span).or_default() += 2;
            }
        }
        // A name that is bound has no site.
        let unbound =
            self.events.problems.iter().filter(|(_, all)| all[0].fault() == Fault::Unbound);
        let unbound: FxHashSet<Span> = unbound.map(|(&site, _)| program.site(site).span).collect();
        for (variable, span) in program.references() {
            if unbound.contains(span) && !self.value(*variable).kinds.is_empty() {
                *passes.entry(*span).or_default() += 1;
            }
        }
        passes
    }

    /// The sites that call each library procedure that is taken as a value, and can fail.
    fn library_callers(&self) -> FxHashMap<Label, Vec<Label>> {
        let mut callers = FxHashMap::<_, Vec<_>>::default();
        for &site in self.events.problems.keys() {
            if let Origin::Library { value: Some(copy), .. } = self.program().site(site).origin {
                callers.entry(copy).or_default();
            }
        }
        for (site, _) in self.program().sites() {
            for object in self.domain.objects(self.value(site)) {
                if let Object::Closure(closure) = object
                    && let Some(sites) = callers.get_mut(&closure.label)
                    && sites.last() != Some(&site)
                {
                    sites.push(site);
                }
            }
        }
        callers
    }

    /// Where a failure at the site stands, and whether that place always fails.
    fn places(
        &self,
        site: &Site,
        failing: bool,
        passes: &Passes,
        callers: &FxHashMap<Label, Vec<Label>>,
    ) -> Vec<(Span, bool)> {
        let passes = |span| passes.get(&span).copied().unwrap_or(0);
        let Origin::Library { first, value, .. } = site.origin else {
            return vec![(site.span, passes(site.span) == 0)];
        };
        // The call that enters the library procedure has passed.
        let fails = |span| first && failing && passes(span) <= 1;
        let Some(calls) = value.and_then(|copy| callers.get(&copy)).filter(|c| !c.is_empty())
        else {
            return vec![(site.span, fails(site.span))];
        };
        let is_it =
            |object: &Object| matches!(object, Object::Closure(c) if Some(c.label) == value);
        let place = |&label: &Label| {
            let call = self.program().site(label);
            let only = calls.len() == 1 && self.domain.objects(self.value(label)).all(is_it);
            (call.span, only && call.origin == Origin::Call && fails(call.span))
        };
        calls.iter().map(place).collect()
    }

    fn message(&self, site: &Site, problem: &Problem<Val<D::Num>>) -> String {
        let records = self.program().records();
        let show = |value: &Val<D::Num>| {
            // A value with several objects is no constant, and may have too many to list.
            let has_several = value.objects.iter().nth(1).is_some();
            let possible = if has_several { Vec::new() } else { self.possible(value) };
            match &possible[..] {
                [only] if only.constant.is_some() && value.kinds != Kinds::NULL => only.to_string(),
                _ => value.kinds.describe(records),
            }
        };
        at_site(site, explain(self.program(), problem, show))
    }
}
