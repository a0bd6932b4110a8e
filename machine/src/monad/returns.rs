//! Returns on a shared store, in time that is the sum and not the product of returns and callers.
//!
//! All results of a call are joined at the address of its frames. One state, whose control labels no
//! code, hands them to those frames. A tail call does not copy its caller's frames to the callee: it
//! leaves a link, a frame that returns what it gets.

use aam_monads::{Addr, Label, Monad, MonadPlus};

use super::MachineMonad;
use crate::cells::Machine;
use crate::names::{BOTTOM, Continuation, RETURN};
use crate::store::{Flags, StoreLayer};
use crate::transformer::Transformer;

impl<M: Machine, T: Transformer<M>> MachineMonad<'_, M, T> {
    /// Whether a return goes by way of the joined results. Under a reset it does not.
    #[inline(always)]
    pub(super) fn returns_joined(&mut self) -> bool {
        M::Store::IS_SHARED && self.joins_results && self.stacks().meta == BOTTOM
    }

    #[inline(always)]
    fn add_result(&mut self, addr: Addr, value: &M::Val) {
        self.store().update(addr, value, false, Flags::default());
        *M::env(self.cells()) = M::Env::default();
        if !self.core.status.branch.is_cut {
            self.running.goto(RETURN);
        }
    }

    /// Gives a value to one frame.
    #[inline(always)]
    fn give(
        &mut self,
        frame: u32,
        value: &M::Val,
        rest: &mut impl FnMut(&mut Self, Option<Label>, &M::Val),
    ) {
        match self.core.names.linked(frame) {
            None => {
                let code = self.resume(frame);
                rest(self, code, value);
            }
            Some(under @ Continuation::Stored(addr)) => {
                *self.stack() = under;
                self.resume_time(self.core.names.frame(frame).time);
                self.add_result(addr, value);
            }
            Some(kept) => self.give_to_kept(kept, value, rest),
        }
    }

    /// Frames that a transformer keeps have no address for their results, and get each one by itself.
    #[cold]
    #[inline(never)]
    fn give_to_kept(
        &mut self,
        kept: Continuation,
        value: &M::Val,
        rest: &mut impl FnMut(&mut Self, Option<Label>, &M::Val),
    ) {
        let frames = self.callers(kept, false);
        self.msum(frames.iter(), |m, frame| {
            let code = m.resume(frame);
            rest(m, code, value);
        });
    }

    #[inline(always)]
    pub(super) fn return_joined(
        &mut self,
        value: &M::Val,
        mut rest: impl FnMut(&mut Self, Option<Label>, &M::Val),
    ) {
        self.fork(|m| match *m.stack() {
            Continuation::Frame(frame) => m.give(frame, value, &mut rest),
            Continuation::Stored(addr) => m.add_result(addr, value),
            kept @ Continuation::Kept(_) => m.give_to_kept(kept, value, &mut rest),
        });
    }

    #[inline(always)]
    pub(super) fn deliver_joined(
        &mut self,
        mut rest: impl FnMut(&mut Self, Option<Label>, &M::Val),
    ) {
        let (true, Continuation::Stored(addr)) = (self.is_delivering, *self.stack()) else {
            return;
        };
        let Some([old, new]) = self.store().results(addr) else { return };
        // The states that the old frames go to are known.
        for ((frames, value), is_known) in [(&old, true), (&new, false)] {
            self.core.status.branch.is_cut = is_known;
            self.msum(frames.iter(), |m, frame| m.give(frame, value, &mut rest));
        }
    }
}
