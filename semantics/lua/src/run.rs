//! Running a program.

use std::io::Write;

use aam_analyses::Interpreter;
use aam_analyses::outside::Signatures;

use crate::eval::{Lua, QUIT};
use crate::syntax::Program;
use crate::value::{Atom, Stored, lossy};
use crate::world::World;

/// Gives the program's exit status, or the message of the error that has ended it. The first of the
/// `arguments` is the program's name.
pub fn run(program: &Program, arguments: &[String], output: &mut dyn Write) -> Result<u8, String> {
    let lua = Lua::new(program, Some(World::new(arguments, output)), Signatures::default());
    let ended = lua.evaluate(Interpreter::new()).map_err(|stop| stop.message)?;
    // A concrete run takes at most one exit, and its value is one atom.
    let Some((exit, Stored { value, .. })) = ended.exits().first() else { return Ok(0) };
    let atom = value.known().unwrap_or(Atom::Nil);
    if *exit == QUIT { Ok(exit_status(&atom)) } else { Err(error_message(&atom)) }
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
