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
            Presence::Required => {
                !argument.may_be_absent && argument.value.samples().all(|atom| takes(&atom))
            }
            Presence::Optional => {
                argument.value.samples().all(|atom| atom.is_nil() || takes(&atom))
            }
            Presence::Rest => arguments.skip(index).members().samples().all(|atom| takes(&atom)),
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

/// Every list of results that a signature allows.
pub fn results(signature: &Procedure) -> List {
    let Some(places) = &signature.results else { return List::any_number_of(Atom::Unknown.into()) };
    let mut results = List::from_iter([]);
    for place in places.iter().rev() {
        let value = value(&place.kinds);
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

/// What covers the values of these kinds.
pub fn value(kinds: &[String]) -> Value {
    kinds.iter().flat_map(|kind| atoms(kind)).cloned().collect()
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
        _ => &[Atom::Unknown],
    }
}
