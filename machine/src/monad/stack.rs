//! Frames: how they are pushed, stored, found again and resumed.

use aam_monads::{Addr, Closure, IdSet, Label, Lattice, MonadStep};

use super::MachineMonad;
use crate::cells::Machine;
use crate::env::Environment;
use crate::names::{Allocator, BOTTOM, Continuation, Frame, Kind};
use crate::store::StoreLayer;
use crate::transformer::{AllocatorOf, Start, Transformer, Waiting};

impl<M: Machine, T: Transformer<M>> MachineMonad<'_, M, T> {
    /// The current stack, with a frame on top.
    #[inline(always)]
    pub(super) fn pushed(&mut self, frame: Closure) -> Continuation {
        let (transformer, mut view) = self.split();
        let (closure, time, stack) =
            (transformer.push(&mut view, frame), view.now(), view.stack.top);
        let under = self.stored(stack, closure.label);
        let allocator = &mut self.core.names.allocator;
        Continuation::Frame(
            allocator.add_frame(closure.label.index(), Frame { closure, time, under }),
        )
    }

    /// Starts a call. If nothing has been pushed, it is a tail call, whose callee gets a link to the
    /// frames of its caller.
    #[inline(always)]
    pub(super) fn link_if_tail_call(&mut self) {
        if let stack @ Continuation::Stored(addr) = *self.stack() {
            let link = Frame::link(self.view().now(), stack);
            *self.stack() =
                Continuation::Frame(self.core.names.allocator.add_frame(addr.index(), link));
        }
    }

    /// The stack as a state at the code `at` names it. Its top frame is stored, if it must be.
    #[inline(always)]
    pub(super) fn stored(&mut self, stack: Continuation, at: Label) -> Continuation {
        self.stored_for(stack, at, 0, Start::Call(at))
    }

    /// The same, for frames that wait for `start`. The policy's place for them is a field of `at`.
    #[inline(always)]
    pub(super) fn stored_for(
        &mut self,
        stack: Continuation,
        at: Label,
        field: u32,
        start: Start,
    ) -> Continuation {
        let (None, Continuation::Frame(frame)) = (AllocatorOf::<M>::exact_top(stack), stack) else {
            return stack;
        };
        let waiting = Waiting { stack, frames: self.frames_for(frame), start };
        let place = self.place_for(&waiting).unwrap_or_else(|| {
            let now = self.view().now();
            Continuation::Stored(self.core.names.address(at, field, now))
        });
        if let Continuation::Stored(addr) = place {
            self.store().add_frames(addr, &waiting.frames);
        }
        place
    }

    /// Where a transformer wants frames to be kept.
    #[inline(always)]
    fn place_for(&mut self, waiting: &Waiting) -> Option<Continuation> {
        if size_of::<<T::State as MonadStep>::Key>() != 0 {
            let key = self.view().state.key();
            self.core.transformers_key = self.transformers_keys.intern(None, key);
        }
        let (transformer, mut view) = self.split();
        transformer.store_stack(&mut view, waiting)
    }

    /// The frames to store for a stack that has this one on top.
    #[inline(always)]
    fn frames_for(&mut self, frame: u32) -> IdSet {
        // A shared store keeps the link. To copy the caller's frames there would take time in proportion
        // to the product of the tail calls and the callers.
        if M::Store::IS_SHARED {
            return IdSet::of(frame);
        }
        let top = self.core.names.frame(frame);
        match (top.kind(), top.under) {
            (Kind::Link, Continuation::Stored(addr)) => self.store().frames(addr),
            _ => IdSet::of(frame),
        }
    }

    /// Lets the store hold a stack at the address of a variable.
    pub(super) fn capture_at(&mut self, stack: Continuation, addr: Addr) {
        let frames = match stack {
            Continuation::Frame(frame) => self.frames_for(frame),
            _ => self.top_frames(stack, false),
        };
        let waiting = Waiting { stack, frames, start: Start::Capture(addr) };
        let is_exact = AllocatorOf::<M>::exact_top(stack).is_some();
        let frames = match (!is_exact).then(|| self.place_for(&waiting)).flatten() {
            None => waiting.frames,
            Some(place) => {
                if let Continuation::Stored(place) = place {
                    self.store().add_frames(place, &waiting.frames);
                }
                let link = Frame::link(<_>::default(), place);
                IdSet::of(self.core.names.allocator.add_frame(addr.index(), link))
            }
        };
        self.store().add_frames(addr, &frames);
    }

    /// The stack that a captured frame stands for.
    pub(super) fn captured(&self, frame: u32) -> Continuation {
        let top = self.core.names.frame(frame);
        match (top.kind(), top.under) {
            (Kind::Link, kept @ Continuation::Kept(_)) => kept,
            _ => Continuation::Frame(frame),
        }
    }

    /// The frames that can be on top of a stack. With `delta`, those that the state has had before
    /// may be left out.
    #[inline(always)]
    pub(super) fn top_frames(&mut self, stack: Continuation, delta: bool) -> IdSet {
        match stack {
            Continuation::Frame(frame) => IdSet::of(frame),
            Continuation::Stored(addr) if delta => self.store().frames_delta(addr),
            Continuation::Stored(addr) => self.store().frames(addr),
            Continuation::Kept(id) => {
                let (transformer, mut view) = self.split();
                transformer.kept_frames(&mut view, id, delta).unwrap_or_default()
            }
        }
    }

    /// The frames that a return can go to: those on top of a stack, with each link followed.
    #[inline(never)]
    pub(super) fn callers(&mut self, stack: Continuation, delta: bool) -> IdSet {
        let mut seen = self.top_frames(stack, delta);
        if seen.iter().all(|frame| self.core.names.linked(frame).is_none()) {
            return seen;
        }
        let (mut pending, mut frames) = (Vec::from_iter(seen.iter()), IdSet::default());
        while let Some(frame) = pending.pop() {
            if let Some(under) = self.core.names.linked(frame) {
                let linked = self.top_frames(under, false);
                pending.extend(linked.iter().filter(|&frame| !seen.contains(frame)));
                seen.join(&linked);
            } else {
                frames.insert(frame);
            }
        }
        frames
    }

    /// Takes a frame that is no link off the stack, and gives its code.
    #[inline(always)]
    pub(super) fn resume(&mut self, id: u32) -> Option<Label> {
        let frame = *self.core.names.frame(id);
        *self.stack() = frame.under;
        if id != BOTTOM {
            self.resume_time(frame.time);
            let view = self.view();
            M::env(view.cells).open(frame.closure, &mut view.core.names);
            view.core.status.opened(frame.closure.label);
        }
        let (transformer, mut view) = self.split();
        transformer.pop(&mut view, frame.code());
        frame.code()
    }
}
