//! Narrowing within one block.

use std::mem::take;

use aam_cps::{Atom, Call, Kont, Op, Origin, Site, Stmt, Variable};
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::{Builtin, Kinds, Prim, Rule};

use super::super::call::rule;
use super::Walk;
use super::arrival::Passed;
use super::facts::Value;
use super::knowledge::{Field, Place, outcomes};
use super::primitive::steps;
use super::summary::Summary;

impl Walk<'_> {
    pub(super) fn block(&mut self, label: Label) {
        let block = self.builder.block_mut(label);
        let (stmts, mut call) = (take(&mut block.stmts), block.call.clone());
        let mut narrowed = Vec::with_capacity(stmts.len());
        let mut goes_on = true;
        for mut stmt in stmts {
            if goes_on {
                self.split_path(&mut stmt, &mut narrowed);
                goes_on = self.stmt(&mut stmt).is_some();
            }
            narrowed.push(stmt);
        }
        if goes_on {
            self.call(&mut call);
        }
        let block = self.builder.block_mut(label);
        block.stmts = narrowed;
        block.call = call;
    }

    /// Narrows an atom, and gives its value.
    fn atom(&mut self, atom: &mut Atom) -> Value {
        match atom {
            Atom::Lit(literal) => self.literals[literal.0 as usize],
            Atom::Var(variable, kinds) => {
                let value = self.known.read(Place::Variable(*variable));
                *kinds = self.known.facts.kinds(value);
                value
            }
            Atom::Lam(lambda) => {
                let closure = self.closure(*lambda);
                self.procedure(*lambda);
                closure
            }
        }
    }

    fn atoms(&mut self, atoms: &mut [Atom]) -> Vec<Value> {
        atoms.iter_mut().map(|atom| self.atom(atom)).collect()
    }

    /// Goes past a statement. `None` if control never does.
    fn stmt(&mut self, stmt: &mut Stmt) -> Option<()> {
        match stmt {
            Stmt::Let(variable, op) => {
                let value = match op {
                    Op::Atom(atom) => self.atom(atom),
                    Op::Prim(_, prim, args) => {
                        let args = self.atoms(args);
                        self.known.primitive(*prim, &args)?
                    }
                    _ => self.known.new_value(Kinds::ANY),
                };
                variable.iter().for_each(|&variable| self.bind(variable, value));
            }
            Stmt::Fix(procedures) => self.fix(procedures),
            Stmt::Declare(variable) => self.binders[variable.index()] = Some(self.body),
            Stmt::Set(variable, atom) => {
                let value = self.atom(atom);
                self.known.assign(Place::Variable(*variable), value);
            }
            Stmt::Defined(..) => {}
            // The continuation may be invoked with any value, after anything has happened.
            Stmt::Capture(_, kont) => {
                self.known.forget_all();
                self.pass(*kont, &Passed::UNKNOWN);
            }
            _ => unreachable!("conversion emits no such statement"),
        }
        Some(())
    }

    /// Turns `(caddr x)` into a step for each field, if something is known of `(cddr x)`: only a
    /// variable can be narrowed. The steps but the last go to `before`.
    fn split_path(&mut self, stmt: &mut Stmt, before: &mut Vec<Stmt>) -> Option<()> {
        let Stmt::Let(_, Op::Prim(site, prim, args)) = stmt else { return None };
        let (Rule::Path(path), [Atom::Var(pair, _)]) = (rule(*prim)?, &mut args[..]) else {
            return None;
        };
        let (last, way) = path.split_at_checked(1).filter(|(_, way)| !way.is_empty())?;
        let start = self.known.peek(Place::Variable(*pair))?;
        let end =
            steps(way).try_fold(start, |at, field| self.known.peek(Place::Field(at, field)))?;
        if self.known.facts.kinds(end) == Kinds::ANY {
            return None;
        }
        let reader = |field| Builtin::named(if field == Field::Car { "car" } else { "cdr" });
        let mut place = *self.builder.program().site(*site);
        if place.origin == Origin::Form {
            let name = prim.name(&[]).into();
            *site = self.builder.site(Site { origin: Origin::Step { name, last: true }, ..place });
            place.origin = Origin::Step { name, last: false };
        }
        *prim = Prim::Builtin(reader(steps(last).next()?)?);
        for field in steps(way) {
            let name = self.builder.program().variable(*pair).name;
            let part = self.builder.variable(Variable { name, spans: Vec::new() }, Binding::Local);
            let read = Prim::Builtin(reader(field)?);
            let op = Op::Prim(self.builder.site(place), read, [Atom::from(*pair)].into());
            let mut step = Stmt::Let(Some(part), op);
            self.binders.resize(self.builder.program().scopes().labels(), None);
            self.stmt(&mut step);
            before.push(step);
            *pair = part;
        }
        Some(())
    }

    fn call(&mut self, call: &mut Call) {
        match call {
            Call::If(test, yes, no) => {
                let (test, here) = (self.atom(test), self.known.facts.here());
                for (outcome, block) in outcomes().into_iter().zip([*yes, *no]) {
                    self.known.learn((test, outcome));
                    self.pass(Kont::Block(block), &Passed::UNKNOWN);
                    self.known.facts.go_to(here);
                }
            }
            Call::App { f, args, spread, kont, .. } => {
                let (f, args) = (self.atom(f), self.atoms(args));
                if let Some(list) = spread.as_mut().map(|list| self.atom(list)) {
                    self.known.learn((list, Kinds::LIST));
                }
                self.known.learn((f, Kinds::PROCEDURE));
                if let Some(result) = self.result(f, &args, spread.is_some()) {
                    self.pass(*kont, &result);
                }
            }
            Call::Ret(kont, value) => {
                let value = self.atom(value);
                let kinds = self.known.kinds(value);
                self.pass(*kont, &Passed { value: Some(value), kinds, implied: None });
            }
            Call::Throw(_, value) | Call::Halt(value) => drop(self.atom(value)),
            Call::Unbound(..) => {}
            _ => unreachable!("conversion emits no such call"),
        }
    }

    /// Goes past a call, and says what is known of its result. `None` if it never returns.
    fn result(&mut self, f: Value, args: &[Value], spreads: bool) -> Option<Passed> {
        if let Some(lambda) = self.known.about(f).lambda
            && let Some(summaries) = self.summaries(lambda)
        {
            if summaries.iter().all(Summary::never_returns) {
                return None;
            }
            let lambda = self.builder.program().lambda(lambda);
            let taken = lambda.clause(args.len()).map(|clause| clause.body);
            let index = lambda.clauses.iter().position(|clause| Some(clause.body) == taken);
            if let Some(index) = index.filter(|_| !spreads) {
                return Some(self.known.call(&summaries[index], args));
            }
        }
        self.known.forget_all();
        Some(Passed::UNKNOWN)
    }

    fn pass(&mut self, kont: Kont, passed: &Passed) {
        let arrivals = match kont {
            Kont::Return => &mut self.returns,
            Kont::Block(block) => self.arrivals.entry(block).or_default(),
        };
        self.known.arrive(arrivals, passed);
    }
}
