//! Which possible errors have a short story.
//!
//! An analysis mixes values up where it merges many cells into one: in the fields of lists and
//! vectors, and in variables that are assigned. Most warnings that it gets by such a way are false.

use std::collections::BTreeSet;

use aam_analyses::Label;
use aam_cps::{Atom, Callee, Origin, Problem};
use aam_primitives::Kinds;

use super::flows::{Flows, Operands};
use super::path::Path;
use super::walk::Walk;
use crate::domain::{Object, Val};
use crate::{Finding, Numbers, Report};

/// How many sources one search looks at.
const WORK: usize = 300;

/// An offending value of more kinds than this has been mixed from many.
const MOST_KINDS: usize = 2;

/// So has an operator that can be more procedures than this, as the methods of a dispatcher are.
const MOST_CALLEES: usize = 4;

/// The two booleans are one kind here. The unspecified value counts twice: beside another, it comes
/// from a dispatch that answers each message in its own way.
fn is_mixed(kinds: Kinds) -> bool {
    let extra = [Kinds::BOOLEAN, Kinds::UNSPECIFIED].into_iter().filter(|&it| kinds.meets(it));
    (kinds - Kinds::BOOLEAN).iter().count() + extra.count() > MOST_KINDS
}

impl<D: Numbers> Report<'_, D> {
    /// For each of the errors, whether its offending value gets there by arguments, results and
    /// variables that are never assigned. The empty list never counts: like an index out of range,
    /// it is a matter of length, which no analysis here follows.
    pub fn are_direct(&self, errors: &[Finding]) -> Vec<bool> {
        let flows = if errors.is_empty() { Flows::default() } else { Flows::of(self) };
        let is_direct = |error: &Finding| {
            let (site, index) = error.problem;
            let problem = self.events.problems.get(&site)?.get(index)?;
            let Some(&operands) = flows.operands.get(&site) else { return Some(true) };
            let mut walk = Walk::new(self, &flows, true, WORK).only_directly();
            match problem.clone().map(|got| self.without_null(&got)) {
                Problem::Arity { .. } | Problem::NotProcedure(_) if self.has_many_callees(site) => {
                    return None;
                }
                Problem::Arity { callee, .. } => return self.is_plain_call(callee, operands, walk),
                Problem::Argument { inside: true, .. } | Problem::NotList(_) => return None,
                Problem::Argument { got, .. } | Problem::NotProcedure(got)
                    if is_mixed(got.kinds) =>
                {
                    return None;
                }
                problem => walk.start(&problem, operands),
            }
            Some(!walk.finish().is_empty())
        };
        errors.iter().map(|error| is_direct(error).unwrap_or(false)).collect()
    }

    fn has_many_callees(&self, site: Label) -> bool {
        let own = self.domain.own_part(self.value(site));
        let code = self.domain.objects(&own).filter_map(|object| match object {
            Object::Closure(closure) => Some(closure.label),
            _ => None,
        });
        BTreeSet::from_iter(code).len() > MOST_CALLEES
    }

    fn without_null(&self, value: &Val<D::Num>) -> Val<D::Num> {
        Val { kinds: value.kinds - Kinds::NULL, ..value.clone() }
    }

    /// Whether the arguments are written out, and the callee comes directly.
    fn is_plain_call(&self, callee: Callee, call: Operands, mut walk: Walk<D>) -> Option<bool> {
        let program = self.program();
        // A receiver of several values gets one if the producer's result is unknown.
        let is_unknown = |atom: &Atom| match *atom {
            Atom::Var(x, kinds) => kinds != Kinds::ANY && self.value(x).kinds == Kinds::ANY,
            _ => false,
        };
        let in_library = matches!(program.site(call.site).origin, Origin::Library { .. });
        if call.spread.is_some() || in_library && call.first.iter().any(is_unknown) {
            return None;
        }
        let own = self.domain.own_part(self.value(call.site));
        let is_it = |object: &Object| match (object, callee) {
            (Object::Closure(a), Callee::Closure(b)) => a.label == b.label,
            (Object::Prim(a), Callee::Prim(b)) => *a == b,
            _ => false,
        };
        let Callee::Closure(closure) = callee else {
            return Some(self.domain.objects(&own).all(is_it));
        };
        walk.atom(call.operator?, &Path::whole(Kinds::PROCEDURE));
        let span = program.lambda(closure.label).span;
        Some(walk.finish().iter().any(|cause| Some(cause.span) == span))
    }
}
