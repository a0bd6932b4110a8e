//! The machine's effects.

use std::hash::Hash;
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
        self.running.goto(control);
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
    fn allocate(&mut self, variable: Label, value: Option<&C::Val>) -> bool {
        let mut parts = self.parts();
        let (now, count) = (parts.now(), parts.switches.count);
        let addr = C::env(parts.layers).extend(variable, now, parts.names);
        parts.store().init(addr, value, count)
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
        Kont::Frame(parts.names.frames.add(Frame { closure, time, under }))
    }

    /// Takes a frame off the stack, and gives its code.
    #[inline(always)]
    fn resume(&mut self, frame: u32) -> Option<Label> {
        if frame == BOTTOM {
            *self.split().0 = Kont::default();
            return None;
        }
        let (kont, _, Parts { layers, names, .. }) = self.split();
        let Frame { closure, time, under } = *names.frames.get(frame);
        *kont = under;
        let now = C::time(layers);
        *now = names.addresses.resume(time, *now);
        C::env(layers).open(closure, names);
        Some(closure.label)
    }
}

impl<S: MachineStack, C: Cells<Val = V>, V> Effects<V> for Machine<'_, S, C> {
    #[inline(always)]
    fn lookup(&mut self, variable: Label) -> Option<&V> {
        let addr = self.address(variable);
        C::store(self.parts().layers).fetch(addr)
    }

    #[inline]
    fn declare(&mut self, variable: Label) {
        self.allocate(variable, None);
    }

    #[inline(always)]
    fn bind(&mut self, variable: Label, value: &V) -> bool {
        self.allocate(variable, Some(value))
    }

    #[inline]
    fn assign(&mut self, variable: Label, value: &V) -> bool {
        let addr = self.address(variable);
        self.parts().store().update(addr, value)
    }

    #[inline]
    fn close(&mut self, code: Label) -> Closure {
        let Parts { layers, names, .. } = self.parts();
        Closure { label: code, scope: C::env(layers).capture(code, names) }
    }

    #[inline]
    fn enter(&mut self, site: Label, closure: Closure) {
        let (kont, _, mut parts) = self.split();
        if let Kont::At(id) = *kont {
            *kont = Kont::Inherited(id);
        }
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
        let (kont, calls, mut parts) = self.split();
        let frames = calls.top_frames(*kont, &mut parts);
        self.msum(frames.iter(), |m, frame| {
            let code = m.resume(frame);
            rest(m, code);
        });
    }

    fn inspect<T: Clone + Eq + Hash, R: PartialEq>(
        &mut self,
        start: T,
        mut visit: impl FnMut(T, Option<Label>) -> ControlFlow<R, T>,
    ) -> Vec<R> {
        let (kont, calls, mut parts) = self.split();
        let (mut seen, mut pending, mut results) =
            (FxHashSet::default(), vec![(*kont, start)], vec![]);
        while let Some((kont, so_far)) = pending.pop() {
            for id in calls.top_frames(kont, &mut parts).iter() {
                let frame = (id != BOTTOM).then(|| *parts.names.frames.get(id));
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
