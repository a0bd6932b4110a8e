//! Running a program.

use std::io::Write;

use aam_analyses::Interpreter;

use crate::eval::{Lua, QUIT};
use crate::syntax::Program;
use crate::value::{Atom, lossy};
use crate::world::World;

/// Gives the program's exit status, or the message of the error that has ended it. The first of the
/// `arguments` is the program's name.
pub fn run(program: &Program, arguments: &[String], output: &mut dyn Write) -> Result<u8, String> {
    let lua = Lua::new(program, Some(World::new(arguments, output)));
    let mut exits = lua.evaluate(Interpreter::new())?;
    // A concrete run takes at most one exit, and its value is one atom.
    match exits.pop() {
        None => Ok(0),
        Some((QUIT, code)) => Ok(exit_status(&code.value[0])),
        Some((_, error)) => Err(error_message(&error.value[0])),
    }
}

/// What the argument of `os.exit` means.
fn exit_status(code: &Atom) -> u8 {
    match code {
        Atom::Bool(false) => 1,
        _ => code.to_int().unwrap_or(0) as u8,
    }
}

fn error_message(error: &Atom) -> String {
    match error.to_bytes() {
        Some(message) => lossy(&message),
        None => format!("(error object is a {} value)", error.type_of()),
    }
}
