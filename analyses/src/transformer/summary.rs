//! Summarization: exact matching of calls and returns.

use std::marker::PhantomData;

use aam_monads::{Addr, IdSet, Label, MonadStep, StateId, Table};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Calls, InStore, MachineStack, Switches};
use crate::env::Environment;
use crate::machine::{BOTTOM, Cells, Kont, Parts, Pool};
use crate::store::{Collect, StoreLayer};

/// Sends each return to its own callers alone.
///
/// A *context* is the state at which a call starts, less its stack. Nothing that happens until the
/// return can depend on more than that, so a context is analysed once. A tail call pushes nothing.
///
/// The continuation table holds the frames that wait for each context. The memo table holds the
/// states that have returned from it, with their values and stores. They meet from either side: a
/// new return goes to every frame, and a new frame gets every return.
///
/// With a store for each path or state, a tail call stays in its caller's context. With a shared
/// store it starts one, which returns to its caller's, and both tables are part of the store.
#[derive(Debug)]
pub struct SummaryT<S>(PhantomData<S>);

impl<S: MachineStack> MachineStack for SummaryT<S> {
    type Cells = S::Cells;
    type Calls<C: Cells> = Summaries<C>;

    #[inline]
    fn switches(asked: Switches) -> Switches {
        Switches { summarize: true, ..S::switches(asked) }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Start<K> {
    /// A call that starts at this code, with these cells.
    Call(Label, K),
    /// A stack that was captured at this address. The store may hold such a context, because the
    /// context holds no store; otherwise the two could nest without end.
    Captured(Addr),
}

/// A start, and the addresses that the whole stack under it keeps alive. Without those, the callee
/// would be collected for one caller and its summary used for another.
type Context<C> = (Start<<<C as Cells>::Layers as MonadStep>::Key>, IdSet);

pub struct Summaries<C: Cells> {
    contexts: IndexSet<Context<C>, FxBuildHasher>,
    /// By context, its frames. The readers that the table notes for an entry are the memo table:
    /// only a return, or a capture, reads the frames.
    waiting: Table<IdSet>,
    /// By context, its address in a shared store.
    addresses: Vec<Addr>,
    /// Off, this is [`InStore`].
    on: bool,
}

impl<C: Cells> Default for Summaries<C> {
    fn default() -> Self {
        Summaries {
            contexts: IndexSet::default(),
            waiting: Table::default(),
            addresses: Vec::new(),
            on: false,
        }
    }
}

impl<C: Cells> Summaries<C> {
    /// Whether frames are in `waiting`, and not in the store.
    #[inline]
    fn has_frames(&self) -> bool {
        self.on && C::Store::COLLECT == Collect::EachState
    }

    /// The address in a shared store of the context that starts here.
    fn address(&mut self, at: Label, parts: &mut Parts<C>) -> Addr {
        let start = Start::Call(at, parts.layers.key());
        let (context, new) = self.contexts.insert_full((start, IdSet::default()));
        self.addresses.extend(new.then(|| parts.names.addresses.fresh()));
        self.addresses[context]
    }

    /// Makes the top frames of a stack wait for a context.
    fn wait(
        &mut self,
        kont: Kont,
        start: Start<<C::Layers as MonadStep>::Key>,
        parts: &mut Parts<C>,
    ) -> u32 {
        let roots = if parts.switches.gc { self.roots(kont, parts) } else { IdSet::default() };
        let frames = self.top_frames(kont, parts);
        let context = self.contexts.insert_full((start, roots)).0 as u32;
        self.waiting.grow(context, |all| all, &frames);
        context
    }

    fn roots(&self, mut kont: Kont, parts: &mut Parts<C>) -> IdSet {
        let mut addrs = Vec::new();
        let mut roots = loop {
            match kont {
                Kont::Frame(BOTTOM) => break IdSet::default(),
                Kont::At(id) | Kont::Inherited(id) => break self.contexts[id as usize].1.clone(),
                Kont::Frame(frame) => {
                    let frame = *parts.names.frames.get(frame);
                    C::Env::touch(frame.closure, parts.names, &mut addrs);
                    parts.names.touch_globals(frame.closure.label, &mut addrs);
                    kont = frame.under;
                }
            }
        };
        roots.extend(addrs.iter().map(|addr| addr.0));
        roots
    }
}

impl<C: Cells> Calls<C> for Summaries<C> {
    fn new(switches: Switches) -> Self {
        const { assert!(!C::ONE_PATH, "`SummaryT` is for analyses: put it on a stack with `NondetT`") };
        Summaries { on: switches.summarize, ..Self::default() }
    }

    #[inline]
    fn put_away(&mut self, kont: Kont, at: Label, parts: &mut Parts<C>) -> Kont {
        Kont::At(match kont {
            _ if !self.on => return InStore.put_away(kont, at, parts),
            Kont::At(context) | Kont::Inherited(context) => context,
            Kont::Frame(_) if self.has_frames() => {
                self.wait(kont, Start::Call(at, parts.layers.key()), parts)
            }
            Kont::Frame(frame) => {
                let addr = self.address(at, parts);
                parts.store().add_stacks(addr, &IdSet::of(frame));
                addr.0
            }
        })
    }

    fn frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet {
        if self.has_frames() { self.waiting.read(id).clone() } else { InStore.frames(id, parts) }
    }

    fn new_frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet {
        if !self.has_frames() {
            return InStore.new_frames(id, parts);
        }
        self.waiting.read_news(id).0.clone()
    }

    fn capture(&mut self, kont: Kont, addr: Addr, parts: &mut Parts<C>) -> IdSet {
        if !self.has_frames() {
            return InStore.capture(kont, addr, parts);
        }
        IdSet::of(self.wait(kont, Start::Captured(addr), parts))
    }

    fn stored(&self, id: u32) -> Kont {
        if self.has_frames() { Kont::At(id) } else { Calls::<C>::stored(&InStore, id) }
    }

    fn touch(&self, id: u32, addrs: &mut Vec<Addr>) {
        if self.has_frames() {
            addrs.extend(self.contexts[id as usize].1.iter().map(Addr));
        } else {
            Calls::<C>::touch(&InStore, id, addrs);
        }
    }
}

impl<C: Cells> MonadStep for Summaries<C> {
    type Key = ();
    type Saved = ();
    const JOINS: bool = true;

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}

    fn load(&mut self, state: StateId, (): &()) {
        self.waiting.load(state, &());
    }

    fn settle(&mut self, wake: &mut impl FnMut(StateId)) -> bool {
        self.waiting.settle(wake)
    }

    fn notify(&mut self, wake: &mut impl FnMut(StateId)) {
        self.waiting.notify(wake);
    }

    fn expect_news(&mut self) {
        self.waiting.expect_news();
    }
}
