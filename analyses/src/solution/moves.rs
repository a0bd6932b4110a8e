//! The moves of values in a recursive evaluator, and the chains that they make.

use std::rc::Rc;

use aam_machine::Exit;
use aam_monads::{Addr, Label, Lattice, Marks};
use rustc_hash::FxHashMap;

use super::Link;

/// Where a value rests between two moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Address(Addr),
    /// What a body gives to its callers by an exit.
    Result(Label, Exit),
}

/// A value that the evaluator has been handed.
#[derive(Clone, Debug)]
pub(super) struct Read<V> {
    /// Reads are numbered in the order of time.
    pub serial: u64,
    /// The variable, or the site of the call or of the access to the heap.
    pub origin: Label,
    pub place: Place,
    pub value: V,
    /// The latest move to the place at that time.
    pub latest: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Move<V> {
    pub link: Link,
    pub place: Place,
    pub value: V,
    pub sources: Vec<Rc<Read<V>>>,
    /// What the cell held before, if this changes a part of it. It has not moved that.
    pub kept: V,
    /// What other writes may have taken from the same sources. Which of them did is not known.
    pub contested: V,
    /// The site of the call, if this binds a parameter.
    pub call: Option<Label>,
    /// Whether this is the policy's copy of a variable, which no chain shows.
    pub is_copy: bool,
    pub is_to_heap: bool,
}

/// What makes two moves the same, but for their values.
type Key = (Place, Link, Option<Label>, Vec<Place>);

/// In the order of time. A move is made again whenever it moves something new.
#[derive(Clone, Debug, Default)]
pub(super) struct Moves<V> {
    all: Vec<Move<V>>,
    /// All that each has moved, and the last time that it is listed.
    known: FxHashMap<Key, (V, usize)>,
    by_place: FxHashMap<Place, Vec<usize>>,
    latest: FxHashMap<Place, usize>,
    /// By the code of a step.
    reads: FxHashMap<Label, FxHashMap<Place, V>>,
}

impl<V: Lattice> Moves<V> {
    pub fn latest(&self, place: Place) -> Option<usize> {
        self.latest.get(&place).copied()
    }

    pub fn note_read(&mut self, code: Label, place: Place, value: &V) {
        self.reads.entry(code).or_default().entry(place).or_default().join(value);
    }

    pub fn add(&mut self, new: Move<V>) {
        let sources = new.sources.iter().map(|read| read.place).collect();
        let (place, key) = (new.place, (new.place, new.link, new.call, sources));
        let (moved, index) = self.known.entry(key).or_insert((V::default(), self.all.len()));
        if moved.join(&new.value) || *index == self.all.len() {
            *index = self.all.len();
            self.by_place.entry(place).or_default().push(*index);
            self.all.push(new);
        }
        self.latest.insert(place, *index);
    }

    /// As [`Solution::why`](super::Solution::why).
    pub fn why(&self, target: Label, is_sought: &dyn Fn(&V) -> bool) -> Vec<Link> {
        let brings = |index: usize| {
            let Move { value, kept, .. } = &self.all[index];
            is_sought(value) && !is_sought(kept)
        };
        let is_read = |place| {
            self.reads.get(&target).and_then(|reads| reads.get(&place)).is_some_and(is_sought)
        };
        let first = |is_wanted: &dyn Fn(&Move<V>) -> bool| {
            (0..self.all.len()).find(|&index| is_wanted(&self.all[index]) && brings(index))
        };
        let mut next = first(&|last| last.link.target == target)
            .or_else(|| first(&|last| is_read(last.place)));

        // The calls whose results the chain has gone back into. It leaves each by that call's arguments.
        let mut calls = Vec::new();
        let (mut chain, mut seen) = (Vec::new(), Marks::default());
        while let Some(index) = next {
            seen.insert(index as u32);
            let current = &self.all[index];
            if !current.is_copy {
                chain.push(current.link);
            }
            calls.pop_if(|site| current.call == Some(*site));
            let mut sources = current.sources.iter().rev();
            let source = sources.find(|read| is_sought(&read.value));
            let Some(read) = source.filter(|_| !is_sought(&current.contested)) else { break };
            if let Place::Result(..) = read.place {
                calls.push(read.origin);
            }
            // A body that is entered again is not always evaluated again, so `latest` may be another call's.
            let is_open = |&index: &usize| !seen.contains(index as u32) && brings(index);
            let writers = || self.by_place.get(&read.place).into_iter().flatten().copied();
            let usual = read.latest.filter(is_open).or_else(|| writers().find(is_open));
            let is_parameter = usual.is_some_and(|index| self.all[index].call.is_some());
            let own = calls.last().filter(|_| is_parameter).and_then(|&site| {
                writers().filter(is_open).find(|&index| self.all[index].call == Some(site))
            });
            // A cell may have many fields, so it is not known which of two sites has written the one read.
            let has_rival = |chosen: usize| {
                writers().map(|index| (index, &self.all[index])).any(|(index, other)| {
                    let is_given = other.sources.iter().any(|read| is_sought(&read.value));
                    other.is_to_heap
                        && other.link.target != self.all[chosen].link.target
                        && (is_given || brings(index))
                })
            };
            next = own.or(usual).filter(|&chosen| !has_rival(chosen));
        }
        chain.reverse();
        chain
    }
}
