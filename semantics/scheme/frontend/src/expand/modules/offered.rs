//! The libraries that are built in, by all their names.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::library::Exports;
use super::others::{DIALECT, OTHER_LIBRARIES};
use super::standard::STANDARD_LIBRARIES;
use crate::expand::prelude::{builtin, builtin_names, defined_in, unqualified};
use crate::expand::scope::Binding;

/// The library of the names that every program sees, for libraries that want them all.
const EVERYTHING: &str = "(aam builtins)";

/// The built-ins that the groups stand for, each under the name that it is exported as.
fn members(groups: &[&'static str]) -> FxHashMap<&'static str, &'static str> {
    let mut members = FxHashMap::default();
    for word in groups.iter().flat_map(|group| group.split_ascii_whitespace()) {
        match word.ends_with(".scm").then(|| defined_in(word)).flatten() {
            Some(names) => members.extend(names.map(|name| (unqualified(name), name))),
            None if let Some(name) = word.strip_prefix('~') => drop(members.remove(name)),
            None => members.extend([(unqualified(word), word)]),
        }
    }
    members
}

/// What a name of MIT Scheme, SICP or Guile means to a program that has not defined it.
pub fn dialect(name: &str) -> Option<Binding> {
    static MEMBERS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| members(DIALECT));
    builtin(MEMBERS.get(name)?, true)
}

/// A name as the tables have it. R6RS writes `(srfi :1 lists)`, and Guile `(srfi srfi-1)`.
fn canonical(name: &[String]) -> String {
    match name {
        [srfi, number] | [srfi, number, _] if srfi == "srfi" && number.starts_with(':') => {
            format!("(srfi {})", &number[1..])
        }
        [srfi, number] if srfi == "srfi" => {
            format!("(srfi {})", number.trim_start_matches("srfi-"))
        }
        _ => format!("({})", name.join(" ")),
    }
}

/// Whether the library is always ours. A file of such a name belongs to some Scheme's own sources.
pub fn is_reserved(name: &[String]) -> bool {
    let name = canonical(name);
    name == EVERYTHING || STANDARD_LIBRARIES.iter().any(|(other, _)| *other == name)
}

/// Whether importing the library says that the program keeps to a standard.
pub fn is_base(name: &[String]) -> bool {
    ["(scheme base)", "(scheme r5rs)", "(rnrs)", "(rnrs base)"].contains(&&*canonical(name))
}

/// What a library exports, if it is built in. SRFI 26's `<>` and `<...>` are exported unbound, so
/// that `cut` knows them whether or not they are imported.
pub fn offered_exports(name: &[String]) -> Option<Exports> {
    let name = canonical(name);
    let mut members: Vec<_> = if name == EVERYTHING {
        builtin_names().into_iter().map(|name| (name, name)).collect()
    } else {
        let mut libraries = STANDARD_LIBRARIES.iter().chain(OTHER_LIBRARIES);
        members(libraries.find(|(names, _)| names.contains(&name))?.1).into_iter().collect()
    };
    members.sort_unstable();
    let meaning = |name| builtin(name, true).unwrap_or_else(|| Binding::Unbound(name.into()));
    Some(members.into_iter().map(|(name, own)| (name.into(), meaning(own))).collect())
}
