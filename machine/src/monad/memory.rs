//! The store and the time, with each operation shown to the transformers.

use aam_monads::{Addr, Heap, IdSet, Label, Lattice, fetch_each};

use super::{Controls, MachineMonad};
use crate::Arguments;
use crate::cells::Machine;
use crate::names::{Allocator, Context};
use crate::store::{Flags, StoreLayer};
use crate::transformer::{Core, Transformer, Write};

impl<M: Machine, T: Transformer<M>, K: Controls> MachineMonad<'_, M, T, K> {
    /// Reads an address for a variable or a site. With `delta`, the store may leave out what the
    /// state has had before.
    #[inline(always)]
    pub(super) fn read(&mut self, label: Label, addr: Addr, delta: bool) -> Option<&M::Val> {
        let mut instead = None;
        let (transformer, mut view) = self.split();
        transformer.read(&mut view, addr, &mut instead);
        if let Some(value) = instead {
            return Some(self.replacement.insert(value));
        }
        let store = M::store(&mut self.running.layers.tail.tail);
        let Core { names, status, .. } = &mut self.core;
        store.read(addr, delta, || {
            if names.allocator.was_collected(addr) {
                status.collected(label);
            }
        })
    }

    /// Makes a cell or assigns to one. Gives what a log of the address's values should add.
    #[inline(always)]
    pub(super) fn write<'a>(
        &'a mut self,
        label: Label,
        addr: Addr,
        value: Option<&'a M::Val>,
        is_new_cell: bool,
    ) -> Option<&'a M::Val> {
        if !is_new_cell {
            self.check_alive(label, addr);
        }
        let flags = Flags::default();
        let mut write = Write { label, addr, is_new_cell, value, instead: None, flags };
        let (transformer, mut view) = self.split();
        transformer.write(&mut view, &mut write);
        let Write { addr, value, instead, flags, .. } = write;
        let strong = !is_new_cell && transformer.is_single(&mut view, addr);
        let value = instead.map(|instead| &*self.replacement.insert(instead)).or(value);
        let store = M::store(&mut self.running.layers.tail.tail);
        match is_new_cell {
            true => store.init(addr, value, flags),
            false => store.update(addr, value?, strong, flags),
        }
    }

    /// Stops the run if the address has been collected.
    #[inline(always)]
    pub(super) fn check_alive(&mut self, label: Label, addr: Addr) {
        if self.store().lacks(addr) && self.core.names.allocator.was_collected(addr) {
            self.core.status.collected(label);
        }
    }

    /// Replaces the value at an address that stands for one cell, by a part of it.
    pub(super) fn refine_at(&mut self, addr: Addr, value: &M::Val) {
        let (transformer, mut view) = self.split();
        if view.store().is_copied() && transformer.is_single(&mut view, addr) {
            view.store().refine(addr, value);
        }
    }

    /// Splits arguments by kind, as far as the policy asks for that.
    #[inline(always)]
    pub(super) fn split_arguments<'a>(
        &mut self,
        values: &'a [M::Val],
        split: impl Fn(&M::Val, &mut dyn FnMut(u32, M::Val)),
    ) -> Arguments<'a, M::Val> {
        match self.core.names.times.max_cases {
            0 => values.into(),
            max_cases => Arguments::split(values, split, max_cases),
        }
    }

    /// Lets the time tick for a call, and gives the new time.
    #[inline(always)]
    pub(super) fn tick_for(&mut self, site: Label, procedure: Label) -> Context {
        self.tick_told(site, procedure, None)
    }

    /// The same, for a call whose receiver and kinds of arguments the language may have told.
    #[inline(always)]
    pub(super) fn tick_told(
        &mut self,
        site: Label,
        procedure: Label,
        told: Option<(Option<Addr>, &[u32])>,
    ) -> Context {
        let (transformer, mut view) = self.split();
        let before = view.now();
        let told = told.map(|(object, kinds)| (object.and_then(|it| view.origin(it)), kinds));
        let time = view.core.names.times.tick(site, procedure, told, before);
        let time = transformer.call(&mut view, site, procedure, time);
        *M::time(view.cells) = time;
        time
    }

    /// Sets the time for a return to a frame that was pushed at the time `at_call`.
    #[inline(always)]
    pub(super) fn resume_time(&mut self, at_call: Context) {
        let view = self.view();
        let now = M::time(view.cells);
        *now = view.core.names.times.resume(at_call, *now);
    }

    /// The store, for an operation that allocates at `site`.
    #[inline]
    pub fn heap_at(&mut self, site: Label) -> impl Heap<M::Val> {
        SiteHeap { machine: self, site }
    }
}

struct SiteHeap<'a, 'p, M: Machine, T: Transformer<M>, K: Controls> {
    machine: &'a mut MachineMonad<'p, M, T, K>,
    site: Label,
}

impl<M: Machine, T: Transformer<M>, K: Controls> SiteHeap<'_, '_, M, T, K> {
    /// Shows the transformers the address that the policy has chosen.
    #[inline(always)]
    fn allocated(&mut self, addr: Addr) -> Addr {
        let (transformer, mut view) = self.machine.split();
        let addr = transformer.alloc(&mut view, self.site, addr);
        if view.store_is_swept() {
            // The address may be read before it has a cell, which is no mistake.
            view.store().hold(addr);
        }
        addr
    }
}

impl<M: Machine, T: Transformer<M>, K: Controls> Heap<M::Val> for SiteHeap<'_, '_, M, T, K> {
    fn alloc(&mut self, field: u32) -> Addr {
        // Field 0 of a label is its variable, or the stack at its code.
        let now = self.machine.view().now();
        let addr = self.machine.core.names.address(self.site, field.saturating_add(1), now);
        self.allocated(addr)
    }

    fn field(&mut self, object: Addr, key: u64) -> Addr {
        let addr = self.machine.core.names.allocator.field(object, key);
        self.allocated(addr)
    }

    fn fetch(&mut self, addr: Addr) -> Option<&M::Val> {
        self.machine.read(self.site, addr, false)
    }

    fn fetch_all(
        &mut self,
        ids: &IdSet,
        family: u32,
        address: &dyn Fn(u32) -> Option<Addr>,
    ) -> M::Val
    where
        M::Val: Lattice,
    {
        if !T::SEES_READS
            && let Some(all) = self.machine.store().read_all(ids, family, address)
        {
            return all.clone();
        }
        fetch_each(self, ids.iter().filter_map(address))
    }

    fn init(&mut self, addr: Addr, value: M::Val) {
        self.machine.write(self.site, addr, Some(&value), true);
    }

    fn update(&mut self, addr: Addr, value: M::Val) {
        self.machine.write(self.site, addr, Some(&value), false);
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        let (transformer, mut view) = self.machine.split();
        let claimed = transformer.is_single(&mut view, addr);
        view.store().is_single(claimed)
    }

    #[inline(always)]
    fn is_shared(&self) -> bool {
        M::Store::IS_SHARED
    }

    fn charge(&mut self, bytes: usize) {
        self.machine.store().charge(bytes);
    }
}
