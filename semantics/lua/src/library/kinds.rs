//! What the kinds of a signature mean in Lua.
//!
//! As a parameter, a kind also takes whatever Lua's library converts to it, and an optional
//! parameter also takes `nil`. Arguments past the last parameter are ignored.

use aam_analyses::Lattice;
use aam_analyses::outside::{Place, Presence, Procedure};

use crate::value::{Atom, List, Value};

/// Whether the signature leaves it open that a call with these arguments fails.
pub fn may_fail(signature: &Procedure, arguments: &List) -> bool {
    let is_fit = |(index, parameter): (usize, &Place)| {
        let takes = |atom: &Atom| parameter.kinds.iter().any(|kind| is_of_kind(atom, kind));
        let argument = arguments.get(index);
        match parameter.presence {
            Presence::Required => !argument.may_be_absent && argument.value.iter().all(takes),
            Presence::Optional => argument.value.iter().all(|atom| atom.is_nil() || takes(atom)),
            Presence::Rest => arguments.skip(index).members().iter().all(takes),
        }
    };
    signature.can_fail || !signature.parameters.iter().enumerate().all(is_fit)
}

/// Whether every value that the atom stands for is taken as this kind.
fn is_of_kind(atom: &Atom, kind: &str) -> bool {
    let is_wild_number = matches!(atom, Atom::AnyInt | Atom::AnyFloat);
    match kind {
        "any" => true,
        "nil" => atom.is_nil(),
        "boolean" => matches!(atom, Atom::Bool(_)),
        "integer" => matches!(atom, Atom::AnyInt) || atom.to_int().is_some(),
        "number" => is_wild_number || atom.to_number().is_some(),
        "string" => is_wild_number || matches!(atom, Atom::AnyStr) || atom.to_bytes().is_some(),
        "table" => matches!(atom, Atom::Table(_)),
        "function" => matches!(atom, Atom::Function(..) | Atom::Builtin(_)),
        _ => false,
    }
}

/// Every list of results that the signature of a primitive allows.
pub fn results(signature: &Procedure) -> List {
    let places = signature.results.as_ref().expect("a primitive's signature has its results");
    let mut results = List::from_iter([]);
    for place in places.iter().rev() {
        let value = Value::from_iter(place.kinds.iter().flat_map(|kind| atoms(kind)).cloned());
        results = match place.presence {
            Presence::Rest => List::any_number_of(value),
            Presence::Required | Presence::Optional => results.after([value]),
        };
        if place.presence == Presence::Optional {
            results.join(&List::from_iter([]));
        }
    }
    results
}

/// The atoms that cover a kind of result.
fn atoms(kind: &str) -> &'static [Atom] {
    match kind {
        "nil" => &[Atom::Nil],
        "true" => &[Atom::Bool(true)],
        "boolean" => &[Atom::Bool(false), Atom::Bool(true)],
        "integer" => &[Atom::AnyInt],
        "float" => &[Atom::AnyFloat],
        "number" => &[Atom::AnyInt, Atom::AnyFloat],
        "string" => &[Atom::AnyStr],
        _ => panic!("no primitive can give a result of the kind `{kind}`"),
    }
}
