//! The patterns of `syntax-rules`.

use std::ops::Range;

use aam_datum::{Datum, DatumId, Span};

use super::Draft;
use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::Keyword;
use crate::expand::scope::{Id, Place};
use crate::expand::syntax::{Shape, Syntax};

pub type Patterns = Vec<Pattern>;

pub enum Pattern {
    Anything,
    Variable(usize),
    Literal(Id),
    Atom(DatumId),
    Null,
    Vector(usize),
    List { before: Vec<usize>, repeat: Option<Repeat>, tail: usize },
}

/// A pattern that an ellipsis follows.
pub struct Repeat {
    pattern: usize,
    /// The slots of the variables in it.
    slots: Range<usize>,
    /// The patterns after the ellipsis.
    after: Vec<usize>,
}

/// One rule being tried on one use.
struct Attempt<'a> {
    patterns: &'a [Pattern],
    place: Place,
    span: Span,
    slots: &'a mut [Syntax],
}

impl Expander<'_> {
    /// Adds a pattern that `depth` ellipses follow, and gives its index.
    pub(super) fn compile_pattern(
        &mut self,
        draft: &mut Draft<'_>,
        syntax: Syntax,
        depth: usize,
    ) -> Result<usize> {
        let span = self.syntax.span(syntax);
        let pattern = self.nested(span, |this| match this.syntax.shape(syntax) {
            Shape::Null => Ok(Pattern::Null),
            Shape::Atom(datum) => Ok(Pattern::Atom(datum)),
            Shape::Vector(items) => this.compile_pattern(draft, items, depth).map(Pattern::Vector),
            Shape::Pair(..) => this.compile_list_pattern(draft, syntax, depth),
            Shape::Circular => Err(Error::new(span, "a pattern cannot be circular")),
            Shape::Id(id) if draft.literals.contains(&id) => Ok(Pattern::Literal(id)),
            Shape::Id(_) if this.is_ellipsis(draft, syntax) => {
                Err(Error::new(span, "an ellipsis must follow a pattern, at most once in a list"))
            }
            Shape::Id(_) if this.is_keyword(syntax, Keyword::Underscore) => Ok(Pattern::Anything),
            Shape::Id(id) => {
                let slot = draft.new_slot();
                match draft.variables.insert(id, (slot, depth)) {
                    None => Ok(Pattern::Variable(slot)),
                    Some(_) => {
                        Err(Error::new(span, format!("`{}` is twice in a pattern", id.name)))
                    }
                }
            }
        })?;
        self.quota.keep(1);
        draft.rule.patterns.push(pattern);
        Ok(draft.rule.patterns.len() - 1)
    }

    fn compile_list_pattern(
        &mut self,
        draft: &mut Draft<'_>,
        list: Syntax,
        depth: usize,
    ) -> Result<Pattern> {
        let (items, tail) = self.syntax.unfold(list);
        let repeated = items[1..].iter().position(|&item| self.is_ellipsis(draft, item));
        let (before, rest) = items.split_at(repeated.unwrap_or(items.len()));
        let each = |this: &mut Self, draft: &mut Draft<'_>, items: &[Syntax]| -> Result<Vec<_>> {
            items.iter().map(|&item| this.compile_pattern(draft, item, depth)).collect()
        };
        let before = each(self, draft, before)?;
        let mut repeat = None;
        if let [repeated, _ellipsis, after @ ..] = rest {
            let first = draft.rule.slots;
            let pattern = self.compile_pattern(draft, *repeated, depth + 1)?;
            let slots = first..draft.rule.slots;
            repeat = Some(Repeat { pattern, slots, after: each(self, draft, after)? });
        }
        Ok(Pattern::List { before, repeat, tail: self.compile_pattern(draft, tail, depth)? })
    }

    /// Fills the slots, if the operands of the use at `span` match.
    pub(super) fn match_rule(
        &mut self,
        patterns: &[Pattern],
        operands: Syntax,
        place: Place,
        span: Span,
        slots: &mut [Syntax],
    ) -> Result<bool> {
        self.matches(&mut Attempt { patterns, place, span, slots }, patterns.len() - 1, operands)
    }

    fn matches(&mut self, on: &mut Attempt<'_>, pattern: usize, syntax: Syntax) -> Result<bool> {
        self.nested(on.span, |this| match &on.patterns[pattern] {
            Pattern::Anything => Ok(true),
            Pattern::Variable(slot) => {
                on.slots[*slot] = syntax;
                Ok(true)
            }
            Pattern::Literal(id) => Ok(this
                .binding(syntax)
                .is_some_and(|it| it == this.scopes.resolve_at(*id, on.place))),
            Pattern::Atom(datum) => {
                let wanted = &this.syntax.data()[*datum];
                Ok(this.syntax.atom(syntax).is_some_and(|atom| same_atom(atom, wanted)))
            }
            Pattern::Null => Ok(matches!(this.syntax.shape(syntax), Shape::Null)),
            Pattern::Vector(items) => match this.syntax.shape(syntax) {
                Shape::Vector(list) => this.matches(on, *items, list),
                _ => Ok(false),
            },
            Pattern::List { before, repeat, tail } => {
                let mut rest = syntax;
                for &pattern in before {
                    match this.syntax.pair(rest) {
                        Some((item, next)) if this.matches(on, pattern, item)? => rest = next,
                        _ => return Ok(false),
                    }
                }
                match repeat {
                    Some(repeat) => this.matches_repeat(on, repeat, *tail, rest),
                    None => this.matches(on, *tail, rest),
                }
            }
        })
    }

    fn matches_repeat(
        &mut self,
        on: &mut Attempt<'_>,
        repeat: &Repeat,
        tail: usize,
        list: Syntax,
    ) -> Result<bool> {
        // A last `x ...` takes the list as it is, so that a macro that recurs on it is linear.
        if let (Pattern::Variable(slot), [], Pattern::Null) =
            (&on.patterns[repeat.pattern], &repeat.after[..], &on.patterns[tail])
        {
            on.slots[*slot] = list;
            return Ok(self.syntax.is_list(list));
        }
        let (items, end) = self.syntax.unfold(list);
        let Some(count) = items.len().checked_sub(repeat.after.len()) else { return Ok(false) };
        let fixed = repeat.after.iter().zip(&items[count..]).chain([(&tail, &end)]);
        for (&pattern, &item) in fixed {
            if !self.matches(on, pattern, item)? {
                return Ok(false);
            }
        }
        let mut columns = vec![Vec::new(); repeat.slots.len()];
        for &item in &items[..count] {
            if !self.matches(on, repeat.pattern, item)? {
                return Ok(false);
            }
            for (column, slot) in columns.iter_mut().zip(repeat.slots.clone()) {
                column.push(on.slots[slot]);
            }
        }
        for (column, slot) in columns.iter().zip(repeat.slots.clone()) {
            on.slots[slot] = self.syntax.list(column, None, on.span);
        }
        Ok(true)
    }
}

fn same_atom(a: &Datum, b: &Datum) -> bool {
    match (a, b) {
        (Datum::Bool(a), Datum::Bool(b)) => a == b,
        (Datum::Number(a), Datum::Number(b)) => a == b,
        (Datum::Char(a), Datum::Char(b)) => a == b,
        (Datum::String(a), Datum::String(b)) => a == b,
        (Datum::Bytes(a), Datum::Bytes(b)) => a == b,
        _ => false,
    }
}
