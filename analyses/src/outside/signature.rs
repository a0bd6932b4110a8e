//! Signatures as data. `docs/signatures.md` describes their text.

use std::collections::BTreeMap;
use std::ops::Bound::{Included, Unbounded};

/// What is known of some names whose code an analysis cannot see.
///
/// ```
/// use aam_analyses::outside::{Signature, Signatures};
///
/// let text = "signatures 1
///             math.pi: float
///             util.each(table, calls function) -> nil";
/// let signatures = Signatures::parse(text).unwrap();
/// let each = signatures.get("util.each").and_then(Signature::procedure).unwrap();
/// assert!(each.takes(2) && !each.takes(1));
/// assert!(each.parameter(1).unwrap().is_called);
/// assert_eq!(signatures.with_prefix("math.").count(), 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signatures {
    pub(super) by_name: BTreeMap<String, Signature>,
}

impl Signatures {
    /// The signature of this name.
    pub fn get(&self, name: &str) -> Option<&Signature> {
        self.by_name.get(name)
    }

    /// Adds other signatures. Each replaces any that has its name.
    pub fn extend(&mut self, others: Signatures) {
        self.by_name.extend(others.by_name);
    }

    /// The names that start with the prefix, in order, each in full and with its signature.
    pub fn with_prefix(&self, prefix: &str) -> impl Iterator<Item = (&str, &Signature)> {
        let from_prefix = self.by_name.range::<str, _>((Included(prefix), Unbounded));
        from_prefix
            .take_while(move |(name, _)| name.starts_with(prefix))
            .map(|(name, signature)| (name.as_str(), signature))
    }
}

/// What is known of one name. A *kind* is a word, to which each language gives its own meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signature {
    /// `name: kind | kind`, a value of one of these kinds.
    Value(Vec<String>),
    /// `name(parameters) -> results`.
    Procedure(Procedure),
}

impl Signature {
    /// The procedure that it describes, if it describes one.
    pub fn procedure(&self) -> Option<&Procedure> {
        match self {
            Signature::Procedure(procedure) => Some(procedure),
            Signature::Value(_) => None,
        }
    }
}

/// What a procedure takes, gives and does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Procedure {
    /// The required parameters, then the optional ones, and then at most one for the rest.
    pub parameters: Vec<Place>,
    /// The results, in the same order. `None` says nothing of them, so they are unknown.
    pub results: Option<Vec<Place>>,
    /// Whether it can fail even on arguments of the right number and kinds.
    pub can_fail: bool,
}

impl Procedure {
    /// The parameter that takes the argument at this index, counted from 0.
    pub fn parameter(&self, index: usize) -> Option<&Place> {
        let rest = || self.parameters.last().filter(|last| last.presence == Presence::Rest);
        self.parameters.get(index).or_else(rest)
    }

    /// Whether it takes so many arguments.
    pub fn takes(&self, count: usize) -> bool {
        let lacks_one =
            self.parameters.get(count).is_some_and(|next| next.presence == Presence::Required);
        !lacks_one && (count == 0 || self.parameter(count - 1).is_some())
    }
}

/// One place in a list of parameters or of results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The value has one of these kinds. There is at least one.
    pub kinds: Vec<String>,
    /// How many values stand here.
    pub presence: Presence,
    /// `calls`: the procedure may call this argument before it returns.
    pub is_called: bool,
    /// `keeps`: the argument escapes, so unseen code may call it or change it at any later time.
    pub is_kept: bool,
}

/// How many values stand at a [`Place`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    /// Exactly one.
    Required,
    /// `kind?`: one, unless the list ends before it.
    Optional,
    /// `kind...`: any number.
    Rest,
}
