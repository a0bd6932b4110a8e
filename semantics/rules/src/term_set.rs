//! What the store holds at an address.

use aam_analyses::{Addr, Lattice};
use smallvec::SmallVec;

use crate::integers::Integers;
use crate::term::Term;

/// The terms that an address may hold: the values of the store under a [`Stepper`](crate::Stepper).
/// In a concrete run there is one.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct TermSet(SmallVec<[Term; 1]>);

/// The most exact integers of one sign that a cell tells apart.
const MAX_INTEGERS: usize = 8;

impl TermSet {
    #[inline]
    pub(crate) fn of(term: Term) -> Self {
        TermSet(SmallVec::from_buf([term]))
    }

    /// They are in order, and none is itself `Stored`.
    #[inline]
    pub(crate) fn terms(&self) -> &[Term] {
        &self.0
    }

    /// About how much memory the term of a concrete run holds outside the store.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.0.first().map_or(0, Term::bytes)
    }

    pub(crate) fn forget(&mut self, is_dead: &dyn Fn(Addr) -> bool) {
        for term in &mut self.0 {
            if let Some(cleared) = term.forgetting(is_dead) {
                *term = cleared;
            }
        }
        self.normalise();
    }

    /// The integers of each sign are a bounded set: a few exact ones, or else all of that sign.
    fn normalise(&mut self) {
        self.0.sort();
        self.0.dedup();
        let exact = |term: &Term| if let Term::Integer(n) = term { Some(*n) } else { None };
        let crowded = self.0.windows(MAX_INTEGERS + 1).filter_map(|some| {
            let (least, most) = (exact(&some[0])?, exact(&some[MAX_INTEGERS])?);
            (least.signum() == most.signum()).then(|| Integers::like(least))
        });
        let inexact =
            |term: &Term| if let Term::Integers(some) = term { Some(*some) } else { None };
        if let Some(all) = self.0.iter().filter_map(inexact).chain(crowded).reduce(Integers::join) {
            self.0.retain(|term| {
                inexact(term).is_none() && !exact(term).is_some_and(|n| all.contains(n))
            });
            self.0
                .insert(self.0.partition_point(|term| exact(term).is_some()), Term::Integers(all));
        }
    }
}

impl Lattice for TermSet {
    /// An analysis meets finitely many terms.
    const FINITE_HEIGHT: bool = true;

    fn join(&mut self, other: &Self) -> bool {
        if other.0.iter().all(|term| self.0.binary_search(term).is_ok()) {
            return false;
        }
        let before = self.clone();
        self.0.extend(other.0.iter().cloned());
        self.normalise();
        *self != before
    }
}

/// It is quick for the one term of a concrete cell.
impl Clone for TermSet {
    #[inline]
    fn clone(&self) -> Self {
        if let [term] = self.terms() { TermSet::of(term.clone()) } else { TermSet(self.0.clone()) }
    }
}
