//! From an S-expression to the nodes of a program, as the grammar directs.

use crate::error::{Result, Span, deeper};
use crate::grammar::{Grammar, Part, Reading, SortId};
use crate::sexp::{Kind, Sexp};
use crate::term::{Code, Head, Term};

/// Reads a term of a sort, and shows `visit` each part of the text with the sort that it is read as.
pub(crate) fn read(
    grammar: &Grammar,
    sexp: &Sexp,
    sort: SortId,
    visit: &mut dyn FnMut(Span, SortId),
) -> Result<(Code, Term)> {
    let mut reader = Reader { grammar, code: Code::default(), visit };
    let root = reader.term(sexp, sort)?;
    Ok((reader.code, root))
}

struct Reader<'a> {
    grammar: &'a Grammar,
    code: Code,
    visit: &'a mut dyn FnMut(Span, SortId),
}

impl Reader<'_> {
    fn term(&mut self, sexp: &Sexp, sort: SortId) -> Result<Term> {
        (self.visit)(sexp.span, sort);
        let grammar = self.grammar;
        let term = match &sexp.kind {
            Kind::Integer(n) => Some(Term::Integer(*n)),
            Kind::Boolean(truth) => Some(Term::boolean(*truth)),
            Kind::Word(word) => self.word(word, sexp.span, sort),
            Kind::List(items) => match grammar.reading(sort, items) {
                Some(reading) => Some(deeper(|| self.compound(reading, items, sexp.span))?),
                None => None,
            },
        };
        term.filter(|term| term.head().is_some_and(|head| grammar[sort].has(head))).ok_or_else(
            || {
                let message =
                    format!("{} is not a term of `{}`", sexp.excerpt(), grammar[sort].name);
                let error = sexp.span.error(message).with_help(grammar.describe(sort));
                let names = grammar[sort].heads.iter().map(|&head| &*grammar[head].name);
                error.suggesting(sexp.form().map_or("", |it| it.0), names)
            },
        )
    }

    fn word(&mut self, word: &str, span: Span, sort: SortId) -> Option<Term> {
        let keyword = self.grammar.keywords.get(word).filter(|&&head| self.grammar[sort].has(head));
        let literal = || self.grammar.literal(word, Some(sort)).map(Term::external);
        let symbol =
            || (!word.starts_with('"')).then(|| Term::symbol(word, self.code.add(span, [])));
        keyword.copied().map(Term::Word).or_else(literal).or_else(symbol)
    }

    fn compound(&mut self, reading: Reading, items: &[Sexp], span: Span) -> Result<Term> {
        let (head, items) = match reading {
            Reading::List(None) => return Ok(Term::NIL),
            Reading::List(Some(element)) => return self.list(items, element, span),
            Reading::Constructor(head, items) => (head, items),
        };
        let constructor = &self.grammar[head];
        if !constructor.takes(items.len()) {
            return Err(constructor.wrong_arity(span, items.len()));
        }
        let fixed =
            items.iter().zip(constructor.fixed()).map(|(item, &sort)| self.term(item, sort));
        let mut fields = fixed.collect::<Result<Vec<_>>>()?;
        let spliced = constructor.fields.get(fields.len());
        if let Some(element) = spliced.and_then(|&list| self.grammar[list].part(Part::Element)) {
            fields.push(self.list(&items[fields.len()..], element, span)?);
        }
        Ok(Term::code(head, self.code.add(span, fields)))
    }

    /// Each tail of a list has the text of the whole.
    fn list(&mut self, items: &[Sexp], element: SortId, span: Span) -> Result<Term> {
        let items =
            items.iter().map(|item| self.term(item, element)).collect::<Result<Vec<_>>>()?;
        let cons = |rest, first| Term::code(Head::CONS, self.code.add(span, [first, rest]));
        Ok(items.into_iter().rfold(Term::NIL, cons))
    }
}
