//! The order on reports.

use aam_analyses::{Label, Lattice};

use super::errors::is_always_listed;
use crate::domain::{Object, Val};
use crate::{Numbers, Report};

impl<D: Numbers> Report<'_, D> {
    /// The first fact in another report of the same program that this one lacks, in words.
    ///
    /// There is none if this is a sound analysis and the other an [observed](Report::observe)
    /// run, or if the other is at least as precise. Contexts and allocation sites are not compared.
    pub fn uncovered(&self, other: &Report<D>) -> Option<String> {
        let lacks = |what: &dyn Fn() -> String, ours: &Val<D::Num>, theirs: &Val<D::Num>| {
            let show = |report: &Report<D>, value| -> Vec<String> {
                report.possible(value).iter().map(ToString::to_string).collect()
            };
            (!self.covers(ours, other, theirs)).then(|| {
                format!(
                    "{} can be {:?}, not just {:?}",
                    what(),
                    show(other, theirs),
                    show(self, ours)
                )
            })
        };
        let at = |label: Label| {
            if other.events.solution.is_reachable(label)
                && !self.events.solution.is_reachable(label)
            {
                return Some(format!("{label:?} is reached or passed"));
            }
            let name = || match self.program().scopes().binding(label) {
                Some(_) => format!("{}.{}", self.program().variable(label).name, label.0),
                None => format!("the operator at {label:?}"),
            };
            lacks(&name, self.value(label), other.value(label))
        };
        let failure = || {
            other.events.problems.iter().find_map(|(site, problems)| {
                let mut faults = problems.iter().map(|problem| problem.fault());
                let ours = self.events.problems.get(site).map_or(&[][..], Vec::as_slice);
                let fault = faults
                    .find(|&f| is_always_listed(f) && !ours.iter().any(|p| p.fault() == f))?;
                Some(format!("{site:?} fails with {fault:?}"))
            })
        };
        (0..self.program().scopes().labels() as u32)
            .find_map(|label| at(Label(label)))
            .or_else(failure)
            .or_else(|| {
                lacks(&|| "the result".to_owned(), &self.events.result, &other.events.result)
            })
    }

    fn covers(&self, ours: &Val<D::Num>, other: &Report<D>, theirs: &Val<D::Num>) -> bool {
        let covered = |their: &Object| {
            !their.addrs().is_empty()
                || self.domain.objects(ours).any(|our| match (our, their) {
                    (Object::Closure(a), Object::Closure(b)) => a.label == b.label,
                    (Object::Symbol(None), Object::Symbol(_))
                    | (Object::Char(None), Object::Char(_)) => true,
                    _ => our == their,
                })
        };
        theirs.kinds.within(ours.kinds)
            && theirs.number.leq(&ours.number)
            && other.domain.objects(theirs).all(covered)
    }
}

#[cfg(feature = "testkit")]
impl<D: Numbers> aam_testkit::Covers for Report<'_, D> {
    fn uncovered(&self, other: &Self) -> Option<String> {
        Report::uncovered(self, other)
    }
}
