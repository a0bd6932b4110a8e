//! The log of a shared table's writes, during a round of the frontier solver.

use crate::Lattice;

/// A step writes in place, so that it sees its own writes. When it ends, they are taken out of the
/// table again and logged, so that the other steps of the round do not see them.
#[derive(Debug)]
pub(super) struct Round<V> {
    /// The values that the current step has replaced, the latest last.
    replaced: Vec<(u32, V)>,
    log: Vec<(u32, V)>,
    /// A table is a layer even if its values are no lattice, but then nothing is written to it.
    widen: fn(&mut V, &V) -> bool,
}

impl<V> Round<V> {
    pub fn new() -> Self {
        Round { replaced: Vec::new(), log: Vec::new(), widen: |_, _| false }
    }

    /// The `part` of a value is about to be widened by `more`.
    #[cold]
    #[inline(never)]
    pub fn will_grow<P: Lattice>(
        &mut self,
        id: u32,
        value: &mut V,
        part: impl Fn(&mut V) -> &mut P,
        more: &P,
    ) where
        V: Lattice,
    {
        if !more.leq(part(value)) {
            self.replaced.push((id, value.clone()));
            self.widen = V::widen;
        }
    }

    /// Undoes the step's writes. `swap` exchanges a value with the one that the table has at an id.
    #[cold]
    pub fn end_step(&mut self, mut swap: impl FnMut(u32, &mut V)) {
        while let Some((id, mut value)) = self.replaced.pop() {
            swap(id, &mut value);
            self.log.push((id, value));
        }
    }

    /// Shows `entry` the id of each write, and a function that makes it on the value there.
    pub fn replay(self, mut entry: impl FnMut(u32, &dyn Fn(&mut V))) {
        for (id, written) in &self.log {
            entry(*id, &|value| {
                (self.widen)(value, written);
            });
        }
    }
}
