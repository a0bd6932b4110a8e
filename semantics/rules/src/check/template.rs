//! Templates: the terms that a clause builds, each with its sort.

use super::Checker;
use crate::error::{Error, Result, Span, counted, deeper};
use crate::grammar::{Part, Reading, SortId};
use crate::rule::{Call, Expr};
use crate::sexp::Sexp;
use crate::term::{Head, Term};

pub(super) type Typed = (Expr, SortId);

pub(super) fn check_arity(span: Span, name: &str, wanted: usize, given: usize) -> Result<()> {
    if wanted == given {
        return Ok(());
    }
    Err(span
        .error(format!("`{name}` takes {}, but here it has {given}", counted(wanted, "argument"))))
}

pub(super) fn check_ellipsis(name: &Sexp, is_sequence: bool, has_dots: bool) -> Result<()> {
    match (is_sequence, has_dots) {
        (true, false) => {
            Err(name.span.error(format!("`{name}` is a sequence, and needs `...` after it")))
        }
        (false, true) => Err(name.span.error(format!("`{name}` was bound without `...`"))),
        _ => Ok(()),
    }
}

impl Checker {
    /// A template all of whose values must be of a sort.
    pub(super) fn template_of(&mut self, sexp: &Sexp, wanted: SortId) -> Result<Expr> {
        let (expr, sort) = self.template(sexp, Some(wanted))?;
        if self.grammar.is_within(sort, wanted) {
            Ok(expr)
        } else {
            Err(self.mismatch(sexp, sort, wanted))
        }
    }

    pub(super) fn mismatch(&self, sexp: &Sexp, sort: SortId, wanted: SortId) -> Error {
        let error = match self.grammar.overlap(sort, wanted) {
            false => self.ruled_out(sexp, wanted),
            true => {
                let [sort, name] = [sort, wanted].map(|it| &self.grammar[it].name);
                let message =
                    format!("{} may be any `{sort}`, but `{name}` is needed", sexp.excerpt());
                sexp.span.error(message).with_help(self.grammar.describe(wanted))
            }
        };
        self.with_comma(sexp, error)
    }

    /// Points to the built-in that a name of the grammar hides.
    fn with_comma(&self, sexp: &Sexp, error: Error) -> Error {
        let is_hidden =
            |head: &&str| self.is_taken(head) && super::builtin::names().any(|it| it == *head);
        match sexp.form().map(|it| it.0).filter(is_hidden) {
            Some(head) => error.with_help(format!("for the built-in, write `,({head} …)`")),
            None => error,
        }
    }

    /// A template that gives a list, a map, a set or an address, and the sort of a part of that.
    pub(super) fn container(&mut self, sexp: &Sexp, part: Part) -> Result<Typed> {
        let (expr, sort) = self.template(sexp, None)?;
        Ok((expr, self.part_of(sexp, sort, part)?))
    }

    pub(super) fn part_of(&self, sexp: &Sexp, sort: SortId, part: Part) -> Result<SortId> {
        let (sort, what) = (&self.grammar[sort], &self.grammar[part.head()].text);
        let is_pure = sort.heads.iter().all(|&head| self.grammar[head].text == *what);
        let message =
            || format!("{} may be any `{}`, but {what} is needed", sexp.excerpt(), sort.name);
        sort.part(part).filter(|_| is_pure).ok_or_else(|| sexp.span.error(message()))
    }

    /// The hint says how to read a list, and what a new container holds.
    pub(super) fn template(&mut self, sexp: &Sexp, hint: Option<SortId>) -> Result<Typed> {
        if let Some(name) = sexp.word().filter(|name| self.declared(name).is_some()) {
            return self.use_of(sexp, name, false);
        }
        if let Some(term) = self.literal(sexp, hint) {
            let sort = match term.head().expect("a literal is not in the store") {
                Head::INTEGER => SortId::INTEGER,
                Head::SYMBOL => SortId::SYMBOL,
                head => self.grammar.simple(sexp.to_string(), sexp.span, &[head]),
            };
            return Ok((Expr::Literal(term), sort));
        }
        match sexp.list() {
            Some(items) => deeper(|| self.compound(sexp, items, hint)),
            None if sexp.is("_") || sexp.is("...") => {
                Err(sexp.span.error(format!("`{sexp}` cannot stand here")))
            }
            None => Err(self.unknown_name(sexp)),
        }
    }

    pub(super) fn use_of(&mut self, sexp: &Sexp, name: &str, has_dots: bool) -> Result<Typed> {
        let Some((slot, variable)) = self.scope.find(name) else {
            let bound = self.scope.variables.iter().map(|variable| variable.name.as_str());
            return Err(sexp.span.error(format!("`{name}` is not bound")).suggesting(name, bound));
        };
        check_ellipsis(sexp, variable.is_sequence, has_dots)?;
        Ok((Expr::Slot(slot), variable.sort))
    }

    fn compound(&mut self, sexp: &Sexp, items: &[Sexp], hint: Option<SortId>) -> Result<Typed> {
        if let Some(inner) = sexp.under("unquote") {
            return self.builtin(inner, hint);
        }
        let reading = hint.and_then(|hint| self.grammar.reading(hint, items));
        if let Some((name, args)) = sexp.form() {
            if let Some(function) = self.signatures.get_index_of(name) {
                let (call, sort) = self.call(function, args, sexp.span, None)?;
                return Ok((Expr::Call(call), sort));
            }
            let is_item = self.can_start_a_list(&items[0], name);
            match self.grammar.named.get(name) {
                Some(&head) if !is_item || reading.is_none() => {
                    return self.build(head, args, sexp.span);
                }
                None if !is_item => return self.builtin(sexp, hint),
                _ => {}
            }
        }
        match (reading, hint) {
            (Some(Reading::Constructor(head, items)), _) => self.build(head, items, sexp.span),
            (Some(Reading::List(element)), _) => self.list_template(items, element, sexp.span),
            (None, Some(hint)) => Err(self.with_comma(sexp, self.ruled_out(sexp, hint))),
            (None, None) => self.list_template(items, None, sexp.span),
        }
    }

    /// With `first`, the first argument has been checked already.
    pub(super) fn call(
        &mut self,
        function: usize,
        args: &[Sexp],
        span: Span,
        first: Option<Expr>,
    ) -> Result<(Call, SortId)> {
        let (name, signature) = self.signatures.get_index(function).expect("it has been declared");
        check_arity(span, name, signature.parameters.len(), args.len())?;
        let (parameters, result) = (signature.parameters.clone(), signature.result);
        self.scope.has_effects |= signature.has_effects;
        let rest = args.iter().zip(parameters).skip(first.is_some().into());
        let args =
            first.map(Ok).into_iter().chain(rest.map(|(arg, sort)| self.template_of(arg, sort)));
        Ok((Call { function: function as u32, args: args.collect::<Result<_>>()?, span }, result))
    }

    fn build(&mut self, head: Head, items: &[Sexp], span: Span) -> Result<Typed> {
        let constructor = &self.grammar[head];
        if !constructor.takes(items.len()) {
            return Err(constructor.wrong_arity(span, items.len()));
        }
        let (fixed, text) = (constructor.fixed().to_vec(), constructor.text.clone());
        let spliced = constructor
            .fields
            .get(fixed.len())
            .and_then(|&it| self.grammar[it].part(Part::Element));
        let fields = items.iter().zip(&fixed).map(|(item, &sort)| self.template_of(item, sort));
        let mut fields = fields.collect::<Result<Vec<_>>>()?;
        if spliced.is_some() {
            fields.push(self.list_template(&items[fixed.len()..], spliced, span)?.0);
        }
        let expr = Expr::Build(head, self.sites(fields.len()), fields.into());
        Ok((expr, self.grammar.simple(text, span, &[head])))
    }

    fn list_template(
        &mut self,
        items: &[Sexp],
        wanted: Option<SortId>,
        span: Span,
    ) -> Result<Typed> {
        let (mut pieces, mut element) = (Vec::new(), wanted);
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            let is_spliced = items.next_if(|next| next.is("...")).is_some();
            let (expr, sort) = match item.word().filter(|name| self.declared(name).is_some()) {
                _ if !is_spliced => self.template(item, wanted)?,
                Some(name) => {
                    let (expr, list) = self.use_of(item, name, true)?;
                    (expr, self.part_of(item, list, Part::Element)?)
                }
                None => {
                    let error = item.span.error("only a metavariable can stand before `...`");
                    return Err(error.with_help("to map over a list, write a metafunction"));
                }
            };
            element = Some(match (wanted, element) {
                (Some(wanted), _) if self.grammar.is_within(sort, wanted) => wanted,
                (Some(wanted), _) => return Err(self.mismatch(item, sort, wanted)),
                (None, Some(others)) => self.grammar.union(others, sort, span)?,
                (None, None) => sort,
            });
            pieces.push((expr, is_spliced));
        }
        let list = pieces.into_iter().rfold(None, |rest, (expr, is_spliced)| {
            Some(match (rest, is_spliced) {
                (None, true) => expr,
                (Some(rest), true) => self.append(expr, rest, span),
                (rest, false) => self.cons(expr, rest.unwrap_or(Expr::Literal(Term::NIL))),
            })
        });
        let sort = match element {
            Some(element) => self.grammar.container(Part::Element, element, span),
            None => self.grammar.simple("()", span, &[Head::NIL]),
        };
        Ok((list.unwrap_or(Expr::Literal(Term::NIL)), sort))
    }
}
