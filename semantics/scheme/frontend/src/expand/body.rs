//! Bodies and top levels: where definitions are.

use aam_datum::{Datum, Span};
use aam_primitives::Literal;
use rustc_hash::FxHashSet;

use super::Expander;
use super::keyword::{Form, Keyword};
use super::scope::{Binding, Time};
use super::syntax::Syntax;
use crate::error::{Error, Result};
use crate::tree::{Expr, ExprId, VarId};

/// A form that the first pass has left for the second.
pub struct Item {
    /// The variable that it defines, if it is a definition.
    variable: Option<VarId>,
    value: Value,
    span: Span,
    pub time: Time,
}

pub enum Value {
    Expression(Syntax),
    /// The parameters and body of `(define (name . parameters) body ...)`, and the whole form.
    Procedure(Syntax, Form),
    /// The values of an expression, packed for so many names, and perhaps one for the rest.
    Values(Syntax, usize, bool),
    Expanded(ExprId),
    /// A form that cannot be expanded.
    Opaque(Syntax),
    /// The definition of a macro that cannot be expanded. Its uses may run any code in it.
    Mentions(Syntax),
}

impl Expander<'_> {
    pub(super) fn item(&mut self, variable: Option<VarId>, value: Value, span: Span) -> Item {
        self.quota.keep(2);
        Item { variable, value, span, time: self.scopes.now() }
    }

    /// The first pass: binds all that the forms define.
    pub(super) fn scan(&mut self, forms: &[Syntax]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        self.scan_into(forms, &mut items)?;
        Ok(items)
    }

    fn scan_into(&mut self, forms: &[Syntax], items: &mut Vec<Item>) -> Result<()> {
        forms.iter().try_for_each(|&form| {
            let scan = |this: &mut Self| {
                this.nested(this.syntax.span(form), |it| it.scan_form(form, items))
            };
            if self.tolerating(|this| this.subjects(form), scan)?.is_none() {
                self.scan_failed(form, items);
            }
            Ok(())
        })
    }

    fn scan_form(&mut self, syntax: Syntax, items: &mut Vec<Item>) -> Result<()> {
        use Keyword::*;
        let (syntax, operator) = self.expand_head(syntax)?;
        let (span, top) = (self.syntax.span(syntax), self.scopes.at_top_level());
        match operator {
            Some(Binding::Keyword(keyword @ (Begin | CondExpand | Include | IncludeCi))) => {
                let forms = self.form(keyword, syntax).and_then(|form| self.spliced(&form))?;
                return self.scan_into(&forms, items);
            }
            Some(Binding::Keyword(Define)) => {
                let form = self.form(Define, syntax)?;
                let (name, value) = self.definition(form)?;
                let variable = self.define(name);
                items.push(self.item(Some(variable), value, span));
            }
            Some(Binding::Keyword(DefineValues)) => {
                self.form(DefineValues, syntax).and_then(|form| self.define_values(&form, items))?
            }
            Some(Binding::Keyword(DefineRecordType)) => {
                let form = self.form(DefineRecordType, syntax)?;
                self.define_record_type(&form, items)?
            }
            Some(Binding::Keyword(keyword @ (DefineR6rsRecordType | DefineStructure))) => {
                items.extend(self.form(keyword, syntax).and_then(|form| self.scan_record(&form))?)
            }
            Some(Binding::Keyword(DefineSyntax)) => {
                self.form(DefineSyntax, syntax).and_then(|form| self.define_syntax(&form))?
            }
            Some(Binding::Keyword(Import)) if top => {
                self.form(Import, syntax).and_then(|form| self.import(&form))?
            }
            Some(Binding::Keyword(keyword @ (UseModules | DefineModule))) if top => {
                self.form(keyword, syntax).and_then(|form| self.use_modules(&form))?
            }
            Some(Binding::Keyword(DefineLibrary)) if top => self.declare_library(syntax)?,
            Some(Binding::Unbound(_)) if top && self.library_keyword(syntax) == Some(Library) => {
                self.declare_library(syntax)?
            }
            Some(Binding::Builtin(name) | Binding::Unbound(name))
                if top && name.as_str() == "load" && self.has_one_string(syntax) =>
            {
                let forms = self.form(Include, syntax).and_then(|form| self.load(&form))?;
                return self.scan_into(&forms, items);
            }
            Some(Binding::Builtin(name)) if self.is_tolerant() && name.as_str() == "load" => {
                self.scopes.leak();
                items.push(self.item(None, Value::Expression(syntax), span));
            }
            Some(Binding::Unbound(name))
                if self.is_tolerant() && self.scan_foreign(name, syntax, items)? => {}
            _ => items.push(self.item(None, Value::Expression(syntax), span)),
        }
        Ok(())
    }

    fn has_one_string(&mut self, call: Syntax) -> bool {
        match self.syntax.items(call).as_deref() {
            Some(&[_, operand]) => matches!(self.syntax.atom(operand), Some(Datum::String(_))),
            _ => false,
        }
    }

    /// The forms that a `begin`, a `cond-expand` or an `include` stands for.
    pub(super) fn spliced(&mut self, form: &Form) -> Result<Vec<Syntax>> {
        match form.keyword {
            Keyword::Begin => Ok(form.operands.clone()),
            Keyword::CondExpand => self.cond_expand(form),
            _ => self.include(form),
        }
    }

    /// The name and the value of a `define`.
    pub(super) fn definition(&mut self, form: Form) -> Result<(Syntax, Value)> {
        let Some((&target, rest)) = form.operands.split_first() else {
            return Err(form.malformed());
        };
        if self.syntax.pair(target).is_some() {
            return self.procedure_definition(form);
        }
        self.identifier(&form, target)?;
        match *rest {
            [] => Ok((target, Value::Expanded(self.literal(Literal::Unspecified, form.span)))),
            [value] => Ok((target, Value::Expression(value))),
            _ => Err(form.malformed()),
        }
    }

    /// The variable for a definition of this identifier. A second definition assigns the first.
    pub(super) fn define(&mut self, name: Syntax) -> VarId {
        let id = self.syntax.id(name).expect("the caller has checked that it is a name");
        let variable = self.scopes.own_variable(id).unwrap_or_else(|| {
            let (variable, span) = (self.definable(id.name), self.syntax.span(name));
            match self.scopes.at_top_level().then(|| self.scopes.inherited(id)).flatten() {
                Some(Binding::Builtin(builtin)) => self.start_as_builtin(variable, builtin, span),
                Some(Binding::Variable(imported)) => {
                    let value = self.fetch(imported, span);
                    let start = self.derived(Expr::Define(variable, value), span);
                    self.tree.forms.push(start);
                }
                _ => {}
            }
            variable
        });
        self.scopes.bind(id, Binding::Variable(variable));
        let written = self.syntax.written_at(name);
        self.variable_mut(variable).spans.extend(written);
        variable
    }

    pub(super) fn value(&mut self, value: Value, span: Span) -> Result<ExprId> {
        match value {
            Value::Expression(syntax) => self.expression(syntax),
            Value::Procedure(parameters, form) => self.nested(span, |this| {
                let clause = this.clause(&form, parameters, &form.operands[1..])?;
                Ok(this.node(Expr::Lambda(None, vec![clause]), span))
            }),
            Value::Values(producer, count, rest) => self.pack_values(producer, count, rest, span),
            Value::Expanded(node) => Ok(node),
            Value::Opaque(form) => Ok(self.opaque(form)),
            Value::Mentions(form) => Ok(self.hand_over(form)),
        }
    }

    /// The second pass over one form.
    fn finish(&mut self, item: Item) -> Result<ExprId> {
        let (value, span) = (item.value, item.span);
        let source = match &value {
            Value::Procedure(_, form) if self.is_tolerant() => form.operands.clone(),
            _ => Vec::new(),
        };
        let value = self.tolerating(|_| Vec::new(), |this| this.value(value, span))?;
        let value = value.unwrap_or_else(|| self.unknown_procedure(&source, span));
        Ok(item.variable.map_or(value, |variable| self.named(variable, value).1))
    }

    /// The second pass over a top level.
    pub(super) fn top_level(&mut self, items: Vec<Item>) -> Result<()> {
        let end = self.scopes.now();
        for item in items {
            self.scopes.set_now(item.time);
            let (variable, span) = (item.variable, item.span);
            let mut form = self.finish(item)?;
            if let Some(variable) = variable {
                form = self.node(Expr::Define(variable, form), span);
            }
            self.tree.forms.push(form);
        }
        self.scopes.set_now(end);
        Ok(())
    }

    /// The definitions and expressions that end a form, in a scope of their own.
    pub(super) fn body(&mut self, form: &Form, forms: &[Syntax]) -> Result<ExprId> {
        if forms.is_empty() {
            return Err(form.malformed());
        }
        self.scopes.enter();
        let items = self.scan(forms)?;
        if let Some(last) = items.last().filter(|item| item.variable.is_some()) {
            return Err(Error::new(
                last.span,
                "a body must end in an expression, not a definition",
            ));
        }
        let definitions = items.iter().rposition(|item| item.variable.is_some());
        let (mut entries, mut expressions) = (Vec::new(), Vec::new());
        let mut defined = FxHashSet::default();
        for (index, item) in items.into_iter().enumerate() {
            let (variable, span) = (item.variable, item.span);
            let value = self.finish(item)?;
            match variable {
                Some(variable) if !defined.insert(variable) => {
                    entries.push((None, self.node(Expr::Set(variable, value), span)));
                }
                _ if Some(index) <= definitions => entries.push((variable, value)),
                _ => expressions.push(value),
            }
        }
        self.scopes.leave();
        let result = self.seq(expressions, form.span);
        if entries.is_empty() {
            return Ok(result);
        }
        Ok(self.derived(Expr::Letrec(entries, result), form.span))
    }
}
