//! The machine's effects.

use std::hash::Hash;
use std::mem::take;
use std::ops::ControlFlow;

use aam_monads::{
    Addr, Closure, End, Heap, Holds, Label, Monad, MonadPlus, MonadState, MonadStep, Register,
};
use aam_semantics::Effects;
use rustc_hash::FxHashSet;

use super::{BOTTOM, Cells, Frame, Kont, Machine, Parts, Pool};
use crate::env::Environment;
use crate::store::StoreLayer;
use crate::transformer::{Calls, MachineStack};

impl<S: MachineStack, C: Cells> Monad for Machine<'_, S, C> {
    type Control = Label;

    #[inline]
    fn goto(&mut self, control: Label) {
        if C::ONE_PATH || !self.muted {
            self.running.goto(control);
        }
    }

    #[inline]
    fn end(&mut self, how: End) {
        self.running.end(how);
    }
}

impl<S: MachineStack, C: Cells> MonadPlus for Machine<'_, S, C> {
    #[inline]
    fn fork(&mut self, branch: impl FnOnce(&mut Self)) {
        if C::ONE_PATH {
            return branch(self);
        }
        let saved = self.running.layers.save();
        branch(self);
        self.running.layers.restore(saved);
    }
}

#[diagnostic::do_not_recommend]
impl<S: MachineStack, C: Cells, T, I, V: Clone> MonadState<T, I> for Machine<'_, S, C>
where
    C::Layers: Holds<T, I, Layer: Register<Value = V>>,
{
    type Value = V;

    fn get(&mut self, _: T) -> V {
        self.parts().layers.layer_mut().get().clone()
    }

    fn put(&mut self, _: T, value: V) {
        self.parts().layers.layer_mut().put(value);
    }
}

impl<S: MachineStack, C: Cells> Machine<'_, S, C> {
    #[inline(always)]
    fn address(&mut self, variable: Label) -> Addr {
        let Parts { layers, names, .. } = self.parts();
        C::env(layers).lookup(variable, names)
    }

    #[inline(always)]
    fn allocate<'a>(
        &'a mut self,
        variable: Label,
        value: Option<&'a C::Val>,
    ) -> Option<&'a C::Val> {
        let mut parts = self.parts();
        let (now, count) = (parts.now(), parts.switches.count);
        let addr = C::env(parts.layers).extend(variable, now, parts.names);
        C::store(parts.layers).init(addr, value, count)
    }

    /// The stack, with a frame on top.
    #[inline(always)]
    fn pushed(&mut self, code: Label) -> Kont {
        let closure = self.close(code);
        let (kont, calls, mut parts) = self.split();
        let under = match *kont {
            Kont::At(id) | Kont::Inherited(id) => Kont::At(id),
            // Frames that named frames could nest without end.
            frame => calls.put_away(frame, code, &mut parts),
        };
        let time = parts.now();
        Kont::Frame(parts.names.frames.add(Some(code.index()), Frame { closure, time, under }))
    }

    /// Takes a frame off the stack, and gives its code.
    #[inline(always)]
    pub(super) fn resume(&mut self, frame: u32) -> Option<Label> {
        if frame == BOTTOM {
            *self.split().0 = Kont::default();
            return None;
        }
        let (kont, _, Parts { layers, names, .. }) = self.split();
        let Frame { closure, time, under } = *names.frames.get(frame);
        *kont = under;
        let now = C::time(layers);
        *now = names.addresses.resume(time, *now);
        if !Self::LINKS || closure.label != Label::RETURN {
            C::env(layers).open(closure, names);
        }
        Some(closure.label)
    }
}

impl<S: MachineStack, C: Cells<Val = V>, V> Effects<V> for Machine<'_, S, C> {
    #[inline(always)]
    fn lookup(&mut self, variable: Label) -> Option<&V> {
        let addr = self.address(variable);
        C::store(self.parts().layers).fetch(addr)
    }

    #[inline(always)]
    fn lookup_new(&mut self, variable: Label) -> Option<&V> {
        let (addr, first) = (self.address(variable), take(&mut self.first_choice));
        let store = C::store(self.parts().layers);
        if first { store.fetch_new(addr) } else { store.fetch(addr) }
    }

    #[inline]
    fn declare(&mut self, variable: Label) {
        self.allocate(variable, None);
    }

    #[inline(always)]
    fn bind<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V> {
        self.allocate(variable, Some(value))
    }

    #[inline]
    fn assign<'a>(&'a mut self, variable: Label, value: &'a V) -> Option<&'a V> {
        let addr = self.address(variable);
        C::store(self.parts().layers).update(addr, value)
    }

    #[inline]
    fn close(&mut self, code: Label) -> Closure {
        let Parts { layers, names, .. } = self.parts();
        Closure { label: code, scope: C::env(layers).capture(code, names) }
    }

    #[inline]
    fn enter(&mut self, site: Label, closure: Closure) {
        if let Kont::At(id) = *self.split().0 {
            *self.split().0 = self.inherited(id);
        }
        let mut parts = self.parts();
        let before = parts.now();
        let now = parts.names.addresses.tick(site, closure.label, before);
        *C::time(parts.layers) = now;
        let count = parts.switches.count;
        for (from, to) in C::env(parts.layers).enter(closure, now, parts.names) {
            parts.store().copy(from, to, count);
        }
    }

    #[inline]
    fn push(&mut self, frame: Label) {
        *self.split().0 = self.pushed(frame);
    }

    #[inline]
    fn pop(&mut self, mut rest: impl FnMut(&mut Self, Option<Label>)) {
        let (kont, first) = (*self.split().0, take(&mut self.first_choice));
        if let (true, Kont::Frame(frame)) = (C::ONE_PATH, kont) {
            let code = self.resume(frame);
            return rest(self, code);
        }
        let frames = self.callers(kont, first);
        self.msum(frames.iter(), |m, frame| {
            let code = m.resume(frame);
            rest(m, code);
        });
    }

    #[inline(always)]
    fn ret(&mut self, value: &V, mut rest: impl FnMut(&mut Self, Option<Label>, &V)) {
        if Self::LINKS && self.joins_results {
            self.return_joined(value, rest);
        } else {
            self.pop(|m, frame| rest(m, frame, value));
        }
    }

    #[inline]
    fn deliver(&mut self, rest: impl FnMut(&mut Self, Option<Label>, &V)) {
        if Self::LINKS {
            self.deliver_joined(rest);
        }
    }

    fn inspect<T: Clone + Eq + Hash, R: PartialEq>(
        &mut self,
        start: T,
        mut visit: impl FnMut(T, Option<Label>) -> ControlFlow<R, T>,
    ) -> Vec<R> {
        let (mut seen, mut pending, mut results) =
            (FxHashSet::default(), vec![(*self.split().0, start)], vec![]);
        while let Some((kont, so_far)) = pending.pop() {
            for id in self.callers(kont, false).iter() {
                let frame = (id != BOTTOM).then(|| *self.names.frames.get(id));
                match (visit(so_far.clone(), frame.map(|frame| frame.closure.label)), frame) {
                    (ControlFlow::Break(result), _) if !results.contains(&result) => {
                        results.push(result)
                    }
                    (ControlFlow::Continue(next), Some(Frame { under, .. })) => {
                        pending.extend(seen.insert((under, next.clone())).then_some((under, next)));
                    }
                    _ => {}
                }
            }
        }
        results
    }

    fn capture(&mut self, variable: Label, frame: Option<Label>) {
        let stack = match frame {
            Some(frame) => self.pushed(frame),
            None => *self.split().0,
        };
        self.declare(variable);
        let addr = self.address(variable);
        let (_, calls, mut parts) = self.split();
        let stacks = calls.capture(stack, addr, &mut parts);
        parts.store().add_stacks(addr, &stacks);
    }

    fn reinstate(&mut self, variable: Label, mut rest: impl FnMut(&mut Self)) {
        let addr = self.address(variable);
        let stacks = self.parts().store().stacks(addr);
        self.msum(stacks.iter(), |m, id| {
            let (kont, calls, _) = m.split();
            *kont = calls.stored(id);
            rest(m);
        });
    }

    #[inline]
    fn heap(&mut self, site: Label) -> impl Heap<V> {
        SiteHeap { parts: self.parts(), site }
    }
}

struct SiteHeap<'a, 'p, C: Cells> {
    parts: Parts<'a, 'p, C>,
    site: Label,
}

impl<C: Cells> Heap<C::Val> for SiteHeap<'_, '_, C> {
    fn alloc(&mut self, field: u32) -> Addr {
        // Field 0 of a label is its variable, or the stack at its code.
        let now = self.parts.now();
        self.parts.names.alloc(self.site, field.saturating_add(1), now)
    }

    fn fetch(&mut self, addr: Addr) -> Option<&C::Val> {
        self.parts.store().fetch(addr)
    }

    fn init(&mut self, addr: Addr, value: C::Val) {
        let count = self.parts.switches.count;
        self.parts.store().init(addr, Some(&value), count);
    }

    fn update(&mut self, addr: Addr, value: C::Val) {
        self.parts.store().update(addr, &value);
    }

    fn is_single(&mut self, addr: Addr) -> bool {
        self.parts.store().is_single(addr)
    }

    fn charge(&mut self, bytes: usize) {
        self.parts.store().charge(bytes);
    }
}
