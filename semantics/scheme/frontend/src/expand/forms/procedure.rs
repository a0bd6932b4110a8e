//! `lambda`, `case-lambda`, and lists of parameters.

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::scope::Binding;
use crate::expand::syntax::Syntax;
use crate::tree::{Clause, Expr, ExprId, VarId};

impl Expander<'_> {
    /// Binds a name in the innermost scope.
    pub(in crate::expand) fn bind(&mut self, form: &Form, name: Syntax) -> Result<VarId> {
        let id = self.identifier(form, name)?;
        let sequential = matches!(form.keyword, Keyword::LetStar | Keyword::LetStarValues);
        if !sequential && self.scopes.own_variable(id).is_some() {
            let message = format!("`{}` is bound twice in one `{}`", id.name, form.keyword.name());
            return Err(Error::new(self.syntax.span(name), message));
        }
        if ["#:", "#!"].iter().any(|marker| id.name.as_str().starts_with(marker)) {
            let message = format!("`{}` is a marker, and cannot be bound", id.name);
            return Err(Error::new(self.syntax.span(name), message));
        }
        let variable = self.temporary(id.name);
        self.variable_mut(variable).spans = self.syntax.written_at(name).into_iter().collect();
        self.scopes.bind(id, Binding::Variable(variable));
        Ok(variable)
    }

    pub(super) fn bind_all(
        &mut self,
        form: &Form,
        names: impl IntoIterator<Item = Syntax>,
    ) -> Result<Vec<VarId>> {
        names.into_iter().map(|name| self.bind(form, name)).collect()
    }

    /// The required parameters, and the one for the rest.
    pub(in crate::expand) fn parameters(&mut self, list: Syntax) -> (Vec<Syntax>, Option<Syntax>) {
        let (required, end) = self.syntax.unfold(list);
        (required, (!self.syntax.is_list(end)).then_some(end))
    }

    pub(super) fn bind_parameters(
        &mut self,
        form: &Form,
        list: Syntax,
    ) -> Result<(Vec<VarId>, Option<VarId>)> {
        let (required, rest) = self.parameters(list);
        Ok((self.bind_all(form, required)?, rest.map(|rest| self.bind(form, rest)).transpose()?))
    }

    /// Expands the inside of a procedure, in a new scope.
    pub(super) fn inside_procedure<T>(
        &mut self,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.in_procedure, true);
        self.scopes.enter();
        let result = expand(self)?;
        self.scopes.leave();
        self.in_procedure = outer;
        Ok(result)
    }

    pub(in crate::expand) fn clause(
        &mut self,
        form: &Form,
        parameters: Syntax,
        body: &[Syntax],
    ) -> Result<Clause> {
        let rewritten = self.without_markers(form, parameters, body)?;
        let (parameters, body) = rewritten.as_ref().map_or((parameters, body), |it| (it.0, &it.1));
        self.inside_procedure(|this| {
            let (params, rest) = this.bind_parameters(form, parameters)?;
            Ok(Clause { params, rest, body: this.body(form, body)? })
        })
    }

    pub(in crate::expand) fn lambda(&mut self, form: &Form) -> Result<ExprId> {
        let [parameters, ref body @ ..] = form.operands[..] else { return Err(form.malformed()) };
        let clause = self.clause(form, parameters, body)?;
        Ok(self.node(Expr::Lambda(None, vec![clause]), form.span))
    }

    pub(in crate::expand) fn case_lambda(&mut self, form: &Form) -> Result<ExprId> {
        let clauses = form.operands.iter().map(|&clause| match self.parts(form, clause)?[..] {
            [parameters, ref body @ ..] if !body.is_empty() => self.clause(form, parameters, body),
            _ => Err(self.misfit(form, clause)),
        });
        let clauses = clauses.collect::<Result<_>>()?;
        Ok(self.node(Expr::Lambda(None, clauses), form.span))
    }
}
