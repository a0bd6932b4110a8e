//! Patterns, each checked against the sort of its position.

use aam_analyses::Marks;

use super::Checker;
use super::clause::{PathKey, Variable};
use crate::error::{Result, Span, deeper};
use crate::grammar::{Part, Reading, SortId};
use crate::rule::{Path, Pattern, Shape};
use crate::sexp::{Kind, Sexp};
use crate::term::{Head, Place, Term};

impl Checker {
    pub(super) fn pattern(&mut self, sexp: &Sexp, sort: SortId, path: Path) -> Result<Pattern> {
        let shape = deeper(|| self.shape(sexp, sort, path))?;
        Ok(Pattern { shape, path, span: sexp.span })
    }

    /// An integer, a boolean, a quoted symbol, a keyword or a literal of a domain.
    pub(super) fn literal(&self, sexp: &Sexp, hint: Option<SortId>) -> Option<Term> {
        match &sexp.kind {
            Kind::Integer(n) => Some(Term::Integer(*n)),
            Kind::Boolean(truth) => Some(Term::boolean(*truth)),
            Kind::Word(word) => {
                self.grammar.keywords.get(&**word).copied().map(Term::Word).or_else(|| {
                    let literal =
                        self.grammar.literal(word, hint).or(self.grammar.literal(word, None));
                    literal.map(Term::external)
                })
            }
            Kind::List(_) => {
                let is_free = !self.grammar.named.contains_key("quote");
                let quoted = sexp.under("unquote").or(is_free.then_some(sexp))?.under("quote")?;
                Some(Term::symbol(quoted.word()?, Place::NONE))
            }
        }
    }

    fn shape(&mut self, sexp: &Sexp, sort: SortId, path: Path) -> Result<Shape> {
        match sexp.word() {
            Some("_") => return Ok(Shape::Any),
            Some("...") => return Err(sexp.span.error("in a pattern, `...` can only end a list")),
            Some(name) if self.declared(name).is_some() => {
                return self.variable(sexp, sort, path, false);
            }
            _ => {}
        }
        if let Some(term) = self.literal(sexp, Some(sort)) {
            let fits = term.head().is_some_and(|head| self.grammar[sort].has(head));
            return if fits { Ok(Shape::Literal(term)) } else { Err(self.ruled_out(sexp, sort)) };
        }
        let Some(items) = sexp.list() else { return Err(self.unknown_name(sexp)) };
        if let Some(("name", [name, inner])) = sexp.form().filter(|_| !self.is_taken("name")) {
            return self.named(name, inner, sort, path);
        }
        if let Some((head, _)) = sexp.form().filter(|it| !self.can_start_a_list(&items[0], it.0)) {
            match self.grammar.named.get(head) {
                Some(&own) if self.grammar[sort].has(own) => {}
                Some(_) => return Err(self.ruled_out(sexp, sort)),
                None if self.signatures.contains_key(head) => {
                    return Err(items[0].span.error(format!("a pattern cannot call `{head}`")));
                }
                None => return Err(self.unknown(items[0].span, "constructor", head)),
            }
        }
        match self.grammar.reading(sort, items) {
            Some(Reading::Constructor(head, items)) => self.fields(head, items, sexp.span, path),
            Some(Reading::List(None)) => Ok(Shape::Literal(Term::NIL)),
            Some(Reading::List(Some(element))) => self.list(items, element, sexp.span, path),
            None => Err(self.ruled_out(sexp, sort)),
        }
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.grammar.named.contains_key(name) || self.grammar.keywords.contains_key(name)
    }

    /// Whether a word at the head of a list can be its first item, and not a name for the whole.
    pub(super) fn can_start_a_list(&self, first: &Sexp, word: &str) -> bool {
        word == "_" || self.declared(word).is_some() || self.literal(first, None).is_some()
    }

    pub(super) fn unknown_name(&self, sexp: &Sexp) -> crate::Error {
        let name = sexp.word().unwrap_or_default();
        if let Some(&head) = self.grammar.named.get(name) {
            let text = &self.grammar[head].text;
            return sexp
                .span
                .error(format!("`{name}` is a constructor, which is written `{text}`"));
        }
        let mut error = self.unknown(sexp.span, "name", name);
        error.help.get_or_insert_with(|| {
            "a metavariable is named after its sort, as `e` and `e_1` are; a symbol is quoted"
                .into()
        });
        error
    }

    fn bind(&mut self, name: &str, sort: SortId, path: Path, is_sequence: bool) {
        self.scope.variables.push(Variable { name: name.to_owned(), sort, is_sequence, path });
    }

    fn named(&mut self, name: &Sexp, inner: &Sexp, sort: SortId, path: Path) -> Result<Shape> {
        let is_new = |word: &&str| self.declared(word).is_some() && self.scope.find(word).is_none();
        let Some(word) = name.word().filter(is_new) else {
            return Err(name.span.error("expected a metavariable that is not yet bound"));
        };
        let slot = self.scope.variables.len();
        self.bind(word, sort, path, false);
        let pattern = self.pattern(inner, sort, path)?;
        if let Shape::Node(head, _) = pattern.shape {
            let only = self.grammar.simple(self.grammar[head].text.clone(), inner.span, &[head]);
            self.scope.variables[slot].sort = self.grammar.narrowed(sort, only);
        }
        let (own, wanted) = (self.scope.variables[slot].sort, self.declared(word).flatten());
        match wanted.filter(|&wanted| !self.grammar.is_within(own, wanted)) {
            Some(wanted) => Err(self.mismatch(inner, own, wanted)),
            None => Ok(Shape::BindAs(Box::new(pattern))),
        }
    }

    /// For a sequence, `sort` is that of the whole list.
    fn variable(
        &mut self,
        sexp: &Sexp,
        sort: SortId,
        path: Path,
        is_sequence: bool,
    ) -> Result<Shape> {
        let name = sexp.word().unwrap_or_default();
        if let Some((slot, variable)) = self.scope.find(name) {
            super::template::check_ellipsis(sexp, variable.is_sequence, is_sequence)?;
            if !self.grammar.overlap(variable.sort, sort) {
                return Err(self.ruled_out(sexp, sort));
            }
            self.check_comparable(sexp, sort)?;
            return Ok(Shape::Same(slot));
        }
        let wanted = match self.declared(name).flatten() {
            Some(wanted) if is_sequence => self.grammar.container(Part::Element, wanted, sexp.span),
            wanted => wanted.unwrap_or(sort),
        };
        if self.grammar.is_within(sort, wanted) {
            self.bind(name, sort, path, is_sequence);
            return Ok(Shape::Bind);
        }
        if !self.grammar.overlap(sort, wanted) {
            return Err(self.ruled_out(sexp, sort));
        }
        let narrowed = self.grammar.narrowed(sort, wanted);
        if !self.grammar.is_within(narrowed, wanted) {
            let [sort, wanted] = [sort, wanted].map(|it| &self.grammar[it].name);
            let error = sexp.span.error(format!("a pattern cannot tell `{wanted}` among `{sort}`"));
            return Err(error
                .with_help("it sees the outermost form alone: look inside with a metafunction"));
        }
        self.bind(name, narrowed, path, is_sequence);
        let mut heads = Marks::default();
        for head in &self.grammar[narrowed].heads {
            heads.insert(head.0 as u32);
        }
        Ok(Shape::BindAmong(Box::new(heads)))
    }

    /// Weak references may not be compared: after a collection, it is not known whether two cleared
    /// ones were the same.
    pub(super) fn check_comparable(&self, sexp: &Sexp, sort: SortId) -> Result<()> {
        if !self.grammar.has_weak(sort) {
            return Ok(());
        }
        let error = sexp.span.error("this may hold a weak reference, which cannot be compared");
        Err(error.with_help("ask `(refers? WEAK ADDRESS)`"))
    }

    fn field(&mut self, sexp: &Sexp, sort: SortId, key: PathKey) -> Result<Pattern> {
        let path = self.path(key);
        self.pattern(sexp, sort, path)
    }

    fn fields(&mut self, head: Head, items: &[Sexp], span: Span, path: Path) -> Result<Shape> {
        let constructor = &self.grammar[head];
        let (fixed, sorts) = (constructor.fixed().len(), constructor.fields.clone());
        if let Some(dots) = items.iter().take(fixed + 1).find(|item| item.is("...")) {
            return Err(dots.span.error(format!("`{}` has no `...` here", constructor.text)));
        }
        if !constructor.takes(items.len()) {
            return Err(constructor.wrong_arity(span, items.len()));
        }
        let mut fields = Vec::new();
        for (index, sort) in sorts.into_iter().enumerate() {
            let key = PathKey::Field(path, head, index);
            fields.push(match self.grammar[sort].part(Part::Element).filter(|_| index == fixed) {
                None => self.field(&items[index], sort, key)?,
                Some(element) => {
                    let path = self.path(key);
                    Pattern { shape: self.list(&items[fixed..], element, span, path)?, path, span }
                }
            });
        }
        Ok(Shape::Node(head, fields.into()))
    }

    fn list(&mut self, items: &[Sexp], element: SortId, span: Span, path: Path) -> Result<Shape> {
        match items {
            [] => Ok(Shape::Literal(Term::NIL)),
            [each, dots] if dots.is("...") => match each.word() {
                Some("_") => Ok(Shape::Any),
                Some(name) if self.declared(name).is_some() => {
                    let sort = self.grammar.container(Part::Element, element, span);
                    self.variable(each, sort, path, true)
                }
                _ => Err(each.span.error("only a metavariable can stand before `...`")),
            },
            [first, rest @ ..] => {
                let first = self.field(first, element, PathKey::Field(path, Head::CONS, 0))?;
                let path = self.path(PathKey::Field(path, Head::CONS, 1));
                let shape = deeper(|| self.list(rest, element, span, path))?;
                Ok(Shape::Node(Head::CONS, [first, Pattern { shape, path, span }].into()))
            }
        }
    }
}
