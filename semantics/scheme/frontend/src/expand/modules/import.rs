//! `import`, and its modifiers.

use aam_datum::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Exports;
use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::Form;
use crate::expand::syntax::Syntax;

impl Expander<'_> {
    pub(in crate::expand) fn import(&mut self, form: &Form) -> Result<()> {
        for &set in &form.operands {
            self.import_one(form, set)?;
        }
        Ok(())
    }

    pub(super) fn import_one(&mut self, form: &Form, set: Syntax) -> Result<()> {
        let library = if self.is_tolerant() { self.library_in(set) } else { String::new() };
        let is_external = self.is_tolerant() && self.options.is_external(&library);
        let import = |this: &mut Self| this.import_names(form, set);
        if is_external || self.tolerating(|_| Vec::new(), import)?.is_none() {
            self.import_failed(set);
        }
        Ok(())
    }

    fn import_names(&mut self, form: &Form, set: Syntax) -> Result<()> {
        let mut clash = None;
        for (name, binding) in self.import_set(form, set)? {
            self.import_from_gap(name, binding);
            if !self.scopes.import(name, binding) {
                clash.get_or_insert(name);
            }
        }
        clash.map_or(Ok(()), |name| {
            let message = format!("`{name}` is imported twice, with different meanings");
            Err(Error::new(self.syntax.span(set), message)
                .with_help("leave one out with `except`, or use `rename` or `prefix`"))
        })
    }

    fn import_set(&mut self, form: &Form, set: Syntax) -> Result<Exports> {
        let names =
            self.nested(self.syntax.span(set), |this| match this.parts(form, set)?[..] {
                [head, name]
                    if this.syntax.name(head) == Some("library") && this.syntax.is_list(name) =>
                {
                    Ok(this.exports(form, name)?.to_vec())
                }
                [modifier, inner, ref operands @ ..]
                    if this.is_modifier(modifier) && this.syntax.is_list(inner) =>
                {
                    let names = this.import_set(form, inner)?;
                    this.modify(form, modifier, operands, names)
                }
                _ => Ok(this.exports(form, set)?.to_vec()),
            })?;
        self.quota.keep_bytes(size_of_val(&names[..]));
        Ok(names)
    }

    pub(in crate::expand) fn is_modifier(&self, syntax: Syntax) -> bool {
        matches!(self.syntax.name(syntax), Some("only" | "except" | "prefix" | "rename" | "for"))
    }

    fn modify(
        &mut self,
        form: &Form,
        modifier: Syntax,
        operands: &[Syntax],
        mut names: Exports,
    ) -> Result<Exports> {
        let offered: FxHashSet<_> = names.iter().map(|(name, _)| *name).collect();
        let member = |this: &Self, syntax| -> Result<Symbol> {
            let name = this.identifier(form, syntax)?.name;
            offered.get(&name).copied().ok_or_else(|| {
                Error::new(this.syntax.span(syntax), format!("there is no `{name}` to import"))
            })
        };
        match (self.syntax.name(modifier), operands) {
            (Some(filter @ ("only" | "except")), _) => {
                let listed = operands.iter().map(|&name| member(self, name));
                let listed = listed.collect::<Result<FxHashSet<_>>>()?;
                names.retain(|(name, _)| listed.contains(name) == (filter == "only"));
            }
            (Some("prefix"), &[prefix]) => {
                let prefix = self.identifier(form, prefix)?.name;
                for (name, _) in &mut names {
                    *name = format!("{prefix}{name}").into();
                    self.quota.keep_bytes(name.as_str().len());
                    self.step(form.span)?;
                }
            }
            (Some("rename"), _) => {
                let list = self.syntax.list(operands, None, form.span);
                let (old, new) = self.sides(form, list)?;
                let renamed = (old.into_iter().zip(new))
                    .map(|(old, new)| Ok((member(self, old)?, self.identifier(form, new)?.name)))
                    .collect::<Result<FxHashMap<_, _>>>()?;
                for (name, _) in &mut names {
                    *name = *renamed.get(name).unwrap_or(name);
                }
            }
            // R6RS's phases mean nothing to `syntax-rules`.
            (Some("for"), _) => {}
            _ => return Err(self.misfit(form, modifier)),
        }
        Ok(names)
    }
}
