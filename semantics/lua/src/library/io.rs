//! Writing to the standard streams. `library.lua` makes `io` and `print` out of these.

use std::io::{Write, stderr};

use super::arguments::{Arguments, Failure, Fallible};
use super::primitive::{ANY_NUMBER, Primitive};
use crate::value::Atom;
use crate::world::World;

pub fn primitive(name: &str) -> Option<Primitive> {
    Some(match name {
        "write" => Primitive::in_world(write_output, ANY_NUMBER),
        "complain" => Primitive::in_world(write_error, ANY_NUMBER),
        _ => return None,
    })
}

fn write_output(world: &World, arguments: Arguments) -> Fallible<Atom> {
    write_all(&mut **world.output.borrow_mut(), arguments)
}

fn write_error(_: &World, arguments: Arguments) -> Fallible<Atom> {
    write_all(&mut stderr(), arguments)
}

/// Writes each argument. Nothing reads the result.
fn write_all(stream: &mut dyn Write, arguments: Arguments) -> Fallible<Atom> {
    for (index, argument) in arguments.atoms.iter().enumerate() {
        let bytes = arguments.bytes(index)?;
        // Unlike `tostring`, `io.write` does not mark a whole float.
        let text = match argument {
            Atom::Float(_) => bytes.strip_suffix(b".0").unwrap_or(&bytes),
            _ => &bytes,
        };
        stream.write_all(text).map_err(|error| Failure::Error(error.to_string()))?;
    }
    Ok(Atom::Int(0))
}
