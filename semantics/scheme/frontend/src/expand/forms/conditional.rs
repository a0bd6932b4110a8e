//! `if`, and the forms that come down to it.

use aam_datum::Span;
use aam_primitives::Literal;

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;
use crate::tree::{Expr, ExprId, VarId};

/// A clause of `cond` or `case`, taken apart.
struct Arm {
    /// `None` for `else`.
    test: Option<Syntax>,
    /// What follows `=>`.
    receiver: Option<Syntax>,
    body: Vec<Syntax>,
    span: Span,
}

/// An expanded clause that waits for those after it.
enum Branch {
    If(ExprId, ExprId),
    /// A test that is its own result.
    Or(ExprId),
    /// A test whose value the consequent gets in the variable.
    Pass(VarId, ExprId, ExprId),
    Else(ExprId),
}

impl Expander<'_> {
    pub(in crate::expand) fn conditional(&mut self, form: &Form) -> Result<ExprId> {
        let expr = match self.expressions(&form.operands)?[..] {
            [test, then] => Expr::If(test, then, self.literal(Literal::Unspecified, form.span)),
            [test, then, otherwise] => Expr::If(test, then, otherwise),
            _ => return Err(form.malformed()),
        };
        Ok(self.node(expr, form.span))
    }

    pub(in crate::expand) fn one_armed(&mut self, form: &Form) -> Result<ExprId> {
        let [test, ref body @ ..] = form.operands[..] else { return Err(form.malformed()) };
        let (test, body) = (self.expression(test)?, self.body(form, body)?);
        let nothing = self.literal(Literal::Unspecified, form.span);
        let expr = match form.keyword {
            Keyword::When => Expr::If(test, body, nothing),
            _ => Expr::If(test, nothing, body),
        };
        Ok(self.derived(expr, form.span))
    }

    pub(in crate::expand) fn conjunction(&mut self, form: &Form) -> Result<ExprId> {
        let tests = self.expressions(&form.operands)?.into_iter().rev();
        let all = tests.reduce(|rest, test| {
            let no = self.literal(Literal::Bool(false), form.span);
            self.derived(Expr::If(test, rest, no), form.span)
        });
        Ok(all.unwrap_or_else(|| self.literal(Literal::Bool(true), form.span)))
    }

    /// When no clause is chosen, calls the `fallback` thunk if there is one.
    pub(in crate::expand) fn cond(
        &mut self,
        form: &Form,
        clauses: &[Syntax],
        fallback: Option<VarId>,
    ) -> Result<ExprId> {
        let mut branches = Vec::new();
        for arm in self.arms(form, clauses)? {
            let test = arm.test.map(|test| self.expression(test)).transpose()?;
            let branch = match (test, arm.receiver) {
                (None, None) => Branch::Else(self.body(form, &arm.body)?),
                (None, Some(_)) => return Err(form.keyword.malformed(arm.span)),
                (Some(test), None) if arm.body.is_empty() => Branch::Or(test),
                (Some(test), None) => Branch::If(test, self.body(form, &arm.body)?),
                (Some(test), Some(receiver)) => {
                    let value = self.temporary("test");
                    Branch::Pass(value, test, self.pass(receiver, value, arm.span)?)
                }
            };
            branches.push((branch, arm.span));
        }
        Ok(self.chain(branches, fallback, form.span))
    }

    pub(in crate::expand) fn case(&mut self, form: &Form) -> Result<ExprId> {
        let [key, ref clauses @ ..] = form.operands[..] else { return Err(form.malformed()) };
        let (key, arms) = (self.expression(key)?, self.arms(form, clauses)?);
        // Testing the user's own variable lets an analysis narrow it. A receiver's expression could
        // assign it, though, before it is passed.
        let own = match self.node_mut(key).expr {
            Expr::Ref(variable) if arms.iter().all(|arm| arm.receiver.is_none()) => Some(variable),
            _ => None,
        };
        let variable = own.unwrap_or_else(|| self.temporary("key"));
        let mut branches = Vec::new();
        for arm in arms {
            let test = arm.test.map(|data| self.is_among(form, variable, data)).transpose()?;
            let body = match arm.receiver {
                Some(receiver) => self.pass(receiver, variable, arm.span)?,
                None if arm.body.is_empty() => return Err(form.keyword.malformed(arm.span)),
                None => self.body(form, &arm.body)?,
            };
            branches.push((test.map_or(Branch::Else(body), |it| Branch::If(it, body)), arm.span));
        }
        let choice = self.chain(branches, None, form.span);
        let expr = match own {
            Some(_) => Expr::Seq(vec![key, choice]),
            None => Expr::Let(vec![(variable, key)], choice),
        };
        Ok(self.derived(expr, form.span))
    }

    fn is_among(&mut self, form: &Form, key: VarId, data: Syntax) -> Result<ExprId> {
        let span = self.syntax.span(data);
        let tests = self.parts(form, data)?.into_iter().map(|datum| {
            let at = self.syntax.span(datum);
            let operands = vec![self.fetch(key, form.span), self.quote(datum, at)];
            self.call_builtin("eqv?", operands, at)
        });
        let tests: Vec<_> = tests.collect();
        Ok(match tests[..] {
            [] => self.literal(Literal::Bool(false), span),
            [test] => test,
            _ => self.derived(Expr::Or(tests), span),
        })
    }

    fn arms(&mut self, form: &Form, clauses: &[Syntax]) -> Result<Vec<Arm>> {
        let mut arms = Vec::new();
        for (index, &clause) in clauses.iter().enumerate() {
            let (parts, span) = (self.parts(form, clause)?, self.syntax.span(clause));
            let [test, ref body @ ..] = parts[..] else { return Err(self.misfit(form, clause)) };
            let test = (!self.is_keyword(test, Keyword::Else)).then_some(test);
            if test.is_none() && index + 1 < clauses.len() {
                let message =
                    format!("`else` must be the last clause of `{}`", form.keyword.name());
                return Err(Error::new(span, message));
            }
            let receiver = match *body {
                [arrow, receiver] if self.is_keyword(arrow, Keyword::Arrow) => Some(receiver),
                _ => None,
            };
            arms.push(Arm { test, receiver, body: body.to_vec(), span });
        }
        Ok(arms)
    }

    /// The call in a `=>` clause.
    fn pass(&mut self, receiver: Syntax, value: VarId, span: Span) -> Result<ExprId> {
        let call = Expr::Call(self.expression(receiver)?, vec![self.fetch(value, span)]);
        Ok(self.derived(call, span))
    }

    fn chain(&mut self, branches: Vec<(Branch, Span)>, last: Option<VarId>, span: Span) -> ExprId {
        let mut rest = match (branches.last(), last) {
            (Some(&(Branch::Else(body), _)), _) => body,
            (_, None) => self.literal(Literal::Unspecified, span),
            (_, Some(thunk)) => {
                let thunk = self.fetch(thunk, span);
                self.derived(Expr::Call(thunk, Vec::new()), span)
            }
        };
        for (branch, span) in branches.into_iter().rev() {
            let expr = match branch {
                Branch::Else(_) => continue,
                Branch::If(test, then) => Expr::If(test, then, rest),
                Branch::Or(test) => Expr::Or(vec![test, rest]),
                Branch::Pass(value, test, then) => {
                    let choice = Expr::If(self.fetch(value, span), then, rest);
                    Expr::Let(vec![(value, test)], self.derived(choice, span))
                }
            };
            rest = self.derived(expr, span);
        }
        rest
    }
}
