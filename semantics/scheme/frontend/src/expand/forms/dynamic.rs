//! Forms that hand a thunk to the prelude: promises, parameters and `guard`.

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;
use crate::tree::ExprId;

impl Expander<'_> {
    pub(in crate::expand) fn delay(&mut self, form: &Form) -> Result<ExprId> {
        let [expression] = form.operands[..] else { return Err(form.malformed()) };
        let body = self.inside_procedure(|this| this.expression(expression))?;
        let thunk = self.helper(Vec::new(), body, form.span);
        let name = if form.keyword == Keyword::Delay { "%delay" } else { "%delay-force" };
        Ok(self.call_builtin(name, vec![thunk], form.span))
    }

    pub(in crate::expand) fn parameterize(&mut self, form: &Form) -> Result<ExprId> {
        let (parameters, values, body) = self.let_parts(form)?;
        let mut operands = Vec::new();
        for side in [parameters, values] {
            let side = self.expressions(&side)?;
            operands.push(self.call_builtin("list", side, form.span));
        }
        operands.push(self.thunk(form, body)?);
        Ok(self.call_builtin("%parameterize", operands, form.span))
    }

    pub(in crate::expand) fn guard(&mut self, form: &Form) -> Result<ExprId> {
        let [head, ref body @ ..] = form.operands[..] else { return Err(form.malformed()) };
        let parts = self.parts(form, head)?;
        let [name, ref clauses @ ..] = parts[..] else { return Err(self.misfit(form, head)) };
        let handler = self.inside_procedure(|this| {
            let (condition, reraise) = (this.bind(form, name)?, this.temporary("reraise"));
            let choice = this.cond(form, clauses, Some(reraise))?;
            Ok(this.helper(vec![condition, reraise], choice, form.span))
        })?;
        let thunk = self.thunk(form, body)?;
        Ok(self.call_builtin("%guard", vec![thunk, handler], form.span))
    }

    fn thunk(&mut self, form: &Form, body: &[Syntax]) -> Result<ExprId> {
        let body = self.body(form, body)?;
        Ok(self.helper(Vec::new(), body, form.span))
    }
}
