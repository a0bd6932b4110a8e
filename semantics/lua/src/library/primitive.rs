//! Built-ins that are written for known arguments alone.
//!
//! An analysis computes one when it knows all the arguments. Otherwise the primitive means what its
//! line of `primitives.signatures` says. `library.lua` writes `string_rep` for the name `string.rep`.

use std::collections::HashMap;
use std::sync::LazyLock;

use aam_analyses::domain::Truths;
use aam_analyses::outside::{Procedure, Signature, Signatures};
use aam_analyses::{Eval, Heap, Label, NoValue};

use super::arguments::{Arguments, Failure, Fallible};
use super::{date, helpers, io, kinds, math, os, search, string, utf8};
use crate::eval::{ERROR, Lua, LuaMonad};
use crate::syntax::Node;
use crate::value::{Atom, List, Value};

pub struct Primitive {
    name: &'static str,
    compute: Compute,
    signature: Procedure,
}

#[derive(Clone, Copy)]
pub enum Compute {
    /// It has one result.
    One(fn(Arguments) -> Fallible<Atom>),
    /// It has any number of results.
    Many(fn(Arguments) -> Fallible<Vec<Atom>>),
}

/// The primitives of one module, by name.
pub type Primitives = &'static [(&'static str, Compute)];

const MODULES: [Primitives; 8] = [
    date::PRIMITIVES,
    helpers::PRIMITIVES,
    io::PRIMITIVES,
    math::PRIMITIVES,
    os::PRIMITIVES,
    search::PRIMITIVES,
    string::PRIMITIVES,
    utf8::PRIMITIVES,
];

static BY_IDENTIFIER: LazyLock<HashMap<String, Primitive>> = LazyLock::new(|| {
    let signatures = Signatures::parse(include_str!("primitives.signatures"))
        .unwrap_or_else(|error| panic!("primitives.signatures:{error}"));
    let mut primitives = HashMap::new();
    for &(name, compute) in MODULES.into_iter().flatten() {
        let signature = signatures.get(name).and_then(Signature::procedure);
        let signature = signature.unwrap_or_else(|| panic!("`{name}` has no signature")).clone();
        primitives.insert(name.replace('.', "_"), Primitive { name, compute, signature });
    }
    primitives
});

/// The primitive for which `library.lua` has this identifier.
pub fn find(identifier: &str) -> Option<&'static Primitive> {
    BY_IDENTIFIER.get(identifier)
}

/// Whether an analysis knows all that a primitive can ask of the atom.
fn is_known(atom: &Atom) -> bool {
    matches!(atom, Atom::Nil | Atom::Bool(_) | Atom::Int(_) | Atom::Float(_) | Atom::Str(..))
        || matches!(atom, Atom::Table(_) | Atom::Function(..) | Atom::Builtin(_))
}

impl Lua<'_> {
    pub(super) fn call_primitive(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        primitive: &Primitive,
        arguments: &List,
    ) -> Eval<List> {
        match self.compute(primitive, arguments) {
            Ok(results) if self.world.is_none() => {
                Ok(results.into_iter().map(|result| Value::from(result.bounded())).collect())
            }
            Ok(results) => {
                for result in &results {
                    if let Atom::Str(_, bytes) = result {
                        m.heap(at).charge(bytes.len());
                    }
                }
                Ok(results.into_iter().map(Value::from).collect())
            }
            Err(Failure::NotComputed) => {
                let may_fail = kinds::may_fail(&primitive.signature, arguments);
                let fails = if may_fail { Truths::ANY } else { Truths::of(false) };
                self.fail_if(m, at, fails, "bad argument")?;
                Ok(kinds::results(&primitive.signature))
            }
            Err(Failure::Stopped) => {
                // The step sees the limit, and ends the run.
                m.step(at)?;
                Err(NoValue)
            }
            Err(Failure::Error(message)) => {
                self.raise(m, &self.caller(at, primitive.name), &message)
            }
            Err(Failure::Argument { function, number, reason }) => {
                let caller = self.caller(at, &function);
                self.raise(m, &caller, &caller.bad_argument(&function, number, &reason))
            }
        }
    }

    fn compute(&self, primitive: &Primitive, arguments: &List) -> Fallible<Vec<Atom>> {
        let world = self.world.as_ref();
        let values = arguments.known().ok_or(Failure::NotComputed)?;
        let atoms = values
            .iter()
            .map(|value| value.known().filter(|atom| world.is_some() || is_known(atom)));
        let atoms: Vec<Atom> = atoms.collect::<Option<_>>().ok_or(Failure::NotComputed)?;
        let arguments = Arguments { name: primitive.name, first_number: 1, atoms: &atoms, world };
        match primitive.compute {
            Compute::One(compute) => Ok(vec![compute(arguments)?]),
            Compute::Many(compute) => compute(arguments),
        }
    }

    pub(super) fn raise(
        &self,
        m: &mut impl LuaMonad,
        caller: &Caller,
        message: &str,
    ) -> Eval<List> {
        let message = match self.world {
            Some(_) => Atom::string(format!("{}{message}", caller.location)),
            None => Atom::AnyStr,
        };
        m.exit(ERROR, Value::from(message).into())
    }

    /// The program's call of the library that has led to a failure of this function at `at`.
    pub(super) fn caller(&self, at: Label, function: &str) -> Caller {
        let Some(world) = &self.world else { return Caller::default() };
        let is_in_program = |site: &Label| !self.program.place(*site).is_in_library();
        let site = Some(at).filter(is_in_program);
        let site = site.or_else(|| world.call_sites.borrow().iter().copied().rfind(is_in_program));
        let (callee, is_method) = match site.map(|site| &self.program.syntax[site]) {
            Some(Node::Call(call)) if call.method.is_some() => (site, true),
            // The result of a call has no name.
            Some(Node::Call(call))
                if !matches!(self.program.syntax[call.target], Node::Call(_)) =>
            {
                (Some(call.target), false)
            }
            _ => (None, false),
        };
        // A description is such as `field 'rep'`.
        let description = callee.and_then(|callee| self.program.place(callee).description.as_ref());
        match description.and_then(|description| description.split('\'').nth(1)) {
            // The true caller is then a built-in, which has no place and names nothing.
            Some(name @ ("pcall" | "xpcall")) if name != function => Caller::default(),
            name => {
                Caller { location: self.location(at, 0), name: name.map(Into::into), is_method }
            }
        }
    }
}

/// What an error message says of a call.
#[derive(Default)]
pub(super) struct Caller {
    location: String,
    /// The name under which the call has the function.
    name: Option<String>,
    is_method: bool,
}

impl Caller {
    pub fn bad_argument(&self, function: &str, number: usize, reason: &str) -> String {
        let name = self.name.as_deref().unwrap_or(function);
        match number - usize::from(self.is_method) {
            0 => format!("calling '{name}' on bad self ({reason})"),
            number => format!("bad argument #{number} to '{name}' ({reason})"),
        }
    }
}
