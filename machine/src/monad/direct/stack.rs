//! Rust's stack, which an evaluator recurses on, and Rust loops that never end.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use aam_monads::Limit;

use super::{DirectMachine, DirectMonad, DirectTransformer};
use crate::direct::{Eval, NoValue};

/// An evaluator may use so much of Rust's stack between two calls.
pub(super) const RED_ZONE: usize = 1 << 20;

/// Rust's stack grows by this much. It is large, because a loop that runs at the very end of a segment
/// allocates a new segment for each call that it makes.
const SEGMENT: usize = 1 << 25;

/// So many operations count as a step, if the evaluator takes none meanwhile.
const OPERATIONS_PER_STEP: u32 = 1 << 12;

/// An evaluator that makes so many more operations after the run has been stopped does not heed that.
const RUNAWAY: u32 = 1 << 24;

/// What unwinds the stack of such an evaluator.
struct Runaway;

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

/// The part of a new stack of this size in which a call may start. The stack grows downwards.
#[inline(always)]
pub(super) fn room_on_new_stack(bytes: usize) -> Range<usize> {
    let top = stack_pointer();
    top.saturating_sub(bytes - RED_ZONE)..top + 4096
}

impl<M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, '_, M, T> {
    /// Does some work, on a new segment of stack if this one is nearly full.
    #[inline(always)]
    pub(super) fn with_room<R>(&mut self, work: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        // `stacker` knows of one stack for each thread, so a run that can have coroutines keeps count.
        let has_room = if Self::ONE_PATH {
            self.room.contains(&stack_pointer())
        } else {
            stacker::remaining_stack().is_some_and(|bytes| bytes > RED_ZONE)
        };
        if has_room { work(self) } else { self.with_more_stack(work) }
    }

    #[cold]
    #[inline(never)]
    fn with_more_stack<R>(&mut self, work: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        let most = self.machine.core.max_heap;
        if Self::ONE_PATH && self.stack_bytes > most {
            self.machine.core.status.halt(Limit::Heap(most));
            return Err(NoValue);
        }
        self.stack_bytes += SEGMENT;
        let value = self.on_new_segment(work);
        self.stack_bytes -= SEGMENT;
        value
    }

    /// Whether the heap limit allows a concrete run no further segment.
    #[inline]
    pub(super) fn is_on_last_segment(&self) -> bool {
        Self::ONE_PATH && self.stack_bytes > self.machine.core.max_heap
    }

    pub(super) fn on_new_segment<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let room = self.room.clone();
        let result = stacker::grow(SEGMENT, || {
            self.room = room_on_new_stack(SEGMENT);
            work(self)
        });
        self.room = room;
        result
    }

    /// Counts an operation, so that the limits stop a Rust loop that takes no step.
    #[inline(always)]
    pub(super) fn count_operation(&mut self) -> Eval<()> {
        self.operations += 1;
        if self.operations < OPERATIONS_PER_STEP { Ok(()) } else { self.count_step() }
    }

    /// Fails if the run has been stopped.
    #[inline]
    pub(super) fn count_step(&mut self) -> Eval<()> {
        if self.machine.core.status.stop.is_none()
            && let Err(limit) = self.budget.spend(self.summaries.len().max(1))
        {
            self.machine.core.status.halt(limit);
        }
        if !self.is_stopped() {
            self.operations = 0;
            return Ok(());
        }
        self.operations = self.operations.max(OPERATIONS_PER_STEP) + 1;
        if self.operations > RUNAWAY {
            // An operation such as `assign` has no other way to end the evaluator's loop.
            resume_unwind(Box::new(Runaway));
        }
        Err(NoValue)
    }

    /// Does some work, which ends early if its evaluator runs on after the run has been stopped.
    pub(super) fn unless_runaway<R>(&mut self, work: impl FnOnce(&mut Self) -> Eval<R>) -> Eval<R> {
        match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(result) => result,
            Err(payload) if payload.is::<Runaway>() => Err(NoValue),
            Err(payload) => resume_unwind(payload),
        }
    }
}
