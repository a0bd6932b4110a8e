//! The values of a language cannot be compared or hashed.

use monadic_aam::SmallStep;
use monadic_aam::prelude::*;

#[derive(Clone, Default, Debug)]
struct Value(bool);

impl Lattice for Value {
    fn join(&mut self, other: &Value) -> bool {
        self.0.join(&other.0)
    }
}

struct Halting;

impl Language for Halting {
    type Val = Value;

    fn trace(&self, _: &Value, _: &mut Tracer) {}
}

impl<M: Effects<Value>> Semantics<M> for Halting {
    fn step(&mut self, m: &mut M, _: Label) {
        m.end(End::Final);
    }
}

fn main() {
    let scopes = Scopes::default();
    let _ = Runner::<Widened>::new().fixpoint(SmallStep::new(Halting, &scopes, Label(0)));
}
