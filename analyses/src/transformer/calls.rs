//! Where a machine keeps its frames.

use aam_monads::{Addr, IdSet, Label, MonadStep, StateId};

use super::Switches;
use crate::machine::{Cells, Kont, Parts};
use crate::store::StoreLayer;

/// A layer that cuts the stack into finitely many pieces.
pub trait Calls<C: Cells>: MonadStep<Key = (), Saved = ()> {
    fn new(_switches: Switches) -> Self {
        Self::default()
    }

    /// The stack as the state at `at` will name it.
    fn put_away(&mut self, kont: Kont, at: Label, parts: &mut Parts<C>) -> Kont;

    /// The frames that have been put away under an id.
    fn frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet;

    /// The same, or just those that the state has not had: see [`Table::read_news`](aam_monads::Table::read_news).
    fn new_frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet;

    /// The frames that can be on top of a stack.
    #[inline]
    fn top_frames(&mut self, kont: Kont, parts: &mut Parts<C>) -> IdSet {
        match kont {
            Kont::Frame(frame) => IdSet::of(frame),
            Kont::At(id) | Kont::Inherited(id) => self.frames(id, parts),
        }
    }

    /// The ids by which the store will hold a stack at `addr`.
    fn capture(&mut self, kont: Kont, addr: Addr, parts: &mut Parts<C>) -> IdSet;

    /// The stack that an id in the store stands for.
    fn stored(&self, id: u32) -> Kont;

    /// Adds the addresses that the frames under an id keep alive.
    fn touch(&self, id: u32, addrs: &mut Vec<Addr>);
}

/// Frames are in the store, at an address that the policy gives the callee. All calls that get the
/// same address get each other's returns.
#[derive(Default)]
pub struct InStore;

impl MonadStep for InStore {
    type Key = ();
    type Saved = ();

    fn save(&self) {}
    fn restore(&mut self, (): ()) {}
    fn key(&self) {}
    fn load(&mut self, _: StateId, (): &()) {}
}

impl<C: Cells> Calls<C> for InStore {
    #[inline(always)]
    fn put_away(&mut self, kont: Kont, at: Label, parts: &mut Parts<C>) -> Kont {
        if C::ONE_PATH || matches!(kont, Kont::At(_)) {
            return kont;
        }
        let (frames, now) = (self.top_frames(kont, parts), parts.now());
        let addr = parts.names.alloc(at, 0, now);
        parts.store().add_stacks(addr, &frames);
        Kont::At(addr.0)
    }

    #[inline]
    fn frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet {
        parts.store().stacks(Addr(id))
    }

    #[inline]
    fn new_frames(&mut self, id: u32, parts: &mut Parts<C>) -> IdSet {
        parts.store().new_stacks(Addr(id))
    }

    fn capture(&mut self, kont: Kont, _: Addr, parts: &mut Parts<C>) -> IdSet {
        self.top_frames(kont, parts)
    }

    #[inline]
    fn stored(&self, id: u32) -> Kont {
        Kont::Frame(id)
    }

    #[inline]
    fn touch(&self, id: u32, addrs: &mut Vec<Addr>) {
        addrs.push(Addr(id));
    }
}
