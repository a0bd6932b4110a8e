//! Calls in a concrete run.
//!
//! The interpreter's environment is one table of registers. A call or a round of a loop notes on a
//! trail each register that it overwrites, and puts them back when it ends.

use aam_monads::{Closure, End, Label, Limit, Monad};

use super::shadow::Height;
use super::{DirectMachine, DirectMonad, DirectTransformer};
use crate::Effects;
use crate::direct::{Eval, Exit, NoValue};
use crate::env::{Environment, NO_ADDR};
use crate::transformer::Event;

/// The lengths of the trail and of the shadow stack.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, Height);

impl<M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, '_, M, T> {
    #[inline(always)]
    pub(super) fn mark(&mut self) -> Mark {
        Mark(self.trail.len(), self.shadow().seen.height())
    }

    /// Goes back to the variables and the roots that there were at a mark.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unwind(&mut self, Mark(trail, height): Mark) {
        if Self::ONE_PATH {
            let view = self.machine.view();
            for (variable, addr) in self.trail.drain(trail..).rev() {
                M::env(view.cells).extend(variable, addr, &mut view.core.names);
            }
        }
        self.shadow().seen.truncate(height);
    }

    /// Notes the register of a variable that is about to be bound.
    #[inline(always)]
    pub(super) fn save(&mut self, variable: Label) {
        if Self::ONE_PATH {
            let view = self.machine.view();
            let addr = M::env(view.cells).lookup(variable, &mut view.core.names);
            // A coroutine finds its own variables by its trail, so it notes each of them.
            if addr.is_some() || self.yielder.is_some() {
                self.trail.push((variable, addr.unwrap_or(NO_ADDR)));
            }
        }
    }

    /// Gets ready for a closure's environment to become the current one.
    #[inline(always)]
    pub(super) fn save_for(&mut self, closure: Closure) {
        if Self::ONE_PATH {
            self.machine.core.names.scopes.free(closure.label).iter().for_each(|&x| self.save(x));
        }
        if self.needs_roots() {
            self.shadow().keep_closure(closure);
        }
    }

    /// Goes into the environment of a body that has been entered, and then closed.
    #[inline]
    pub(super) fn reopen(&mut self, body: Closure) {
        self.save_for(body);
        let view = self.machine.view();
        M::env(view.cells).open(body, &mut view.core.names);
    }

    /// Evaluates the body of a call that began at a mark, and then each tail call that it leaves.
    #[inline]
    pub(super) fn finish_call(&mut self, mark: Mark, body: Label) -> Eval<M::Val> {
        self.machine.announce(Event::Enter(body));
        let mut value = self.body(body);
        while let Some(next) = self.tail.take() {
            self.unwind(mark);
            self.reopen(next);
            value = self.safe_point(next.label).and_then(|()| self.body(next.label));
        }
        self.machine.announce(Event::Leave(value.as_ref().ok()));
        value.or_else(|NoValue| self.exits.remove(Exit::RETURN).map(|way| way.value).ok_or(NoValue))
    }

    /// Leaves the body of a tail call, with its parameters, to the caller.
    pub(super) fn leave_call(&mut self, body: Label) {
        self.tail = Some(self.machine.close(body));
    }

    /// Runs the program. The way in which it ends is left among the exits.
    pub(super) fn run_concretely(&mut self) {
        let (mark, program) = (self.mark(), self.program);
        self.machine.start_step(program);
        if !self.machine.prepare(program) {
            return;
        }
        let value = self.on_new_segment(|m| {
            let run =
                |m: &mut Self| m.safe_point(program).and_then(|()| m.finish_call(mark, program));
            let value = m.unless_runaway(run);
            // Their stacks end within this segment, so that `stacker` is left as it was found.
            m.coroutines.clear();
            value
        });
        if let Ok(value) = value {
            self.add_exit(Exit::RETURN, value);
        }
        let scopes = self.machine.core.names.scopes;
        let dead_end = self.activation.end.dead_end(self.activation.at, scopes);
        if let Some(dead_end) = dead_end.filter(|_| self.exits.is_empty() && !self.is_stopped()) {
            self.machine.core.status.opened(dead_end.code.label);
            self.machine.end(End::Stuck);
            self.machine.core.status.halt(Limit::DeadEnd(dead_end));
        }
    }
}
