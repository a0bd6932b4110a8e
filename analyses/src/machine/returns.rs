//! Returns on a shared store, in time that is the sum and not the product of returns and callers.
//!
//! All results of a call are joined at the address of its frames. One state, at [`Label::RETURN`],
//! hands them to those frames. A tail call does not copy its caller's frames to the callee: it
//! leaves a *link*, a frame that returns what it gets.

use aam_monads::{Addr, Closure, IdSet, Label, Lattice, Monad, MonadPlus};

use super::{BOTTOM, Cells, Frame, Kont, Machine, Pool};
use crate::store::{Collect, StoreLayer};
use crate::transformer::{Calls, MachineStack};

impl<S: MachineStack, C: Cells> Machine<'_, S, C> {
    /// Whether there can be links.
    pub(super) const LINKS: bool = matches!(C::Store::COLLECT, Collect::AtTheEnd);

    /// The stack for the callee of a tail call.
    #[inline(always)]
    pub(super) fn inherited(&mut self, id: u32) -> Kont {
        if !Self::LINKS {
            return Kont::Inherited(id);
        }
        let mut parts = self.parts();
        let closure = Closure { label: Label::RETURN, ..Closure::default() };
        let link = Frame { closure, time: parts.now(), under: Kont::At(id) };
        Kont::Frame(parts.names.frames.add(Some(id as usize), link))
    }

    /// The frames that can be on top of a stack, or are linked to. With `first`, the step has made
    /// no choice yet, and may get just the new frames.
    #[inline(always)]
    pub(super) fn callers(&mut self, kont: Kont, first: bool) -> IdSet {
        let (_, calls, mut parts) = self.split();
        let top = match kont {
            Kont::At(id) | Kont::Inherited(id) if first => calls.new_frames(id, &mut parts),
            _ => calls.top_frames(kont, &mut parts),
        };
        if Self::LINKS { self.through_links(top) } else { top }
    }

    fn through_links(&mut self, mut seen: IdSet) -> IdSet {
        let (_, calls, mut parts) = self.split();
        let (mut pending, mut frames) = (Vec::from_iter(seen.iter()), IdSet::default());
        while let Some(id) = pending.pop() {
            let Frame { closure, under, .. } = *parts.names.frames.get(id);
            if id == BOTTOM || closure.label != Label::RETURN {
                frames.insert(id);
            } else {
                let linked = calls.top_frames(under, &mut parts);
                pending.extend(linked.iter().filter(|&frame| !seen.contains(frame)));
                seen.join(&linked);
            }
        }
        frames
    }

    #[inline(always)]
    fn add_result(&mut self, id: u32, value: &C::Val) {
        let mut parts = self.parts();
        parts.store().update(Addr(id), value);
        *C::env(parts.layers) = C::Env::default();
        self.goto(Label::RETURN);
    }

    /// Gives a value to one frame.
    #[inline(always)]
    fn give(
        &mut self,
        frame: u32,
        value: &C::Val,
        rest: &mut impl FnMut(&mut Self, Option<Label>, &C::Val),
    ) {
        match (self.resume(frame), *self.split().0) {
            (Some(Label::RETURN), Kont::At(id)) => self.add_result(id, value),
            (code, _) => rest(self, code, value),
        }
    }

    #[inline(always)]
    pub(super) fn return_joined(
        &mut self,
        value: &C::Val,
        mut rest: impl FnMut(&mut Self, Option<Label>, &C::Val),
    ) {
        self.fork(|m| match *m.split().0 {
            Kont::Frame(frame) => m.give(frame, value, &mut rest),
            Kont::At(id) | Kont::Inherited(id) => m.add_result(id, value),
        });
    }

    #[inline(always)]
    pub(super) fn deliver_joined(
        &mut self,
        mut rest: impl FnMut(&mut Self, Option<Label>, &C::Val),
    ) {
        let Kont::At(id) = *self.split().0 else { return };
        let Some([old, new]) = self.parts().store().results(Addr(id)) else { return };
        // The states that the old frames go to are known.
        for ((frames, value), known) in [(old, true), (new, false)] {
            self.muted = known;
            self.msum(frames.iter(), |m, frame| m.give(frame, &value, &mut rest));
        }
    }
}
