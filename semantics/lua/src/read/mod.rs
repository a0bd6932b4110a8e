//! From source text to a [`Program`].
//!
//! The parser makes a tree of each chunk, and finds all of its errors. `Lowering` labels that tree,
//! and notes the clues from which `ahead` finds more chunks.

mod ahead;
mod clues;
mod lexer;
mod loadable;
mod lowering;
mod parser;
#[cfg(test)]
mod tests;
mod tree;

use std::fs;
use std::path::Path;

use aam_analyses::{Binding, Resolver};

use self::ahead::compile_ahead;
use self::clues::Clues;
use self::loadable::normalised;
use self::lowering::{Lowering, State};
use crate::library;
use crate::syntax::{LIBRARY, Loadable, Origin, Program, SyntaxError, registry};

/// Reads a program from its main file.
pub fn file(path: &str) -> Result<Program, String> {
    let source = fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    program(path, &source, true).map_err(|error| error.to_string())
}

/// Reads a program from the text of its main chunk.
pub fn text(name: &str, source: &[u8]) -> Result<Program, String> {
    program(name, source, false).map_err(|error| error.to_string())
}

fn program(name: &str, source: &[u8], is_on_disk: bool) -> Result<Program, SyntaxError> {
    let mut names = Resolver::default();
    // These become the labels of `registry`. No program can write a name with parentheses.
    for variable in registry::ALL {
        names.bind_as(format_args!("(registry {})", variable.0), Binding::Global);
    }

    let mut state = State::default();
    let mut lowering = Lowering { names: &mut names, state: &mut state };
    let library = lowering.chunk(LIBRARY, Origin::Library, library::SOURCE.as_bytes())?;
    // The library names `require` and `load`, but loads nothing.
    lowering.state.clues = Clues::default();
    let main = lowering.chunk(name, Origin::File, source)?;
    let start = lowering.start(library, main);

    let mut known = Loadable::default();
    if is_on_disk {
        known.files.insert(normalised(Path::new(name)), Ok(main));
    }
    let loadable = compile_ahead(lowering, Path::new(name), known);
    let mut syntax = names.finish();
    // The resolver has worked out the scopes, so the machine need not check each use of them.
    syntax.trust();
    Ok(Program { syntax, places: state.places, start, main, loadable })
}
