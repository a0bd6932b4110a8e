//! From paths to programs.

use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use monadic_aam::Program;
use monadic_aam::budget::Limits;
use monadic_aam::datum::{MAX_SOURCE_BYTES, Source};
use monadic_aam::scheme::{Error, Frontend};

use crate::args::LanguageArgs;
use crate::diagnostic::{Diagnostic, note};
use crate::location::Location;
use crate::{Outcome, Status, Trouble, limits, progress};

/// A file that the user has named, or that is in a folder which they have.
pub struct Input {
    pub name: String,
    pub path: PathBuf,
    bytes: io::Result<Vec<u8>>,
}

impl Input {
    /// It is read at once, so that no progress is drawn over what is being typed.
    pub fn new(path: &Path) -> Self {
        let (name, bytes) = match path == "-" {
            true => ("<stdin>".to_owned(), read_capped(io::stdin())),
            false => (path.display().to_string(), read(path)),
        };
        Input { name, path: path.into(), bytes }
    }

    pub fn failed(path: &Path, error: io::Error) -> Self {
        Input { name: path.display().to_string(), path: path.into(), bytes: Err(error) }
    }

    pub fn bytes(&self) -> Outcome<&[u8]> {
        let unreadable = |error| Trouble::bad_input(format!("cannot read {}: {error}", self.name));
        self.bytes.as_deref().map_err(unreadable)
    }
}

pub fn frontend<'a>(language: &LanguageArgs) -> Frontend<'a> {
    let frontend = Frontend::new().fold_case(language.fold_case).files(read_included);
    language.search_path.iter().fold(frontend, Frontend::search_path)
}

pub fn refusal(error: Error) -> Trouble {
    let diagnostic = match error.file().zip(error.span()) {
        Some((file, span)) => Diagnostic::error(error.message()).at(Location::new(file, span)),
        None => Diagnostic::error(error.to_string()),
    };
    let status = if error.is_limit() { Status::AtLimit } else { Status::BadInput };
    Trouble::new(status, diagnostic.help(error.help()))
}

/// Compiles the one program of a command. The process ends sooner if that is never freed.
pub fn load(
    path: &Path,
    language: &LanguageArgs,
    limits: &Limits,
) -> Outcome<ManuallyDrop<Program>> {
    let input = Input::new(path);
    let compile = || frontend(language).compile(&input.name, input.bytes()?).map_err(refusal);
    let program =
        progress::during(|| "reading".to_owned(), || limits::read_within(limits, compile))?;
    notes(program.sources()).iter().for_each(|text| note(text));
    Ok(ManuallyDrop::new(program))
}

/// What had to be guessed to read the files.
pub fn notes(sources: &[Source]) -> Vec<String> {
    let notes = sources.iter().filter_map(|it| Some(format!("{}: {}", it.name(), it.note()?)));
    notes.collect()
}

/// Reads a file that a program names. To open a pipe or a terminal could wait for ever, so only the
/// user may name those.
pub fn read_included(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() && !metadata.is_dir() {
        return Err(io::Error::other("it is not a regular file"));
    }
    read(path)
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
