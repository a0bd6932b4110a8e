//! Reading and writing the store. A rule's writes go straight to it, so the rest of the rule sees
//! them, and the stack's transformers count them.

use aam_analyses::{Addr, Heap, Label, Lattice, TermEffects};

use super::{EvalResult, Evaluator, Fail, Frame};
use crate::integers::Precision;
use crate::rule::Site;
use crate::term::{Place, Term};
use crate::term_set::TermSet;

/// The store of any stack. It is behind a `dyn`, so that the evaluator is compiled once.
pub(crate) trait Memory {
    fn alloc(&mut self, place: Place, field: u32) -> Addr;
    fn fetch(&mut self, addr: Addr) -> TermSet;
    /// The term at an address, if it has just one.
    fn only(&mut self, addr: Addr) -> Option<Term>;
    fn init(&mut self, addr: Addr, cell: TermSet);
    fn update(&mut self, addr: Addr, cell: TermSet);
    fn is_single(&mut self, addr: Addr) -> bool;
    fn charge(&mut self, bytes: usize);
}

pub(crate) struct OnMonad<'m, M>(pub &'m mut M);

impl<M: TermEffects<TermSet>> Memory for OnMonad<'_, M> {
    fn alloc(&mut self, place: Place, field: u32) -> Addr {
        self.0.heap(Label(place.0)).alloc(field)
    }

    fn fetch(&mut self, addr: Addr) -> TermSet {
        self.0.heap(Label::default()).fetch(addr).cloned().unwrap_or_default()
    }

    fn only(&mut self, addr: Addr) -> Option<Term> {
        if let [term] = self.0.heap(Label::default()).fetch(addr)?.terms() {
            Some(term.clone())
        } else {
            None
        }
    }

    fn init(&mut self, addr: Addr, cell: TermSet) {
        let mut heap = self.0.heap(Label::default());
        heap.charge(cell.bytes());
        heap.init(addr, cell);
    }

    fn update(&mut self, addr: Addr, cell: TermSet) {
        self.0.heap(Label::default()).update(addr, cell);
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        self.0.heap(Label::default()).is_single(addr)
    }

    fn charge(&mut self, bytes: usize) {
        self.0.heap(Label::default()).charge(bytes);
    }
}

impl Evaluator<'_> {
    /// Whether a guess of what an address holds can be written back. A summary serves many worlds at
    /// once, and an explanation tries one guess alone, so neither may narrow the store.
    pub(super) fn can_refine(&mut self, addr: Addr) -> bool {
        self.scratch.summary.is_none() && !self.scratch.is_explaining && self.memory.is_single(addr)
    }

    /// One of the terms at an address. If that is a single cell, it keeps this term alone: the store
    /// refinement of §6.4.
    #[inline]
    pub(super) fn read(&mut self, addr: Addr) -> EvalResult<Term> {
        self.memory.only(addr).map_or_else(|| self.guess(addr), Ok)
    }

    #[cold]
    fn guess(&mut self, addr: Addr) -> EvalResult<Term> {
        let cell = self.memory.fetch(addr);
        let index = self.scratch.oracle.choose(cell.terms().len())?;
        let term = cell.terms()[index].clone();
        if self.can_refine(addr) {
            self.memory.update(addr, TermSet::of(term.clone()));
        }
        Ok(term)
    }

    /// The term, with its outermost form out of the store.
    #[inline(always)]
    pub fn force(&mut self, term: Term) -> EvalResult<Term> {
        if let Term::Stored(it) = term { self.read(it.first()) } else { Ok(term) }
    }

    pub(super) fn address(&mut self, term: Term) -> EvalResult<Addr> {
        if let Term::Address(it) = self.force(term)? {
            Ok(it.first())
        } else {
            Err(Fail::Impossible)
        }
    }

    /// All that a term may be, as a cell.
    pub(super) fn cell_for(&mut self, term: Term) -> TermSet {
        if let Term::Stored(it) = term { self.memory.fetch(it.first()) } else { TermSet::of(term) }
    }

    /// An address is named by a part of the program, a position in the rules, and the rule that has led
    /// to that position. The stack adds the context.
    #[inline]
    pub(super) fn allocate(&mut self, frame: &Frame, site: Site, cell: TermSet) -> Addr {
        let field = site.0.wrapping_mul(self.definition.rules.len() as u32 + 1);
        let addr = self.memory.alloc(frame.at(), field.wrapping_add(self.scratch.rule.into()));
        self.count_stored(&cell);
        self.write(addr, |memory| memory.init(addr, cell));
        addr
    }

    pub(super) fn assign(&mut self, addr: Addr, term: Term) {
        let (old, mut new) = (self.memory.fetch(addr), self.cell_for(term));
        if self.scratch.summary.is_some() {
            new.join(&old);
        }
        self.count_stored(&new);
        self.scratch.trail.push((addr, old));
        self.write(addr, |memory| memory.update(addr, new));
    }

    /// An analysis has finitely many addresses, so only a concrete run counts what it stores.
    #[inline]
    fn count_stored(&mut self, cell: &TermSet) {
        if self.scratch.precision == Precision::Exact {
            self.scratch.stored_bytes += size_of::<TermSet>() + cell.bytes();
        }
    }

    #[inline(always)]
    fn write(&mut self, addr: Addr, write: impl FnOnce(&mut dyn Memory)) {
        self.scratch.has_written = true;
        let look = |memory: &mut dyn Memory| (memory.fetch(addr), memory.is_single(addr));
        if self.scratch.summary.is_none() {
            return write(self.memory);
        }
        let before = look(self.memory);
        write(self.memory);
        self.scratch.changes += u64::from(look(self.memory) != before);
    }

    /// Takes back the updates since the trail was so long. One that has joined cannot be taken back,
    /// which loses precision and nothing else.
    #[inline]
    pub(super) fn undo(&mut self, trail_length: usize) {
        if self.scratch.trail.len() > trail_length && self.scratch.summary.is_none() {
            for (addr, old) in self.scratch.trail.drain(trail_length..).rev() {
                self.memory.update(addr, old);
            }
        }
    }

    /// Does some work on the concrete store as it was before the last rule fired, and then restores
    /// the store.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let trail = self.scratch.trail.clone();
        let latest: Vec<_> =
            trail.iter().map(|&(addr, _)| (addr, self.memory.fetch(addr))).collect();
        self.undo(0);
        let result = work(self);
        self.undo(0);
        latest.into_iter().for_each(|(addr, cell)| self.memory.update(addr, cell));
        self.scratch.trail = trail;
        result
    }
}
