//! Guile's `use-modules` and `define-module`, as imports.

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;

impl Expander<'_> {
    /// Of a `define-module`, only the modules that it uses matter: its file is a program.
    pub(in crate::expand) fn use_modules(&mut self, form: &Form) -> Result<()> {
        let mut modules = form.operands.clone();
        if form.keyword == Keyword::DefineModule {
            let is_use = |it| matches!(self.syntax.name(it), Some("#:use-module" | ":use-module"));
            modules = modules.windows(2).filter(|it| is_use(it[0])).map(|it| it[1]).collect();
        }
        modules.into_iter().try_for_each(|module| {
            let set = self.module_as_import_set(form, module)?;
            self.import_one(form, set)
        })
    }

    fn module_as_import_set(&mut self, form: &Form, module: Syntax) -> Result<Syntax> {
        let parts = self.parts(form, module)?;
        let (mut set, options) = match parts.split_first() {
            Some((&name, options)) if self.syntax.is_list(name) => (name, options),
            _ => return Ok(module),
        };
        let (span, mut prefix) = (self.syntax.span(module), None);
        for option in options.chunks(2) {
            let &[keyword, value] = option else { return Err(self.misfit(form, option[0])) };
            match self.syntax.name(keyword).map(|it| it.trim_start_matches('#')) {
                Some(":select") => set = self.select(form, set, value)?,
                Some(":hide") => {
                    let names = self.parts(form, value)?;
                    set = self.builtin_form("except", &[&[set], &names[..]].concat(), span);
                }
                Some(":prefix") => prefix = Some(value),
                Some(":renamer") => prefix = Some(self.renamer_prefix(form, value)?),
                Some(":version") => {}
                _ => return Err(self.misfit(form, keyword)),
            }
        }
        Ok(prefix.map_or(set, |prefix| self.builtin_form("prefix", &[set, prefix], span)))
    }

    /// A selection holds names, and pairs `(old . new)`.
    fn select(&mut self, form: &Form, set: Syntax, selection: Syntax) -> Result<Syntax> {
        let (span, mut only, mut renames) = (self.syntax.span(selection), vec![set], Vec::new());
        for item in self.parts(form, selection)? {
            let (old, new) = self.syntax.pair(item).unwrap_or((item, item));
            only.push(old);
            renames.push(self.syntax.list(&[old, new], None, span));
        }
        renames.insert(0, self.builtin_form("only", &only, span));
        Ok(self.builtin_form("rename", &renames, span))
    }

    /// The name in `(symbol-prefix-proc 'name)`.
    fn renamer_prefix(&mut self, form: &Form, renamer: Syntax) -> Result<Syntax> {
        if let [maker, quoted] = self.parts(form, renamer)?[..]
            && self.syntax.name(maker) == Some("symbol-prefix-proc")
            && let [_, prefix] = self.parts(form, quoted)?[..]
        {
            return Ok(prefix);
        }
        Err(self.misfit(form, renamer))
    }
}
