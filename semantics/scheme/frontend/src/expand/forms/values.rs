//! Forms that bind multiple values.

use aam_datum::Span;
use aam_primitives::Literal;

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::body::{Item, Value};
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;
use crate::tree::{Clause, Expr, ExprId};

impl Expander<'_> {
    pub(in crate::expand) fn let_values(&mut self, form: &Form) -> Result<ExprId> {
        let sequential = form.keyword == Keyword::LetStarValues;
        let (bindings, body) = self.let_like(form, sequential, |this, names, producer| {
            Ok((this.bind_parameters(form, names)?, producer))
        })?;
        Ok(bindings.into_iter().rev().fold(body, |body, ((params, rest), producer)| {
            self.receive(producer, Clause { params, rest, body }, form.span)
        }))
    }

    /// Defines each name as a part of `(cons a (cons b c))`. Every pair has a site of its own, so
    /// an analysis keeps the values apart, and no name has to be assigned.
    pub(in crate::expand) fn define_values(
        &mut self,
        form: &Form,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let [names, producer] = form.operands[..] else { return Err(form.malformed()) };
        let (mut names, rest) = self.parameters(names);
        let mut remaining = Value::Values(producer, names.len(), rest.is_some());
        names.extend(rest);
        let mut variables = Vec::new();
        for name in names {
            self.identifier(form, name)?;
            variables.push(self.define(name));
        }
        let (last, span) = (variables.pop(), form.span);
        for variable in variables {
            let pair = self.definable("values");
            items.push(self.item(Some(pair), remaining, span));
            let [first, others] = ["car", "cdr"].map(|part| {
                let pair = self.fetch(pair, span);
                Value::Expanded(self.call_builtin(part, vec![pair], span))
            });
            items.push(self.item(Some(variable), first, span));
            remaining = others;
        }
        items.push(self.item(last, remaining, span));
        Ok(())
    }

    pub(in crate::expand) fn pack_values(
        &mut self,
        producer: Syntax,
        count: usize,
        has_rest: bool,
        span: Span,
    ) -> Result<ExprId> {
        let producer = self.expression(producer)?;
        let params: Vec<_> = (0..count).map(|_| self.temporary("value")).collect();
        let rest = has_rest.then(|| self.temporary("values"));
        let values: Vec<_> = params.iter().chain(&rest).map(|&it| self.fetch(it, span)).collect();
        let packed = (values.into_iter().rev())
            .reduce(|others, value| self.call_builtin("cons", vec![value, others], span));
        let body = packed.unwrap_or_else(|| self.literal(Literal::Unspecified, span));
        Ok(self.receive(producer, Clause { params, rest, body }, span))
    }

    fn receive(&mut self, producer: ExprId, receiver: Clause, span: Span) -> ExprId {
        let producer = self.helper(Vec::new(), producer, span);
        let receiver = self.derived(Expr::Lambda(None, vec![receiver]), span);
        self.call_builtin("call-with-values", vec![producer, receiver], span)
    }
}
