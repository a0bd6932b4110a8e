//! Failures: each is logged, and raised to the program's handler if it has one.

use aam_datum::Symbol;
use aam_machine::Effects;
use aam_monads::{End, Label};
use aam_primitives::{Fault, Literal};

use crate::{Callee, Cps, Delta, Log, Problem};

impl<D: Delta, L: Log<D::Val>> Cps<'_, D, L> {
    /// Takes the failure as a branch of its own.
    #[inline(never)]
    pub(crate) fn fail(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        problem: Problem<D::Val>,
    ) {
        let fault = problem.fault();
        self.gave_up |= match fault {
            // To an analysis of an open program, `eval` is one more piece of unseen code.
            Fault::Unsupported => !(D::MERGES_CELLS && self.program.is_open()),
            fault => fault == Fault::Limit,
        };
        let handler = self.program.handler().filter(|_| fault.is_raised());
        if let Some(handler) = handler {
            let kind = match fault {
                Fault::File => "file",
                Fault::Read => "read",
                _ => "error",
            };
            let args = [
                self.delta.lit(&Literal::Symbol(Symbol::new(kind))),
                self.delta.message(&problem, &mut m.heap(site)),
                self.delta.lit(&Literal::Number(i64::from(site.0).into())),
            ];
            self.raise(m, site, handler, &args);
        } else {
            m.end(if matches!(fault, Fault::Exit(_)) { End::Final } else { End::Stuck });
        }
        self.log.failed(site, problem, handler.is_some());
    }

    /// Not an ordinary call: the site must not be logged as one that has succeeded.
    fn raise(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        handler: Label,
        args: &[D::Val],
    ) {
        let mut callees = Vec::new();
        if let Some(procedure) = m.lookup(handler) {
            self.delta.elim_clo(procedure, &mut callees);
        }
        m.msum(callees, |m, callee| {
            if let Callee::Closure(closure) = callee
                && let Some(clause) = self.program.lambda(closure.label).clause(args.len())
            {
                m.enter(site, closure);
                clause.params.iter().zip(args).for_each(|(&x, value)| self.bind(m, Some(x), value));
                m.goto(clause.body);
            }
        });
    }

    /// Goes on if the variable has a value, and fails if it may have none.
    pub(crate) fn defined(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        x: Label,
    ) -> Option<()> {
        let defined = m.lookup(x).is_some();
        if !defined || D::MERGES_CELLS {
            self.fail(m, site, Problem::Uninitialised(x));
        }
        defined.then(|| self.log.passed(site))
    }
}
