//! Finding and reading files, and `include`.

use std::fmt::Display;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use aam_datum::{Datum, FileId, Source, Span};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::expand::Expander;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;

#[derive(Default)]
pub struct Loader {
    /// A file is one source, however often it is included.
    files: FxHashMap<PathBuf, FileId>,
    /// The forms of each file, with its case folded or not.
    forms: FxHashMap<(FileId, bool), Vec<Syntax>>,
    includes: FxHashMap<FileId, FxHashSet<FileId>>,
}

impl Loader {
    pub fn known(&self, path: &Path) -> Option<FileId> {
        self.files.get(&normalized(path)).copied()
    }

    /// Notes that one file includes another, unless that closes a cycle.
    fn note_include(&mut self, outer: FileId, inner: FileId) -> bool {
        if !self.includes.entry(outer).or_default().insert(inner) {
            return true;
        }
        let (mut reached, mut pending) = (FxHashSet::default(), vec![inner]);
        while let Some(file) = pending.pop() {
            if reached.insert(file) {
                pending.extend(self.includes.get(&file).into_iter().flatten());
            }
        }
        !reached.contains(&outer)
    }
}

/// The path without `.` and, as far as its text allows, `..`.
fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}

impl Expander<'_> {
    pub(in crate::expand) fn read_main(&mut self, main: Source) -> Result<Vec<Syntax>> {
        let file = self.add_source(main);
        self.forms_of(file, false)
    }

    /// The forms of the files that an `include` names.
    pub(in crate::expand) fn include(&mut self, form: &Form) -> Result<Vec<Syntax>> {
        self.forms_in(form, &[""])
    }

    /// The same for a `load`, which may leave out the file's ending.
    pub(in crate::expand) fn load(&mut self, form: &Form) -> Result<Vec<Syntax>> {
        self.forms_in(form, &["", ".scm", ".ss"])
    }

    fn forms_in(&mut self, form: &Form, endings: &[&str]) -> Result<Vec<Syntax>> {
        if form.operands.is_empty() {
            return Err(form.malformed());
        }
        let mut forms = Vec::new();
        for &operand in &form.operands {
            let Some(Datum::String(name)) = self.syntax.atom(operand) else {
                return Err(self.misfit(form, operand));
            };
            let (name, span) = (name.to_string(), self.syntax.span(operand));
            let has_ending = endings[1..].iter().any(|ending| name.ends_with(ending));
            let endings = if has_ending { &endings[..1] } else { endings };
            let names: Vec<_> = endings.iter().map(|end| format!("{name}{end}").into()).collect();
            let paths = self.candidates(span.file, &names);
            let Some(file) = self.find_file(&paths, span)? else {
                return Err(not_found(&format!("the file {name:?}"), &paths, span));
            };
            if !self.loader.note_include(span.file, file) {
                return Err(Error::new(span, format!("a cycle: {name:?} includes itself")));
            }
            forms.extend(self.forms_of(file, form.keyword == Keyword::IncludeCi)?);
            self.note_examined(file);
            self.step(span)?;
        }
        Ok(forms)
    }

    /// The names in the directory of a file, and then in those of the search path.
    pub(super) fn candidates(&self, beside: FileId, names: &[PathBuf]) -> Vec<PathBuf> {
        let home = self.tree.sources.get(beside.0 as usize).map(|file| Path::new(file.name()));
        let directories = (home.and_then(Path::parent).into_iter())
            .chain(self.options.search_path.iter().map(PathBuf::as_path));
        directories.flat_map(|directory| names.iter().map(|name| directory.join(name))).collect()
    }

    /// The first of the files that exists.
    pub(super) fn find_file(&mut self, paths: &[PathBuf], span: Span) -> Result<Option<FileId>> {
        let Some(files) = &self.options.files else { return Ok(None) };
        for path in paths {
            if let Some(file) = self.loader.known(path) {
                return Ok(Some(file));
            }
            let name = path.to_string_lossy();
            let unreadable =
                |why: &dyn Display| Error::new(span, format!("cannot read {name}: {why}"));
            match files.read(path) {
                Ok(bytes) => {
                    let source = Source::decode(&*name, bytes)
                        .map_err(|error| unreadable(&error).at_limit(error.is_limit))?;
                    return Ok(Some(self.add_source(source)));
                }
                Err(e) if matches!(e.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                // A folder may have the name that a file has without its ending.
                Err(e) if e.kind() == ErrorKind::IsADirectory && path.extension().is_none() => {}
                Err(error) => return Err(unreadable(&error)),
            }
        }
        Ok(None)
    }

    pub(super) fn forms_of(&mut self, file: FileId, fold_case: bool) -> Result<Vec<Syntax>> {
        let fold_case = fold_case || self.options.fold_case;
        if let Some(forms) = self.loader.forms.get(&(file, fold_case)) {
            self.quota.keep(forms.len());
            return Ok(forms.clone());
        }
        let source = &self.tree.sources[file.0 as usize];
        self.quota.allow_source(source.text().len());
        let data = self.read_file(file, fold_case)?;
        let forms = self.syntax.adopt(&data);
        self.loader.forms.insert((file, fold_case), forms.clone());
        Ok(forms)
    }

    fn add_source(&mut self, source: Source) -> FileId {
        let file = FileId(self.tree.sources.len() as u32);
        self.loader.files.insert(normalized(Path::new(source.name())), file);
        self.tree.sources.push(source);
        file
    }
}

pub fn not_found(what: &str, paths: &[PathBuf], span: Span) -> Error {
    let paths: IndexSet<_> =
        paths.iter().map(|path| normalized(path).display().to_string()).collect();
    let paths = Vec::from_iter(paths);
    Error::new(span, format!("cannot find {what}"))
        .with_help(format!("looked for {}", paths.join(", ")))
}
