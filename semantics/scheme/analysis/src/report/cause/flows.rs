//! Where each variable gets its values, by the calls that an analysis has found.

use aam_analyses::Label;
use aam_cps::{Atom, Call, Kont, Op, Stmt};
use aam_datum::DatumId;
use aam_primitives::{Contents, Kinds, Prim, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::path::Step;
use crate::domain::Object;
use crate::report::reached::Owner;
use crate::{Numbers, Report};

/// The operands of a call of a procedure or a primitive.
#[derive(Clone, Copy)]
pub struct Operands<'p> {
    pub site: Label,
    pub operator: Option<Atom>,
    pub first: &'p [Atom],
    pub spread: Option<Atom>,
}

#[derive(Clone, Copy)]
pub enum Source<'p> {
    Atom(Atom),
    Quote(DatumId),
    Prim(Prim, Operands<'p>),
    /// The operand with this index, in a call of this procedure.
    Operand(Label, usize, Operands<'p>),
    /// A list of the operands from this index on, in a call of this procedure.
    Rest(Label, usize, Operands<'p>),
    /// What a procedure returns to the call at a site.
    Result {
        procedure: Label,
        site: Label,
    },
    /// What is thrown to the continuation that a variable holds.
    Thrown(Label),
}

/// An assignment to a field: of a value, or of what these steps lead to in it.
pub type Write = (Atom, &'static [Step]);

#[derive(Default)]
pub struct Flows<'p> {
    /// For a variable, its values; for a procedure, its results.
    pub sources: FxHashMap<Label, Vec<Source<'p>>>,
    /// By object and field.
    pub writes: FxHashMap<(u32, Step), Vec<Write>>,
    /// The variables that are assigned.
    pub assigned: FxHashSet<Label>,
    /// By site.
    pub operands: FxHashMap<Label, Operands<'p>>,
}

impl<'p> Flows<'p> {
    pub fn of<D: Numbers>(report: &Report<'p, D>) -> Self {
        let mut flows = Flows::default();
        for (block, Owner { procedure, .. }) in report.reached_blocks() {
            let target = |kont| match kont {
                Kont::Block(block) => report.program().block(block).param,
                Kont::Return => procedure,
            };
            for stmt in &block.stmts {
                match *stmt {
                    Stmt::Let(x, Op::Atom(atom)) => flows.add(x, Source::Atom(atom)),
                    Stmt::Let(x, Op::Quote(_, datum)) => flows.add(x, Source::Quote(datum)),
                    Stmt::Let(x, Op::Prim(site, prim, ref first)) => {
                        let operands = Operands { site, operator: None, first, spread: None };
                        flows.operands.insert(site, operands);
                        flows.primitive(report, prim, operands, x);
                    }
                    Stmt::Fix(ref all) => {
                        all.iter()
                            .for_each(|&(x, f)| flows.add(Some(x), Source::Atom(Atom::Lam(f))));
                    }
                    Stmt::Set(x, atom) => {
                        flows.assigned.insert(x);
                        flows.add(Some(x), Source::Atom(atom));
                    }
                    Stmt::Capture(k, kont) => flows.add(target(kont), Source::Thrown(k)),
                    _ => {}
                }
            }
            match block.call {
                Call::App { site, f, args: ref first, spread, kont } => {
                    flows.call(
                        report,
                        Operands { site, operator: Some(f), first, spread },
                        target(kont),
                    );
                }
                Call::Ret(kont, atom) => flows.add(target(kont), Source::Atom(atom)),
                Call::Throw(k, atom) => flows.add(Some(k), Source::Atom(atom)),
                _ => {}
            }
        }
        flows
    }

    fn add(&mut self, target: Option<Label>, source: Source<'p>) {
        if let Some(target) = target {
            self.sources.entry(target).or_default().push(source);
        }
    }

    fn call<D: Numbers>(&mut self, report: &Report<D>, operands: Operands<'p>, to: Option<Label>) {
        let (site, given) = (operands.site, operands.first.len());
        self.operands.insert(site, operands);
        let mut procedures = Vec::new();
        for object in report.domain.objects(report.value(site)) {
            match *object {
                Object::Closure(closure) => procedures.push(closure.label),
                Object::Prim(prim) => self.primitive(report, prim, operands, to),
                _ => {}
            }
        }
        procedures.sort_unstable();
        procedures.dedup();
        for procedure in procedures {
            let lambda = report.program().lambda(procedure);
            let longer = lambda.clauses.iter().filter(|c| c.params.len() > given);
            let longer = longer.filter(|_| operands.spread.is_some());
            let mut is_entered = false;
            for clause in lambda.clause(given).into_iter().chain(longer) {
                for (index, &x) in clause.params.iter().enumerate() {
                    self.add(Some(x), Source::Operand(procedure, index, operands));
                }
                self.add(clause.rest, Source::Rest(procedure, clause.params.len(), operands));
                is_entered = true;
            }
            self.add(to.filter(|_| is_entered), Source::Result { procedure, site });
        }
    }

    fn primitive<D: Numbers>(
        &mut self,
        report: &Report<D>,
        prim: Prim,
        operands: Operands<'p>,
        to: Option<Label>,
    ) {
        if !report.events.solution.is_reachable(operands.site) {
            return;
        }
        self.add(to, Source::Prim(prim, operands));
        if let Some((field, index, steps)) = assignment(prim)
            && let (Some(&Atom::Var(object, _)), Some(&value)) =
                (operands.first.first(), operands.first.get(index))
        {
            for object in report.value(object).objects.iter() {
                self.writes.entry((object, field)).or_default().push((value, steps));
            }
        }
    }
}

/// The field of its first operand that a primitive assigns to, the operand that the value comes
/// from, and the way to it there.
fn assignment(prim: Prim) -> Option<(Step, usize, &'static [Step])> {
    let element = if prim.param(0).kinds() == Kinds::VECTOR { Step::Item } else { Step::Car };
    Some(match (prim, super::rule(prim)) {
        (Prim::Set(record, field), _) => (Step::Field(record, field), 1, &[]),
        (_, Some(Rule::SetCar)) => (Step::Car, 1, &[]),
        (_, Some(Rule::SetCdr)) => (Step::Cdr, 1, &[]),
        (_, Some(Rule::Fill(Contents::Argument(at)))) => (element, at, &[]),
        (_, Some(Rule::Fill(Contents::ElementsOf(at)))) => {
            (element, at, Step::elements(prim.param(at).kinds()))
        }
        _ => return None,
    })
}
