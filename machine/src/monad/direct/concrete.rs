//! Calls in a concrete run.
//!
//! The interpreter's environment is one table of registers. A call or a round of a loop notes on a
//! trail each register that it overwrites, and puts them back when it ends.

use aam_monads::{Addr, Closure, Label};

use super::shadow::Height;
use super::{DirectMachine, DirectMonad, DirectTransformer, WaysOf};
use crate::Effects;
use crate::direct::{Eval, Exit, NoValue};
use crate::env::Environment;

/// The lengths of the trail and of the shadow stack.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, Height);

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'p, M, T> {
    #[inline(always)]
    pub(super) fn mark(&mut self) -> Mark {
        Mark(self.trail.len(), self.shadow().seen.height())
    }

    /// Goes back to the variables and the roots that there were at a mark.
    #[inline(always)]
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
            let addr: Option<Addr> = M::env(view.cells).lookup(variable, &mut view.core.names);
            self.trail.extend(addr.map(|addr| (variable, addr)));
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

    /// Evaluates the body of a call that began at a mark, and then each tail call that it leaves.
    #[inline]
    pub(super) fn finish_call(&mut self, mark: Mark, body: Label) -> Eval<M::Val> {
        let mut value = self.body(body);
        while let Some(next) = self.tail.take() {
            self.unwind(mark);
            self.save_for(next);
            let view = self.machine.view();
            M::env(view.cells).open(next, &mut view.core.names);
            value = self.safe_point(next.label).and_then(|()| self.body(next.label));
        }
        value.or_else(|NoValue| self.exits.remove(Exit::RETURN).map(|way| way.value).ok_or(NoValue))
    }

    /// Leaves the body of a tail call, with its parameters, to the caller.
    pub(super) fn leave_call(&mut self, body: Label) {
        self.tail = Some(self.machine.close(body));
    }

    pub(super) fn run_concretely(&mut self) -> WaysOf<'p, M, T> {
        let (mark, program) = (self.mark(), self.program);
        self.machine.start_step(program);
        if self.machine.prepare(program)
            && let Ok(value) =
                self.safe_point(program).and_then(|()| self.finish_call(mark, program))
        {
            self.exits.add(self.way(Exit::RETURN, value));
        }
        std::mem::take(&mut self.exits)
    }
}
