//! `syntax-rules`, and the forms that bind macros.

mod pattern;
mod template;

use std::rc::Rc;

use aam_datum::Datum;
use rustc_hash::{FxHashMap, FxHashSet};

use self::pattern::Patterns;
use self::template::Templates;
use super::Expander;
use super::keyword::{Form, Keyword};
use super::scope::{Binding, Id, Place};
use super::syntax::Syntax;
use crate::error::{Error, Result};
use crate::tree::ExprId;

pub struct Macro {
    place: Place,
    rules: Vec<Rule>,
}

/// The parts of a pattern and of a template are in flat tables, so that dropping a deep one does
/// not recurse. The root is the last entry.
///
/// What a pattern variable matched is kept in a numbered slot, as syntax: under an ellipsis, as a
/// list of its matches.
#[derive(Default)]
struct Rule {
    patterns: Patterns,
    templates: Templates,
    slots: usize,
}

/// A rule that is being compiled.
struct Draft<'a> {
    ellipsis: Option<Id>,
    literals: &'a FxHashSet<Id>,
    /// Each pattern variable's slot, and how many ellipses follow it.
    variables: FxHashMap<Id, (usize, usize)>,
    rule: Rule,
}

impl Draft<'_> {
    fn new_slot(&mut self) -> usize {
        self.rule.slots += 1;
        self.rule.slots - 1
    }
}

impl Expander<'_> {
    pub(super) fn define_syntax(&mut self, form: &Form) -> Result<()> {
        let [name, transformer] = form.operands[..] else { return Err(form.malformed()) };
        let (id, binding) = (self.identifier(form, name)?, self.transformer(transformer)?);
        self.scopes.bind(id, binding);
        self.note_transformer(transformer);
        Ok(())
    }

    pub(super) fn let_syntax(&mut self, form: &Form) -> Result<ExprId> {
        let (names, transformers, body) = self.let_parts(form)?;
        let recursive = form.keyword == Keyword::LetrecSyntax;
        if recursive {
            self.scopes.enter();
        }
        let macros = transformers.into_iter().map(|transformer| self.transformer(transformer));
        let macros = macros.collect::<Result<Vec<_>>>()?;
        if !recursive {
            self.scopes.enter();
        }
        for (name, binding) in names.into_iter().zip(macros) {
            self.scopes.bind(self.identifier(form, name)?, binding);
        }
        let body = self.body(form, body)?;
        self.scopes.leave();
        Ok(body)
    }

    pub(super) fn syntax_error(&mut self, form: &Form) -> Error {
        let message = form.operands.first().and_then(|&message| self.syntax.atom(message));
        let Some(Datum::String(message)) = message else { return form.malformed() };
        let mut words = vec![message.to_string()];
        words.extend(form.operands[1..].iter().map(|&operand| self.show(operand)));
        Error::new(form.span, words.join(" "))
    }

    /// Rewrites a use of a macro by the first rule that matches it.
    pub(super) fn rewrite(&mut self, index: u32, syntax: Syntax) -> Result<Syntax> {
        let definition = self.compiled_macro(index)?;
        let (place, span) = (definition.place, self.syntax.span(syntax));
        let (operator, operands) = self.syntax.pair(syntax).expect("a macro's use is a pair");
        let mut slots = Vec::new();
        for rule in &definition.rules {
            if slots.len() < rule.slots {
                self.quota.keep_bytes(size_of::<Syntax>() * (rule.slots - slots.len()));
                slots.resize(rule.slots, syntax);
            }
            if self.match_rule(&rule.patterns, operands, place, span, &mut slots)? {
                return self.instantiate_rule(&rule.templates, place, span, &mut slots);
            }
        }
        let (name, syntax) = (self.show(operator), self.show(syntax));
        Err(Error::new(span, format!("no rule of the macro `{name}` matches {syntax}")))
    }

    fn compiled_macro(&mut self, index: u32) -> Result<Rc<Macro>> {
        if let Some(compiled) = &self.macros[index as usize] {
            return Ok(Rc::clone(compiled));
        }
        let form = self.builtin_macro(index)?;
        let outer = self.scopes.visit_prelude();
        let binding = self.transformer(form.operands[1]);
        self.scopes.resume(outer);
        let Binding::Macro(defined) = binding? else { return Err(form.malformed()) };
        let compiled = self.compiled_macro(defined)?;
        self.macros[index as usize] = Some(Rc::clone(&compiled));
        Ok(compiled)
    }

    /// A `syntax-rules` form, or another name for a keyword.
    fn transformer(&mut self, syntax: Syntax) -> Result<Binding> {
        let (syntax, operator) = self.expand_head(syntax)?;
        if let Some(binding @ (Binding::Keyword(_) | Binding::Macro(_))) = self.binding(syntax) {
            return Ok(binding);
        }
        if operator != Some(Binding::Keyword(Keyword::SyntaxRules)) {
            let message = format!("a macro must be {}", Keyword::SyntaxRules.shape());
            return Err(Error::new(self.syntax.span(syntax), message));
        }
        let form = self.form(Keyword::SyntaxRules, syntax)?;
        let ellipsis = form.operands.first().and_then(|&first| self.syntax.id(first));
        let [literals, ref rules @ ..] = form.operands[usize::from(ellipsis.is_some())..] else {
            return Err(form.malformed());
        };
        let literals = self.parts(&form, literals)?.into_iter();
        let literals = literals.map(|name| self.identifier(&form, name)).collect::<Result<_>>()?;
        let rules = rules.iter().map(|&rule| self.rule(&form, rule, ellipsis, &literals));
        let rules = rules.collect::<Result<_>>()?;
        self.macros.push(Some(Rc::new(Macro { place: self.scopes.here(), rules })));
        Ok(Binding::Macro(self.macros.len() as u32 - 1))
    }

    fn rule(
        &mut self,
        form: &Form,
        rule: Syntax,
        ellipsis: Option<Id>,
        literals: &FxHashSet<Id>,
    ) -> Result<Rule> {
        let [pattern, template] = self.parts(form, rule)?[..] else {
            return Err(self.misfit(form, rule));
        };
        let (_, operands) = self.syntax.pair(pattern).ok_or_else(|| self.misfit(form, pattern))?;
        let mut draft =
            Draft { ellipsis, literals, variables: FxHashMap::default(), rule: Rule::default() };
        self.compile_pattern(&mut draft, operands, 0)?;
        self.compile_template(&mut draft, template, &mut Vec::new(), false)?;
        Ok(draft.rule)
    }

    fn is_ellipsis(&mut self, draft: &Draft<'_>, syntax: Syntax) -> bool {
        match (self.syntax.id(syntax), draft.ellipsis) {
            (Some(id), _) if draft.literals.contains(&id) => false,
            (id, Some(ellipsis)) => id == Some(ellipsis),
            (_, None) => self.is_keyword(syntax, Keyword::Ellipsis),
        }
    }
}
