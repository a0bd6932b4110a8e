//! Going on past what cannot be expanded, for an [open program](crate::OpenProgram).
//!
//! An error becomes a [`Gap`], and its form an [opaque] one. A name that may be defined in a gap
//! stays unbound in the tree, and is given the unknown value afterwards.

mod imports;
mod opaque;
mod tokens;

use aam_datum::{Datum, FileId, Span, Symbol};
use rustc_hash::FxHashSet;

use super::Expander;
use super::scope::Binding;
use super::syntax::Syntax;
use crate::error::{Error, Gap, Result};

/// The languages of Racket's `#lang` that are Scheme.
const SCHEMES: [&str; 4] = ["sicp", "r5rs", "r6rs", "r7rs"];

/// A file whose forms start with at least so many different unbound names may be in another
/// language. With fewer, it is just a faulty program.
const STRANGE_NAMES: usize = 6;

/// What the expander has learnt about the parts of a program that it cannot see.
#[derive(Debug, Default)]
pub struct Unseen {
    pub gaps: Vec<Gap>,
    /// The names that may be defined in a gap.
    pub maybe_defined: FxHashSet<Symbol>,
    /// Words that such a name may be made from, as `make-point` is from `point`.
    pub stems: Vec<&'static str>,
    /// The names that a `cond-expand` at this place defines for other Schemes, while ours gets a
    /// stub.
    pub stubs: Vec<(Symbol, Span)>,
    /// The operands of unknown operators, which are code only if those are procedures.
    pub doubtful: Vec<Span>,
    /// The libraries that the main file defines.
    pub libraries: Vec<Span>,
    /// The files whose code has been expanded.
    pub examined: FxHashSet<FileId>,
    /// Those of them that belong to the main file, and not to a library that it imports.
    pub own: FxHashSet<FileId>,
    /// Whether the main file is written for Guile, most of whose names we lack.
    pub is_dialect: bool,
    /// The macros whose uses cannot be expanded.
    macros: FxHashSet<Symbol>,
    /// The definitions of the current library's macros.
    transformers: Vec<Syntax>,
    /// Whether the code being expanded belongs to an imported library.
    in_import: bool,
}

impl Unseen {
    pub fn new(externals: &[String]) -> Self {
        let maybe_defined = externals.iter().map(|name| Symbol::from(name.as_str())).collect();
        Unseen { maybe_defined, ..Unseen::default() }
    }
}

impl Expander<'_> {
    /// Says so if the main file is in another language. A module of Racket's is refused. Under a
    /// `#lang` line, what is also Scheme can still be examined.
    pub(super) fn note_language(&mut self, forms: &[Syntax]) -> Result<()> {
        if !self.is_tolerant() {
            return Ok(());
        }
        self.note_examined(FileId(0));
        for &form in forms {
            let head = self.syntax.pair(form).and_then(|(head, _)| self.syntax.name(head));
            self.unseen().is_dialect |= matches!(head, Some("define-module" | "use-modules"));
        }
        forms.first().map_or(Ok(()), |&form| self.refuse_module(form))?;
        let text = self.tree.sources[0].text();
        let header =
            &text[..forms.first().map_or(0, |&form| self.syntax.span(form).start as usize)];
        let Some(line) = header.lines().find(|line| line.starts_with("#lang ")) else {
            return Ok(());
        };
        if !SCHEMES.iter().any(|name| line.contains(name)) {
            let start = header.find(line).unwrap_or(0) as u32;
            let span = Span { file: FileId(0), start, end: start + line.len() as u32 };
            let message =
                "this file is in Racket, and only what that shares with Scheme is checked";
            self.note_gap(Error::new(span, message));
            self.scopes.leak();
        }
        Ok(())
    }

    /// Says so if the main file, whose definitions are known by now, mostly uses other names.
    pub(super) fn note_strangeness(&mut self, forms: &[Syntax]) {
        if !self.is_tolerant() || self.scopes.is_leaky() {
            return;
        }
        let mut strange = Vec::new();
        for &form in forms {
            let head = self.syntax.pair(form).map_or(form, |(head, _)| head);
            if let Some(Binding::Unbound(name)) = self.binding(head)
                && !self.unseen().maybe_defined.contains(&name)
            {
                strange.push((name, self.syntax.span(head)));
            }
        }
        let names: FxHashSet<Symbol> = strange.iter().map(|&(name, _)| name).collect();
        if names.len() >= STRANGE_NAMES && 4 * strange.len() > 3 * forms.len() {
            let message = "this file looks like data or another language: \
                           few of its forms start with a name that is defined";
            self.note_gap(Error::new(strange[0].1, message));
            self.scopes.leak();
        }
    }

    fn refuse_module(&mut self, form: Syntax) -> Result<()> {
        let [head, _, third, ..] = self.syntax.unfold(form).0[..] else { return Ok(()) };
        let is_racket = match self.syntax.name(third) {
            Some(language) => !matches!(language, "*" | "="),
            None => matches!(self.syntax.atom(third), Some(Datum::String(_))),
        };
        if self.syntax.name(head) != Some("module") {
            return Ok(());
        }
        let message = match is_racket {
            true => "this is a Racket module, and Racket is another language than Scheme",
            false => "this is a module of CHICKEN or Chez Scheme, and no library of R6RS or R7RS",
        };
        Err(Error::new(self.syntax.span(head), message))
    }

    /// Takes a step, and makes a gap of its error if the program is an open one. Gives `None` then.
    /// No gap is reported if the user has declared the `subject` of the step external.
    pub(super) fn tolerating<T>(
        &mut self,
        subject: impl FnOnce(&mut Self) -> Vec<String>,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (place, in_procedure) = (self.scopes.here(), self.in_procedure);
        match step(self) {
            Err(error) if self.is_tolerant() && !error.is_fatal() => {
                self.scopes.return_to(place);
                self.in_procedure = in_procedure;
                if !subject(self).iter().any(|name| self.options.is_external(name)) {
                    self.note_gap(error);
                }
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    pub(super) fn is_tolerant(&self) -> bool {
        self.unseen.is_some() && !self.scopes.in_prelude()
    }

    fn unseen(&mut self) -> &mut Unseen {
        self.unseen.as_mut().expect("only an open program has unseen parts")
    }

    fn note_gap(&mut self, error: Error) {
        self.unseen().gaps.push(error.into());
    }

    pub(super) fn note_examined(&mut self, file: FileId) {
        if let Some(unseen) = &mut self.unseen {
            unseen.examined.insert(file);
            unseen.own.extend((!unseen.in_import).then_some(file));
        }
    }

    /// The names and strings at the start of a form, by which the user may declare it external.
    pub(super) fn subjects(&mut self, form: Syntax) -> Vec<String> {
        let (items, _) = self.syntax.unfold(form);
        let word = |item: Syntax| {
            let item = self.syntax.pair(item).map_or(item, |(head, _)| head);
            match self.syntax.atom(item) {
                Some(Datum::String(text)) => Some(text.to_string()),
                _ => self.syntax.name(item).map(str::to_owned),
            }
        };
        items.into_iter().take(2).filter_map(word).collect()
    }
}
