//! Other semantics of SIMPLE: the same syntax, run over types or over units in place of values.
//!
//! An expression evaluates to a term of a [`Domain`], and where a run would test a value, the
//! traversal states an equation between terms. The domain solves each equation as it comes.

mod traverse;
mod types;
mod units;

use std::fmt;

pub use traverse::check;
pub use types::Types;
pub use units::Units;

use crate::language::{Error, Position, Type};

/// What stands in for values. Each term remembers the place that made it what it is.
pub trait Domain {
    type Term: Clone;

    /// Anything. An unknown that belongs to a global is the same in every call.
    fn unknown(&mut self, global: bool, at: Position) -> Self::Term;

    /// A value of this type. An integer has no unit.
    fn plain(&mut self, of: Type, at: Position) -> Self::Term;

    /// An integer of this base unit; or with `None`, of whichever unit it needs.
    fn integer(&mut self, unit: Option<&str>, at: Position) -> Self::Term;

    /// The integer `a` times the integer `b` to a power.
    fn times(
        &mut self,
        a: &Self::Term,
        b: &Self::Term,
        power: i64,
        at: Position,
    ) -> Result<Self::Term, Error>;

    /// Makes two terms equal in the most general way. If there is none, it changes nothing and
    /// gives `false`.
    fn unify(&mut self, a: &Self::Term, b: &Self::Term) -> Result<bool, Error>;

    /// A copy of a finished function's signature for the call `at`, with fresh unknowns.
    fn instantiate(&mut self, terms: &[Self::Term], at: Position)
    -> Result<Vec<Self::Term>, Error>;

    /// Each term in words, with its place. An unknown has one name throughout.
    fn describe(&self, terms: &[Self::Term]) -> Result<Vec<(String, Position)>, Error>;
}

/// A program is accepted if it has no conflicts.
pub struct Certificate {
    /// Of the globals and the functions, in the order of the text.
    pub signatures: Vec<Signature>,
    pub conflicts: Vec<Conflict>,
}

pub struct Signature {
    pub name: String,
    /// A function's parameters and then its result, or a global's one term.
    pub terms: Vec<String>,
    pub is_function: bool,
}

/// Two places that cannot both be right, and where they meet.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Conflict {
    pub at: Position,
    pub message: String,
    pub places: Vec<(String, Position)>,
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        let (result, parameters) = self.terms.split_last().ok_or(fmt::Error)?;
        match parameters {
            _ if !self.is_function => write!(f, "{name}: {result}"),
            [parameter] => write!(f, "{name}: {parameter} → {result}"),
            _ => write!(f, "{name}: ({}) → {result}", parameters.join(", ")),
        }
    }
}

/// The index of an unknown in `seen`, to which it is added if it is new.
fn rank(seen: &mut Vec<usize>, unknown: usize) -> usize {
    if let Some(index) = seen.iter().position(|&other| other == unknown) {
        return index;
    }
    seen.push(unknown);
    seen.len() - 1
}

/// `'a` to `'z`, then `'a1` and so on.
fn letter(rank: usize) -> String {
    let round = if rank < 26 { String::new() } else { (rank / 26).to_string() };
    format!("'{}{round}", char::from(b'a' + (rank % 26) as u8))
}
