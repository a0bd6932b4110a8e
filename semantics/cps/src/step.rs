//! The semantics. This one step function is the interpreter and every analysis.
//!
//! `?` on an `Option` is `mzero`: a variable or a primitive with no value ends the branch.

use aam_machine::Effects;
use aam_monads::{Closure, Label, Semantics};

use crate::spread::Spread;
use crate::{Args, Atom, Call, Callee, Cps, Delta, Kont, Log, Op, Problem, Stmt};

impl<M: Effects<D::Val>, D: Delta, L: Log<D::Val>> Semantics<M> for Cps<'_, D, L> {
    #[inline(always)]
    fn step(&mut self, m: &mut M, at: Label) {
        self.log.reached(at);
        let block = self.program.block(at);
        if block.stmts.iter().all(|stmt| self.stmt(m, stmt).is_some()) {
            self.call(m, &block.call);
        }
    }

    #[inline]
    fn deliver(&mut self, m: &mut M) -> bool {
        m.deliver(|m, frame, value| self.jump(m, frame, value));
        true
    }

    /// One step stands for all that unseen code can ever do with what has escaped to it.
    fn needs_waking(&self) -> bool {
        self.program.is_open()
    }

    fn restart(&mut self) {
        self.log.restart();
    }
}

impl<D: Delta, L: Log<D::Val>> Cps<'_, D, L> {
    #[inline(always)]
    pub(crate) fn atom(&mut self, m: &mut impl Effects<D::Val>, atom: Atom) -> Option<D::Val> {
        match atom {
            Atom::Lit(literal) => Some(self.literals[literal.0 as usize].clone()),
            Atom::Var(x, kinds) => self.delta.narrow(m.lookup(x)?, kinds),
            Atom::Lam(lambda) => Some(self.delta.clo(m.close(lambda))),
        }
    }

    #[inline]
    fn stmt(&mut self, m: &mut impl Effects<D::Val>, stmt: &Stmt) -> Option<()> {
        match *stmt {
            Stmt::Let(x, ref op) => {
                let value = match *op {
                    Op::Atom(atom) => self.atom(m, atom)?,
                    Op::Quote(site, datum) => self.delta.quote(datum, &mut m.heap(site)),
                    Op::Prim(site, prim, ref args) => {
                        self.atoms(m, args, |this, m, args| this.op(m, site, prim, args.into()))?
                    }
                };
                self.bind(m, x, &value);
            }
            Stmt::Fix(ref procedures) => {
                procedures.iter().for_each(|&(x, _)| m.declare(x));
                for &(x, lambda) in procedures {
                    self.assign(m, x, Atom::Lam(lambda))?;
                }
            }
            Stmt::Declare(x) => m.declare(x),
            Stmt::Set(x, atom) => self.assign(m, x, atom)?,
            Stmt::Defined(site, x) => self.defined(m, site, x)?,
            Stmt::Capture(k, kont) => m.capture(k, kont.frame()),
        }
        Some(())
    }

    #[inline]
    fn call(&mut self, m: &mut impl Effects<D::Val>, call: &Call) -> Option<()> {
        match *call {
            Call::If(test, yes, no) => {
                let branches = self.truths(m, test)?.into_iter().zip([yes, no]);
                m.msum(branches.filter(|&(taken, _)| taken), |m, (_, block)| m.goto(block));
            }
            Call::App { site, f, ref args, spread, kont } => {
                let f = self.operator(m, f)?;
                let spread = if let Some(list) = spread { Some(self.atom(m, list)?) } else { None };
                self.atoms(m, args, |this, m, args| {
                    kont.frame().into_iter().for_each(|frame| m.push(frame));
                    this.log.called(site, &f);
                    let mut spread = spread.map(|list| Spread::new(args, list));
                    this.each_callee(m, site, &f, |this, m, callee| match &mut spread {
                        None => this.apply(m, site, callee, args.into()),
                        Some(spread) => this.apply_spread(m, site, callee, spread),
                    })
                })?;
            }
            Call::Ret(kont, value) => {
                let value = self.atom(m, value)?;
                self.ret(m, kont, &value);
            }
            Call::Throw(k, value) => {
                let value = self.atom(m, value)?;
                m.reinstate(k, |m| self.ret(m, Kont::Return, &value));
            }
            Call::Unbound(site, name) => self.fail(m, site, Problem::Unbound(name)),
            Call::Halt(value) => {
                let value = self.atom(m, value)?;
                self.halt(m, &value);
            }
        }
        Some(())
    }

    #[inline]
    pub(crate) fn apply(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        callee: Callee,
        args: Args<D::Val>,
    ) -> Option<()> {
        match callee {
            Callee::Closure(closure) => self.enter(m, site, closure, args),
            Callee::Prim(prim) => {
                self.op(m, site, prim, args).map(|v| self.ret(m, Kont::Return, &v))
            }
        }
    }

    #[inline]
    fn enter(
        &mut self,
        m: &mut impl Effects<D::Val>,
        site: Label,
        closure: Closure,
        args: Args<D::Val>,
    ) -> Option<()> {
        let (given, more) = (args.first.len(), args.more.is_some());
        let Some(clause) = self.program.lambda(closure.label).clause(given) else {
            self.fail(m, site, Problem::Arity { callee: Callee::Closure(closure), given, more });
            return None;
        };
        let (values, first) = args.first.split_at(clause.params.len());
        let rest = match clause.rest {
            Some(_) => Some(self.op(m, site, self.list, Args { first, ..args })?),
            None => None,
        };
        self.log.passed(site);
        let arguments = m.arguments(values, |value, visit| self.split(value, visit));
        m.call(site, closure, None, &arguments, |m, values| {
            clause.params.iter().zip(values).for_each(|(&x, value)| self.bind(m, Some(x), value));
            rest.iter().for_each(|list| self.bind(m, clause.rest, list));
            m.goto(clause.body);
        });
        Some(())
    }

    #[inline]
    fn ret(&mut self, m: &mut impl Effects<D::Val>, kont: Kont, value: &D::Val) {
        match kont {
            Kont::Block(block) => self.jump(m, Some(block), value),
            Kont::Return => m.ret(value, |m, frame, value| self.jump(m, frame, value)),
        }
    }
}
