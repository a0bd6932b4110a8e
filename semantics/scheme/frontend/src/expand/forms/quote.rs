//! `quote` and `quasiquote`.

use aam_datum::{Datum, Span};
use aam_primitives::Literal;

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::Keyword;
use crate::expand::syntax::{Shape, Syntax};
use crate::tree::{Expr, ExprId};

/// What an item of a template stands for.
enum Piece {
    Constant(Syntax),
    Computed(ExprId),
    Spliced(ExprId),
}

impl Expander<'_> {
    pub(in crate::expand) fn quote(&mut self, syntax: Syntax, span: Span) -> ExprId {
        let datum = self.syntax.datum(syntax);
        let literal = match &self.syntax.data()[datum] {
            // Other quotes may share it.
            Datum::String(_) | Datum::Bytes(_) if self.syntax.data().is_labelled(datum) => {
                return self.node(Expr::Quote(datum), span);
            }
            Datum::Bool(value) => Literal::Bool(*value),
            Datum::Number(number) => Literal::Number(number.clone()),
            Datum::Char(c) => Literal::Char(*c),
            Datum::String(string) => Literal::String(string.clone()),
            Datum::Symbol(name) => Literal::Symbol(*name),
            Datum::Bytes(bytes) => Literal::Bytes(bytes.clone()),
            Datum::List(items, _) if items.is_empty() => Literal::Null,
            Datum::List(..) | Datum::Vector(_) => return self.node(Expr::Quote(datum), span),
        };
        // A macro can make many copies of one long literal.
        self.quota.keep_bytes(match &literal {
            Literal::String(string) => string.len(),
            Literal::Bytes(bytes) => bytes.len(),
            _ => 0,
        });
        self.node(Expr::Literal(literal), span)
    }

    pub(in crate::expand) fn quasiquote(&mut self, template: Syntax) -> Result<ExprId> {
        let computed = self.template(template, 0)?;
        Ok(computed.unwrap_or_else(|| self.quote(template, self.syntax.span(template))))
    }

    /// Code that builds the template, unless it is constant. `level` counts the inner quasiquotes.
    fn template(&mut self, template: Syntax, level: u32) -> Result<Option<ExprId>> {
        let span = self.syntax.span(template);
        self.nested(span, |this| match (this.escape(template), this.syntax.shape(template)) {
            (Some((Keyword::Unquote, operand)), _) if level == 0 => {
                this.expression(operand).map(Some)
            }
            (Some((keyword @ Keyword::UnquoteSplicing, _)), _) if level == 0 => {
                let message = format!("`{}` is allowed only {}", keyword.name(), keyword.shape());
                Err(Error::new(span, message))
            }
            (Some((keyword, _)), _) => {
                let level = if keyword == Keyword::Quasiquote { level + 1 } else { level - 1 };
                this.list_template(template, level, false)
            }
            (None, Shape::Pair(..)) => this.list_template(template, level, true),
            (None, Shape::Vector(items)) => Ok(this
                .list_template(items, level, false)?
                .map(|list| this.call_builtin("list->vector", vec![list], span))),
            (None, _) => Ok(None),
        })
    }

    /// Recognises `,x`, `,@x` and `` `x ``.
    fn escape(&mut self, syntax: Syntax) -> Option<(Keyword, Syntax)> {
        let (head, rest) = self.syntax.pair(syntax)?;
        let (operand, end) = self.syntax.pair(rest)?;
        let Shape::Null = self.syntax.shape(end) else { return None };
        let keywords = [Keyword::Unquote, Keyword::UnquoteSplicing, Keyword::Quasiquote];
        Some((keywords.into_iter().find(|&keyword| self.is_keyword(head, keyword))?, operand))
    }

    /// If it is `dotted`, the list may end in an escape, since `(a . ,b)` reads as `(a unquote b)`.
    fn list_template(&mut self, list: Syntax, level: u32, dotted: bool) -> Result<Option<ExprId>> {
        let (span, mut pieces, mut rest) = (self.syntax.span(list), Vec::new(), list);
        // What follows the last piece that is not constant is quoted as a whole.
        let (mut needed, mut suffix) = (0, list);
        while let Some((item, next)) = self.syntax.pair(rest) {
            if dotted && self.escape(rest).is_some() {
                break;
            }
            let piece = match self.escape(item) {
                Some((Keyword::UnquoteSplicing, operand)) if level == 0 => {
                    Piece::Spliced(self.expression(operand)?)
                }
                _ => self.template(item, level)?.map_or(Piece::Constant(item), Piece::Computed),
            };
            if !matches!(piece, Piece::Constant(_)) {
                needed = pieces.len() + 1;
                suffix = next;
            }
            pieces.push(piece);
            rest = next;
        }
        let mut tail = self.template(rest, level)?;
        if tail.is_none() {
            pieces.truncate(needed);
            if needed > 0 && !matches!(self.syntax.shape(suffix), Shape::Null) {
                tail = Some(self.quote(suffix, span));
            }
        }
        Ok(self.assemble(pieces, tail, span))
    }

    /// Puts the pieces in front of `tail`, which is `None` for the empty list.
    fn assemble(&mut self, pieces: Vec<Piece>, tail: Option<ExprId>, span: Span) -> Option<ExprId> {
        // A pair for each piece, with a site of its own, keeps an analysis from mixing them up.
        pieces.into_iter().rev().fold(tail, |tail, piece| {
            let (name, head) = match (piece, tail) {
                (Piece::Spliced(list), None) => return Some(list),
                (Piece::Spliced(list), _) => ("append", list),
                (Piece::Computed(item), _) => ("cons", item),
                (Piece::Constant(item), _) => ("cons", self.quote(item, span)),
            };
            let tail = tail.unwrap_or_else(|| self.literal(Literal::Null, span));
            Some(self.call_builtin(name, vec![head, tail], span))
        })
    }
}
