//! What a value keeps alive.

use std::collections::BTreeSet;
use std::rc::Rc;

use aam_monads::{Addr, Closure, Flat, Label, Tracer};

/// A set of procedures. A program has finitely many in an analysis, so the set needs no bound.
pub type Closures = BTreeSet<Closure>;

/// A value that can list the addresses and closures in it, for garbage collection. A language's own
/// `trace` is then `value.trace(tracer)`.
pub trait Trace {
    /// Lists them. Plain data has none.
    #[inline]
    fn trace(&self, _tracer: &mut Tracer) {}
}

macro_rules! plain {
    ($($type:ty),*) => { $(impl Trace for $type {})* };
}

plain!((), bool, char, u8, u16, u32, u64, usize, i32, i64, &str, String, Rc<str>, Rc<[u8]>, Label);
plain!(i8, i16, i128, u128, isize, f32, f64);

impl Trace for Addr {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.addrs.push(*self);
    }
}

impl Trace for Closure {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.closures.push(*self);
    }
}

impl<T: Trace> Trace for BTreeSet<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|member| member.trace(tracer));
    }
}

impl<T: Trace> Trace for Vec<T> {
    fn trace(&self, tracer: &mut Tracer) {
        for member in self {
            member.trace(tracer);
        }
    }
}

impl<T: Trace> Trace for Box<T> {
    fn trace(&self, tracer: &mut Tracer) {
        T::trace(self, tracer);
    }
}

impl<T: Trace> Trace for Option<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|value| value.trace(tracer));
    }
}

impl<T: Trace> Trace for Flat<T> {
    fn trace(&self, tracer: &mut Tracer) {
        if let Flat::Exactly(value) = self {
            value.trace(tracer);
        }
    }
}

impl<A: Trace, B: Trace> Trace for (A, B) {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
        self.1.trace(tracer);
    }
}
