//! Where results go.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anstream::AutoStream;

use crate::{Outcome, Trouble};

/// Writes to the file, or to standard output. A closed pipe is no error.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut (dyn Write + 'static)) -> io::Result<()>,
) -> Outcome<()> {
    let path = file(path);
    let written = (|| {
        let sink: Box<dyn Write> = match path {
            Some(path) => Box::new(File::create(path)?),
            None => Box::new(io::stdout().lock()),
        };
        let mut sink = BufWriter::new(sink);
        content(&mut sink)?;
        sink.flush()
    })();
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = path.map_or("standard output".into(), Path::to_string_lossy);
            Err(Trouble::bad_input(format!("cannot write {name}: {error}")))
        }
        _ => Ok(()),
    }
}

/// The same, for text whose colours only a terminal gets.
pub fn write_styled(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
    write(path, |out| match file(path) {
        Some(_) => content(&mut AutoStream::never(out)),
        None => content(&mut AutoStream::new(out, AutoStream::choice(&io::stdout()))),
    })
}

fn file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != "-")
}

/// Refuses to write a report over a file that it is about.
pub fn spare<'a>(output: Option<&Path>, sources: impl IntoIterator<Item = &'a str>) -> Outcome<()> {
    let Some(output) = file(output).and_then(|path| path.canonicalize().ok()) else {
        return Ok(());
    };
    let is_output = |name: &&str| Path::new(name).canonicalize().is_ok_and(|path| path == output);
    match sources.into_iter().find(is_output) {
        Some(name) => {
            Err(Trouble::bad_input(format!("--output would overwrite the source {name}")))
        }
        None => Ok(()),
    }
}
