//! Sorts as they are written: by name, or as a built-in one with parameters.

use super::{Form, Grammar, Part, SortId};
use crate::error::{Result, Span, deeper};
use crate::sexp::Sexp;
use crate::term::Head;

impl Grammar {
    /// A sort that is made of those that the grammar has, as in a metafunction's contract.
    pub fn sort(&mut self, sexp: &Sexp) -> Result<SortId> {
        let found = match (sexp.word(), sexp.list()) {
            (Some(name), _) => return self.sort_named(name, sexp.span),
            (_, Some(items)) => parameters(items, sexp.span)?,
            _ => None,
        };
        let (part, parameters) = found.ok_or_else(|| {
            let help =
                "a sort is a name, `(s ...)`, `(map-of k v)`, `(set-of s)` or `(address-of s)`";
            sexp.span.error(format!("{} is not a sort", sexp.excerpt())).with_help(help)
        })?;
        let sorts =
            parameters.iter().map(|it| deeper(|| self.sort(it))).collect::<Result<Vec<_>>>()?;
        let sort = self.instance(part, &sorts, sexp.span);
        self.check_keys(sort).map(|()| sort)
    }

    pub(super) fn sort_named(&mut self, name: &str, span: Span) -> Result<SortId> {
        let Some(&sort) = self.names.get(name) else {
            let error = span.error(format!("the grammar has no sort `{name}`"));
            return Err(error.suggesting(name, self.names.keys().map(String::as_str)));
        };
        let is_endless =
            |&head: &Head| matches!(self[head].form, Form::Domain(it) if !it.is_finite);
        if self[sort].heads.iter().any(is_endless) {
            let message = format!("the domain `{name}` has no finite approximation");
            self.unbounded.get_or_insert(span.error(message));
        }
        Ok(sort)
    }

    pub(super) fn instance(&mut self, part: Part, sorts: &[SortId], span: Span) -> SortId {
        match *sorts {
            [key, value] => self.map(key, value, span),
            _ => self.container(part, sorts[0], span),
        }
    }
}

/// The kind and the parameters of a built-in sort, if that is what the items are.
pub(super) fn parameters(items: &[Sexp], span: Span) -> Result<Option<(Part, &[Sexp])>> {
    let (part, count, usage) = match items.first().and_then(Sexp::word) {
        Some("map-of") => (Part::Key, 2, "(map-of KEY VALUE)"),
        Some("set-of") => (Part::Member, 1, "(set-of SORT)"),
        Some("address-of") => (Part::Content, 1, "(address-of SORT)"),
        _ if items.len() == 2 && items[1].is("...") => {
            return Ok(Some((Part::Element, &items[..1])));
        }
        _ => return Ok(None),
    };
    if items.len() != count + 1 {
        return Err(span.error(format!("expected `{usage}`")));
    }
    Ok(Some((part, &items[1..])))
}
