//! From paths to programs.

use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use monadic_aam::Program;
use monadic_aam::datum::MAX_SOURCE_BYTES;
use monadic_aam::scheme::Frontend;
use walkdir::{DirEntry, WalkDir};

use crate::args::LanguageArgs;
use crate::diagnostic::{Diagnostic, note};
use crate::location::Location;
use crate::{Outcome, Status, Trouble, progress};

/// The endings of the programs in a folder.
const EXTENSIONS: [&str; 3] = ["scm", "ss", "sps"];

/// A program's main file.
pub struct Input {
    pub name: String,
    bytes: Bytes,
}

enum Bytes {
    At(PathBuf),
    Read(io::Result<Vec<u8>>),
}

impl Input {
    /// Standard input is read at once, so that no progress is drawn over what is being typed.
    pub fn new(path: &Path) -> Self {
        if path == "-" {
            Input { name: "<stdin>".to_owned(), bytes: Bytes::Read(read_capped(io::stdin())) }
        } else {
            Input { name: path.display().to_string(), bytes: Bytes::At(path.to_owned()) }
        }
    }

    /// The file; or the programs under the folder, in the order of their names.
    pub fn all_at(path: &Path) -> Vec<Self> {
        if path == "-" || !path.is_dir() {
            return vec![Input::new(path)];
        }
        let failed =
            |path: &Path, error| Input { bytes: Bytes::Read(Err(error)), ..Input::new(path) };
        let is_hidden = |entry: &DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_program = |path: &Path| {
            EXTENSIONS.iter().any(|it| path.extension() == Some(it.as_ref())) && path.is_file()
        };
        let entries = WalkDir::new(path).sort_by_file_name().min_depth(1).into_iter();
        let inputs =
            entries.filter_entry(|entry| !is_hidden(entry)).filter_map(|entry| match entry {
                Ok(entry) => is_program(entry.path()).then(|| Input::new(entry.path())),
                Err(error) => {
                    let path = error.path().unwrap_or(path).to_owned();
                    Some(failed(&path, error.into_io_error()?))
                }
            });
        let mut inputs: Vec<Input> = inputs.collect();
        if inputs.is_empty() {
            let why = format!("the folder has no file that ends in .{}", EXTENSIONS.join(" or ."));
            inputs.push(failed(path, io::Error::other(why)));
        }
        inputs
    }

    pub fn compile(&self, language: &LanguageArgs) -> Outcome<Program> {
        let name = &self.name;
        let bytes = match &self.bytes {
            Bytes::At(path) => &read(path),
            Bytes::Read(bytes) => bytes,
        };
        let unreadable = |error| Trouble::bad_input(format!("cannot read {name}: {error}"));
        let bytes = bytes.as_ref().map_err(unreadable)?;
        let frontend = Frontend::new().fold_case(language.fold_case).files(read);
        let frontend = language.search_path.iter().fold(frontend, Frontend::search_path);
        frontend.compile(name, bytes).map_err(|error| {
            let diagnostic = match error.file().zip(error.span()) {
                Some((file, span)) => {
                    Diagnostic::error(error.message()).at(Location::new(file, span))
                }
                None => Diagnostic::error(error.to_string()),
            };
            let status = if error.is_limit() { Status::AtLimit } else { Status::BadInput };
            Trouble::new(status, diagnostic.help(error.help()))
        })
    }
}

/// Compiles the one program of a command. The process ends sooner if that is never freed.
pub fn load(path: &Path, language: &LanguageArgs) -> Outcome<ManuallyDrop<Program>> {
    let input = Input::new(path);
    let program = progress::during(|| "reading".to_owned(), || input.compile(language))?;
    notes(&program).iter().for_each(|text| note(text));
    Ok(ManuallyDrop::new(program))
}

/// What had to be guessed to read the program's files.
pub fn notes(program: &Program) -> Vec<String> {
    let sources = program.sources().iter();
    sources.filter_map(|source| Some(format!("{}: {}", source.name(), source.note()?))).collect()
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"));
    }
    read_capped(std::fs::File::open(path)?)
}

/// Reads one byte more than a source may have, so that an endless file is refused as too large.
fn read_capped(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
