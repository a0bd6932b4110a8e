//! Looking up the chunk that `require`, `dofile`, `loadfile` or `load` is asked for.

use std::path::{Path, PathBuf};

use super::lexer::printable;
use super::parser::parse;
use crate::syntax::{Code, Loadable, Module};

/// The first byte of a precompiled chunk, which Lua can load and we cannot.
pub const BINARY_MARK: &[u8] = b"\x1b";

/// Lua names a chunk of text by at most so many of its bytes.
const MAX_NAME_BYTES: usize = 45;

impl Loadable {
    /// The files that a module's name can stand for. There are none if it has no file.
    ///
    /// Under a known `package.path`, only the first file that exists counts. With `None`, the file
    /// of each of the program's [`templates`](Loadable::templates) does.
    pub fn find(&self, name: &[u8], path: Option<&[u8]>) -> Vec<Module> {
        let under = |template: &[u8]| {
            let path = module_path(template, name);
            Some(Module { code: self.file(&path)?, path })
        };
        if let Some(path) = path {
            return Vec::from_iter(path.split(|&byte| byte == b';').find_map(under));
        }
        let mut modules: Vec<Module> = Vec::new();
        for module in self.templates.iter().filter_map(|template| under(template)) {
            if modules.iter().all(|other| other.code != module.code) {
                modules.push(module);
            }
        }
        modules
    }

    /// The code in a file, or `None` if there is no such file.
    pub fn file(&self, path: &[u8]) -> Option<Code> {
        let path = to_path(path);
        if !path.exists() {
            return None;
        }
        Some(match self.files.get(&normalised(&path)) {
            Some(Ok(chunk)) => Code::Compiled(*chunk),
            Some(Err(error)) => Code::Faulty(error.clone()),
            None => Code::NotCompiled,
        })
    }

    /// The code in a string. Its syntax error is found even if it is no literal.
    pub fn text(&self, text: &[u8]) -> Code {
        if let Some(&chunk) = self.texts.get(text) {
            return Code::Compiled(chunk);
        }
        match parse(text_name(text).into(), text) {
            Err(error) if !text.starts_with(BINARY_MARK) => Code::Faulty(error),
            _ => Code::NotCompiled,
        }
    }
}

/// Puts a module's name, with `/` for each `.`, in place of each `?` of a template.
pub fn module_path(template: &[u8], name: &[u8]) -> Vec<u8> {
    let stem = Vec::from_iter(name.iter().map(|&byte| if byte == b'.' { b'/' } else { byte }));
    Vec::from_iter(template.split(|&byte| byte == b'?')).join(stem.as_slice())
}

/// The same for all ways to spell a file's folder. A link to a file stays apart from that file,
/// since functions are named by the file that they are loaded from.
pub fn normalised(path: &Path) -> PathBuf {
    match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path.to_owned(),
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(unix)]
pub fn to_path(bytes: &[u8]) -> PathBuf {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    OsStr::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub fn to_path(bytes: &[u8]) -> PathBuf {
    crate::value::lossy(bytes).into()
}

/// Lua names a chunk of text by the start of its first line.
pub fn text_name(text: &[u8]) -> String {
    let length = text.iter().take(MAX_NAME_BYTES).take_while(|&&byte| byte != b'\n').count();
    let is_whole = length == text.len() && length < MAX_NAME_BYTES;
    format!("[string \"{}{}\"]", printable(&text[..length]), if is_whole { "" } else { "..." })
}
