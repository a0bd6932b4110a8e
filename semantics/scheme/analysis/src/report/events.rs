//! What an analysis has seen happen, joined over all states.

use std::collections::BTreeMap;

use aam_analyses::{Closure, Label, Lattice, Scope, Solution};
use aam_cps::{Callee, Log, Problem, Program};
use rustc_hash::FxHashSet;

/// The log of an analysis whose values are `V`.
#[derive(Clone)]
pub struct Events<V> {
    /// A site that has passed counts as reached, and its operators are its values.
    pub(super) solution: Solution<V>,
    pub(super) problems: BTreeMap<Label, Vec<Problem<V>>>,
    /// The wrong numbers of arguments among them, of which one call may have hundreds.
    arities: FxHashSet<(Label, Callee, usize, bool)>,
    pub(super) result: V,
}

impl<V: Lattice> Events<V> {
    /// An empty log for a program.
    pub fn new(program: &Program) -> Self {
        let solution = Solution::with_capacity(program.scopes().labels());
        let (problems, arities, result) = Default::default();
        Events { solution, problems, arities, result }
    }

    /// Changes the offending value of each problem.
    pub(super) fn map_culprits(self, f: impl Fn(V) -> V) -> Self {
        let each = |problems: Vec<Problem<V>>| problems.into_iter().map(|p| p.map(&f)).collect();
        let problems = self.problems.into_iter().map(|(site, all)| (site, each(all))).collect();
        Events { problems, ..self }
    }

    pub(super) fn map<W: Lattice>(self, f: impl Fn(V) -> W) -> Events<W> {
        let each = |problems: Vec<Problem<V>>| problems.into_iter().map(|p| p.map(&f)).collect();
        Events {
            solution: self.solution.map(&f),
            problems: self.problems.into_iter().map(|(site, all)| (site, each(all))).collect(),
            arities: self.arities,
            result: f(self.result),
        }
    }
}

impl<V: Lattice> Log<V> for Events<V> {
    #[inline]
    fn reached(&mut self, at: Label) {
        self.solution.reach(at);
    }

    #[inline]
    fn bound(&mut self, variable: Label, value: &V) {
        self.solution.give(variable, value);
    }

    #[inline]
    fn called(&mut self, site: Label, operator: &V) {
        self.solution.give(site, operator);
    }

    #[inline]
    fn passed(&mut self, site: Label) {
        self.solution.reach(site);
    }

    fn failed(&mut self, site: Label, mut problem: Problem<V>, _: bool) {
        if let Problem::Arity { callee, given, more } = &mut problem {
            if let Callee::Closure(Closure { scope, .. }) = callee {
                *scope = Scope::default();
            }
            if self.arities.insert((site, *callee, *given, *more)) {
                self.problems.entry(site).or_default().push(problem);
            }
            return;
        }
        let known = self.problems.entry(site).or_default();
        let others = known.partition_point(|old| !matches!(old, Problem::Arity { .. }));
        if !known[..others].iter_mut().any(|old| absorb(old, &problem)) {
            known.insert(others, problem);
        }
    }

    fn halted(&mut self, value: &V) {
        self.result.join(value);
    }

    fn restart(&mut self) {
        self.solution = Solution::default();
        self.problems.clear();
        self.arities.clear();
        self.result = V::default();
    }
}

/// Joins two problems that differ at most in their offending values.
fn absorb<V: Lattice>(old: &mut Problem<V>, new: &Problem<V>) -> bool {
    use Problem::*;
    match (old, new) {
        (
            Argument { prim, expected, got, inside },
            Argument { prim: p, expected: e, got: more, inside: i },
        ) if (*prim, *expected, *inside) == (*p, *e, *i) => got.join(more) | true,
        (NotProcedure(got), NotProcedure(more)) | (NotList(got), NotList(more)) => {
            got.join(more) | true
        }
        (Refused(prim, fault), Refused(p, f)) => (*prim, *fault) == (*p, *f),
        (Failed(old), Failed(new)) => old.fault == new.fault,
        (Unbound(_), Unbound(_)) | (Uninitialised(_), Uninitialised(_)) => true,
        _ => false,
    }
}
