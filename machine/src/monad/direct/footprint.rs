//! Calls and returns with a store for each point.
//!
//! A summary holds only the addresses that its body has written. The caller keeps its own values for
//! all others, so that they are not mixed with those of other callers. A collector gives the callee
//! just what it can reach, so the caller's locals need no roots while the callee is evaluated.

use std::mem::{replace, take};

use aam_monads::{Addr, IdSet, Label, Lattice, Tracer};

use super::shadow::Held;
use super::ways::{Way, Ways};
use super::{DirectMachine, DirectMonad, DirectTransformer, Summary};
use crate::store::{Persistent, StoreLayer};

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    /// The store of this point. It is empty if the store is shared.
    #[inline(always)]
    pub(super) fn own_store(&mut self) -> Persistent<M::Val> {
        self.machine.store().copy().cloned().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn has_own_store(&mut self) -> bool {
        self.machine.store().is_copied()
    }

    /// Cuts the stores of the ways out of a body down to what it has written and its caller can reach.
    /// Also gives those of the addresses at which it has made a cell.
    #[inline]
    pub(super) fn footprint(
        &mut self,
        body: Label,
        ways: Summary<'p, M, T>,
    ) -> (Summary<'p, M, T>, IdSet) {
        let (mut kept, mut made) = (Ways::default(), IdSet::default());
        if !self.machine.store().is_copied() {
            return (ways, made);
        }
        let writes = take(&mut self.shadow().writes);
        for mut way in ways {
            self.set_flow(take(&mut way.flow));
            let mark = self.mark();
            self.hand_out(&way.value);
            let is_alive = self.scoped(|m| m.safe_point(body)).is_ok();
            self.unwind(mark);
            if let Some(store) = self.machine.store().copy().filter(|_| is_alive) {
                store.retain(|id| writes.all.contains(id));
                made.extend(store.iter().map(|(id, _)| id).filter(|&id| writes.new.contains(id)));
                kept.add(Way { flow: self.flow(), ..way });
            }
        }
        (kept, made)
    }

    /// The current store is that of a summary. Puts it into the `caller`'s, of which the callee was
    /// `passed` a part.
    #[inline]
    pub(super) fn put_back(
        &mut self,
        site: Label,
        [caller, passed]: [&Persistent<M::Val>; 2],
        made: &IdSet,
        value: &M::Val,
    ) {
        let Some(store) = self.machine.store().copy() else { return };
        let (written, mut found) = (replace(store, caller.clone()), Tracer::default());
        for (id, slot) in written.iter() {
            let (is_passed, is_new) = (passed.get(id).is_some(), made.contains(id));
            let mut slot = slot.clone();
            if !is_passed && !is_new {
                // The callee has written to a cell of another caller.
                continue;
            } else if !is_passed && caller.get(id).is_some() {
                // The caller has a cell here that the callee could not see, so there are now more.
                self.machine.write(site, Addr(id), None, true);
                if let Some(ours) = self.machine.store().copy().and_then(|store| store.get(id)) {
                    slot.join(ours);
                }
            }
            if self.needs_roots() {
                self.language.trace(&slot.value, &mut found);
            }
            self.shadow().writes.note(Addr(id), is_new);
            if let Some(store) = self.machine.store().copy()
                && store.get(id) != Some(&slot)
            {
                store.insert(id, slot);
            }
        }
        self.hold_all(site, value, found);
    }

    /// A summary or a coroutine's cell may refer to what another caller has passed. No real run reads that
    /// here, so it is no mistake to find nothing there.
    pub(super) fn hold_all_in(&mut self, site: Label, value: &M::Val) {
        self.hold_all(site, value, Tracer::default());
    }

    /// The same, for what has been `found` too.
    fn hold_all(&mut self, site: Label, value: &M::Val, mut found: Tracer) {
        if !self.needs_roots() {
            return;
        }
        self.language.trace(value, &mut found);
        let mut view = self.machine.view();
        for &closure in &found.closures {
            view.touch(closure, &mut found.addrs);
        }
        for &addr in found.addrs.iter().chain(&found.weak) {
            view.store().hold(addr);
        }
        self.machine.hold_shared_roots(&Held::entry(self.language, site));
    }
}
