//! The ways in which code can be left, and the joins that are part of a cycle.

use aam_monads::{Lattice, Widening};
use smallvec::SmallVec;

use crate::direct::Exit;

/// All paths that take one exit, joined.
#[derive(Clone)]
pub(super) struct Way<V, F> {
    pub exit: Exit,
    pub value: V,
    pub flow: F,
}

/// At most one way for each exit.
#[derive(Clone)]
pub(super) struct Ways<V, F>(SmallVec<[Way<V, F>; 1]>);

impl<V, F> Default for Ways<V, F> {
    #[inline(always)]
    fn default() -> Self {
        Ways(SmallVec::new())
    }
}

impl<V: Lattice, F: Lattice> Ways<V, F> {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Way<V, F>> {
        self.0.iter()
    }

    #[inline]
    pub fn add(&mut self, way: Way<V, F>) {
        match self.0.iter_mut().find(|known| known.exit == way.exit) {
            Some(known) => {
                known.value.join(&way.value);
                known.flow.join(&way.flow);
            }
            None => self.0.push(way),
        }
    }

    #[inline]
    pub fn add_all(&mut self, ways: Self) {
        if ways.is_empty() {
            return;
        }
        for way in ways {
            self.add(way);
        }
    }

    #[inline]
    pub fn remove(&mut self, exit: Exit) -> Option<Way<V, F>> {
        self.0.iter().position(|way| way.exit == exit).map(|at| self.0.swap_remove(at))
    }

    /// Takes in more ways on a cycle, and says whether that changed any. `growths` is as for
    /// [`Widening::grow`].
    pub fn grow(&mut self, more: Self, widening: Widening, growths: &mut u16) -> bool {
        let mut grew = false;
        for way in more {
            match self.0.iter_mut().find(|known| known.exit == way.exit) {
                Some(known) => {
                    grew |= widening.grow(growths, &mut known.value, &way.value);
                    grew |= widening.grow(growths, &mut known.flow, &way.flow);
                }
                None => {
                    self.0.push(way);
                    grew = true;
                }
            }
        }
        grew
    }
}

impl<V, F> IntoIterator for Ways<V, F> {
    type Item = Way<V, F>;
    type IntoIter = smallvec::IntoIter<[Way<V, F>; 1]>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
