//! Where results go.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::{Outcome, Status};

/// Writes to the file, or to standard output. A closed pipe is no error.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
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
            Diagnostic::error(format!("cannot write {name}: {error}")).show();
            Err(Status::BadInput)
        }
        _ => Ok(()),
    }
}

/// Text from the user's program, with whatever a terminal would obey written as a Scheme escape.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe += &format!("\\x{:x};", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
