//! Equality of terms, with the four answers of §6.7.

use aam_analyses::Addr;
use aam_domains::{Comparison, Truths};
use rustc_hash::FxHashSet;

use super::{EvalResult, Evaluator, Fail};
use crate::error::{Span, deeper};
use crate::term::{Head, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Equality {
    /// The terms are equal in every run that the state stands for.
    Equal,
    Unequal,
    /// They may be either, and nothing in the store says which.
    May,
    /// It depends on which term this single cell holds, so it is worth splitting the state on that.
    Split(Addr),
}

/// What a comparison has met so far.
#[derive(Clone, Default)]
struct Met {
    /// The pairs that have been taken out of the store. One that comes again is taken to be equal,
    /// which ends the comparison of cyclic terms: if it is not, its first comparison says so.
    pairs: FxHashSet<(Term, Term)>,
    /// A single cell with several terms.
    split: Option<Addr>,
    /// Whether there is a doubt that no split can remove.
    is_uncertain: bool,
}

impl Evaluator<'_> {
    pub(super) fn decide(&mut self, truths: Truths) -> EvalResult<bool> {
        match (truths.contains(true), truths.contains(false)) {
            (true, true) => self.scratch.oracle.flip(),
            (false, false) => Err(Fail::Impossible),
            (truth, _) => Ok(truth),
        }
    }

    /// Whether two terms are equal in this world.
    #[inline(never)]
    pub(super) fn equal(&mut self, a: &Term, b: &Term) -> EvalResult<bool> {
        if let (Term::Integer(a), Term::Integer(b)) = (a, b) {
            return Ok(a == b);
        }
        loop {
            match self.equality(a, b)? {
                Equality::Equal => return Ok(true),
                Equality::Unequal => return Ok(false),
                Equality::May => return self.scratch.oracle.flip(),
                Equality::Split(addr) => self.read(addr)?,
            };
        }
    }

    fn equality(&mut self, a: &Term, b: &Term) -> EvalResult<Equality> {
        let mut met = Met::default();
        let truths = self.compare(a, b, &mut met)?;
        Ok(match (truths.contains(true), truths.contains(false), met.split) {
            (true, false, _) => Equality::Equal,
            (false, ..) => Equality::Unequal,
            (.., Some(addr)) if !met.is_uncertain => Equality::Split(addr),
            _ => Equality::May,
        })
    }

    /// Whether the terms can be equal, and whether they can differ.
    fn compare(&mut self, a: &Term, b: &Term, met: &mut Met) -> EvalResult<Truths> {
        let (mut left, mut may_differ) = (Vec::new(), false);
        let mut next = Some((a.clone(), b.clone()));
        while let Some((a, b)) = next {
            self.charge(Span::default(), 1)?;
            let truths = self.compare_outside(&a, &b, &mut left, met)?;
            if !truths.contains(true) {
                return Ok(Truths::of(false));
            }
            may_differ |= truths.contains(false);
            next = left.pop();
        }
        Ok(Truths::new(true, may_differ))
    }

    /// Compares the outermost forms, and leaves the pairs that must be equal too.
    fn compare_outside(
        &mut self,
        a: &Term,
        b: &Term,
        left: &mut Vec<(Term, Term)>,
        met: &mut Met,
    ) -> EvalResult<Truths> {
        let truths = match (a, b) {
            (Term::Stored(it), _) if a == b && self.memory.is_single(it.first()) => {
                Truths::of(true)
            }
            (stored @ Term::Stored(it), other) | (other, stored @ Term::Stored(it)) => {
                if !met.pairs.insert((stored.clone(), other.clone())) {
                    return Ok(Truths::of(true));
                }
                return self.compare_stored(it.first(), other, left, met);
            }
            _ if a.head() != b.head() => Truths::of(false),
            (Term::Symbol(a), Term::Symbol(b)) => Truths::of(a.first() == b.first()),
            (Term::Address(a), Term::Address(b)) => self.are_one(a.first(), b.first()),
            (Term::External(a), Term::External(b)) => match (a.1.is_exact(), b.1.is_exact()) {
                (true, true) => Truths::of(a == b),
                (true, false) => Truths::new(b.1.covers(&a.1), true),
                (false, true) => Truths::new(a.1.covers(&b.1), true),
                (false, false) => Truths::ANY,
            },
            (Term::Code(..), _) if a == b => Truths::of(true),
            _ if a.head() == Some(Head::SET) => return deeper(|| self.compare_sets(a, b, met)),
            _ => match a.number().zip(b.number()) {
                Some((a, b)) => a.compare(Comparison::Equal, b),
                None => {
                    let (a, b) = (self.code.fields(a), self.code.fields(b));
                    left.extend(a.iter().cloned().zip(b.iter().cloned()).rev());
                    Truths::of(a.len() == b.len())
                }
            },
        };
        met.is_uncertain |= truths == Truths::ANY;
        Ok(truths)
    }

    /// An address that stands for many cells may differ from itself.
    pub(super) fn are_one(&mut self, a: Addr, b: Addr) -> Truths {
        Truths::new(a == b, a != b || !self.memory.is_single(a))
    }

    fn compare_stored(
        &mut self,
        addr: Addr,
        other: &Term,
        left: &mut Vec<(Term, Term)>,
        met: &mut Met,
    ) -> EvalResult<Truths> {
        let cell = self.memory.fetch(addr);
        if let [term] = cell.terms() {
            left.push((term.clone(), other.clone()));
            return Ok(Truths::of(true));
        }
        let each = cell.terms().iter().map(|term| deeper(|| self.compare(term, other, met)));
        let each = each.collect::<EvalResult<Vec<Truths>>>()?;
        let can_be = |truth| each.iter().any(|truths| truths.contains(truth));
        match each.windows(2).any(|pair| pair[0] != pair[1]) || each.contains(&Truths::ANY) {
            true if self.can_refine(addr) => met.split = Some(addr),
            true => met.is_uncertain = true,
            false => {}
        }
        Ok(Truths::new(can_be(true), can_be(false)))
    }

    /// Each member of either must be equal to some member of the other.
    fn compare_sets(&mut self, a: &Term, b: &Term, met: &mut Met) -> EvalResult<Truths> {
        let mut all = Truths::of(true);
        for (ours, theirs) in [(a, b), (b, a)] {
            for member in self.code.fields(ours) {
                let mut some = Truths::of(false);
                for other in self.code.fields(theirs) {
                    // A pair that differs here does not make the sets differ, so it is not remembered.
                    self.charge(Span::default(), met.pairs.len())?;
                    let truths = self.compare(member, other, &mut met.clone())?;
                    some = some.apply(truths, |a, b| a || b);
                }
                all = all.apply(some, |a, b| a && b);
            }
        }
        met.is_uncertain |= all == Truths::ANY;
        Ok(all)
    }

    /// Whether a term stands for one concrete term in any one run.
    pub(super) fn is_singular(&mut self, term: &Term) -> bool {
        match term {
            Term::Integers(_) => false,
            Term::External(value) => value.1.is_exact(),
            Term::Stored(it) => self.memory.is_single(it.first()),
            Term::Address(it) => self.memory.is_single(it.first()),
            Term::Weak(it) if it.second() => self.memory.is_single(it.first()),
            // One abstract set with such a member stands for sets of many sizes.
            Term::Node(node) => node.fields.iter().all(|field| self.is_singular(field)),
            _ => true,
        }
    }
}
