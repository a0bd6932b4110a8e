//! Opaque forms, of which only the names are understood.
//!
//! Such a form is a call of unseen code. Each variable that it mentions escapes, and one that it
//! looks like assigning becomes unknown.

use aam_datum::{Span, Symbol};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::body::{Item, Value};
use crate::expand::keyword::{Form, Keyword};
use crate::expand::scope::Binding;
use crate::expand::syntax::{Shape, Syntax};
use crate::tree::{Expr, ExprId, VarId};

/// The forms of other Schemes that define a macro by a procedure.
const MACRO_DEFINERS: [&str; 3] = ["define-macro", "defmacro", "define-syntax-case"];

/// The forms of other Schemes that bring in code from elsewhere.
const LOADERS: [&str; 9] = [
    "include-from-path",
    "load",
    "load-from-path",
    "load-option",
    "load-relative",
    "require",
    "require-extension",
    "require-library",
    "use",
];

/// The shortest name that others are taken to be made from.
const SHORTEST_STEM: usize = 3;

/// A name in a form.
struct Mention {
    name: Syntax,
    /// Its list, what that starts with, and its own index there.
    list: Syntax,
    head: Syntax,
    index: usize,
    /// How many lists are around its own.
    depth: usize,
}

impl Expander<'_> {
    /// The first pass over a form whose operator has no definition, if it looks like one that
    /// defines or loads something. Says whether it does.
    pub(in crate::expand) fn scan_foreign(
        &mut self,
        operator: Symbol,
        syntax: Syntax,
        items: &mut Vec<Item>,
    ) -> Result<bool> {
        let (name, span) = (operator.as_str(), self.syntax.span(syntax));
        let refuse = |this: &mut Self, message: String| {
            let subjects = |this: &mut Self| this.subjects(syntax);
            this.tolerating(subjects, |_| Err::<(), _>(Error::new(span, message)))
        };
        if MACRO_DEFINERS.contains(&name) {
            refuse(self, format!("a macro that `{name}` defines cannot be expanded"))?;
            self.define_opaque_macro(syntax, items);
        } else if LOADERS.contains(&name) && self.scopes.at_top_level() {
            let form = self.show(syntax);
            refuse(self, format!("cannot tell what {form} brings in"))?;
            self.scopes.leak();
        } else if self.unseen().macros.contains(&operator) {
            self.note_maybe_defined(syntax);
            return Ok(false);
        } else if name.starts_with("def") && !name.starts_with("default") {
            self.note_maybe_defined(syntax);
            self.unseen().maybe_defined.remove(&operator);
            items.push(self.item(None, Value::Opaque(syntax), span));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Stands in for a form that has failed in the first pass.
    pub(in crate::expand) fn scan_failed(&mut self, syntax: Syntax, items: &mut Vec<Item>) {
        let head = self.syntax.pair(syntax).map(|(head, _)| head);
        match head.and_then(|head| self.binding(head)) {
            Some(Binding::Keyword(Keyword::DefineSyntax)) => {
                self.define_opaque_macro(syntax, items)
            }
            Some(Binding::Keyword(
                Keyword::Include | Keyword::IncludeCi | Keyword::CondExpand | Keyword::Import,
            ))
            | Some(Binding::Keyword(Keyword::UseModules | Keyword::DefineModule))
            | Some(Binding::Builtin(_) | Binding::Unbound(_)) => {
                self.scopes.leak();
                self.push_unknown(syntax, items);
            }
            _ => {
                self.note_maybe_defined(syntax);
                items.push(self.item(None, Value::Opaque(syntax), self.syntax.span(syntax)));
            }
        }
    }

    fn push_unknown(&mut self, syntax: Syntax, items: &mut Vec<Item>) {
        let span = self.syntax.span(syntax);
        let unknown = self.tree.unknown(span);
        items.push(self.item(None, Value::Expanded(unknown), span));
    }

    fn define_opaque_macro(&mut self, syntax: Syntax, items: &mut Vec<Item>) {
        self.note_maybe_defined(syntax);
        if let Some(id) = self.defined_name(syntax).and_then(|name| self.syntax.id(name)) {
            self.scopes.bind(id, Binding::Unbound(id.name));
            let unseen = self.unseen();
            unseen.macros.insert(id.name);
            unseen.maybe_defined.insert(id.name);
        }
        items.push(self.item(None, Value::Mentions(syntax), self.syntax.span(syntax)));
    }

    /// The first operand, or the name that it starts with.
    fn defined_name(&mut self, syntax: Syntax) -> Option<Syntax> {
        let (_, operands) = self.syntax.pair(syntax)?;
        let mut name = self.syntax.pair(operands)?.0;
        while let Some((head, _)) = self.syntax.pair(name) {
            name = head;
        }
        Some(name)
    }

    /// Notes that a form may define any name in it, and any that is made from its first.
    fn note_maybe_defined(&mut self, syntax: Syntax) {
        let names = self.mentions(syntax).into_iter().filter_map(|it| self.syntax.id(it.name));
        let names: Vec<Symbol> = names.map(|id| id.name).collect();
        let stem = self.defined_name(syntax).and_then(|name| self.syntax.name(name));
        let stem = stem.map(|name| name.trim_matches(['<', '>', '&', ':']));
        let unseen = self.unseen();
        unseen.maybe_defined.extend(names);
        unseen.stems.extend(stem.filter(|stem| stem.len() >= SHORTEST_STEM));
    }

    /// A form whose operator has no definition, and so may be a procedure or a macro. It is taken
    /// for a call unless its operands make no sense as expressions.
    pub(in crate::expand) fn foreign_call(&mut self, name: Symbol, form: Syntax) -> Result<ExprId> {
        let span = self.syntax.span(form);
        if self.unseen().macros.contains(&name) || self.looks_like_macro_use(form) {
            return Ok(self.opaque(form));
        }
        let (gaps, doubts) = (self.unseen().gaps.len(), self.unseen().doubtful.len());
        let call = self.tolerating(|_| Vec::new(), |this| this.call(form, span))?;
        let unseen = self.unseen();
        let Some(call) = call.filter(|_| unseen.gaps.len() == gaps) else {
            unseen.gaps.truncate(gaps);
            return Ok(self.opaque(form));
        };
        let (operator, operands) = self.syntax.pair(form).expect("a call is a pair");
        let start = self.syntax.span(operator).end.min(span.end);
        self.unseen().doubtful.truncate(doubts);
        self.unseen().doubtful.push(Span { start, ..span });
        // A macro such as `(increment! n)` looks just like a call.
        let first = self.syntax.pair(operands).and_then(|(first, _)| self.binding(first));
        let (Some(Binding::Variable(target)), true) = (first, name.as_str().ends_with('!')) else {
            return Ok(call);
        };
        let assignment = self.tree.handover([(target, true)], span);
        Ok(self.tree.outside(Expr::Seq(vec![assignment, call]), span))
    }

    /// Whether the form has clauses or bindings, or names of its own that it binds and then uses.
    fn looks_like_macro_use(&mut self, form: Syntax) -> bool {
        let is_clause = |this: &mut Self, operand| {
            let Some((head, _)) = this.syntax.pair(operand) else { return false };
            match this.syntax.shape(head) {
                Shape::Id(_) => false,
                Shape::Pair(inner, _) => !this.is_keyword(inner, Keyword::Lambda),
                _ => true,
            }
        };
        if self.syntax.unfold(form).0.into_iter().any(|operand| is_clause(self, operand)) {
            return true;
        }
        // For each unbound name: whether it stands alone in a list or comes first, and whether later.
        let mut uses = FxHashMap::<Symbol, [bool; 2]>::default();
        for Mention { name, index, depth, .. } in self.mentions(form) {
            if let Some(Binding::Unbound(name)) = self.binding(name) {
                let may_bind = depth == 1 && index == 0 || depth == 0 && index > 0;
                let seen = uses.entry(name).or_default();
                seen[usize::from(!may_bind)] |= may_bind || index > 0;
            }
        }
        uses.values().any(|&seen| seen == [true; 2])
    }

    /// A call of unseen code, in place of the form. An operator with no definition is still used.
    pub(in crate::expand) fn opaque(&mut self, form: Syntax) -> ExprId {
        let (span, head) = (self.syntax.span(form), self.syntax.pair(form).map(|it| it.0));
        let operator = match head.map(|head| (self.binding(head), self.syntax.span(head))) {
            Some((Some(Binding::Unbound(name)), at)) => self.node(Expr::Unbound(name), at),
            _ => self.tree.unknown(span),
        };
        let handover = self.hand_over(form);
        self.tree.outside(Expr::Call(operator, vec![handover]), span)
    }

    /// Stands in for a procedure whose parameters and body are malformed.
    pub(in crate::expand) fn unknown_procedure(&mut self, parts: &[Syntax], span: Span) -> ExprId {
        let form = self.syntax.list(parts, None, span);
        let steps = vec![self.hand_over(form), self.tree.unknown(span)];
        self.tree.outside(Expr::Seq(steps), span)
    }

    /// Lets unseen code at the variables that the form mentions.
    pub(in crate::expand) fn hand_over(&mut self, form: Syntax) -> ExprId {
        let mut variables = IndexMap::<VarId, bool>::new();
        for Mention { name, head, index, .. } in self.mentions(form) {
            let Some(Binding::Variable(variable)) = self.binding(name) else { continue };
            let assigns = match self.binding(head) {
                Some(Binding::Keyword(keyword)) => keyword == Keyword::Set && index == 1,
                Some(Binding::Unbound(name)) if self.unseen().macros.contains(&name) => index > 0,
                Some(Binding::Unbound(_) | Binding::Macro(_)) => {
                    index > 0 && self.syntax.name(head).is_some_and(|name| name.ends_with('!'))
                }
                _ => false,
            };
            *variables.entry(variable).or_default() |= assigns;
        }
        self.tree.handover(variables, self.syntax.span(form))
    }

    /// A `cond-expand` that has no clause for us, or only a `fallback` that calls `error`, belongs
    /// to a program for other Schemes. What it defines or imports for those is unknown.
    pub(in crate::expand) fn note_unsupported(&mut self, form: &Form, fallback: Option<Syntax>) {
        if !self.is_tolerant() {
            return;
        }
        let ours = fallback.map(|clause| self.mentions(clause));
        let is_word = |this: &Self, name, word| this.syntax.name(name) == Some(word);
        if ours.is_some_and(|ours| !ours.iter().any(|it| is_word(self, it.name, "error"))) {
            return;
        }
        for &clause in form.operands.iter().filter(|&&clause| Some(clause) != fallback) {
            let mentions = self.mentions(clause);
            let brings_in =
                ["import", "include", "load", "use", "use-modules", "require-extension"];
            if mentions.iter().any(|it| brings_in.iter().any(|word| is_word(self, it.name, word))) {
                self.scopes.leak();
            }
            let is_definition = |it: &&Mention| it.index == 0 && is_word(self, it.name, "define");
            let definitions: Vec<_> = mentions.iter().filter(is_definition).collect();
            for Mention { list, .. } in definitions {
                let name = self.defined_name(*list).and_then(|name| self.syntax.id(name));
                let unseen = self.unseen();
                unseen.maybe_defined.extend(name.map(|id| id.name));
                unseen.stubs.extend(name.zip(fallback).map(|(id, _)| (id.name, form.span)));
            }
        }
    }

    /// The names in a form, but for those that are quoted.
    fn mentions(&mut self, form: Syntax) -> Vec<Mention> {
        let (mut found, mut pending) = (Vec::new(), vec![(form, 0)]);
        while let Some((list, depth)) = pending.pop() {
            let (mut items, end) = self.syntax.unfold(list);
            let Some(&head) = items.first() else { continue };
            if depth > 0 && items.len() == 2 && self.syntax.name(head) == Some("quote") {
                continue;
            }
            // A macro can make a small form stand for a huge one, and the next step says so.
            if self.step(self.syntax.span(form)).is_err() {
                break;
            }
            items.push(end);
            for (index, name) in items.into_iter().enumerate() {
                match self.syntax.shape(name) {
                    Shape::Id(_) => found.push(Mention { name, list, head, index, depth }),
                    Shape::Pair(..) => pending.push((name, depth + 1)),
                    Shape::Vector(items) => pending.push((items, depth + 1)),
                    _ => {}
                }
            }
        }
        found
    }
}
