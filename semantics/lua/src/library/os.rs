//! The built-ins of `os`.

use std::time::UNIX_EPOCH;

use aam_analyses::Eval;

use super::arguments::{Arguments, Failure, Fallible};
use super::monadic::BuiltinCall;
use super::primitive::{ANY_NUMBER, Primitive};
use crate::eval::{LuaMonad, QUIT};
use crate::value::{Atom, List};
use crate::world::World;

pub fn primitive(name: &str) -> Option<Primitive> {
    Some(match name {
        "clock" => Primitive::in_world(clock, ANY_NUMBER),
        "time" => Primitive::in_world(time, ANY_NUMBER),
        _ => return None,
    })
}

fn clock(world: &World, _: Arguments) -> Fallible<Atom> {
    Ok(Atom::float(world.started.elapsed().as_secs_f64()))
}

/// Only the present time is supported, and not that of a date.
fn time(_: &World, arguments: Arguments) -> Fallible<Atom> {
    if !arguments.atoms.is_empty() {
        return Err(Failure::Unsupported);
    }
    let seconds = UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs());
    Ok(Atom::Int(seconds as i64))
}

pub fn exit(m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
    m.exit(QUIT, call.first_value().into())
}
