//! Source files, and places in them.

use std::sync::OnceLock;

/// The most bytes in a source file, and in one datum read from a port: 64 MiB.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

pub(crate) fn too_long() -> String {
    format!("the text passes the limit on source size, {} MiB", MAX_SOURCE_BYTES >> 20)
}

/// A file's index among the sources of a program. The main file is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

/// A line and a column, both from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// The decoded text of a file.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    note: Option<String>,
    /// The position of every `STRIDE`th byte, so that long lines cost no more than short ones.
    index: OnceLock<Vec<Position>>,
}

const STRIDE: usize = 128;

impl Source {
    /// A source with this name and text. Every line end becomes a line feed, and a byte-order
    /// mark and a final Ctrl-Z are dropped.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if let Some(body) = text.trim_end_matches('\n').strip_suffix('\x1a') {
            text.truncate(body.trim_end_matches('\x1a').len());
        }
        Source { name: name.into(), text, note: None, index: OnceLock::new() }
    }

    pub(crate) fn with_note(self, note: Option<String>) -> Self {
        Source { note, ..self }
    }

    /// The file's name, as messages show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What had to be guessed to decode the file, for its user to see.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The line and column of a byte, or of the end for an offset past it. After the first call,
    /// this takes constant time.
    pub fn position(&self, offset: u32) -> Position {
        let bytes = self.text.as_bytes();
        let index = self.index.get_or_init(|| {
            let mut index = vec![Position { line: 1, column: 1 }];
            for (at, block) in bytes.chunks_exact(STRIDE).enumerate() {
                index.push(index[at].after(block));
            }
            index
        });
        let offset = bytes.len().min(offset as usize);
        index[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }
}

impl Position {
    fn after(self, utf8: &[u8]) -> Position {
        utf8.iter().fold(self, |Position { line, column }, byte| match byte {
            b'\n' => Position { line: line + 1, column: 1 },
            0x80..0xc0 => Position { line, column },
            _ => Position { line, column: column + 1 },
        })
    }
}
