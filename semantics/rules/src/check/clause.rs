//! A clause: its patterns, its conditions and its result, and the names that they share.

use super::{Checker, expected};
use crate::error::{Error, Result, Span};
use crate::grammar::{Part, SortId};
use crate::rule::{Builtin, Clause, Condition, Expr, Path, Pattern, Shape, Site};
use crate::sexp::Sexp;
use crate::term::{Head, Term};

/// The most atoms and lists in a pattern, a condition or a result. It bounds their recursion.
const MAX_ITEMS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Only a rule can emit and tick.
    Rule,
    Other,
}

pub(super) struct Variable {
    pub name: String,
    pub sort: SortId,
    /// Whether it was bound with `...`. Then its sort is that of the whole list.
    pub is_sequence: bool,
    pub path: Path,
}

#[derive(Default)]
pub(super) struct Scope {
    /// In the order of their slots.
    pub variables: Vec<Variable>,
    /// Whether the clause may by now have made an address, or updated one.
    pub has_effects: bool,
}

impl Scope {
    pub fn find(&self, name: &str) -> Option<(u32, &Variable)> {
        (0..).zip(&self.variables).find(|(_, variable)| variable.name == name)
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum PathKey {
    Argument(usize),
    Field(Path, Head, usize),
    /// The value of a template, with paths in place of its variables.
    Value(String),
    Unique(usize),
}

impl Checker {
    pub(super) fn path(&mut self, key: PathKey) -> Path {
        let next = self.paths.len() as u32;
        Path(*self.paths.entry(key).or_insert(next))
    }

    pub(super) fn sites(&mut self, count: usize) -> Site {
        self.sites += count as u32;
        Site(self.sites - count as u32)
    }

    /// If a name is a metavariable, the sort that it asks for. `any` asks for none.
    pub(super) fn declared(&self, name: &str) -> Option<Option<SortId>> {
        match name.split('_').next()? {
            "any" => Some(None),
            sort => self.grammar.names.get(sort).copied().map(Some),
        }
    }

    /// The error for something that the grammar does not allow where it stands.
    pub(super) fn ruled_out(&self, sexp: &Sexp, sort: SortId) -> Error {
        let message =
            format!("{} can never be a term of `{}`", sexp.excerpt(), self.grammar[sort].name);
        sexp.span.error(message).with_help(self.grammar.describe(sort))
    }

    pub(super) fn unknown(&self, span: Span, what: &str, name: &str) -> Error {
        let grammar = &self.grammar;
        let known =
            grammar.named.keys().chain(grammar.keywords.keys()).chain(self.signatures.keys());
        let bound = self.scope.variables.iter().map(|variable| &variable.name);
        let known = known.chain(bound).map(String::as_str).chain(super::builtin::names());
        span.error(format!("unknown {what} `{name}`")).suggesting(name, known)
    }

    pub(super) fn clause(
        &mut self,
        role: Role,
        patterns: Vec<(&Sexp, SortId)>,
        conditions: &[Sexp],
        result: Option<(&Sexp, Option<SortId>)>,
    ) -> Result<Clause> {
        let parts = patterns.iter().map(|it| it.0).chain(conditions).chain(result.map(|it| it.0));
        for (index, part) in parts.enumerate() {
            if index >= MAX_ITEMS || part.parts().nth(MAX_ITEMS).is_some() {
                let message =
                    format!("this passes the limit of {MAX_ITEMS} items for a part of a rule");
                return Err(part.span.error(message).at_limit());
            }
        }
        self.scope = Scope::default();
        let patterns = patterns.into_iter().enumerate().map(|(index, (sexp, sort))| {
            let path = self.path(PathKey::Argument(index));
            self.pattern(sexp, sort, path)
        });
        let patterns = patterns.collect::<Result<_>>()?;
        let conditions =
            conditions.iter().map(|it| self.condition(role, it)).collect::<Result<_>>()?;
        let result = match result {
            Some((sexp, Some(sort))) => self.template_of(sexp, sort)?,
            Some((sexp, None)) => self.template(sexp, None)?.0,
            None => Expr::Literal(Term::boolean(true)),
        };
        Ok(Clause { patterns, conditions, result })
    }

    fn condition(&mut self, role: Role, sexp: &Sexp) -> Result<Condition> {
        Ok(match sexp.form() {
            Some(("where", [pattern, value])) => {
                let hint = pattern.word().and_then(|name| self.declared(name)).flatten();
                let (expr, sort) = self.template(value, hint)?;
                let path = self.path_of(value, &expr, sort);
                Condition::Where(self.pattern(pattern, sort, path)?, expr)
            }
            Some(("side-condition", [test])) => {
                let expr = self.template_of(test, SortId::BOOLEAN)?;
                let (shape, path) = (
                    Shape::Literal(Term::boolean(true)),
                    self.path_of(test, &expr, SortId::BOOLEAN),
                );
                Condition::Test(Pattern { shape, path, span: sexp.span }, expr)
            }
            Some(("update", [address, value])) => {
                let (address, content) = self.container(address, Part::Content)?;
                let value = self.template_of(value, content)?;
                self.scope.has_effects = true;
                Condition::Update(address, value)
            }
            Some((head @ ("emit" | "tick"), _)) if role != Role::Rule => {
                return Err(sexp.span.error(format!("only a rule can `{head}`")));
            }
            Some(("emit", [event])) => Condition::Emit(self.template(event, None)?.0),
            Some(("tick", [site])) => {
                self.has_ticks = true;
                Condition::Tick(self.template(site, None)?.0)
            }
            Some(("where", _)) => return Err(expected(sexp.span, "(where PATTERN TERM)")),
            Some(("update", _)) => return Err(expected(sexp.span, "(update ADDRESS TERM)")),
            Some((head @ ("side-condition" | "emit" | "tick"), _)) => {
                return Err(expected(sexp.span, &format!("({head} TERM)")));
            }
            _ => {
                let message =
                    "expected a `where`, a `side-condition`, an `update`, an `emit` or a `tick`";
                return Err(sexp.span.error(message));
            }
        })
    }

    /// Two clauses that compute the same thing from the same positions get one path for it, unless
    /// an effect could make the two values differ.
    fn path_of(&mut self, sexp: &Sexp, expr: &Expr, sort: SortId) -> Path {
        if let Expr::Slot(slot) = expr {
            return self.scope.variables[*slot as usize].path;
        }
        // The same text of a list may be read in two ways, where two sorts are expected.
        let is_plain =
            matches!(expr, Expr::Call(_) | Expr::Builtin(Builtin::Lookup | Builtin::Get, ..))
                || self.grammar.is_atomic(sort);
        if self.scope.has_effects || !is_plain {
            return self.path(PathKey::Unique(self.paths.len()));
        }
        let part = |part: &Sexp| match (part.word().and_then(|it| self.scope.find(it)), part.list())
        {
            (Some((_, variable)), _) => format!("({:?}) ", variable.path),
            (_, Some(items)) => format!("({}) ", items.len()),
            _ => format!("{part} "),
        };
        let text = sexp.parts().map(part).collect();
        self.path(PathKey::Value(text))
    }
}
