//! Expressions: names, calls, and the choice among the special forms.

use aam_datum::Span;
use aam_primitives::Literal;

use super::Expander;
use super::keyword::{Form, Keyword};
use super::limits::MAX_REWRITES;
use super::scope::{Binding, Id};
use super::syntax::{Shape, Syntax};
use crate::error::{Error, Result};
use crate::tree::{Expr, ExprId};

impl Expander<'_> {
    /// What an identifier means here.
    pub(super) fn binding(&mut self, syntax: Syntax) -> Option<Binding> {
        self.syntax.id(syntax).map(|id| self.scopes.resolve(id))
    }

    /// Whether this is the keyword, or its name in a library that did not import it.
    pub(super) fn is_keyword(&mut self, syntax: Syntax, keyword: Keyword) -> bool {
        match self.binding(syntax) {
            Some(Binding::Unbound(name)) => name.as_str() == keyword.name(),
            binding => binding == Some(Binding::Keyword(keyword)),
        }
    }

    /// Rewrites a form until it is no use of a macro. Also gives what its operator then means.
    pub(super) fn expand_head(&mut self, mut syntax: Syntax) -> Result<(Syntax, Option<Binding>)> {
        let span = self.syntax.span(syntax);
        for _ in 0..=MAX_REWRITES {
            let operator = self.syntax.pair(syntax).map(|(operator, _)| operator);
            match operator.and_then(|operator| self.binding(operator)) {
                Some(Binding::Macro(index)) => syntax = self.rewrite(index, syntax)?,
                binding => return Ok((syntax, binding)),
            }
        }
        let message = format!("macro expansion is past its limit of {MAX_REWRITES} steps in a row");
        Err(Error::limit(span, message).local().with_help("this macro may never end"))
    }

    pub(super) fn form(&mut self, keyword: Keyword, syntax: Syntax) -> Result<Form> {
        let span = self.syntax.span(syntax);
        let operands = self.syntax.pair(syntax).and_then(|(_, rest)| self.syntax.items(rest));
        let operands = operands.ok_or_else(|| self.improper(syntax, keyword.malformed(span)))?;
        Ok(Form { keyword, span, operands })
    }

    /// The items of a part of a form that must be a list.
    pub(super) fn parts(&mut self, form: &Form, syntax: Syntax) -> Result<Vec<Syntax>> {
        self.syntax.items(syntax).ok_or_else(|| self.improper(syntax, self.misfit(form, syntax)))
    }

    /// A part of a form that must be a name.
    pub(super) fn identifier(&self, form: &Form, syntax: Syntax) -> Result<Id> {
        self.syntax.id(syntax).ok_or_else(|| self.misfit(form, syntax))
    }

    /// The error for a part that does not fit its form.
    pub(super) fn misfit(&self, form: &Form, part: Syntax) -> Error {
        form.keyword.malformed(self.syntax.span(part))
    }

    /// The error for what should have been a list: a cycle, if it ends in one.
    fn improper(&mut self, syntax: Syntax, otherwise: Error) -> Error {
        let (_, end) = self.syntax.unfold(syntax);
        match self.syntax.shape(end) {
            Shape::Circular => circular(self.syntax.span(end)),
            _ => otherwise,
        }
    }

    pub(super) fn expressions(&mut self, forms: &[Syntax]) -> Result<Vec<ExprId>> {
        forms.iter().map(|&form| self.expression(form)).collect()
    }

    pub(super) fn expression(&mut self, syntax: Syntax) -> Result<ExprId> {
        let expanded =
            self.tolerating(|this| this.subjects(syntax), |this| this.strictly(syntax))?;
        Ok(expanded.unwrap_or_else(|| self.opaque(syntax)))
    }

    fn strictly(&mut self, syntax: Syntax) -> Result<ExprId> {
        self.nested(self.syntax.span(syntax), |this| {
            let (syntax, operator) = this.expand_head(syntax)?;
            let span = this.syntax.span(syntax);
            if let Some(Binding::Keyword(keyword)) = operator {
                let form = this.form(keyword, syntax)?;
                return this.special_form(&form);
            }
            if let Some(Binding::Unbound(name)) = operator.filter(|_| this.is_tolerant()) {
                return this.foreign_call(name, syntax);
            }
            match this.syntax.shape(syntax) {
                Shape::Id(id) => this.reference(id, span),
                Shape::Pair(..) => this.call(syntax, span),
                Shape::Atom(_) | Shape::Vector(_) => Ok(this.quote(syntax, span)),
                Shape::Circular => Err(circular(span)),
                Shape::Null => Err(Error::new(span, "`()` is not an expression")
                    .with_help("the empty list is written '()")),
            }
        })
    }

    fn reference(&mut self, id: Id, span: Span) -> Result<ExprId> {
        match self.scopes.resolve(id) {
            Binding::Variable(variable) => Ok(self.node(Expr::Ref(variable), span)),
            Binding::Builtin(name) => Ok(self.builtin_reference(name, span)),
            // Guile's keywords stand for themselves.
            Binding::Unbound(name) if name.as_str().starts_with("#:") => {
                Ok(self.literal(Literal::Symbol(name), span))
            }
            Binding::Unbound(name) => Ok(self.node(Expr::Unbound(name), span)),
            Binding::Keyword(_) | Binding::Macro(_) => Err(not_a_variable(id, span)),
        }
    }

    pub(super) fn call(&mut self, syntax: Syntax, span: Span) -> Result<ExprId> {
        let Some(items) = self.syntax.items(syntax) else {
            let dotted = Error::new(span, "malformed call: expected (procedure argument ...)");
            return Err(self.improper(syntax, dotted));
        };
        let operator = self.expression(items[0])?;
        let operands = self.expressions(&items[1..])?;
        let call = self.node(Expr::Call(operator, operands), span);
        self.linker.note_call(operator, call);
        Ok(call)
    }

    fn assignment(&mut self, form: &Form) -> Result<ExprId> {
        let [target, value] = form.operands[..] else { return Err(form.malformed()) };
        let (id, at) = (self.identifier(form, target)?, self.syntax.span(target));
        let value = self.expression(value)?;
        let expr = match self.scopes.resolve(id) {
            Binding::Variable(variable) => Expr::Set(variable, value),
            Binding::Builtin(name) if self.scopes.in_prelude() => {
                return Ok(self.shared_assignment(name, value, form.span));
            }
            Binding::Builtin(name) => Expr::Set(self.assigned_builtin(name, at), value),
            Binding::Unbound(name) => Expr::Seq(vec![value, self.node(Expr::Unbound(name), at)]),
            Binding::Keyword(_) | Binding::Macro(_) => return Err(not_a_variable(id, at)),
        };
        Ok(self.node(expr, form.span))
    }

    fn special_form(&mut self, form: &Form) -> Result<ExprId> {
        use Keyword::*;
        let (name, span) = (form.keyword.name(), form.span);
        let misplaced = |place| Err(Error::new(span, format!("`{name}` is allowed only {place}")));
        match (form.keyword, &form.operands[..]) {
            (Quote, &[datum]) => Ok(self.quote(datum, span)),
            (Quasiquote, &[template]) => self.quasiquote(template),
            (Quote | Quasiquote, _) => Err(form.malformed()),
            (Set, _) => self.assignment(form),
            (Begin | CondExpand | Include | IncludeCi, _) => {
                let forms = self.spliced(form)?;
                let expressions = self.expressions(&forms)?;
                Ok(self.seq(expressions, span))
            }
            (If, _) => self.conditional(form),
            (When | Unless, _) => self.one_armed(form),
            (And, _) => self.conjunction(form),
            (Or, []) => Ok(self.literal(Literal::Bool(false), span)),
            (Or, tests) => self.expressions(tests).map(|tests| self.derived(Expr::Or(tests), span)),
            (Cond, clauses) => self.cond(form, clauses, None),
            (Case, _) => self.case(form),
            (Lambda, _) => self.lambda(form),
            (CaseLambda, _) => self.case_lambda(form),
            (Let, &[name, ..]) if self.syntax.id(name).is_some() => self.named_let(form),
            (Let | LetStar, _) => self.plain_let(form),
            (Letrec | LetrecStar, _) => self.letrec(form),
            (LetValues | LetStarValues, _) => self.let_values(form),
            (Do, _) => self.do_loop(form),
            (Delay | DelayForce, _) => self.delay(form),
            (Parameterize, _) => self.parameterize(form),
            (Guard, _) => self.guard(form),
            (LetSyntax | LetrecSyntax, _) => self.let_syntax(form),
            (SyntaxError, _) => Err(self.syntax_error(form)),
            (Apply | Capture | Throw | IfUses, _) => self.prelude_form(form),
            (Define | DefineValues | DefineRecordType | DefineSyntax, _)
            | (DefineR6rsRecordType | DefineStructure, _) => {
                misplaced("at the top level or in a body, not where an expression is needed")
            }
            (Import | DefineLibrary | Library | UseModules | DefineModule, _) => {
                misplaced("at the top level")
            }
            (SyntaxRules, _) => misplaced("as the definition of a macro"),
            (Arrow | Ellipsis | Else | Underscore | Unquote | UnquoteSplicing, _) => {
                misplaced(form.keyword.shape())
            }
        }
    }
}

fn circular(span: Span) -> Error {
    Error::new(span, "circular code: only quoted data may contain itself")
}

fn not_a_variable(id: Id, span: Span) -> Error {
    Error::new(span, format!("`{}` is a syntactic keyword, not a variable", id.name))
}
