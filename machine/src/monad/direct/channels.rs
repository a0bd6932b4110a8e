//! Coroutines in an analysis.
//!
//! A coroutine is an entry with two cells: the ways in which it gives control back, and what it is resumed
//! with. Each entry knows the coroutines that it can run in, so a `suspend` finds its cells at any depth.
//!
//! With a store for each point, a switch shows each side what the other has written, in any of its frames.
//! So there is one more store, the *exchange*. Every frame that can be left for another stack adds its store
//! to that, and goes on with the join of the two. Its addresses then count as many cells, since the other
//! side may hold older ones.

use std::mem::{replace, take};

use aam_monads::{Addr, Closure, IdSet, Label, Lattice, Wake};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::summaries::Reader;
use super::ways::{Way, Ways};
use super::{DirectMachine, DirectMonad, DirectTransformer, Flow};
use crate::direct::{Direct, Eval, Exit, NoValue};

/// A cell that all entries share, and those that have read it since it last grew.
#[derive(Default)]
struct Watched<L> {
    value: L,
    growths: u16,
    readers: SmallVec<[Reader; 2]>,
}

impl<L> Watched<L> {
    fn read(&mut self, reader: Reader) -> &L {
        if self.readers.last() != Some(&reader) {
            self.readers.push(reader);
        }
        &self.value
    }
}

#[derive(Default)]
struct Channel<V> {
    /// Its yields, as [`Exit::YIELD`], and its ends.
    outwards: Watched<Ways<V, ()>>,
    resumed_with: Watched<Option<V>>,
}

#[derive(Default)]
pub(super) struct Channels<V, F> {
    by_coroutine: FxHashMap<Addr, Channel<V>>,
    exchange: Watched<F>,
}

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    /// Whether anything follows a path. On a shared store usually nothing does.
    const HAS_FLOW: bool = size_of::<Flow<'p, M, T>>() != 0;

    fn channel(&mut self, coroutine: Addr) -> &mut Channel<M::Val> {
        self.summaries.channels.by_coroutine.entry(coroutine).or_default()
    }

    fn wake_readers(&mut self, readers: SmallVec<[Reader; 2]>, why: Wake) {
        self.summaries.step.shared_grew = true;
        for reader in readers {
            self.summaries.wake(reader, why);
        }
    }

    /// Adds this path's cells to the exchange.
    pub(super) fn publish(&mut self, site: Label) {
        if !Self::HAS_FLOW {
            return;
        }
        self.activation.switches = true;
        for (id, _) in self.own_store().iter() {
            self.machine.write(site, Addr(id), None, true);
        }
        let flow = self.flow();
        let exchange = &mut self.summaries.channels.exchange;
        if self.widening.grow(&mut exchange.growths, &mut exchange.value, &flow) {
            let readers = take(&mut exchange.readers);
            self.wake_readers(readers, Wake::Read);
        }
    }

    /// Goes on with all that another stack may have written. It stays alive until the body ends.
    pub(super) fn absorb(&mut self) {
        if !Self::HAS_FLOW {
            return;
        }
        let mut flow = self.flow();
        flow.join(self.summaries.channels.exchange.read(self.summaries.current));
        self.set_flow(flow);
        let store = self.own_store();
        self.activation.given.join(&store);
    }

    fn send_outwards(&mut self, coroutine: Addr, exit: Exit, value: M::Val) {
        let mut more = Ways::default();
        more.add(Way { exit, value, flow: () });
        let widening = self.widening;
        let outwards = &mut self.channel(coroutine).outwards;
        if outwards.value.grow(more, widening, &mut outwards.growths) {
            let readers = take(&mut outwards.readers);
            self.wake_readers(readers, Wake::Returned);
        }
    }

    fn send_inwards(&mut self, coroutine: Addr, value: M::Val) {
        let widening = self.widening;
        let inwards = &mut self.channel(coroutine).resumed_with;
        if widening.grow(&mut inwards.growths, &mut inwards.value, &Some(value)) {
            let readers = take(&mut inwards.readers);
            self.wake_readers(readers, Wake::Read);
        }
    }

    /// As [`DirectControl::resume`](crate::DirectControl::resume).
    pub(super) fn resume_abstractly(
        &mut self,
        site: Label,
        coroutine: Addr,
        value: M::Val,
        start: Closure,
        enter: impl FnOnce(&mut Self, &M::Val) -> Label,
    ) -> Eval<M::Val> {
        self.publish(site);
        let before = self.path();
        self.send_inwards(coroutine, value.clone());

        // This may be its start. Whoever resumes it last sees it end, so its ends go to its cell.
        let outer_exits = take(&mut self.exits);
        let outer_coroutines = replace(&mut self.activation.within, IdSet::of(coroutine.0));
        if let Ok(result) = self.call(site, start, |m| enter(m, &value)) {
            self.add_exit(Exit::RETURN, result);
        }
        self.activation.within = outer_coroutines;
        for way in replace(&mut self.exits, outer_exits) {
            self.set_flow(way.flow.0);
            self.publish(site);
            self.send_outwards(coroutine, way.exit, way.value);
        }

        self.set_path(before);
        self.absorb();
        self.step(site)?;
        let reader = self.summaries.current;
        let mut returned = Err(NoValue);
        for Way { exit, value, flow: () } in self.channel(coroutine).outwards.read(reader).clone() {
            self.hold_all_in(site, &value);
            if exit == Exit::RETURN {
                self.hand_out(&value);
                returned = Ok(value);
            } else {
                self.add_exit(exit, value);
            }
        }
        self.explained_unless_value(returned)
    }

    /// As [`DirectControl::suspend`](crate::DirectControl::suspend).
    pub(super) fn suspend_abstractly(&mut self, site: Label, value: M::Val) -> Eval<M::Val> {
        self.step(site)?;
        self.publish(site);
        let (reader, mut resumed_with) = (self.summaries.current, None);
        for coroutine in self.activation.within.clone().iter().map(Addr) {
            self.send_outwards(coroutine, Exit::YIELD, value.clone());
            resumed_with.join(self.channel(coroutine).resumed_with.read(reader));
        }
        let value = resumed_with.ok_or(NoValue)?;
        self.absorb();
        self.hold_all_in(site, &value);
        self.hand_out(&value);
        Ok(value)
    }
}
