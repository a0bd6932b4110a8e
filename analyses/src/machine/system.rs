//! A language joined to a machine, for an engine to iterate.

use std::marker::PhantomData;

use aam_monads::{Label, Limit, Monad, Running, Semantics, Space, StateId, System};
use aam_semantics::Language;

use super::{Cells, Kont, Layers, Machine};
use crate::env::Environment;
use crate::store::{Collect, StoreLayer};
use crate::transformer::{Calls, Collector, MachineStack};

pub struct Joined<'a, 'p, L, S: MachineStack, C: Cells, I> {
    pub language: &'a mut L,
    pub machine: Machine<'p, S, C>,
    entry: Label,
    collector: Collector,
    max_heap: usize,
    indices: PhantomData<I>,
}

impl<'a, 'p, L, S: MachineStack, C: Cells, I> Joined<'a, 'p, L, S, C, I>
where
    L: Language<Val = C::Val> + Semantics<Machine<'p, S, C>, I>,
{
    pub fn new(
        language: &'a mut L,
        machine: Machine<'p, S, C>,
        entry: Label,
        max_heap: usize,
    ) -> Self {
        let collector = Collector::default();
        Joined { language, machine, entry, collector, max_heap, indices: PhantomData }
    }

    /// Collects a shared store, once for all states, and says how many addresses it then holds.
    pub fn finish(&mut self, space: &Space<Self>) -> Option<usize> {
        let mut parts = self.machine.parts();
        if parts.switches.gc && C::Store::COLLECT == Collect::AtTheEnd {
            for state in 0..space.len() as u32 {
                let at = *space.load(self, StateId(state));
                let (kont, calls, mut parts) = self.machine.split();
                self.collector.mark(at, *kont, calls, &mut parts, self.language);
            }
            parts = self.machine.parts();
            self.collector.sweep(&mut parts);
        }
        parts.store().size()
    }
}

impl<'p, L, S: MachineStack, C: Cells, I> System for Joined<'_, 'p, L, S, C, I>
where
    L: Language<Val = C::Val> + Semantics<Machine<'p, S, C>, I>,
{
    type Control = Label;
    type Layers = Layers<S, C>;
    const ONE_PATH: bool = C::ONE_PATH;

    #[inline]
    fn running(&mut self) -> &mut Running<Self::Layers, Label> {
        &mut self.machine.running
    }

    fn inject(&mut self) {
        self.machine.goto(self.entry);
    }

    #[inline]
    fn step(&mut self, &at: &Label) {
        self.machine.first_choice = true;
        self.language.step(&mut self.machine, at);
    }

    #[inline(always)]
    fn normalise(&mut self, &at: &Label) {
        if !C::ONE_PATH && at == Label::RETURN {
            return;
        }
        let (kont, calls, mut parts) = self.machine.split();
        C::env(parts.layers).restrict(at, parts.names);
        if parts.switches.gc && parts.store().is_due() {
            self.collector.mark(at, *kont, calls, &mut parts, self.language);
            self.collector.sweep(&mut parts);
        }
        *kont = calls.put_away(*kont, at, &mut parts);
    }

    #[inline]
    fn hint(&mut self, &at: &Label) -> Option<usize> {
        match *self.machine.split().0 {
            Kont::At(id) if at == Label::RETURN => Some(2 * id as usize + 1),
            _ => Some(2 * at.index()),
        }
    }

    #[inline]
    fn check(&self) -> Result<(), Limit> {
        if self.language.gave_up() {
            Err(Limit::GaveUp)
        } else if C::ONE_PATH && self.collector.live_bytes > self.max_heap {
            Err(Limit::Heap(self.max_heap))
        } else {
            Ok(())
        }
    }
}
