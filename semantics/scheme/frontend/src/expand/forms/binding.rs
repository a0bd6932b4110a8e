//! The `let` family, and `do`.

use aam_datum::Span;

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;
use crate::tree::{Clause, Expr, ExprId, VarId};

impl Expander<'_> {
    /// The two sides of `((left right) ...)`.
    pub(in crate::expand) fn sides(
        &mut self,
        form: &Form,
        list: Syntax,
    ) -> Result<(Vec<Syntax>, Vec<Syntax>)> {
        let pairs = self.parts(form, list)?.into_iter();
        pairs
            .map(|pair| match self.parts(form, pair)?[..] {
                [left, right] => Ok((left, right)),
                _ => Err(self.misfit(form, pair)),
            })
            .collect()
    }

    /// Takes `(keyword ((left right) ...) body ...)` apart.
    pub(in crate::expand) fn let_parts<'f>(
        &mut self,
        form: &'f Form,
    ) -> Result<(Vec<Syntax>, Vec<Syntax>, &'f [Syntax])> {
        let (&bindings, body) = form.operands.split_first().ok_or_else(|| form.malformed())?;
        let (left, right) = self.sides(form, bindings)?;
        Ok((left, right, body))
    }

    /// Expands a form whose left sides are in scope in its body and, if it is `sequential`, in the
    /// right sides after them.
    pub(super) fn let_like<T>(
        &mut self,
        form: &Form,
        sequential: bool,
        mut bind: impl FnMut(&mut Self, Syntax, ExprId) -> Result<T>,
    ) -> Result<(Vec<T>, ExprId)> {
        let (targets, inits, body) = self.let_parts(form)?;
        let early = if sequential { Vec::new() } else { self.expressions(&inits)? };
        self.scopes.enter();
        let mut bindings = Vec::new();
        for (index, target) in targets.into_iter().enumerate() {
            let value = if sequential { self.expression(inits[index])? } else { early[index] };
            bindings.push(bind(self, target, value)?);
        }
        let body = self.body(form, body)?;
        self.scopes.leave();
        Ok((bindings, body))
    }

    pub(in crate::expand) fn plain_let(&mut self, form: &Form) -> Result<ExprId> {
        let sequential = form.keyword == Keyword::LetStar;
        let (bindings, body) = self.let_like(form, sequential, |this, name, value| {
            this.bind(form, name).map(|variable| this.named(variable, value))
        })?;
        Ok(if bindings.is_empty() { body } else { self.node(Expr::Let(bindings, body), form.span) })
    }

    pub(in crate::expand) fn letrec(&mut self, form: &Form) -> Result<ExprId> {
        let (names, inits, body) = self.let_parts(form)?;
        self.scopes.enter();
        let variables = self.bind_all(form, names)?;
        let values = self.expressions(&inits)?;
        let body = self.body(form, body)?;
        self.scopes.leave();
        let entries = variables.into_iter().zip(values);
        let entries =
            entries.map(|(name, value)| (Some(name), self.named(name, value).1)).collect();
        Ok(self.node(Expr::Letrec(entries, body), form.span))
    }

    pub(in crate::expand) fn named_let(&mut self, form: &Form) -> Result<ExprId> {
        let [name, bindings, ref body @ ..] = form.operands[..] else {
            return Err(form.malformed());
        };
        let (names, inits) = self.sides(form, bindings)?;
        let inits = self.expressions(&inits)?;
        self.scopes.enter();
        let variable = self.bind(form, name)?;
        let clause = self.inside_procedure(|this| {
            let params = this.bind_all(form, names)?;
            Ok(Clause { params, rest: None, body: this.body(form, body)? })
        })?;
        self.scopes.leave();
        let procedure = self.node(Expr::Lambda(None, vec![clause]), form.span);
        Ok(self.start_loop(variable, procedure, inits, form.span))
    }

    pub(in crate::expand) fn do_loop(&mut self, form: &Form) -> Result<ExprId> {
        let [bindings, exit, ref commands @ ..] = form.operands[..] else {
            return Err(form.malformed());
        };
        let (mut names, mut inits, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for binding in self.parts(form, bindings)? {
            let (name, init, step) = match self.parts(form, binding)?[..] {
                [name, init] => (name, init, name),
                [name, init, step] => (name, init, step),
                _ => return Err(self.misfit(form, binding)),
            };
            names.push(name);
            inits.push(self.expression(init)?);
            steps.push(step);
        }
        let exit_parts = self.parts(form, exit)?;
        let (&test, results) = exit_parts.split_first().ok_or_else(|| self.misfit(form, exit))?;
        let (variable, span) = (self.temporary("do"), form.span);
        let procedure = self.inside_procedure(|this| {
            let params = this.bind_all(form, names)?;
            let test = this.expression(test)?;
            let results = this.expressions(results)?;
            let mut turn = this.expressions(commands)?;
            let steps = this.expressions(&steps)?;
            let again = this.fetch(variable, span);
            turn.push(this.derived(Expr::Call(again, steps), span));
            let body = Expr::If(test, this.seq(results, span), this.seq(turn, span));
            let body = this.derived(body, span);
            Ok(this.helper(params, body, span))
        })?;
        Ok(self.start_loop(variable, procedure, inits, span))
    }

    fn start_loop(
        &mut self,
        name: VarId,
        lambda: ExprId,
        inits: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        self.named(name, lambda);
        let operator = self.fetch(name, span);
        let start = self.derived(Expr::Call(operator, inits), span);
        self.derived(Expr::Letrec(vec![(Some(name), lambda)], start), span)
    }
}
