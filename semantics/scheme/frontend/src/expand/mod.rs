//! Text to the core [`Tree`].
//!
//! A body or a top level is expanded in two passes: the first finds its definitions, expanding
//! macros just far enough to see them, and the second expands what is left. Macros are hygienic by
//! renaming (see [`scope`]). Built-in procedures are linked last (see [`prelude`]).

mod body;
mod build;
mod expression;
mod forms;
mod keyword;
mod limits;
mod macros;
mod modules;
mod prelude;
mod scope;
mod show;
mod syntax;
#[cfg(test)]
mod tests;
mod unseen;

use std::rc::Rc;

use aam_datum::{Source, Span};
use aam_primitives::Literal;

use self::limits::Quota;
use self::macros::Macro;
use self::modules::{Libraries, Loader};
use self::prelude::Linker;
use self::scope::Scopes;
use self::syntax::Store;
use crate::Frontend;
use crate::error::{Error, Result};
use crate::tree::Tree;

pub use self::prelude::builtin_names;
pub(crate) use self::unseen::Unseen;

struct Expander<'a> {
    options: &'a Frontend<'a>,
    tree: Tree,
    syntax: Store,
    scopes: Scopes,
    /// The built-in macros come first, and each is compiled when it is first used.
    macros: Vec<Option<Rc<Macro>>>,
    loader: Loader,
    libraries: Libraries,
    linker: Linker,
    quota: Quota,
    /// Whether the code being expanded is in a procedure, and so may run many times.
    in_procedure: bool,
    /// There is one if the program is open.
    unseen: Option<Unseen>,
}

/// Expands a program, with the libraries and the part of the prelude that it uses.
pub(crate) fn expand(options: &Frontend<'_>, main: Source) -> Result<Tree> {
    Expander::new(options, None).finish_program(main).map(|(tree, _)| tree)
}

/// The same, going on past what cannot be found or expanded.
pub(crate) fn expand_open(options: &Frontend<'_>, main: Source) -> Result<(Tree, Unseen)> {
    let mut expander = Expander::new(options, Some(Unseen::new(&options.externals)));
    if options.is_fragment {
        expander.scopes.leak();
    }
    expander.finish_program(main)
}

impl<'a> Expander<'a> {
    fn new(options: &'a Frontend<'a>, unseen: Option<Unseen>) -> Self {
        Expander {
            options,
            tree: Tree::default(),
            syntax: Store::default(),
            scopes: Scopes::new(),
            macros: vec![None; prelude::macro_count()],
            loader: Loader::default(),
            libraries: Libraries::default(),
            linker: Linker::default(),
            quota: Quota::default(),
            in_procedure: false,
            unseen,
        }
    }

    fn finish_program(mut self, main: Source) -> Result<(Tree, Unseen)> {
        if let Err(error) = self.program(main) {
            return Err(self.suggest_folding(error).among(self.tree.sources));
        }
        let mut unseen = self.unseen.take().unwrap_or_default();
        unseen.maybe_defined.extend(self.scopes.leaked());
        if let Some(help) = (!unseen.gaps.is_empty()).then(|| self.folding_help()).flatten() {
            for gap in &mut unseen.gaps {
                gap.help.get_or_insert_with(|| help.clone());
            }
        }
        Ok((Tree { data: self.syntax.into_data(), ..self.tree }, unseen))
    }

    fn program(&mut self, main: Source) -> Result<()> {
        let forms = self.read_main(main)?;
        self.note_language(&forms)?;
        let items = self.scan(&forms)?;
        self.note_strangeness(&forms);
        self.instantiate_unused_libraries()?;
        // A program that ends by defining a macro has no value, though the form before it has.
        let has_value = items.last().is_some_and(|last| last.time == self.scopes.now());
        self.top_level(items)?;
        if !has_value {
            let nothing = self.literal(Literal::Unspecified, Span::default());
            self.tree.forms.push(nothing);
        }
        self.link()
    }

    fn suggest_folding(&self, error: Error) -> Error {
        match self.folding_help().filter(|_| !error.is_limit()) {
            Some(help) => error.with_help(help),
            None => error,
        }
    }

    fn folding_help(&self) -> Option<String> {
        let name = self.scopes.unbound_names().find(|name| {
            let lower = name.to_lowercase();
            !self.options.fold_case && lower != *name && prelude::builtin(&lower, false).is_some()
        })?;
        Some(format!(
            "`{name}` is unbound; if the program was written for a Scheme that ignores case, \
             use --fold-case or start the file with #!fold-case"
        ))
    }
}
