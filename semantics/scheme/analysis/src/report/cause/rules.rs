//! The rules of primitives, read backwards: from a part of the result to the operands.

use aam_cps::Origin;
use aam_primitives::{Contents, Kinds, Prim, Rule};

use super::flows::Operands;
use super::path::Path;
use super::path::Step::{self, Car, Cdrs, Field, Item};
use super::walk::Walk;
use crate::Numbers;

impl<D: Numbers> Walk<'_, '_, D> {
    pub fn primitive(&mut self, prim: Prim, operands: Operands, path: &Path) {
        let name = prim.name(self.report.program().records());
        let made = match prim {
            Prim::Builtin(builtin) => self.rule(builtin.signature().rule, prim, operands, path),
            Prim::Make(record) => {
                if let Some(Field(of, index)) = path.first()
                    && of == record
                {
                    self.operand(operands, index.into(), &path.rest());
                }
                Kinds::record(record)
            }
            Prim::Get(record, index) => {
                return self.operand(operands, 0, &path.behind(&[Field(record, index)]));
            }
            Prim::Is(_) => Kinds::BOOLEAN,
            Prim::Set(..) => Kinds::UNSPECIFIED,
        };
        self.made(operands, made, path, name);
    }

    /// Follows what the primitive passes on. Returns the kinds of the results that it makes itself.
    fn rule(&mut self, rule: Rule, prim: Prim, operands: Operands, path: &Path) -> Kinds {
        let name = prim.name(self.report.program().records());
        let mut pass = |index, steps: &[Step]| self.operand(operands, index, &path.behind(steps));
        match rule {
            Rule::Returns(kinds) => return kinds,
            Rule::Is(_) | Rule::Among(_) | Rule::IsList | Rule::Same(_) => return Kinds::BOOLEAN,
            Rule::Compare(_) | Rule::CompareZero(_) => return Kinds::BOOLEAN,
            Rule::Fold(_) | Rule::Offset(_) | Rule::Abs => return Kinds::NUMBER,
            Rule::Count | Rule::VectorLength => return Kinds::NUMBER,
            Rule::SetCar | Rule::SetCdr | Rule::Fill(_) => return Kinds::UNSPECIFIED,
            Rule::Path(letters) => pass(0, &Step::spelled(letters)),
            Rule::Tail => pass(0, &[Cdrs]),
            Rule::Element => pass(0, Step::elements(prim.param(0).kinds())),
            Rule::Member | Rule::Assoc => {
                if path.len() > 0 || path.kinds.meets(Kinds::PAIR) {
                    pass(1, if rule == Rule::Member { &[Cdrs] } else { &[Cdrs, Car] });
                }
                return Kinds::FALSE;
            }
            Rule::CopyList => pass(0, &[]),
            Rule::Append => {
                // Only the last operand lends the result its end.
                let (last, inner) = (operands.first.len().saturating_sub(1), path.past_spine());
                let path =
                    if path.after_cdr().is_some() { inner.behind(&[Cdrs]) } else { path.clone() };
                if inner.first() == Some(Car) {
                    self.operands(operands, 0, &inner.behind(&[Cdrs]));
                } else {
                    self.operands(operands, last, &path);
                }
                return Kinds::PAIR;
            }
            Rule::Cons => {
                if path.first() == Some(Car) {
                    self.operand(operands, 0, &path.rest());
                }
                path.after_cdr().inspect(|rest| self.operand(operands, 1, rest));
                // The user may have written `list`, or a quasiquote.
                self.made(operands, Kinds::PAIR, path, "here");
            }
            Rule::List => self.list(operands, 0, path, name),
            Rule::Reverse => self.new_list(Contents::ElementsOf(0), prim, operands, path),
            Rule::NewList(contents) => self.new_list(contents, prim, operands, path),
            Rule::Vector | Rule::MakeVector | Rule::NewVector(_) => {
                match (rule, path.first().filter(|&step| step == Item).map(|_| path.rest())) {
                    (_, None) => {}
                    (Rule::Vector, Some(item)) => self.operands(operands, 0, &item),
                    (Rule::NewVector(of), Some(item)) => self.contents(of, prim, operands, &item),
                    (_, Some(item)) => self.contents(Contents::Argument(1), prim, operands, &item),
                }
                return Kinds::VECTOR;
            }
            Rule::Read => {
                let data = !(Kinds::PROCEDURE | Kinds::PORT | Kinds::RECORD | Kinds::UNSPECIFIED);
                self.made(operands, data, &Path::whole(path.kinds), name);
            }
            _ => {}
        }
        Kinds::NONE
    }

    /// A new list of the operands from an index on.
    pub fn list(&mut self, operands: Operands, mut from: usize, path: &Path, maker: &str) {
        let mut path = path.clone();
        while path.first() == Some(Step::Cdr) {
            (from, path) = (from + 1, path.rest());
        }
        let (inner, given) = (path.past_spine(), operands.first.len());
        match (path.first(), inner.first()) {
            (Some(Car), _) => self.operand(operands, from, &path.rest()),
            (_, Some(Car)) => self.operands(operands, from, &inner.rest()),
            (None, _) if operands.spread.is_none() => {
                let made = if from < given { Kinds::PAIR } else { Kinds::NULL };
                self.made(operands, if from > given { Kinds::NONE } else { made }, &path, maker);
            }
            _ => self.made(operands, Kinds::LIST, &inner, maker),
        }
    }

    fn new_list(&mut self, contents: Contents, prim: Prim, operands: Operands, path: &Path) {
        let inner = path.past_spine();
        if inner.first() == Some(Car) {
            self.contents(contents, prim, operands, &inner.rest());
        }
        self.made(operands, Kinds::LIST, &inner, prim.name(self.report.program().records()));
    }

    fn contents(&mut self, contents: Contents, prim: Prim, operands: Operands, path: &Path) {
        let name = prim.name(self.report.program().records());
        let within = |index| path.behind(Step::elements(prim.param(index).kinds()));
        match contents {
            Contents::Flat(kinds) => self.made(operands, kinds, path, name),
            Contents::Argument(at) if at >= operands.first.len() && operands.spread.is_none() => {
                self.made(operands, Kinds::UNSPECIFIED, path, name);
            }
            Contents::Argument(at) => self.operand(operands, at, path),
            Contents::ElementsOf(at) => self.operand(operands, at, &within(at)),
            Contents::ElementsOfAll => self.operands(operands, 0, &within(0)),
        }
    }

    fn made(&mut self, operands: Operands, kinds: Kinds, path: &Path, maker: &str) {
        let site = self.report.program().site(operands.site);
        let maker = match site.origin {
            Origin::Library { name, .. } | Origin::Step { name, .. } => name.as_str(),
            _ => maker,
        };
        self.found(site.span, kinds, path, |what| format!("{what} comes from {maker}"));
    }
}
