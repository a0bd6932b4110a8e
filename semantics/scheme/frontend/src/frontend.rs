//! The way in: options, and where files come from.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use aam_cps::Program;
use aam_datum::Source;

use crate::convert::convert;
use crate::expand::{expand, expand_open};
use crate::{Error, OpenProgram};

/// Where included files and libraries come from. The front end does no I/O of its own.
pub trait Files {
    /// The bytes of a file. After [`io::ErrorKind::NotFound`], the search goes on.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The file of a library that is neither beside the main file nor on the search path.
    fn library(&self, _name: &[String]) -> Option<PathBuf> {
        None
    }
}

impl<F: Fn(&Path) -> io::Result<Vec<u8>>> Files for F {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// Compiles a program that is all in one text.
///
/// ```
/// assert!(aam_scheme::parse("(define (twice f x) (f (f x)))").is_ok());
///
/// let error = aam_scheme::parse("(set! x)").unwrap_err();
/// assert_eq!(error.to_string(), "<input>:1:1: malformed `set!`: expected (set! name expression)");
/// ```
pub fn parse(text: &str) -> Result<Program, Error> {
    expand(&Frontend::new(), Source::new("<input>", text)).map(convert)
}

/// Compiles programs as they are saved, with the files that they include and import.
///
/// ```
/// use std::path::Path;
///
/// let program = aam_scheme::Frontend::new()
///     .search_path("vendor")
///     .files(|path: &Path| std::fs::read(path))
///     .compile("main.scm", b"(import (scheme write)) (display 1)")?;
/// assert_eq!(program.sources()[0].name(), "main.scm");
/// # Ok::<(), aam_scheme::Error>(())
/// ```
#[derive(Default)]
pub struct Frontend<'a> {
    pub(crate) fold_case: bool,
    pub(crate) search_path: Vec<PathBuf>,
    pub(crate) is_fragment: bool,
    pub(crate) externals: Vec<String>,
    pub(crate) files: Option<Box<dyn Files + 'a>>,
}

impl<'a> Frontend<'a> {
    /// A front end that tells upper case from lower, and finds no other file.
    pub fn new() -> Self {
        Frontend::default()
    }

    /// Whether every file is read as if it began with `#!fold-case`.
    #[must_use]
    pub fn fold_case(mut self, fold_case: bool) -> Self {
        self.fold_case = fold_case;
        self
    }

    /// Adds a directory to look in for libraries, after the main file's, and for included files,
    /// after the including file's.
    #[must_use]
    pub fn search_path(mut self, directory: impl Into<PathBuf>) -> Self {
        self.search_path.push(directory.into());
        self
    }

    /// Declares that an [open](Frontend::open) program gets something from elsewhere, so that its
    /// absence is no gap. That is a name, a file as the program spells it, or a library such as
    /// `(acme widgets)`, with all those whose names start so.
    #[must_use]
    pub fn external(mut self, name: &str) -> Self {
        let words: Vec<&str> = name.trim_matches(['(', ')', ' ']).split_whitespace().collect();
        let is_library = words.len() > 1 || name.trim_start().starts_with('(');
        self.externals.push(if is_library {
            format!("({})", words.join(" "))
        } else {
            name.into()
        });
        self
    }

    /// Whether the main file of an [open](Frontend::open) program belongs inside some other file,
    /// which may define any name that it lacks.
    #[must_use]
    pub fn fragment(mut self, is_fragment: bool) -> Self {
        self.is_fragment = is_fragment;
        self
    }

    pub(crate) fn is_external(&self, name: &str) -> bool {
        self.externals.iter().any(|external| {
            let rest = external.strip_suffix(')').and_then(|start| name.strip_prefix(start));
            external == name || rest.is_some_and(|rest| rest.starts_with(' '))
        })
    }

    /// Sets where other files come from.
    #[must_use]
    pub fn files(mut self, files: impl Files + 'a) -> Self {
        self.files = Some(Box::new(files));
        self
    }

    /// Compiles the main file of a program, given its path and its bytes.
    pub fn compile(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        let source =
            Source::decode(name, bytes).map_err(|error| Error::undecodable(name, error))?;
        expand(self, source).map(convert)
    }

    /// As [`compile`](Frontend::compile), but goes on past whatever cannot be found or expanded. It
    /// fails only if the main file cannot be read as Scheme, or at a limit.
    pub fn open(&self, name: &str, bytes: &[u8]) -> Result<OpenProgram, Error> {
        let source =
            Source::decode(name, bytes).map_err(|error| Error::undecodable(name, error))?;
        expand_open(self, source).map(|(tree, unseen)| OpenProgram::new(tree, unseen))
    }
}

impl fmt::Debug for Frontend<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frontend")
            .field("fold_case", &self.fold_case)
            .field("search_path", &self.search_path)
            .finish_non_exhaustive()
    }
}
