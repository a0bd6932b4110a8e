//! What the machine does between two steps.

use aam_monads::{Addr, Growth, Label, MonadStep, StateId, Tracer};

use super::{Controls, MachineMonad};
use crate::cells::Machine;
use crate::env::Environment;
use crate::store::{Flags, StoreLayer};
use crate::transformer::{Roots, StateView, Tracing, Transformer};

impl<'p, M: Machine, T: Transformer<M>, K: Controls> MachineMonad<'p, M, T, K> {
    /// Gets ready for a run from the code `entry`. Gives `false` if a limit has stopped that.
    pub(crate) fn prepare(&mut self, entry: Label) -> bool {
        if (M::Env::NEEDS_FREE_VARIABLES || self.core.status.is_swept)
            && let Err(limit) = self.core.names.scopes.prepare_free(entry)
        {
            self.core.status.halt(limit);
            return false;
        }
        true
    }

    /// Gets ready for the step of the state that is loaded.
    #[inline(always)]
    pub(crate) fn start_step(&mut self, at: Label) {
        self.first_choice = true;
        self.core.status.start(at, true);
    }

    /// Shows the step to the transformers, and says whether they let it be taken.
    #[inline(always)]
    pub(crate) fn before_step(&mut self, at: Label, language: &dyn Tracing<M::Val>) -> bool {
        if self.core.status.is_swept && self.store().is_copied() {
            self.hold_shared_roots(language);
            if self.store().source().is_some() {
                self.core.markings.at_start = self.store().copy().cloned().unwrap_or_default();
            }
        }
        let (transformer, mut view) = self.split();
        transformer.before_step(&mut view, at);
        !self.core.status.branch.is_cut
    }

    /// A cell that all paths share may hold what another path has made, and this path's store lacks.
    /// No real run reads that here, so it is no mistake to find nothing there.
    #[inline]
    pub(super) fn hold_shared_roots(&mut self, language: &dyn Tracing<M::Val>) {
        let mut found = Tracer::default();
        let (transformer, mut view) = self.split();
        M::roots(view.cells, &mut found);
        transformer.roots(view.state, &mut Roots { tracer: &mut found, language });
        found.closures.iter().for_each(|&closure| view.touch(closure, &mut found.addrs));
        found.addrs.iter().for_each(|&addr| view.store().hold(addr));
    }

    /// Shows the transformers a branch that has ended, and says whether they let it become a state.
    #[inline(always)]
    pub(crate) fn after_step(&mut self, next: Label, language: &mut dyn Tracing<M::Val>) -> bool {
        self.core.status.branch.is_cut = false;
        self.between(language, !M::Store::IS_SHARED, |transformer, m| {
            transformer.after_step(m, next)
        });
        !self.core.status.branch.is_cut
    }

    /// Tells the transformers that the run starts over, to narrow.
    pub(crate) fn restart(&mut self) {
        self.transformer.restart();
    }

    /// Puts back what a sweep has dropped from a shared store. The states that wrote it would write it
    /// again, and so seem to make the fixed point grow.
    pub(crate) fn unsweep(&mut self) {
        for (addr, value, frames) in std::mem::take(&mut self.core.swept) {
            self.store().init(addr, value.as_ref(), Flags::default());
            self.store().add_frames(addr, &frames);
        }
        self.running.layers.notify(&mut |_| {});
        self.running.layers.settle(&mut |_| {});
    }

    /// As [`Transitions::growth`](aam_monads::Transitions::growth).
    pub(crate) fn growth(&mut self, target: Option<StateId>) -> Option<Growth> {
        let addr = self.store().growth(target)?;
        Some(self.growth_at(addr))
    }

    /// Growth at an address, under the name of what the address was allocated for.
    pub(crate) fn growth_at(&mut self, addr: Addr) -> Growth {
        let view = self.view();
        Growth::Address(addr, view.origin(addr).map(|(label, _)| view.scopes().named(label)))
    }

    /// Says whether some transformer wants to see more states.
    pub(crate) fn review(&mut self, at: Label, language: &mut dyn Tracing<M::Val>) -> bool {
        self.between(language, false, |transformer, m| transformer.review(m, at)).is_continue()
    }

    pub(crate) fn finish(&mut self, language: &mut dyn Tracing<M::Val>) {
        self.between(language, M::Store::IS_SHARED, |transformer, m| transformer.finish(m));
    }

    #[inline(always)]
    fn between<R>(
        &mut self,
        language: &mut dyn Tracing<M::Val>,
        may_sweep: bool,
        hook: impl FnOnce(&mut T, &mut StateView<'_, 'p, M, T::State>) -> R,
    ) -> R {
        let (transformer, view) = self.split();
        hook(transformer, &mut StateView { view, language, others: &mut (), may_sweep })
    }
}

impl<M: Machine, T: Transformer<M>> MachineMonad<'_, M, T> {
    /// Brings a branch that has gone to the code `next` into the form that a state keeps, and says
    /// whether the transformers let it become one.
    #[inline(always)]
    pub(crate) fn arrive(&mut self, next: Label, language: &mut dyn Tracing<M::Val>) -> bool {
        let view = self.view();
        M::env(view.cells).restrict(next, &mut view.core.names);
        if !self.after_step(next, language) {
            return false;
        }
        let stack = *self.stack();
        *self.stack() = self.stored(stack, next);
        true
    }
}
