//! From source text to a [`Program`].
//!
//! The parser makes a tree of each chunk, and finds all of its errors. `Lowering` then labels that tree.

mod lexer;
mod lowering;
mod parser;
mod tree;

use std::fs;

use aam_analyses::{Binding, Resolver};

use self::lowering::{Lowering, State};
use crate::library;
use crate::syntax::{Chunk, LIBRARY, Loadable, Origin, Program, SyntaxError};
use crate::value::lossy;

/// Enough for the deepest nesting that the parser allows, in a build without optimisation.
const PARSER_STACK_BYTES: usize = 16 << 20;

/// Reads a program from its main file.
pub fn file(path: &str) -> Result<Program, String> {
    let source = fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    text(path, &source)
}

/// Reads a program from the text of its main chunk.
pub fn text(name: &str, source: &[u8]) -> Result<Program, String> {
    stacker::grow(PARSER_STACK_BYTES, || program(name, source)).map_err(|error| error.to_string())
}

fn program(name: &str, source: &[u8]) -> Result<Program, SyntaxError> {
    let mut names = Resolver::default();
    // These become the labels of `registry`. No program can write a name with parentheses.
    for name in ["(globals)", "(loaded)", "(strings)"] {
        names.bind_as(name, Binding::Global);
    }

    let mut state = State::default();
    let mut lowering = Lowering { names: &mut names, state: &mut state };
    let library = lowering.chunk(LIBRARY, Origin::Library, library::SOURCE.as_bytes())?;
    // The library names `require` and `load`, but loads nothing.
    lowering.state.literals.clear();
    let main = lowering.chunk(name, Origin::File, source)?;
    let loadable = loadable_chunks(&mut lowering);
    let start = lowering.start(library, main);
    Ok(Program { syntax: names.finish(), places: state.places, start, loadable })
}

/// All code needs its labels before a run. So each literal that `require` or `load` may be given is
/// compiled ahead, and then each literal of the chunks that this adds.
fn loadable_chunks(lowering: &mut Lowering) -> Loadable {
    let mut loadable = Loadable::default();
    let mut literals_seen = 0;
    while lowering.state.literals.len() > literals_seen {
        let literals = lowering.state.literals.clone();
        literals_seen = literals.len();
        // A global is an index by a literal, so the literals show which globals the program names.
        if literals.contains("require".as_bytes()) {
            for name in &literals {
                loadable.modules.entry(name.clone()).or_insert_with(|| module(lowering, name));
            }
        }
        if literals.contains("load".as_bytes()) {
            for text in &literals {
                loadable.texts.entry(text.clone()).or_insert_with(|| loaded_text(lowering, text));
            }
        }
    }
    loadable
}

/// Looks for a module from the current folder, as Lua does.
fn module(lowering: &mut Lowering, name: &[u8]) -> Option<Chunk> {
    let stem = lossy(name).replace('.', "/");
    for path in [format!("./{stem}.lua"), format!("./{stem}/init.lua")] {
        if let Ok(source) = fs::read(&path) {
            return Some(lowering.chunk(&path, Origin::File, &source));
        }
    }
    None
}

/// Lua names such a chunk by the start of its text.
fn loaded_text(lowering: &mut Lowering, text: &[u8]) -> Chunk {
    lowering.chunk(&format!("[string \"{:.45}\"]", lossy(text)), Origin::Text, text)
}
