//! Libraries that are missing, and libraries whose importers are.

use std::mem::{replace, take};

use aam_datum::{Span, Symbol};

use crate::error::Result;
use crate::expand::Expander;
use crate::expand::scope::Binding;
use crate::expand::syntax::Syntax;
use crate::tree::Expr;

impl Expander<'_> {
    /// The name of the library in an import set, as `write` prints it.
    pub(in crate::expand) fn library_in(&mut self, mut set: Syntax) -> String {
        while let [head, inner, ..] = self.syntax.unfold(set).0[..]
            && self.is_modifier(head)
            && self.syntax.is_list(inner)
        {
            set = inner;
        }
        self.show(set)
    }

    /// Stands in for an import set that has failed. Only `only` tells which names it would bind.
    pub(in crate::expand) fn import_failed(&mut self, set: Syntax) {
        match self.syntax.unfold(set).0[..] {
            [head, _, ref names @ ..] if self.syntax.name(head) == Some("only") => {
                let names: Vec<_> = names.iter().filter_map(|&it| self.syntax.id(it)).collect();
                for id in names {
                    // Our own library of that name may just lack one of the others.
                    if !self.scopes.import_builtin(id.name) {
                        self.import_unseen(id.name);
                    }
                }
            }
            _ => self.scopes.leak(),
        }
    }

    /// Imports under `name` what a library exports from one of its gaps, if that is what this is.
    pub(in crate::expand) fn import_from_gap(&mut self, name: Symbol, binding: Binding) {
        if let (Binding::Unbound(inner), Some(unseen)) = (binding, &mut self.unseen)
            && unseen.maybe_defined.contains(&inner)
        {
            if unseen.macros.contains(&inner) {
                unseen.macros.insert(name);
            }
            self.import_unseen(name);
        }
    }

    fn import_unseen(&mut self, name: Symbol) {
        self.unseen().maybe_defined.insert(name);
        self.scopes.import_unbound(name);
    }

    /// Whether a name that the current library exports, and does not define, may come from a gap.
    /// Its importers are not to blame for it either way.
    pub(in crate::expand) fn may_export_unseen(&mut self, name: Symbol) -> bool {
        let is_leaky = self.scopes.is_leaky();
        self.unseen.as_mut().is_some_and(|unseen| {
            let is_derived = unseen.stems.iter().any(|stem| name.as_str().contains(stem));
            !unseen.maybe_defined.insert(name) || is_derived || is_leaky
        })
    }

    pub(in crate::expand) fn note_transformer(&mut self, transformer: Syntax) {
        if let Some(unseen) = self.unseen.as_mut().filter(|_| self.scopes.at_top_level()) {
            unseen.transformers.push(transformer);
        }
    }

    /// Expands the library that is defined at `span`, and notes whether its files belong to the
    /// main file.
    pub(in crate::expand) fn within_library<T>(
        &mut self,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Some(unseen) = &mut self.unseen else { return expand(self) };
        let in_import = replace(&mut unseen.in_import, !unseen.own.contains(&span.file));
        let transformers = take(&mut unseen.transformers);
        self.note_examined(span.file);
        let result = expand(self);
        let unseen = self.unseen();
        unseen.in_import = in_import;
        unseen.transformers = transformers;
        result
    }

    /// Ends the current library. If the main file defines it, unseen code imports it: its exports
    /// escape, and so does all that its macros can mention.
    pub(in crate::expand) fn expose(&mut self, span: Span, exports: &[(Symbol, Binding)]) {
        let Some(unseen) = self.unseen.as_mut().filter(|unseen| !unseen.in_import) else { return };
        unseen.libraries.push(span);
        let (mut transformers, mut forms) = (take(&mut unseen.transformers), Vec::new());
        for &(_, binding) in exports {
            match binding {
                Binding::Variable(variable) => forms.push(self.tree.escape(variable, span)),
                Binding::Macro(_) => {
                    forms.extend(transformers.drain(..).map(|it| self.hand_over(it)))
                }
                _ => {}
            }
        }
        if !forms.is_empty() {
            let all = self.tree.outside(Expr::Seq(forms), span);
            self.tree.forms.push(all);
        }
    }
}
