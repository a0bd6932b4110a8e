//! `define-library`. A library is expanded once, when it is first imported, and its forms run
//! before those of whatever imports it.

use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;

use aam_datum::{Datum, FileId, Span, Symbol};
use rustc_hash::FxHashMap;

use super::loader::not_found;
use super::standard::standard_exports;
use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::scope::Binding;
use crate::expand::syntax::Syntax;

pub type Exports = Vec<(Symbol, Binding)>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Name(Vec<String>);

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.0.join(" "))
    }
}

#[derive(Clone)]
enum State {
    Declared(Rc<Form>),
    Expanding,
    Expanded(Rc<Exports>),
}

#[derive(Default)]
pub struct Libraries {
    states: FxHashMap<Name, State>,
    /// Those that the program itself defines.
    own: Vec<(Name, Span)>,
    /// The chain of imports that is being followed.
    expanding: Vec<Name>,
}

/// What the declarations of a library come to.
#[derive(Default)]
struct Contents {
    exports: Vec<Syntax>,
    forms: Vec<Syntax>,
}

impl Expander<'_> {
    /// A `define-library` among the program's own forms.
    pub(in crate::expand) fn declare_library(&mut self, syntax: Syntax) -> Result<()> {
        let name = self.register_library(syntax)?;
        self.libraries.own.push((name, self.syntax.span(syntax)));
        Ok(())
    }

    /// A file that only defines a library is there to have that library looked at.
    pub(in crate::expand) fn instantiate_unused_libraries(&mut self) -> Result<()> {
        for (name, span) in std::mem::take(&mut self.libraries.own) {
            self.instantiate(name, span)?;
        }
        Ok(())
    }

    pub(super) fn library_exists(&mut self, form: &Form, syntax: Syntax) -> Result<bool> {
        let name = self.library_name(form, syntax)?;
        Ok(self.libraries.states.contains_key(&name)
            || standard_exports(&name.to_string()).is_some()
            || self.find_file(&self.library_paths(&name), self.syntax.span(syntax))?.is_some())
    }

    pub(super) fn exports(&mut self, form: &Form, syntax: Syntax) -> Result<Rc<Exports>> {
        let name = self.library_name(form, syntax)?;
        self.instantiate(name, self.syntax.span(syntax))
    }

    fn library_name(&mut self, form: &Form, syntax: Syntax) -> Result<Name> {
        let parts = self.parts(form, syntax)?.into_iter();
        let parts = parts.map(|part| match self.syntax.atom(part) {
            Some(Datum::Number(number)) => Ok(number.to_string()),
            _ => self.identifier(form, part).map(|id| id.name.to_string()),
        });
        let parts: Vec<_> = parts.collect::<Result<_>>()?;
        if parts.is_empty() { Err(self.misfit(form, syntax)) } else { Ok(Name(parts)) }
    }

    fn library_paths(&self, name: &Name) -> Vec<PathBuf> {
        let stem = name.0.join("/");
        let names = ["sld", "scm"].map(|end| format!("{stem}.{end}").into());
        let mut paths = self.candidates(FileId(0), &names);
        // The main file may be named like a library that it imports.
        paths.retain(|path| self.loader.known(path) != Some(FileId(0)));
        paths
    }

    fn register_library(&mut self, syntax: Syntax) -> Result<Name> {
        let form = self.form(Keyword::DefineLibrary, syntax)?;
        let &name = form.operands.first().ok_or_else(|| form.malformed())?;
        let (name, span) = (self.library_name(&form, name)?, form.span);
        match self.libraries.states.insert(name.clone(), State::Declared(Rc::new(form))) {
            Some(_) => Err(Error::new(span, format!("the library {name} is defined twice"))),
            None => Ok(name),
        }
    }

    /// Finds a library that has not been seen yet.
    fn locate(&mut self, name: &Name, span: Span) -> Result<State> {
        if let Some(exports) = standard_exports(&name.to_string()) {
            let state = State::Expanded(Rc::new(exports));
            self.libraries.states.insert(name.clone(), state.clone());
            return Ok(state);
        }
        let paths = self.library_paths(name);
        let Some(file) = self.find_file(&paths, span)? else {
            return Err(not_found(&format!("the library {name}"), &paths, span));
        };
        for form in self.forms_of(file, false)? {
            let head = self.syntax.pair(form).and_then(|(head, _)| self.syntax.name(head));
            if head != Some(Keyword::DefineLibrary.name()) {
                let message =
                    format!("the file of the library {name} may only hold `define-library`");
                return Err(Error::new(self.syntax.span(form), message));
            }
            self.register_library(form)?;
        }
        self.libraries.states.get(name).cloned().ok_or_else(|| {
            let file = self.tree.sources[file.0 as usize].name();
            Error::new(span, format!("{file} does not define the library {name}"))
        })
    }

    fn instantiate(&mut self, name: Name, span: Span) -> Result<Rc<Exports>> {
        let state = match self.libraries.states.get(&name) {
            Some(state) => state.clone(),
            None => self.locate(&name, span)?,
        };
        match state {
            State::Expanded(exports) => Ok(exports),
            State::Expanding => {
                let cycle = self.libraries.expanding.iter().skip_while(|other| **other != name);
                let cycle: Vec<_> = cycle.chain([&name]).map(Name::to_string).collect();
                Err(Error::new(span, format!("a cycle of libraries: {}", cycle.join(" imports "))))
            }
            State::Declared(form) => {
                self.libraries.states.insert(name.clone(), State::Expanding);
                self.libraries.expanding.push(name.clone());
                let exports = Rc::new(self.expand_library(&form)?);
                self.libraries.expanding.pop();
                self.libraries.states.insert(name, State::Expanded(Rc::clone(&exports)));
                Ok(exports)
            }
        }
    }

    fn expand_library(&mut self, form: &Form) -> Result<Exports> {
        let module = self.scopes.new_module();
        let importer = self.scopes.switch(module);
        let mut contents = Contents::default();
        self.declarations(form, &form.operands[1..], &mut contents)?;
        let items = self.scan(&contents.forms)?;
        self.top_level(items)?;
        let exports = contents.exports.into_iter().map(|spec| self.export(form, spec)).collect();
        self.scopes.switch(importer);
        exports
    }

    fn declarations(&mut self, library: &Form, all: &[Syntax], into: &mut Contents) -> Result<()> {
        use Keyword::*;
        for &declaration in all {
            let span = self.syntax.span(declaration);
            let head = self.syntax.pair(declaration).and_then(|(head, _)| self.syntax.name(head));
            let keyword = match (head, head.and_then(Keyword::named)) {
                (Some("export"), _) => DefineLibrary,
                (Some("include-library-declarations"), _) => Include,
                (_, Some(keyword @ (Import | Begin | Include | IncludeCi | CondExpand))) => keyword,
                _ => return Err(self.misfit(library, declaration)),
            };
            let form = self.form(keyword, declaration)?;
            self.nested(span, |this| match head {
                Some("import") => this.import(&form),
                Some("cond-expand" | "include-library-declarations") => {
                    let inner = this.spliced(&form)?;
                    this.declarations(library, &inner, into)
                }
                Some("export") => {
                    into.exports.extend(&form.operands);
                    Ok(())
                }
                _ => this.spliced(&form).map(|forms| into.forms.extend(forms)),
            })?;
        }
        Ok(())
    }

    fn export(&mut self, library: &Form, spec: Syntax) -> Result<(Symbol, Binding)> {
        let (inner, outer) = match self.syntax.items(spec).as_deref() {
            Some(&[head, inner, outer]) if self.syntax.name(head) == Some("rename") => {
                (inner, outer)
            }
            _ => (spec, spec),
        };
        match self.scopes.resolve(self.identifier(library, inner)?) {
            Binding::Unbound(name) => {
                let message = format!("the library exports `{name}`, but does not define it");
                Err(Error::new(self.syntax.span(inner), message))
            }
            binding => Ok((self.identifier(library, outer)?.name, binding)),
        }
    }
}
