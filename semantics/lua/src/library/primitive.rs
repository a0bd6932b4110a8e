//! Built-ins that are written for known arguments alone.
//!
//! When an analysis does not know the arguments, such a built-in may fail, and may give any result
//! of the kinds that it lists.

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Heap, Label};

use super::arguments::{Arguments, Failure, Fallible};
use crate::eval::{Lua, LuaMonad};
use crate::value::{Atom, List, Value, list};
use crate::world::World;

pub struct Primitive {
    pub compute: Compute,
    /// Covers each result that it can give. An analysis is unsound if this leaves one out.
    pub results: &'static [Atom],
}

#[derive(Clone, Copy)]
pub enum Compute {
    /// It has one result.
    One(fn(Arguments) -> Fallible<Atom>),
    /// It has any number of results.
    Many(fn(Arguments) -> Fallible<Vec<Atom>>),
    /// It has one result, and asks or changes the world. So an analysis never computes it.
    InWorld(fn(&World, Arguments) -> Fallible<Atom>),
}

pub const ANY_NUMBER: &[Atom] = &[Atom::AnyInt, Atom::AnyFloat];
pub const ANY_NUMBER_OR_NIL: &[Atom] = &[Atom::AnyInt, Atom::AnyFloat, Atom::Nil];
pub const ANY_INTEGER: &[Atom] = &[Atom::AnyInt];
pub const ANY_FLOAT: &[Atom] = &[Atom::AnyFloat];
pub const ANY_STRING: &[Atom] = &[Atom::AnyStr];
pub const ANY_STRING_OR_NIL: &[Atom] = &[Atom::AnyStr, Atom::Nil];

impl Primitive {
    pub fn one(compute: fn(Arguments) -> Fallible<Atom>, results: &'static [Atom]) -> Self {
        Primitive { compute: Compute::One(compute), results }
    }

    pub fn many(compute: fn(Arguments) -> Fallible<Vec<Atom>>, results: &'static [Atom]) -> Self {
        Primitive { compute: Compute::Many(compute), results }
    }

    pub fn in_world(
        compute: fn(&World, Arguments) -> Fallible<Atom>,
        results: &'static [Atom],
    ) -> Self {
        Primitive { compute: Compute::InWorld(compute), results }
    }

    /// Computes the results, if all that they depend on is known.
    fn exact_results(
        &self,
        name: &str,
        arguments: &List,
        world: Option<&World>,
    ) -> Option<Fallible<Vec<Atom>>> {
        let atoms = arguments.known()?.iter().map(|argument| argument.known().cloned());
        let atoms: Vec<Atom> = atoms.collect::<Option<_>>()?;
        let arguments = Arguments { name, atoms: &atoms };
        Some(match self.compute {
            Compute::One(compute) => compute(arguments).map(|result| vec![result]),
            Compute::Many(compute) => compute(arguments),
            Compute::InWorld(compute) => compute(world?, arguments).map(|result| vec![result]),
        })
    }

    fn possible_results(&self) -> List {
        let result = Value::from_iter(self.results.iter().cloned());
        match self.compute {
            Compute::One(_) | Compute::InWorld(_) => list([result]),
            Compute::Many(_) => List::any_number_of(result),
        }
    }
}

impl Lua<'_> {
    pub(super) fn call_primitive(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        name: &str,
        primitive: Primitive,
        arguments: &List,
    ) -> Eval<List> {
        let Some(outcome) = primitive.exact_results(name, arguments, self.world.as_ref()) else {
            self.fail_if(m, at, Truths::ANY, "bad argument")?;
            return Ok(primitive.possible_results());
        };
        match outcome {
            Ok(results) => {
                if let [Atom::Str(_, bytes)] = &results[..] {
                    m.heap(at).charge(bytes.len());
                }
                Ok(results.into_iter().map(Value::from).collect())
            }
            Err(Failure::Error(message)) => self.fail(m, at, message),
            Err(Failure::Unsupported) => self.refuse(m, at, format_args!("this use of `{name}`")),
        }
    }
}
