//! Why a value reaches a place.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use aam_monads::{Addr, Label, Lattice};
use rustc_hash::FxHashMap;

use super::Solution;

/// One move of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Link {
    /// The code whose step moves it.
    pub code: Label,
    /// The variable that gets it, or the site that puts it in the heap. In direct style it can also be
    /// the body that returns or throws it.
    pub target: Label,
}

/// What each step has read and written.
#[derive(Clone, Debug, Default)]
pub(super) struct Flows<V> {
    /// The current step's code, and what it has read so far.
    code: Label,
    so_far: BTreeSet<Addr>,
    reads: BTreeMap<(Label, Addr), V>,
    /// By address: who writes what, after reading where.
    writes: BTreeMap<Addr, BTreeMap<Link, (V, BTreeSet<Addr>)>>,
}

impl<V: Lattice> Flows<V> {
    pub fn start(&mut self, code: Label) {
        self.code = code;
        self.so_far.clear();
    }

    pub fn read(&mut self, addr: Addr, value: &V) {
        self.so_far.insert(addr);
        self.reads.entry((self.code, addr)).or_default().join(value);
    }

    pub fn write(&mut self, addr: Addr, target: Label, value: &V) {
        let link = Link { code: self.code, target };
        let (written, sources) = self.writes.entry(addr).or_default().entry(link).or_default();
        written.join(value);
        sources.extend(&self.so_far);
    }
}

impl<V: Lattice> Solution<V> {
    /// Why a value reaches a variable, or is read by some code: a shortest chain of moves, from the step
    /// that makes it. `is_sought` says whether an abstract value has the value in it.
    ///
    /// A step is taken to move the value if it reads it and then writes it. The chain is empty if the
    /// value comes to `place` through no variable and no field.
    ///
    /// One step of a recursive evaluator makes many moves, so there each write is matched with its own
    /// operands, and the chain is that of the first move that brings the value. It goes through calls and
    /// their results too. Where two operands cannot be told apart, as in `f(7, a)`, it starts after them.
    pub fn why(&self, place: Label, is_sought: impl Fn(&V) -> bool) -> Vec<Link> {
        if self.tracker.is_active() {
            return self.tracker.moves.why(place, &is_sought);
        }
        let (Flows { reads, writes, .. }, is_sought) = (&self.flows, &is_sought);
        let writers = |addr: Addr| {
            let all = writes.get(&addr).into_iter().flatten();
            all.filter(move |(_, (value, _))| is_sought(value)).map(move |(&link, _)| (addr, link))
        };
        let has_read = |code, addr| reads.get(&(code, addr)).is_some_and(is_sought);
        let last = writes.keys().flat_map(|&addr| writers(addr));
        let last = last.filter(|&(addr, link)| link.target == place || has_read(place, addr));
        let mut pending: VecDeque<(Addr, Link)> = last.collect();
        let mut next: FxHashMap<_, _> = pending.iter().map(|&write| (write, None)).collect();
        // If each step that writes it has read it too, the furthest one stands for the source.
        let mut first = None;
        while let Some(write @ (addr, link)) = pending.pop_front() {
            first = Some(write);
            let sources = writes[&addr][&link].1.iter().filter(|&&from| has_read(link.code, from));
            let earlier: Vec<_> = sources.flat_map(|&from| writers(from)).collect();
            if earlier.iter().all(|&other| other == write) {
                break;
            }
            for other in earlier {
                next.entry(other).or_insert_with(|| {
                    pending.push_back(other);
                    Some(write)
                });
            }
        }
        std::iter::successors(first, |write| next[write]).map(|(_, link)| link).collect()
    }
}
