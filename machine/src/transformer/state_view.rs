//! The machine, as a transformer sees it between two steps.

use std::ops::{Deref, DerefMut};

use aam_monads::{Addr, Limit, Mistake, StateId, Tracer, shortcuts_are_off};

use super::markings::Collection;
use super::reachable::{Collaborator, Reachable, Roots, Tracing};
use super::view::{AllocatorOf, View};
use crate::cells::Machine;
use crate::env::Environment;
use crate::names::{Allocator, BOTTOM, Continuation};
use crate::store::StoreLayer;

/// A [`View`] of a whole state. No step is under way, so all roots are known, and the store can be
/// marked and swept.
pub struct StateView<'a, 'p, M: Machine, S = ()> {
    pub(crate) view: View<'a, 'p, M, S>,
    pub(crate) language: &'a mut dyn Tracing<M::Val>,
    pub(crate) others: &'a mut dyn Collaborator<M::Val>,
    /// Whether the store is not needed by any other state than those that have been shown.
    pub(crate) may_sweep: bool,
}

impl<M: Machine, S> StateView<'_, '_, M, S> {
    /// Whether this is the time to collect. The store of a path or a program point is due after each
    /// step, the interpreter's when it has doubled, and a shared one never.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        self.view.store().is_due()
    }

    /// The addresses that the state's code, its cells and the other transformers refer to. The stack
    /// refers to more.
    pub fn roots(&mut self) -> Vec<Addr> {
        let mut found = Tracer::default();
        find_roots(&mut self.view.with_state(&mut ()), self.language, self.others, &mut found);
        let mut addrs = found.addrs;
        found.closures.into_iter().for_each(|closure| self.view.touch(closure, &mut addrs));
        addrs
    }

    /// Marks all that the state can reach, from its [roots](StateView::roots) and its stack.
    #[inline(always)]
    pub fn mark(&mut self, reachable: &mut Reachable) {
        mark(self.view.with_state(&mut ()), None, self.language, self.others, reachable);
    }

    /// Drops all that is not marked, tells the holders of weak references, and clears the marks.
    ///
    /// It needs [`Setup::will_sweep`](super::Setup::will_sweep). A shared store can be swept only in
    /// [`finish`](super::Transformer::finish), once every state is marked, and any other only in
    /// [`after_step`](super::Transformer::after_step). Elsewhere this just clears the marks.
    #[inline(always)]
    pub fn sweep(&mut self, reachable: &mut Reachable) {
        if self.may_sweep {
            sweep(self.view.with_state(&mut ()), self.language, self.others, reachable);
        }
        reachable.clear();
    }

    /// Marks and sweeps, with `scratch` for the marks, which must be clear. On a store for each point
    /// it is much quicker than the two, since it goes on from the last time that the step was taken.
    #[inline(always)]
    pub fn collect(&mut self, scratch: &mut Reachable) {
        let source = self.view.store().source().filter(|_| self.may_sweep && !shortcuts_are_off());
        mark(self.view.with_state(&mut ()), source, self.language, self.others, scratch);
        self.sweep(scratch);
    }
}

fn find_roots<M: Machine>(
    m: &mut View<M>,
    language: &dyn Tracing<M::Val>,
    others: &mut dyn Collaborator<M::Val>,
    found: &mut Tracer,
) {
    let names = &mut m.core.names;
    if let Some(code) = language.trace_control(found) {
        let (env, free) = (M::env(m.cells), names.scopes.free(code));
        found.addrs.extend(free.iter().filter_map(|&variable| env.lookup(variable, names)));
        AllocatorOf::<M>::globals_of(names.scopes, code, &mut found.addrs);
    }
    AllocatorOf::<M>::permanent_globals(names.scopes, &mut found.addrs);
    M::roots(m.cells, found);
    others.roots(&mut Roots { tracer: found, language });
}

/// With `source`, the state that has been stepped, it goes on from the markings of its earlier steps.
#[inline(never)]
fn mark<M: Machine>(
    mut m: View<M>,
    source: Option<StateId>,
    language: &dyn Tracing<M::Val>,
    others: &mut dyn Collaborator<M::Val>,
    reachable: &mut Reachable,
) {
    find_roots(&mut m, language, others, &mut reachable.found);
    reachable.stacks.push(m.stack.top);
    if m.stack.meta != BOTTOM {
        reachable.stacks.push(Continuation::Frame(m.stack.meta));
    }
    match source {
        Some(source) => Collection { m, language, others, reachable }.mark(source),
        None => {
            reachable.follow(&mut m, language, others);
        }
    }
}

#[inline(never)]
fn sweep<M: Machine>(
    m: View<M>,
    language: &mut dyn Tracing<M::Val>,
    others: &mut dyn Collaborator<M::Val>,
    reachable: &mut Reachable,
) {
    if !m.core.status.is_swept {
        return m.core.status.halt(Limit::Mistake(Mistake::UnannouncedSweep));
    }
    let allocator = &mut m.core.names.allocator;
    let bytes = reachable.found.bytes + allocator.recycle(&mut reachable.in_use);
    let (store, live) = (M::store(m.cells), &reachable.in_use.addrs);
    if M::Store::IS_SHARED {
        for addr in store.addresses().into_iter().filter(|addr| !live.contains(addr.0)) {
            let (value, frames) = store.peek(addr);
            m.core.swept.push((addr, value.cloned(), frames.cloned().unwrap_or_default()));
        }
    }
    let kept = store.retain(live, bytes, |addr| allocator.note_collected(addr));
    match m.core.max_heap.checked_sub(kept) {
        // A heap that doubled between sweeps could pass its limit by as much again.
        Some(room) => store.sweep_within(room.max(m.core.max_heap / 8)),
        None => m.core.status.halt(Limit::Heap(m.core.max_heap)),
    }
    let is_dead = &|addr: Addr| !live.contains(addr.0);
    reachable.weak.retain(|&(holder, target)| is_dead(target) && !is_dead(holder));
    reachable.weak.dedup_by_key(|&mut (holder, _)| holder);
    for &(holder, _) in &reachable.weak {
        store.modify(holder, &mut |value| language.forget(value, is_dead));
    }
    language.forget_in_control(is_dead);
    M::forget(m.cells, is_dead);
    others.forget(is_dead);
}

impl<'a, 'p, M: Machine, S> Deref for StateView<'a, 'p, M, S> {
    type Target = View<'a, 'p, M, S>;

    fn deref(&self) -> &Self::Target {
        &self.view
    }
}

impl<M: Machine, S> DerefMut for StateView<'_, '_, M, S> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.view
    }
}
