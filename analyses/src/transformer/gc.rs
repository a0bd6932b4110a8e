//! Garbage collection, for the interpreter and for every analysis.

use std::marker::PhantomData;

use aam_monads::{Label, Marks, Tracer};
use aam_semantics::Language;

use super::{Calls, MachineStack, Switches};
use crate::env::Environment;
use crate::machine::{BOTTOM, Captured, Cells, Frame, Kont, Parts, Pool};
use crate::store::StoreLayer;

/// Drops from the store what the machine can no longer reach.
///
/// In an analysis this gains precision: an address that is used again starts empty. A store that
/// belongs to a path or a program point is collected after each step, and the interpreter's when it
/// has doubled. A shared store must keep what any state can reach, so it is collected once, from
/// the roots of all states; that makes it smaller, and no more precise.
#[derive(Debug)]
pub struct GcT<S>(PhantomData<S>);

impl<S: MachineStack> MachineStack for GcT<S> {
    type Cells = S::Cells;
    type Calls<C: Cells> = S::Calls<C>;

    #[inline]
    fn switches(asked: Switches) -> Switches {
        Switches { gc: true, ..S::switches(asked) }
    }
}

#[derive(Default)]
pub struct Collector {
    found: Tracer,
    stacks: Vec<Kont>,
    addrs: Marks,
    frames: Marks,
    scopes: Marks,
    /// The ids of stacks in the store.
    stored: Marks,
    /// The code whose global variables are marked.
    code: Marks,
    /// What the last collection kept.
    pub live_bytes: usize,
}

impl Collector {
    /// Marks all that the state at `at` can reach: through its free variables, the global variables
    /// that its code mentions, and its stack.
    #[inline(never)]
    pub fn mark<C: Cells>(
        &mut self,
        at: Label,
        kont: Kont,
        calls: &impl Calls<C>,
        parts: &mut Parts<C>,
        language: &impl Language<Val = C::Val>,
    ) {
        let Parts { layers, names, .. } = parts;
        let env = C::env(layers);
        if at != Label::RETURN {
            self.found.addrs.extend(names.scopes.free(at).iter().map(|&x| env.lookup(x, names)));
            names.touch_globals(at, &mut self.found.addrs);
        }
        if C::Env::FRESH {
            // Working out which of them the code mentions would cost more than it frees.
            self.found.addrs.extend(names.all_globals());
        }
        self.stacks.push(kont);
        let store = C::store(layers);
        loop {
            if let Some(addr) = self.found.addrs.pop() {
                if self.addrs.insert(addr.0) {
                    let (value, stacks) = store.peek(addr);
                    value.into_iter().for_each(|value| language.trace(value, &mut self.found));
                    if let Some(ids) = stacks {
                        self.stored.insert_all(ids, |id| self.stacks.push(calls.stored(id)));
                    }
                }
            } else if let Some(closure) = self.found.closures.pop() {
                let new_code = self.code.insert(closure.label.0);
                if new_code {
                    names.touch_globals(closure.label, &mut self.found.addrs);
                }
                if C::Env::is_new(closure, new_code, &mut self.scopes) {
                    C::Env::touch(closure, names, &mut self.found.addrs);
                }
            } else if let Some(kont) = self.stacks.pop() {
                match kont {
                    Kont::At(id) | Kont::Inherited(id) => calls.touch(id, &mut self.found.addrs),
                    Kont::Frame(id) if self.frames.insert(id) => {
                        let frame = names.frames.get(id);
                        if frame.closure.label != Label::RETURN {
                            self.found.closures.push(frame.closure);
                        }
                        self.stacks.push(frame.under);
                    }
                    Kont::Frame(_) => {}
                }
            } else {
                return;
            }
        }
    }

    /// Drops all that is not marked.
    #[inline(never)]
    pub fn sweep<C: Cells>(&mut self, parts: &mut Parts<C>) {
        let mut bytes = std::mem::take(&mut self.found.bytes);
        if C::Env::FRESH {
            bytes += self.frames.count() * size_of::<Frame>()
                + self.scopes.count() * size_of::<Captured>();
            self.live_bytes = bytes + self.addrs.count() * size_of::<C::Val>();
        }
        parts.store().retain(&self.addrs, bytes);
        if C::Env::FRESH {
            self.frames.insert(BOTTOM);
            parts.names.addresses.recycle(&self.addrs);
            parts.names.frames.recycle(&self.frames);
            parts.names.captured.recycle(&self.scopes);
        }
        let Collector { found, addrs, frames, scopes, stored, code, .. } = self;
        [&mut found.seen, addrs, frames, scopes, stored, code].into_iter().for_each(Marks::clear);
    }
}
