//! From a path to a program.

use std::io::{self, Read};
use std::path::Path;

use monadic_aam::Program;
use monadic_aam::datum::MAX_SOURCE_BYTES;
use monadic_aam::scheme::Frontend;

use crate::args::LanguageArgs;
use crate::diagnostic::{Diagnostic, note};
use crate::{Outcome, Status};

/// Reads one byte more than a source may have, so that an endless file is refused as too large.
fn read_capped(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory"));
    }
    read_capped(std::fs::File::open(path)?)
}

pub fn load(path: &Path, language: &LanguageArgs) -> Outcome<Program> {
    let (name, bytes) = match path.to_str() {
        Some("-") => ("<stdin>".to_owned(), read_capped(io::stdin())),
        _ => (path.display().to_string(), read(path)),
    };
    let bytes = bytes.map_err(|error| {
        Diagnostic::error(format!("cannot read {name}: {error}")).show();
        Status::BadInput
    })?;
    let frontend = Frontend::new().fold_case(language.fold_case).files(read);
    let frontend = language.search_path.iter().fold(frontend, Frontend::search_path);
    let program = frontend.compile(&name, &bytes).map_err(|error| {
        let diagnostic = Diagnostic::error(error.message()).help(error.help());
        match (error.file(), error.span()) {
            (Some(source), Some(span)) => diagnostic.at(source, span).show(),
            _ => diagnostic.show(),
        }
        if error.is_limit() { Status::AtLimit } else { Status::BadInput }
    })?;
    for source in program.sources() {
        source.note().inspect(|text| note(&format!("{}: {text}", source.name())));
    }
    Ok(program)
}
