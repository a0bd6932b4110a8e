//! A quick way to pick the objects of some kinds out of a large set.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use aam_analyses::solver::shortcuts_are_off;
use aam_analyses::{IdSet, Marks};
use aam_primitives::Kinds;
use rustc_hash::FxBuildHasher;

/// An index of one table of objects. It changes no answer, so a copy starts empty.
pub struct ByKinds {
    serial: u64,
    /// The objects of each set of kinds that has been asked for, and how many have been sorted so far.
    sorted: Mutex<Vec<(Kinds, Marks, u32)>>,
}

/// Which index was asked, for which kinds, and of which set.
type Question = (u64, Kinds, IdSet);

const ANSWERS: usize = 1 << 9;

thread_local! {
    /// Recent answers, by a hash of the question. An answer that is shared is also quicker to join.
    /// Sets belong to a thread, and a domain does not, so they cannot be kept in the index.
    static RECENT: RefCell<Vec<(Question, IdSet)>> = RefCell::new(vec![<_>::default(); ANSWERS]);
}

impl Default for ByKinds {
    fn default() -> Self {
        static SERIAL: AtomicU64 = AtomicU64::new(1);
        ByKinds { serial: SERIAL.fetch_add(1, Ordering::Relaxed), sorted: Mutex::default() }
    }
}

impl Clone for ByKinds {
    fn clone(&self) -> Self {
        ByKinds::default()
    }
}

impl ByKinds {
    /// Those of the objects that have one of the kinds, as `has_kind` says of each id below `ids`.
    pub fn among(
        &self,
        objects: &IdSet,
        kinds: Kinds,
        ids: u32,
        has_kind: impl Fn(u32) -> bool,
    ) -> IdSet {
        if shortcuts_are_off() {
            return objects.iter().filter(|&id| has_kind(id)).collect();
        }
        RECENT.with_borrow_mut(|recent| {
            let (asked, answer) =
                &mut recent[FxBuildHasher.hash_one((objects, kinds)) as usize % ANSWERS];
            if (asked.0, asked.1, &asked.2) != (self.serial, kinds, objects) {
                let mut sorted = self.sorted.lock().unwrap_or_else(PoisonError::into_inner);
                let at = sorted.iter().position(|(of, ..)| *of == kinds).unwrap_or_else(|| {
                    sorted.push((kinds, Marks::default(), 0));
                    sorted.len() - 1
                });
                let (_, marks, done) = &mut sorted[at];
                for id in (*done..ids).filter(|&id| has_kind(id)) {
                    marks.insert(id);
                }
                *done = ids;
                (*asked, *answer) = ((self.serial, kinds, objects.clone()), marks.among(objects));
            }
            answer.clone()
        })
    }
}
