//! What the step function keeps, and the small moves that it is made of.

use std::mem::take;

use aam_machine::{Effects, Language};
use aam_monads::{End, Label, Tracer};
use aam_primitives::{Builtin, Kinds, Prim, Rule};

use crate::{Args, Atom, Callee, Delta, Log, Problem, Program};

/// The semantics of a CPS program in the value domain `D`, telling `L` what happens.
pub struct Cps<'p, D: Delta, L> {
    /// The value domain.
    pub delta: D,
    /// What has happened.
    pub log: L,
    pub(crate) program: &'p Program,
    pub(crate) literals: Vec<D::Val>,
    pub(crate) list: Prim,
    pub(crate) gave_up: bool,
    // Kept from step to step, so that a step allocates nothing.
    pub(crate) args: Vec<D::Val>,
    pub(crate) callees: Vec<Callee>,
    pub(crate) problems: Vec<Problem<D::Val>>,
}

impl<D: Delta, L> Language for Cps<'_, D, L> {
    type Val = D::Val;

    #[inline]
    fn trace(&self, value: &D::Val, tracer: &mut Tracer) {
        self.delta.trace(value, tracer);
    }

    fn gave_up(&self) -> bool {
        self.gave_up
    }
}

impl<'p, D: Delta, L: Log<D::Val>> Cps<'p, D, L> {
    /// The semantics of a program.
    pub fn new(program: &'p Program, mut delta: D, log: L) -> Self {
        let literals = program.literals().iter().map(|literal| delta.lit(literal)).collect();
        let list = Prim::Builtin(Builtin::named("list").expect("`list` is a primitive"));
        let (args, callees, problems) = Default::default();
        Cps { delta, log, program, literals, list, gave_up: false, args, callees, problems }
    }

    /// The callees that this state has yet to call.
    #[inline(always)]
    pub(crate) fn operator(&mut self, m: &mut impl Effects<D::Val>, f: Atom) -> Option<D::Val> {
        match f {
            Atom::Var(x, kinds) => self.delta.narrow(m.lookup_delta(x)?, kinds),
            _ => self.atom(m, f),
        }
    }

    /// Whether a test can count as true, and whether as false.
    #[inline(always)]
    pub(crate) fn truths(&mut self, m: &mut impl Effects<D::Val>, test: Atom) -> Option<[bool; 2]> {
        match test {
            Atom::Var(x, Kinds::ANY) => Some(self.delta.elim_bool(m.lookup(x)?)),
            _ => self.atom(m, test).map(|value| self.delta.elim_bool(&value)),
        }
    }

    /// Evaluates the atoms from the left, and goes on with their values.
    #[inline(always)]
    pub(crate) fn atoms<M: Effects<D::Val>, T>(
        &mut self,
        m: &mut M,
        atoms: &[Atom],
        rest: impl FnOnce(&mut Self, &mut M, &[D::Val]) -> Option<T>,
    ) -> Option<T> {
        let mut values = take(&mut self.args);
        let all = atoms.iter().all(|&atom| self.atom(m, atom).map(|v| values.push(v)).is_some());
        let result = if all { rest(self, m, &values) } else { None };
        values.clear();
        self.args = values;
        result
    }

    /// Forks once for each procedure that the operator can be.
    #[inline(always)]
    pub(crate) fn each_callee<M: Effects<D::Val>>(
        &mut self,
        m: &mut M,
        site: Label,
        f: &D::Val,
        mut rest: impl FnMut(&mut Self, &mut M, Callee) -> Option<()>,
    ) -> Option<()> {
        if self.delta.kinds(f) != Kinds::PROCEDURE {
            let other = self.delta.narrow(f, !Kinds::PROCEDURE)?;
            self.fail(m, site, Problem::NotProcedure(other));
        }
        let mut callees = take(&mut self.callees);
        self.delta.elim_clo(f, &mut callees);
        m.msum(callees.drain(..), |m, callee| _ = rest(self, m, callee));
        self.callees = callees;
        Some(())
    }

    /// Takes a value apart by kind, for a policy that looks at the kinds of arguments.
    pub(crate) fn split(&self, value: &D::Val, visit: &mut dyn FnMut(u32, D::Val)) {
        for kind in self.delta.kinds(value).iter() {
            self.delta.narrow(value, kind).into_iter().for_each(|part| visit(kind.ordinal(), part));
        }
    }

    /// Applies a primitive. Each way it can fail is a branch; this one has its result.
    #[inline(always)]
    pub(crate) fn op(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        prim: Prim,
        args: Args<D::Val>,
    ) -> Option<D::Val> {
        let result = self.delta.op(prim, args, &mut m.heap(site), &mut self.problems);
        // A call that ends the program has no result, and yet has done its job.
        if result.is_some() || self.problems.is_empty() && ends(prim) {
            self.log.passed(site);
        }
        while let Some(problem) = self.problems.pop() {
            self.fail(m, site, problem);
        }
        result
    }

    #[inline(always)]
    pub(crate) fn bind(&mut self, m: &mut impl Effects<D::Val>, x: Option<Label>, value: &D::Val) {
        if let Some(x) = x
            && let Some(value) = m.bind(x, value)
        {
            self.log.bound(x, value);
        }
    }

    pub(crate) fn assign(
        &mut self,
        m: &mut impl Effects<D::Val>,
        x: Label,
        to: Atom,
    ) -> Option<()> {
        let value = self.atom(m, to)?;
        if let Some(value) = m.assign(x, &value) {
            self.log.bound(x, value);
        }
        Some(())
    }

    pub(crate) fn halt(&mut self, m: &mut impl Effects<D::Val>, value: &D::Val) {
        self.log.halted(value);
        m.end(End::Final);
    }

    /// Passes a value to a block, or to the end of the program.
    #[inline(always)]
    pub(crate) fn jump(
        &mut self,
        m: &mut impl Effects<D::Val>,
        block: Option<Label>,
        value: &D::Val,
    ) {
        let Some(block) = block else { return self.halt(m, value) };
        let (param, inside) = (self.program.block(block).param, self.program.inside(block));
        self.bind(m, param, value);
        m.goto(inside);
    }
}

#[cold]
fn ends(prim: Prim) -> bool {
    matches!(prim, Prim::Builtin(builtin) if builtin.signature().rule == Rule::Ends)
}
