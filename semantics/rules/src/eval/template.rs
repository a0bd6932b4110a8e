//! Templates, and the putting of their recursive positions in the store.

use super::{EvalResult, Evaluator, Frame};
use crate::packed::Packed;
use crate::rule::{Expr, Site};
use crate::term::{Head, Place, Term, Terms};
use crate::term_set::TermSet;

/// A term with more nodes than this is put in the store wherever it stands. That bounds every
/// recursion on a term, whatever a file says is `inline`.
const MAX_INLINE: u16 = 2048;

/// Builds `count` terms. Two and three are the usual counts, and are built in place, since pushing
/// them one by one would be much of the cost of a step.
#[inline(always)]
fn terms(count: usize, mut term: impl FnMut(usize) -> EvalResult<Term>) -> EvalResult<Terms> {
    Ok(match count {
        2 => Terms::from_buf_and_len([term(0)?, term(1)?, Term::NIL], 2),
        3 => Terms::from_buf([term(0)?, term(1)?, term(2)?]),
        _ => several(count, &mut term)?,
    })
}

#[inline(never)]
fn several(count: usize, term: &mut dyn FnMut(usize) -> EvalResult<Term>) -> EvalResult<Terms> {
    let mut terms = Terms::with_capacity(count);
    for index in 0..count {
        terms.push(term(index)?);
    }
    Ok(terms)
}

impl Evaluator<'_> {
    #[inline(always)]
    pub(super) fn eval(&mut self, frame: &Frame, expr: &Expr) -> EvalResult<Term> {
        match expr {
            Expr::Slot(slot) => Ok(self.scratch.slots[frame.slots + *slot as usize].clone()),
            Expr::Build(head, site, fields) if *head != Head::CONS => {
                self.build(frame, *head, *site, fields)
            }
            _ => self.compute(frame, expr),
        }
    }

    #[inline(never)]
    fn compute(&mut self, frame: &Frame, expr: &Expr) -> EvalResult<Term> {
        match expr {
            Expr::Literal(term) => Ok(term.clone()),
            Expr::Build(Head::CONS, site, fields) => self.cons(frame, *site, fields),
            Expr::Slot(_) | Expr::Build(..) => self.eval(frame, expr),
            Expr::Call(call) => {
                let args = self.eval_all(frame, &call.args)?;
                self.call(frame, call, args)
            }
            Expr::Builtin(builtin, site, args, span) => {
                let args = self.eval_all(frame, args)?;
                self.builtin(frame, *builtin, *site, args, *span)
            }
            Expr::If(_) => {
                let branch = self.branch(frame, expr)?;
                self.eval(frame, branch)
            }
            Expr::UnionMap(call) => {
                let args = self.eval_all(frame, &call.args)?;
                self.union_map(frame, call, args)
            }
        }
    }

    /// The part of a template that its `if`s lead to.
    #[inline]
    pub(super) fn branch<'e>(&mut self, frame: &Frame, mut expr: &'e Expr) -> EvalResult<&'e Expr> {
        while let Expr::If(parts) = expr {
            let test = self.eval(frame, &parts[0])?;
            expr = &parts[if self.force(test)? == Term::boolean(true) { 1 } else { 2 }];
        }
        Ok(expr)
    }

    #[inline(always)]
    pub(super) fn eval_all(&mut self, frame: &Frame, exprs: &[Expr]) -> EvalResult<Terms> {
        terms(
            exprs.len(),
            #[inline(always)]
            |index| self.eval(frame, &exprs[index]),
        )
    }

    #[inline(never)]
    fn build(&mut self, frame: &Frame, head: Head, site: Site, exprs: &[Expr]) -> EvalResult<Term> {
        let constructor = &self.definition.grammar[head];
        let fields = terms(
            exprs.len(),
            #[inline(always)]
            |index| {
                let field = self.eval(frame, &exprs[index])?;
                Ok(self.position(
                    frame,
                    Site(site.0 + index as u32),
                    constructor.stored[index],
                    field,
                ))
            },
        )?;
        let origin = if constructor.has_origin { frame.at().as_origin() } else { Place::NONE };
        Ok(Term::node(head, origin, fields))
    }

    fn cons(&mut self, frame: &Frame, site: Site, exprs: &[Expr]) -> EvalResult<Term> {
        let (first, rest) = (self.eval(frame, &exprs[0])?, self.eval(frame, &exprs[1])?);
        let site = site.0 + 2 * u32::from(rest.length());
        let first = self.position(frame, Site(site), !self.is_inline(&first), first);
        let rest = self.position(frame, Site(site + 1), true, rest);
        Ok(Term::node(Head::CONS, Place::NONE, Terms::from_iter([first, rest])))
    }

    pub(super) fn is_inline(&self, term: &Term) -> bool {
        matches!(term, Term::Node(node) if self.definition.grammar[node.head].is_inline)
    }

    /// What a position of a new node holds for a term: the term itself, or its address. Words, symbols
    /// and the program's nodes are few, and stay where they are.
    #[inline(always)]
    pub(super) fn position(
        &mut self,
        frame: &Frame,
        site: Site,
        is_recursive: bool,
        term: Term,
    ) -> Term {
        let is_stored = match &term {
            Term::Node(node) => is_recursive || node.size > MAX_INLINE,
            Term::Integer(_) | Term::Integers(_) | Term::External(..) => is_recursive,
            _ => false,
        };
        if is_stored { self.store(frame, site, term) } else { term }
    }

    #[inline(never)]
    fn store(&mut self, frame: &Frame, site: Site, term: Term) -> Term {
        let length = term.length();
        Term::Stored(Packed::new(self.allocate(frame, site, TermSet::of(term)), length))
    }
}
