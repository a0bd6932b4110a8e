//! MIT Scheme's ways to write a procedure, which are rewritten to the standard's.

use aam_datum::{Span, Symbol};

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::body::Value;
use crate::expand::keyword::Form;
use crate::expand::syntax::{Shape, Syntax};

impl Expander<'_> {
    /// An identifier that differs from all others, and means the built-in until it is bound.
    pub(super) fn fresh_name(&mut self, name: impl Into<Symbol>, span: Span) -> Syntax {
        let id = self.scopes.fresh_id(name.into());
        self.syntax.make(Shape::Id(id), span)
    }

    /// A use of a built-in, whatever the program has done to its name.
    pub(in crate::expand) fn builtin_form(
        &mut self,
        name: &str,
        operands: &[Syntax],
        span: Span,
    ) -> Syntax {
        let (operator, operands) =
            (self.fresh_name(name, span), self.syntax.list(operands, None, span));
        self.syntax.make(Shape::Pair(operator, operands), span)
    }

    /// `(define (name a) body ...)`. If it is curried, as in `(define ((name a) b) body ...)`, the
    /// body is `(lambda (b) body ...)`.
    pub(in crate::expand) fn procedure_definition(
        &mut self,
        mut form: Form,
    ) -> Result<(Syntax, Value)> {
        loop {
            let header = form.operands[0];
            let (name, parameters) = self.syntax.pair(header).ok_or_else(|| form.malformed())?;
            if self.syntax.pair(name).is_none() || form.operands.len() == 1 {
                self.identifier(&form, name)?;
                return Ok((name, Value::Procedure(parameters, form)));
            }
            self.step(form.span)?;
            form.operands[0] = parameters;
            let inner = self.builtin_form("lambda", &form.operands, self.syntax.span(header));
            form.operands = vec![name, inner];
        }
    }

    /// For parameters with `#!optional` or `#!rest`, plain ones and the body that goes with them.
    pub(super) fn without_markers(
        &mut self,
        form: &Form,
        parameters: Syntax,
        body: &[Syntax],
    ) -> Result<Option<(Syntax, Vec<Syntax>)>> {
        let (names, mut end) = self.syntax.unfold(parameters);
        let find = |marker| names.iter().position(|&name| self.syntax.name(name) == Some(marker));
        let (optional, rest, span) = (find("#!optional"), find("#!rest"), form.span);
        if optional.or(rest).is_none() {
            return Ok(None);
        }
        let (names, after) = names.split_at(rest.unwrap_or(names.len()));
        match *after {
            [] if !body.is_empty() => {}
            [_, last] if self.syntax.is_list(end) && optional < rest && !body.is_empty() => {
                end = last
            }
            _ => return Err(self.misfit(form, parameters)),
        }
        let Some(at) = optional else {
            return Ok(Some((self.syntax.list(names, Some(end), span), body.to_vec())));
        };
        let given = self.fresh_name("optionals", span);
        let header = [given, self.syntax.list(&names[at + 1..], Some(end), span)];
        let body = self.builtin_form("%optionals", &[&header, body].concat(), span);
        Ok(Some((self.syntax.list(&names[..at], Some(given), span), vec![body])))
    }
}
