//! The roots of an evaluator, whose Rust locals a collector cannot see.
//!
//! A local can only hold what the monad has handed out. So the monad lists all that on a shadow
//! stack, and drops a part of the list when a call or a round of a loop ends.

use std::mem::replace;

use aam_monads::{Addr, Closure, Label, Marks, Tracer};
use rustc_hash::FxHashMap;

use crate::Language;
use crate::cells::Machine;
use crate::store::{Persistent, StoreLayer};
use crate::transformer::{Roots, Tracing, Transformer, View, Write};

/// What a coroutine counts for against the heap limit.
pub(super) const COROUTINE_BYTES: usize = 1 << 16;

/// The addresses and closures that an evaluator may hold.
#[derive(Default)]
pub(super) struct Seen(Option<Box<Tracer>>);

/// A length of the shadow stack.
#[derive(Clone, Copy)]
pub(super) struct Height(usize, usize);

impl Seen {
    #[inline(always)]
    pub fn add(&mut self, list: impl FnOnce(&mut Tracer)) {
        let tracer = self.0.get_or_insert_default();
        list(tracer);
        // A Rust local cannot be told to forget, so its weak references count as strong.
        if !tracer.weak.is_empty() {
            tracer.addrs.append(&mut tracer.weak);
        }
    }

    fn list(&self, tracer: &mut Tracer) {
        if let Some(seen) = &self.0 {
            tracer.addrs.extend_from_slice(&seen.addrs);
            tracer.closures.extend_from_slice(&seen.closures);
        }
    }

    #[inline(always)]
    pub fn height(&self) -> Height {
        self.0.as_ref().map_or(Height(0, 0), |it| Height(it.addrs.len(), it.closures.len()))
    }

    #[inline(always)]
    pub fn truncate(&mut self, Height(addrs, closures): Height) {
        if let Some(tracer) = &mut self.0 {
            tracer.addrs.truncate(addrs);
            tracer.closures.truncate(closures);
            tracer.seen.clear();
            tracer.bytes = 0;
        }
    }
}

/// The addresses that a body has written, on any of its paths, and those at which it has made a cell.
#[derive(Default)]
pub(super) struct Writes {
    pub all: Marks,
    pub new: Marks,
    pub count: u64,
}

impl Writes {
    #[inline]
    pub fn note(&mut self, addr: Addr, is_new_cell: bool) {
        self.count += 1;
        self.all.insert(addr.0);
        if is_new_cell {
            self.new.insert(addr.0);
        }
    }
}

/// The outermost transformer of an evaluator, which sees each operation as it is in the end.
pub(super) struct Shadow<'p, V> {
    language: &'p dyn Language<Val = V>,
    pub seen: Seen,
    pub writes: Writes,
    /// Whether the value that is being read stays with the monad.
    pub is_private: bool,
    /// What the stacks hold that wait for a coroutine to give control back, the innermost last.
    resumers: Vec<Seen>,
    /// What each suspended coroutine holds. That stays alive until a collection has found the coroutine
    /// itself dead.
    suspended: FxHashMap<Addr, Seen>,
    /// The suspended coroutines that have been found dead, and whose stacks have yet to be dropped.
    pub abandoned: Vec<Addr>,
}

impl<'p, V> Shadow<'p, V> {
    pub fn new(language: &'p dyn Language<Val = V>) -> Self {
        Shadow {
            language,
            seen: Seen::default(),
            writes: Writes::default(),
            is_private: false,
            resumers: Vec::new(),
            suspended: FxHashMap::default(),
            abandoned: Vec::new(),
        }
    }

    pub fn enter_coroutine(&mut self, coroutine: Addr) {
        let mut resumer =
            replace(&mut self.seen, self.suspended.remove(&coroutine).unwrap_or_default());
        resumer.add(|tracer| tracer.addrs.push(coroutine));
        self.resumers.push(resumer);
    }

    /// `suspended` is the coroutine, unless it has ended.
    pub fn leave_coroutine(&mut self, suspended: Option<Addr>) {
        let seen = replace(&mut self.seen, self.resumers.pop().unwrap_or_default());
        self.suspended.extend(suspended.map(|coroutine| (coroutine, seen)));
    }

    #[inline(always)]
    pub fn keep(&mut self, value: &V) {
        self.seen.add(|tracer| self.language.trace(value, tracer));
    }

    #[inline(always)]
    pub fn keep_closure(&mut self, closure: Closure) {
        self.seen.add(|tracer| tracer.closures.push(closure));
    }
}

impl<M: Machine> Transformer<M> for Shadow<'_, M::Val> {
    type State = ();
    const SEES_READS: bool = !M::Store::IS_SHARED;

    #[inline(always)]
    fn alloc(&mut self, m: &mut View<M>, _: Label, addr: Addr) -> Addr {
        if !m.store_is_shared() && m.store_is_swept() {
            self.seen.add(|tracer| tracer.addrs.push(addr));
        }
        addr
    }

    fn roots(&self, _: &mut (), roots: &mut Roots<M::Val>) {
        for seen in self.resumers.iter().chain(self.suspended.values()) {
            seen.list(roots.tracer);
            roots.tracer.bytes += COROUTINE_BYTES;
        }
    }

    fn forget(&mut self, _: &mut (), is_dead: &dyn Fn(Addr) -> bool) {
        let dead = self.suspended.extract_if(|&coroutine, _| is_dead(coroutine));
        self.abandoned.extend(dead.map(|(coroutine, _)| coroutine));
    }

    #[inline(always)]
    fn read(&mut self, m: &mut View<M>, addr: Addr, instead: &mut Option<M::Val>) {
        if !m.store_is_shared()
            && !self.is_private
            && m.store_is_swept()
            && let Some(value) = instead.as_ref().or_else(|| m.peek(addr))
        {
            self.keep(value);
        }
    }

    #[inline(always)]
    fn write(&mut self, m: &mut View<M>, write: &mut Write<M::Val>) {
        if m.store().is_copied() {
            self.writes.note(write.addr, write.is_new_cell);
            // An environment may have kept its own address, whatever `alloc` has said.
            if write.is_new_cell && m.store_is_swept() {
                self.seen.add(|tracer| tracer.addrs.push(write.addr));
            }
        }
    }
}

/// A language, and the roots of its evaluator.
pub(super) struct Held<'a, V> {
    pub language: &'a dyn Language<Val = V>,
    pub seen: Option<&'a Seen>,
    /// A store, all of whose addresses are alive.
    pub given: Option<&'a Persistent<V>>,
    /// Code whose variables are alive.
    pub code: Option<Label>,
}

impl<'a, V> Held<'a, V> {
    /// The roots of a body that has yet to start.
    pub fn entry(language: &'a dyn Language<Val = V>, body: Label) -> Self {
        Held { language, seen: None, given: None, code: Some(body) }
    }
}

impl<V> Tracing<V> for Held<'_, V> {
    fn trace(&self, value: &V, tracer: &mut Tracer) {
        self.language.trace(value, tracer);
        tracer.addrs.append(&mut tracer.weak);
    }

    /// No reference is weak, so none is ever dead.
    fn forget(&mut self, _: &mut V, _: &dyn Fn(Addr) -> bool) {}

    fn trace_control(&self, tracer: &mut Tracer) -> Option<Label> {
        if let Some(seen) = self.seen {
            seen.list(tracer);
        }
        tracer
            .addrs
            .extend(self.given.into_iter().flat_map(|it| it.iter()).map(|(id, _)| Addr(id)));
        self.code
    }
}
