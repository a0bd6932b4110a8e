//! Which failures happen only while a handler waits for them.

use aam_analyses::Label;
use aam_cps::{Atom, Call};
use aam_datum::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reached::sites;
use crate::domain::Object;
use crate::{Finding, Numbers, Report};

/// The prelude's procedure through which `guard` and every other form installs a handler.
const INSTALLER: &str = "with-exception-handler";

impl<D: Numbers> Report<'_, D> {
    /// For each of the errors, whether every chain of calls that leads to it goes through the body
    /// of a `guard` or a `with-exception-handler`, or through a call at a place that `is_guarded`.
    pub fn caught(&self, errors: &[Finding], is_guarded: impl Fn(Span) -> bool) -> Vec<bool> {
        let program = self.program();
        if errors.is_empty() {
            return Vec::new();
        }
        let installs = |procedure: Label| {
            let lambda = program.lambda(procedure);
            lambda.span.is_none() && lambda.name.is_some_and(|name| name.as_str() == INSTALLER)
        };
        let mut callees = FxHashMap::<Option<Label>, Vec<Label>>::default();
        let mut owners = FxHashMap::default();
        for (block, owner) in self.reached_blocks() {
            owners.extend(sites(block).map(|site| (site, owner.procedure)));
            let Call::App { site, args, .. } = &block.call else { continue };
            if is_guarded(program.site(*site).span) {
                continue;
            }
            let callees = callees.entry(owner.procedure).or_default();
            if owner.procedure.is_some_and(installs) {
                // The handler runs outside its own protection. The installer wraps it in a lambda.
                callees.extend(args.iter().filter_map(|arg| match arg {
                    Atom::Lam(handler) => Some(*handler),
                    _ => None,
                }));
                continue;
            }
            callees.extend(self.domain.objects(self.value(*site)).filter_map(|it| match it {
                Object::Closure(closure) => Some(closure.label),
                _ => None,
            }));
        }
        let (mut exposed, mut pending) = (FxHashSet::default(), vec![None]);
        while let Some(procedure) = pending.pop() {
            if exposed.insert(procedure) {
                pending.extend(callees.get(&procedure).into_iter().flatten().copied().map(Some));
            }
        }
        let is_caught = |error: &Finding| {
            owners.get(&error.problem.0).is_some_and(|owner| !exposed.contains(owner))
        };
        errors.iter().map(is_caught).collect()
    }
}
