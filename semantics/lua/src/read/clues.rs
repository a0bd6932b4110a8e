//! What the text of a chunk shows of the other chunks that it may load.

use std::rc::Rc;

use super::tree::{Expression, ExpressionKind, Suffix, SuffixKind};
use crate::value::Atom;

/// The built-ins that load code, by what their argument is.
#[derive(Clone, Copy, PartialEq)]
pub enum Loader {
    Module,
    File,
    Text,
}

impl Loader {
    pub const ALL: [Loader; 3] = [Loader::Module, Loader::File, Loader::Text];

    pub fn named(word: &[u8]) -> Option<Loader> {
        match word {
            b"require" | b"searchers" | b"searchpath" => Some(Loader::Module),
            b"dofile" | b"loadfile" => Some(Loader::File),
            b"load" => Some(Loader::Text),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Clues {
    /// The strings that are written as strings, and not as the names of fields.
    pub literals: Vec<Rc<[u8]>>,
    /// Each use of a loader's name as a global, a field or a string.
    pub mentions: Vec<Loader>,
    /// Those of the mentions that are given a literal at once.
    pub literal_calls: Vec<(Loader, Rc<[u8]>)>,
}

impl Clues {
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.mentions.is_empty()
    }

    /// Whether a loader gets an argument that is no literal, or is passed on and so may get one.
    pub fn has_computed_argument(&self, loader: Loader) -> bool {
        let mentions = self.mentions.iter().filter(|&&other| other == loader).count();
        mentions > self.literal_calls.iter().filter(|(other, _)| *other == loader).count()
    }
}

/// The name `f` and the string, in a chain that starts with `f("x")` or with `pcall(f, "x")`.
pub fn literal_call<'t>(
    first: &'t Expression,
    suffixes: &'t [Suffix],
) -> Option<(&'t str, &'t Rc<[u8]>)> {
    let SuffixKind::Call { method: None, arguments } = &suffixes.first()?.kind else { return None };
    let (callee, argument) = match (&first.kind, arguments.as_slice()) {
        (ExpressionKind::Name("pcall"), [callee, argument, ..]) => (callee, argument),
        (_, arguments) => (first, arguments.first()?),
    };
    match (&callee.kind, &argument.kind) {
        (ExpressionKind::Name(name), ExpressionKind::Constant(Atom::Str(_, bytes))) => {
            Some((name, bytes))
        }
        _ => None,
    }
}
