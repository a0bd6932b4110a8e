//! The special forms that only the prelude sees.

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::scope::Binding;
use crate::tree::{Expr, ExprId};

impl Expander<'_> {
    pub(in crate::expand) fn prelude_form(&mut self, form: &Form) -> Result<ExprId> {
        let expr = match (form.keyword, &form.operands[..]) {
            (Keyword::Apply, [operator, operands @ ..]) if !operands.is_empty() => {
                Expr::Apply(self.expression(*operator)?, self.expressions(operands)?)
            }
            (Keyword::Capture, [name, body @ ..]) => {
                self.scopes.enter();
                let capture = Expr::Capture(self.bind(form, *name)?, self.body(form, body)?);
                self.scopes.leave();
                capture
            }
            (Keyword::Throw, &[name, value]) => match self.binding(name) {
                Some(Binding::Variable(target)) => Expr::Throw(target, self.expression(value)?),
                _ => return Err(form.malformed()),
            },
            (Keyword::IfUses, &[name, then, otherwise]) => {
                let used = self.is_used(self.identifier(form, name)?.name)?;
                return self.expression(if used { then } else { otherwise });
            }
            _ => return Err(form.malformed()),
        };
        Ok(self.node(expr, form.span))
    }
}
