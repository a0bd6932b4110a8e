//! R6RS's `define-record-type` and MIT Scheme's `define-structure`.
//!
//! Both make up names such as `point-x`, which `syntax-rules` cannot do. So they are spelled out
//! here, and a macro of `libraries/` does the rest.

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::body::Item;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::scope::{Binding, Id};
use crate::expand::syntax::{Shape, Syntax};

impl Expander<'_> {
    pub(in crate::expand) fn scan_record(&mut self, form: &Form) -> Result<Vec<Item>> {
        let spelled_out = self.spell_out_record(form)?;
        // A type that is `nongenerative` is the same on each call, as if no procedure defined it.
        let is_fixed = form.operands[1..].iter().any(|&clause| {
            self.syntax.pair(clause).and_then(|it| self.syntax.name(it.0)) == Some("nongenerative")
        });
        let in_procedure = self.in_procedure;
        self.in_procedure &= !is_fixed;
        let items = self.scan(&[spelled_out]);
        self.in_procedure = in_procedure;
        items
    }

    fn spell_out_record(&mut self, form: &Form) -> Result<Syntax> {
        let [head, ref clauses @ ..] = form.operands[..] else { return Err(form.malformed()) };
        let head = self.syntax.items(head).unwrap_or_else(|| vec![head]);
        let [name, ref options @ ..] = head[..] else { return Err(form.malformed()) };
        let name = self.identifier(form, name)?;
        match form.keyword {
            Keyword::DefineStructure => self.structure(form, name, options, clauses),
            _ => self.r6rs_record(form, name, options, clauses),
        }
    }

    /// A name that is made from the type's, and is visible wherever that is.
    fn made_name(&mut self, form: &Form, like: Id, name: String) -> Syntax {
        self.quota.keep_bytes(name.len());
        self.syntax.make(Shape::Id(Id { name: name.into(), ..like }), form.span)
    }

    /// A clause's first word, and what follows it.
    fn option(&mut self, form: &Form, clause: Syntax) -> Result<(&'static str, Vec<Syntax>)> {
        let parts = self.syntax.items(clause).unwrap_or_else(|| vec![clause]);
        let (&word, operands) = parts.split_first().ok_or_else(|| self.misfit(form, clause))?;
        Ok((self.identifier(form, word)?.name.as_str(), operands.to_vec()))
    }

    /// `(%define-record name make is? (parent) (protocol) (field accessor [modifier]) ...)`, in
    /// which the two lists may be empty.
    fn r6rs_record(
        &mut self,
        form: &Form,
        id: Id,
        names: &[Syntax],
        clauses: &[Syntax],
    ) -> Result<Syntax> {
        let name = id.name;
        let mut operands = vec![self.made_name(form, id, name.to_string())];
        operands.extend(match *names {
            [] => {
                [format!("make-{name}"), format!("{name}?")].map(|it| self.made_name(form, id, it))
            }
            [constructor, predicate] => [constructor, predicate],
            _ => return Err(self.misfit(form, form.operands[0])),
        });
        let (mut parent, mut protocol, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        for &clause in clauses {
            match self.option(form, clause)? {
                ("fields", specs) if fields.is_empty() => fields = specs,
                ("parent", only) if only.len() == 1 && parent.is_empty() => parent = only,
                ("protocol", only) if only.len() == 1 && protocol.is_empty() => protocol = only,
                ("sealed" | "opaque" | "nongenerative", _) => {}
                _ => return Err(self.misfit(form, clause)),
            }
        }
        if let [parent] = parent[..]
            && !matches!(self.binding(parent), Some(Binding::Macro(_)))
        {
            let message = format!("the parent `{}` is no record type of R6RS", self.show(parent));
            return Err(Error::new(self.syntax.span(parent), message));
        }
        operands.extend([parent, protocol].map(|part| self.syntax.list(&part, None, form.span)));
        for spec in fields {
            operands.push(self.r6rs_field(form, id, spec)?);
        }
        Ok(self.builtin_form("%define-record", &operands, form.span))
    }

    fn r6rs_field(&mut self, form: &Form, id: Id, spec: Syntax) -> Result<Syntax> {
        let (count, mut parts) = match self.option(form, spec)? {
            _ if self.syntax.id(spec).is_some() => (2, vec![spec]),
            ("immutable", parts) => (2, parts),
            ("mutable", parts) => (3, parts),
            _ => return Err(self.misfit(form, spec)),
        };
        if parts.len() != 1 && parts.len() != count {
            return Err(self.misfit(form, spec));
        }
        let field = self.identifier(form, parts[0])?.name;
        for suffix in ["", "-set!"].into_iter().take(count - parts.len()) {
            parts.push(self.made_name(form, id, format!("{}-{field}{suffix}", id.name)));
        }
        // The field names a parameter of the constructor, and so may a parent's of the same name.
        parts[0] = self.fresh_name(field, form.span);
        Ok(self.syntax.list(&parts, None, form.span))
    }

    /// `(%define-structure name (is?) (copier) ((make . parameters) ...)
    /// (field default accessor modifier) ...)`, in which the first two lists may be empty.
    fn structure(
        &mut self,
        form: &Form,
        id: Id,
        options: &[Syntax],
        fields: &[Syntax],
    ) -> Result<Syntax> {
        let (name, span) = (id.name, form.span);
        let [make, is, copy] = [format!("make-{name}"), format!("{name}?"), format!("copy-{name}")]
            .map(|it| self.made_name(form, id, it));
        let (mut prefix, mut predicate, mut copier) = (format!("{name}-"), vec![is], vec![copy]);
        let mut constructors = Vec::new();
        for &option in options {
            let (word, mut operands) = self.option(form, option)?;
            let is_off = operands.pop_if(|it| self.is_false(*it)).is_some();
            match (word, &operands[..]) {
                ("constructor", []) => constructors.push((make, None)),
                ("constructor", &[name]) => constructors.push((name, None)),
                ("constructor", &[name, parameters]) => constructors.push((name, Some(parameters))),
                ("conc-name", []) if is_off => prefix.clear(),
                ("conc-name", &[given]) => prefix = self.identifier(form, given)?.name.to_string(),
                ("copier" | "predicate", []) if !is_off => {}
                ("copier", [] | [_]) => copier = operands,
                ("predicate", [] | [_]) => predicate = operands,
                _ => return Err(self.misfit(form, option)),
            }
        }
        let (mut names, mut specs) = (Vec::new(), Vec::new());
        for &spec in fields {
            let (field, rest) = self.option(form, spec)?;
            let own = self.syntax.pair(spec).map_or(spec, |(own, _)| own);
            let default =
                rest.first().copied().unwrap_or_else(|| self.builtin_form("or", &[], span));
            let [get, set] = [format!("{prefix}{field}"), format!("set-{prefix}{field}!")]
                .map(|it| self.made_name(form, id, it));
            names.push(own);
            specs.push(self.syntax.list(&[own, default, get, set], None, span));
        }
        constructors.extend(constructors.is_empty().then_some((make, None)));
        let all = self.syntax.list(&names, None, span);
        let constructors: Vec<_> = (constructors.into_iter())
            .map(|(name, parameters)| self.syntax.list(&[name], parameters.or(Some(all)), span))
            .collect();
        let mut operands = vec![self.fresh_name(name, span)];
        operands
            .extend([predicate, copier, constructors].map(|it| self.syntax.list(&it, None, span)));
        operands.extend(specs);
        Ok(self.builtin_form("%define-structure", &operands, span))
    }
}
