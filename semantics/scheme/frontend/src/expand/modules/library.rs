//! `define-library`, and R6RS's `library`. A library is expanded once, when it is first imported,
//! and its forms run before those of whatever imports it.

use std::fmt;
use std::iter::zip;
use std::path::PathBuf;
use std::rc::Rc;

use aam_datum::{Datum, FileId, Span, Symbol};
use rustc_hash::FxHashMap;

use super::loader::not_found;
use super::offered::{is_base, is_reserved, offered_exports};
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
    /// Each name inside the library, with its name outside.
    exports: Vec<(Syntax, Syntax)>,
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
            || offered_exports(&name.0).is_some()
            || self.find_file(&self.library_paths(&name), self.syntax.span(syntax))?.is_some())
    }

    pub(super) fn exports(&mut self, form: &Form, syntax: Syntax) -> Result<Rc<Exports>> {
        let name = self.library_name(form, syntax)?;
        if is_base(&name.0) {
            self.scopes.leave_dialect();
        }
        self.instantiate(name, self.syntax.span(syntax))
    }

    /// Which form defines a library here, if one does. `library` is no keyword, since programs
    /// have that name for their own ends, so its form is known by its shape.
    pub(in crate::expand) fn library_keyword(&mut self, syntax: Syntax) -> Option<Keyword> {
        let (head, rest) = self.syntax.pair(syntax)?;
        match self.syntax.name(head)? {
            "define-library" => Some(Keyword::DefineLibrary),
            "library" => {
                let exports =
                    self.syntax.pair(rest).and_then(|(_, rest)| self.syntax.pair(rest))?.0;
                let (head, _) = self.syntax.pair(exports)?;
                (self.syntax.name(head)? == "export").then_some(Keyword::Library)
            }
            _ => None,
        }
    }

    fn library_name(&mut self, form: &Form, syntax: Syntax) -> Result<Name> {
        let mut parts = self.parts(form, syntax)?;
        // R6RS's version comes last. There is only ever one version of a library to choose from.
        parts.pop_if(|last| self.syntax.is_list(*last));
        let parts = parts.into_iter().map(|part| match self.syntax.atom(part) {
            Some(Datum::Number(number)) => Ok(number.to_string()),
            _ => self.identifier(form, part).map(|id| id.name.to_string()),
        });
        let parts: Vec<_> = parts.collect::<Result<_>>()?;
        if parts.is_empty() { Err(self.misfit(form, syntax)) } else { Ok(Name(parts)) }
    }

    fn library_paths(&self, name: &Name) -> Vec<PathBuf> {
        let stem = name.0.join("/");
        let mut names = ["sld", "sls", "scm"].map(|end| format!("{stem}.{end}").into()).to_vec();
        // R6RS systems keep `(srfi :1)` in `srfi/%3a1.sls`.
        names
            .extend(stem.contains(':').then(|| format!("{}.sls", stem.replace(':', "%3a")).into()));
        let mut paths = self.candidates(FileId(0), &names);
        paths.extend(self.options.files.as_ref().and_then(|files| files.library(&name.0)));
        // The main file may be named like a library that it imports.
        paths.retain(|path| self.loader.known(path) != Some(FileId(0)));
        paths
    }

    fn register_library(&mut self, syntax: Syntax) -> Result<Name> {
        let keyword = self.library_keyword(syntax).unwrap_or(Keyword::DefineLibrary);
        let form = self.form(keyword, syntax)?;
        let &name = form.operands.first().ok_or_else(|| form.malformed())?;
        let (name, span) = (self.library_name(&form, name)?, form.span);
        match self.libraries.states.insert(name.clone(), State::Declared(Rc::new(form))) {
            Some(_) => Err(Error::new(span, format!("the library {name} is defined twice"))),
            None => Ok(name),
        }
    }

    /// Finds a library that has not been seen yet. The program's own copy wins over ours.
    fn locate(&mut self, name: &Name, span: Span) -> Result<State> {
        let paths = self.library_paths(name);
        let file = if is_reserved(&name.0) { None } else { self.find_file(&paths, span)? };
        if !file.is_some_and(|file| self.is_library_file(file))
            && let Some(exports) = offered_exports(&name.0)
        {
            let state = State::Expanded(Rc::new(exports));
            self.libraries.states.insert(name.clone(), state.clone());
            return Ok(state);
        }
        let file = file.ok_or_else(|| not_found(&format!("the library {name}"), &paths, span))?;
        for form in self.forms_of(file, false)? {
            if self.library_keyword(form).is_none() {
                let message =
                    format!("the file of the library {name} may only hold `define-library`");
                let error = Error::new(self.syntax.span(form), message);
                // Checking that file as a program examines its other forms.
                if self.is_tolerant() {
                    continue;
                }
                return Err(error);
            }
            self.register_library(form)?;
        }
        self.libraries.states.get(name).cloned().ok_or_else(|| {
            let file = self.tree.sources[file.0 as usize].name();
            Error::new(span, format!("{file} does not define the library {name}"))
        })
    }

    /// A `.scm` file may have a library's name and be plain code, which is then no copy of it.
    fn is_library_file(&mut self, file: FileId) -> bool {
        !self.tree.sources[file.0 as usize].name().ends_with(".scm")
            || (self.forms_of(file, false).ok().and_then(|forms| forms.first().copied()))
                .is_some_and(|form| self.library_keyword(form).is_some())
    }

    fn instantiate(&mut self, name: Name, span: Span) -> Result<Rc<Exports>> {
        let state = match self.libraries.states.get(&name) {
            Some(state) => state.clone(),
            None => self.locate(&name, span)?,
        };
        match state {
            State::Expanded(exports) => Ok(exports),
            State::Expanding => {
                // A portable copy may ask for the system's library of its own name.
                if let Some(exports) = offered_exports(&name.0) {
                    return Ok(Rc::new(exports));
                }
                let cycle = self.libraries.expanding.iter().skip_while(|other| **other != name);
                let cycle: Vec<_> = cycle.chain([&name]).map(Name::to_string).collect();
                Err(Error::new(span, format!("a cycle of libraries: {}", cycle.join(" imports "))))
            }
            State::Declared(form) => {
                self.libraries.states.insert(name.clone(), State::Expanding);
                self.libraries.expanding.push(name.clone());
                let exports =
                    Rc::new(self.within_library(form.span, |it| it.expand_library(&form))?);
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
        let header = if form.keyword == Keyword::Library { 3 } else { usize::MAX };
        let (declarations, body) = form.operands.split_at(header.min(form.operands.len()));
        self.declarations(form, &declarations[1..], &mut contents)?;
        contents.forms.extend(body);
        let items = self.scan(&contents.forms)?;
        self.top_level(items)?;
        let mut exports = Vec::new();
        for (inner, outer) in contents.exports {
            exports
                .extend(self.tolerating(|_| Vec::new(), |this| this.export(form, inner, outer))?);
        }
        self.expose(form.span, &exports);
        self.scopes.switch(importer);
        Ok(exports)
    }

    fn declarations(&mut self, library: &Form, all: &[Syntax], into: &mut Contents) -> Result<()> {
        for &declaration in all {
            let declare = |this: &mut Self| this.declaration(library, declaration, into);
            if self.tolerating(|this| this.subjects(declaration), declare)?.is_none() {
                self.scopes.leak();
            }
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        library: &Form,
        declaration: Syntax,
        into: &mut Contents,
    ) -> Result<()> {
        use Keyword::*;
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
                for &spec in &form.operands {
                    into.exports.extend(this.export_spec(library, spec)?);
                }
                Ok(())
            }
            _ => this.spliced(&form).map(|forms| into.forms.extend(forms)),
        })
    }

    /// A name, R7RS's `(rename inner outer)`, or R6RS's `(rename (inner outer) ...)`.
    fn export_spec(&mut self, library: &Form, spec: Syntax) -> Result<Vec<(Syntax, Syntax)>> {
        let Some((head, renames)) = self.syntax.pair(spec) else { return Ok(vec![(spec, spec)]) };
        match self.parts(library, renames)?[..] {
            _ if self.syntax.name(head) != Some("rename") => Err(self.misfit(library, spec)),
            [inner, outer] if self.syntax.id(inner).is_some() => Ok(vec![(inner, outer)]),
            _ => self.sides(library, renames).map(|(inner, outer)| zip(inner, outer).collect()),
        }
    }

    fn export(
        &mut self,
        library: &Form,
        inner: Syntax,
        outer: Syntax,
    ) -> Result<(Symbol, Binding)> {
        let binding = self.scopes.resolve(self.identifier(library, inner)?);
        if let Binding::Unbound(name) = binding
            && !self.may_export_unseen(name)
        {
            let message = format!("the library exports `{name}`, but does not define it");
            let error = Error::new(self.syntax.span(inner), message);
            self.tolerating(|_| Vec::new(), |_| Err::<(), _>(error))?;
        }
        Ok((self.identifier(library, outer)?.name, binding))
    }
}
