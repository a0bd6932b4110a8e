//! Patterns against terms.

use aam_analyses::Addr;
use aam_domains::Comparison;

use super::{EvalResult, Evaluator, Fail, Frame};
use crate::integers::Number;
use crate::rule::{Path, Pattern, Shape};
use crate::term::{Head, Place, Term};

impl Frame {
    #[inline(always)]
    pub(super) fn meet(&mut self, term: &Term) {
        if self.place == Place::NONE {
            match term {
                Term::Code(it) => self.place = it.second(),
                Term::Symbol(it) => self.place = it.second(),
                Term::Node(node) => self.origin = self.origin.or(node.origin),
                _ => {}
            }
        }
    }
}

impl Evaluator<'_> {
    /// What an earlier clause has taken the term at a path to be.
    #[inline]
    pub(super) fn guess_at(&self, frame: &Frame, path: Path) -> Option<Term> {
        let guesses = &self.scratch.guesses[frame.guesses..];
        guesses.iter().rev().find(|guess| guess.0 == path).map(|guess| guess.1.clone())
    }

    pub(super) fn note_guess(&mut self, path: Path, term: &Term) {
        self.scratch.guesses.push((path, term.clone(), self.scratch.has_written));
    }

    #[inline]
    fn read_at(&mut self, path: Path, addr: Addr) -> EvalResult<Term> {
        let asked = self.scratch.oracle.asked();
        let term = self.read(addr)?;
        if self.scratch.oracle.asked() != asked {
            self.note_guess(path, &term);
        }
        Ok(term)
    }

    /// The head of the term at a path that no clause has yet looked at.
    #[inline]
    pub fn head_at(&mut self, path: Path, term: &Term) -> EvalResult<Head> {
        let head = if let Term::Stored(stored) = term {
            self.read_at(path, stored.first())?.head()
        } else {
            term.head()
        };
        head.ok_or(Fail::Impossible)
    }

    /// Whether a term matches. The names of the pattern are bound to the next slots.
    #[inline(always)]
    pub fn matches(
        &mut self,
        frame: &mut Frame,
        pattern: &Pattern,
        term: &Term,
    ) -> EvalResult<bool> {
        if self.scratch.guesses.len() > frame.guesses {
            return self.matches_after_guesses(frame, pattern, term);
        }
        match &pattern.shape {
            Shape::Bind => {
                frame.meet(term);
                self.scratch.slots.push(term.clone());
                Ok(true)
            }
            Shape::Node(head, fields) if term.head() == Some(*head) => {
                self.matches_fields(frame, fields, term)
            }
            Shape::BindAmong(heads)
                if term.head().is_some_and(|head| heads.contains(head.0 as u32)) =>
            {
                frame.meet(term);
                frame.progress += 1;
                self.scratch.slots.push(term.clone());
                Ok(true)
            }
            _ => self.matches_now(frame, pattern, term),
        }
    }

    #[inline(never)]
    fn matches_fields(
        &mut self,
        frame: &mut Frame,
        patterns: &[Pattern],
        term: &Term,
    ) -> EvalResult<bool> {
        frame.meet(term);
        frame.progress += 1;
        for (pattern, field) in patterns.iter().zip(self.code.fields(term)) {
            if !self.matches(frame, pattern, field)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[cold]
    fn matches_after_guesses(
        &mut self,
        frame: &mut Frame,
        pattern: &Pattern,
        term: &Term,
    ) -> EvalResult<bool> {
        let guess = self.guess_at(frame, pattern.path);
        self.matches_now(frame, pattern, guess.as_ref().unwrap_or(term))
    }

    fn matches_now(
        &mut self,
        frame: &mut Frame,
        pattern: &Pattern,
        term: &Term,
    ) -> EvalResult<bool> {
        frame.meet(term);
        let matched = match (&pattern.shape, term) {
            (Shape::Any, _) => return Ok(true),
            (Shape::Bind, _) => {
                self.scratch.slots.push(term.clone());
                return Ok(true);
            }
            (Shape::Same(slot), _) => {
                match (&self.scratch.slots[frame.slots + *slot as usize], term) {
                    (Term::Symbol(a), Term::Symbol(b)) => a.first() == b.first(),
                    (first, _) => self.equal(&first.clone(), term)?,
                }
            }
            (_, Term::Stored(stored)) => {
                let term = self.read_at(pattern.path, stored.first())?;
                return self.matches_now(frame, pattern, &term);
            }
            (Shape::Node(head, patterns), _) if term.head() == Some(*head) => {
                return self.matches_fields(frame, patterns, term);
            }
            (Shape::Node(..), _) => false,
            (Shape::BindAmong(heads), _) => {
                self.scratch.slots.push(term.clone());
                term.head().is_some_and(|head| heads.contains(head.0 as u32))
            }
            (Shape::BindAs(inner), _) => {
                self.scratch.slots.push(term.clone());
                return self.matches_now(frame, inner, term);
            }
            (Shape::Literal(Term::Word(word)), _) => matches!(term, Term::Word(it) if it == word),
            (Shape::Literal(Term::Integer(n)), Term::Integers(some)) => {
                self.is_integer(pattern.path, Number::Among(*some), *n)?
            }
            (Shape::Literal(literal), _) => self.equal(literal, term)?,
        };
        frame.progress += u32::from(matched);
        if !matched && self.scratch.is_explaining {
            self.explain_mismatch(frame, pattern, term);
        }
        Ok(matched)
    }

    /// Guesses whether an abstract integer is `n`, and notes the guess so that later clauses agree
    /// with it.
    #[cold]
    fn is_integer(&mut self, path: Path, number: Number, n: i64) -> EvalResult<bool> {
        let is_equal = self.decide(number.compare(Comparison::Equal, Number::Exact(n)))?;
        self.note_guess(path, &if is_equal { Term::Integer(n) } else { number.without(n).into() });
        Ok(is_equal)
    }

    #[cold]
    fn explain_mismatch(&mut self, frame: &Frame, pattern: &Pattern, term: &Term) {
        self.explain(pattern.span, |it| {
            let (shown, text) = (it.brief(term), it.quote(pattern.span));
            let Shape::Same(slot) = pattern.shape else {
                return format!("`{shown}` does not match `{text}`");
            };
            let first = it.scratch.slots[frame.slots + slot as usize].clone();
            format!("`{text}` cannot be both `{}` and `{shown}`", it.brief(&first))
        });
    }
}
