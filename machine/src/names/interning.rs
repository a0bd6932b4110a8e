//! The allocator of an analysis.

use aam_monads::{Addr, Interner, Label, Marks, Scope};
use rustc_hash::FxHashMap;

use super::{Allocator, Captured, Context, Continuation, Frame, Times, plain};
use crate::Scopes;

/// A label with a time, and a field. It is hashed in two steps and not three.
type Key = (u64, u32);

#[inline(always)]
fn key(label: Label, field: u32, time: Context) -> Key {
    (u64::from(label.0) << 32 | u64::from(time.0), field)
}

/// Gives addresses as the policy says. Equal environments and frames get one id, so that equal
/// states look equal.
#[derive(Default)]
pub struct Interning {
    addresses: FxHashMap<Key, Addr>,
    fields: FxHashMap<(Addr, u64), Addr>,
    labels: u32,
    /// For each address from `labels` on.
    origins: Vec<Option<(Label, Context)>>,
    scopes: Interner<Captured>,
    frames: Interner<Frame>,
    /// The addresses that some state's store has dropped.
    collected: Marks,
}

impl Interning {
    fn add(&mut self, origin: Option<(Label, Context)>) -> Addr {
        self.origins.push(origin);
        Addr(self.labels + self.origins.len() as u32 - 1)
    }

    #[inline(never)]
    fn intern(&mut self, times: &mut Times, label: Label, field: u32, now: Context) -> Addr {
        match self.addresses.get(&key(label, field, now)) {
            Some(&addr) => addr,
            None => self.first_met(times, label, field, now),
        }
    }

    #[cold]
    fn first_met(&mut self, times: &mut Times, label: Label, field: u32, now: Context) -> Addr {
        let time = times.alloc(label, now);
        let addr = match time == now {
            true => self.add(Some((label, time))),
            false => self.addresses.get(&key(label, field, time)).copied().unwrap_or_else(|| {
                let addr = self.add(Some((label, time)));
                *self.addresses.entry(key(label, field, time)).or_insert(addr)
            }),
        };
        *self.addresses.entry(key(label, field, now)).or_insert(addr)
    }
}

impl Allocator for Interning {
    fn new(labels: usize) -> Self {
        let mut frames = Interner::default();
        frames.reserve(labels / 2, labels);
        Interning { labels: labels as u32, frames, ..Interning::default() }
    }

    #[inline]
    fn address(&mut self, times: &mut Times, label: Label, field: u32, now: Context) -> Addr {
        match times.is_timeless() && field == 0 {
            true => plain(label),
            false => self.intern(times, label, field, now),
        }
    }

    fn field(&mut self, object: Addr, key: u64) -> Addr {
        let known = self.fields.get(&(object, key)).copied();
        let addr = known.unwrap_or_else(|| self.add(self.origin(object)));
        *self.fields.entry((object, key)).or_insert(addr)
    }

    fn origin(&self, addr: Addr) -> Option<(Label, Context)> {
        match addr.0.checked_sub(self.labels) {
            Some(index) => *self.origins.get(index as usize)?,
            None => Some((Label(addr.0), Context::default())),
        }
    }

    fn fresh(&mut self) -> Addr {
        self.add(None)
    }

    #[inline]
    fn add_scope(&mut self, addrs: Captured) -> Scope {
        Scope(self.scopes.intern(None, addrs))
    }

    #[inline]
    fn scope(&self, scope: Scope) -> Option<&[Addr]> {
        self.scopes.items().get(scope.0 as usize).map(|addrs| &addrs[..])
    }

    #[inline]
    fn scope_index(scope: Scope) -> u32 {
        scope.0
    }

    #[inline(always)]
    fn add_frame(&mut self, hint: usize, frame: Frame) -> u32 {
        self.frames.intern(Some(hint), frame)
    }

    #[inline(always)]
    fn frame(&self, id: u32) -> &Frame {
        &self.frames[id as usize]
    }

    /// Frames that named frames could nest without end.
    #[inline(always)]
    fn exact_top(_: Continuation) -> Option<u32> {
        None
    }

    #[inline]
    fn globals_of(scopes: &Scopes, code: Label, addrs: &mut Vec<Addr>) {
        addrs.extend(scopes.globals(code).iter().copied().map(plain));
    }

    fn note_collected(&mut self, addr: Addr) {
        self.collected.insert(addr.0);
    }

    fn was_collected(&self, addr: Addr) -> bool {
        self.collected.contains(addr.0)
    }
}
