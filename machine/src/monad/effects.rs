//! The effects of a machine whose control is a label.

use std::hash::Hash;
use std::mem::take;
use std::ops::ControlFlow;

use aam_monads::{Addr, Closure, Heap, Label, MonadPlus};

use super::MachineMonad;
use crate::cells::Machine;
use crate::env::Environment;
use crate::names::{Allocator, BOTTOM, Stacks};
use crate::store::StoreLayer;
use crate::transformer::{AllocatorOf, Transformer};
use crate::{Arguments, ControlEffects, Effects, OnStack};

impl<M: Machine, T: Transformer<M>> MachineMonad<'_, M, T> {
    /// The address of a variable. If it is out of scope, the run stops.
    #[inline(always)]
    fn address(&mut self, variable: Label) -> Option<Addr> {
        let view = self.view();
        view.core.status.check_use(variable);
        let addr = M::env(view.cells).lookup(variable, &mut view.core.names);
        if addr.is_none() {
            view.core.status.out_of_scope(variable);
        }
        addr
    }

    /// Reads a variable whose value is `known` without the store, unless a transformer gives another.
    #[inline(always)]
    pub(super) fn lookup_known<'a>(
        &'a mut self,
        variable: Label,
        known: Option<&'a M::Val>,
    ) -> Option<&'a M::Val> {
        let (addr, mut instead) = (self.address(variable)?, None);
        let (transformer, mut view) = self.split();
        transformer.read(&mut view, addr, &mut instead);
        instead.map(|value| &*self.replacement.insert(value)).or(known)
    }

    /// The value that a transformer has last put in place of another.
    #[inline(always)]
    pub(super) fn take_replacement(&mut self) -> Option<M::Val> {
        self.replacement.take()
    }

    /// Binds a variable to a new address.
    #[inline(always)]
    fn allocate(&mut self, variable: Label) -> Addr {
        let (transformer, mut view) = self.split();
        view.core.status.note_bound(variable);
        let now = view.now();
        let chosen = M::env(view.cells).allocate(variable, now, &mut view.core.names);
        let addr = transformer.alloc(&mut view, variable, chosen);
        if M::env(view.cells).extend(variable, addr, &mut view.core.names) { addr } else { chosen }
    }

    #[inline]
    pub(super) fn enter_told(
        &mut self,
        site: Label,
        closure: Closure,
        told: Option<(Option<Addr>, &[u32])>,
    ) {
        self.link_if_tail_call();
        let now = self.tick_told(site, closure.label, told);
        let view = self.view();
        let Some(copies) = M::env(view.cells).enter(closure, now, &mut view.core.names) else {
            return view.core.status.collected(closure.label);
        };
        view.core.status.opened(closure.label);
        for (variable, from, to) in copies {
            let value = self.read(variable, from, false).cloned();
            self.write(variable, to, value.as_ref(), true);
        }
    }

    #[cold]
    #[inline(never)]
    fn call_by_cases(
        &mut self,
        site: Label,
        closure: Closure,
        receiver: Option<Addr>,
        arguments: &Arguments<M::Val>,
        mut rest: impl FnMut(&mut Self, &[M::Val]),
    ) {
        self.msum(arguments.cases(), |m, (kinds, values)| {
            m.enter_told(site, closure, Some((receiver, &kinds)));
            rest(m, &values);
        });
    }
}

#[diagnostic::do_not_recommend]
impl<M: Machine<Val = V>, T: Transformer<M>, V: Clone> Effects<V> for MachineMonad<'_, M, T> {
    #[inline(always)]
    fn lookup(&mut self, variable: Label) -> Option<&V> {
        let addr = self.address(variable)?;
        self.read(variable, addr, false)
    }

    fn peek(&mut self, variable: Label) -> Option<&V> {
        let view = self.view();
        let addr = M::env(view.cells).lookup(variable, &mut view.core.names);
        let addr = addr.filter(|_| view.core.status.is_in_scope(variable))?;
        self.store().read(addr, false, || {})
    }

    #[inline(always)]
    fn lookup_delta(&mut self, variable: Label) -> Option<&V> {
        let (addr, first) = (self.address(variable)?, take(&mut self.first_choice));
        self.read(variable, addr, first)
    }

    fn lookup_new(&mut self, variable: Label) -> Option<&V> {
        self.lookup_delta(variable)
    }

    #[inline]
    fn declare(&mut self, variable: Label) {
        let addr = self.allocate(variable);
        self.write(variable, addr, None, true);
    }

    #[inline(always)]
    fn bind<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V> {
        let addr = self.allocate(variable);
        self.write(variable, addr, Some(value), true)
    }

    #[inline]
    fn assign<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V> {
        let addr = self.address(variable)?;
        self.write(variable, addr, Some(value), false)
    }

    fn refine(&mut self, variable: Label, value: &V) {
        self.address(variable).into_iter().for_each(|addr| self.refine_at(addr, value));
    }

    #[inline]
    fn close(&mut self, code: Label) -> Closure {
        let view = self.view();
        view.core.status.check_use(code);
        let scope = M::env(view.cells).capture(code, &mut view.core.names);
        let scope = scope.map_err(|variable| view.core.status.out_of_scope(variable));
        Closure { label: code, scope: scope.unwrap_or_default() }
    }

    #[inline]
    fn enter(&mut self, site: Label, closure: Closure) {
        self.enter_told(site, closure, None);
    }

    #[inline(always)]
    fn arguments<'a>(
        &mut self,
        values: &'a [V],
        split: impl Fn(&V, &mut dyn FnMut(u32, V)),
    ) -> Arguments<'a, V> {
        self.split_arguments(values, split)
    }

    #[inline(always)]
    fn call(
        &mut self,
        site: Label,
        closure: Closure,
        receiver: Option<Addr>,
        arguments: &Arguments<V>,
        mut rest: impl FnMut(&mut Self, &[V]),
    ) {
        if arguments.is_split() {
            return self.call_by_cases(site, closure, receiver, arguments, rest);
        }
        self.enter_told(site, closure, Some((receiver, &[])));
        rest(self, arguments.whole());
    }

    #[inline]
    fn push(&mut self, frame: Label) {
        let frame = self.close(frame);
        *self.stack() = self.pushed(frame);
    }

    #[inline]
    fn pop(&mut self, mut rest: impl FnMut(&mut Self, Option<Label>)) {
        let (Stacks { top, meta }, first) = (*self.stacks(), take(&mut self.first_choice));
        if let Some(mut frame) = AllocatorOf::<M>::exact_top(top) {
            if self.core.names.frame(frame).code().is_none() {
                (frame, self.stacks().meta) = self.callers_past_resets()[0];
            }
            let code = self.resume(frame);
            return rest(self, code);
        }
        let (near, far) = match meta {
            BOTTOM => (self.callers(top, first), Vec::new()),
            _ => (Default::default(), self.callers_past_resets()),
        };
        self.msum(near.iter().map(|frame| (frame, meta)).chain(far), |m, (frame, meta)| {
            m.stacks().meta = meta;
            let code = m.resume(frame);
            rest(m, code);
        });
    }

    #[inline(always)]
    fn ret(&mut self, value: &V, mut rest: impl FnMut(&mut Self, Option<Label>, &V)) {
        if self.returns_joined() {
            self.return_joined(value, rest);
        } else {
            self.pop(|m, frame| rest(m, frame, value));
        }
    }

    #[inline]
    fn deliver(&mut self, rest: impl FnMut(&mut Self, Option<Label>, &V)) {
        if self.returns_joined() {
            self.deliver_joined(rest);
        }
    }

    fn inspect<S: Clone + Eq + Hash, R: PartialEq>(
        &mut self,
        start: S,
        mut visit: impl FnMut(S, Option<Label>) -> ControlFlow<R, S>,
    ) -> Vec<R> {
        self.walk(start, |so_far, met| match met {
            OnStack::Mark(..) => [ControlFlow::Continue(so_far)],
            OnStack::Frame(code) => [visit(so_far, Some(code))],
            OnStack::Bottom => [visit(so_far, None)],
        })
    }

    fn capture(&mut self, variable: Label, frame: Option<Label>) {
        let stack = match frame.map(|frame| self.close(frame)) {
            Some(frame) => self.pushed(frame),
            None => *self.stack(),
        };
        let addr = self.allocate(variable);
        self.write(variable, addr, None, true);
        self.capture_at(stack, addr);
    }

    fn reinstate(&mut self, variable: Label, mut rest: impl FnMut(&mut Self)) {
        let Some(addr) = self.address(variable) else { return };
        self.check_alive(variable, addr);
        let frames = self.store().frames(addr);
        self.msum(frames.iter(), |m, frame| {
            *m.stack() = m.captured(frame);
            rest(m);
        });
    }

    #[inline]
    fn heap(&mut self, site: Label) -> impl Heap<V> {
        self.heap_at(site)
    }
}
