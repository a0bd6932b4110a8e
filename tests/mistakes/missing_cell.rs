//! The semantics asks for a cell that the stack lacks.

use monadic_aam::SmallStep;
use monadic_aam::prelude::*;

struct Depth;

impl Tag for Depth {
    type Value = u8;
}

struct Counting;

impl Language for Counting {
    type Val = bool;

    fn trace(&self, _: &bool, _: &mut Tracer) {}
}

impl<M: Effects<bool> + MonadState<Depth, I, Value = u8>, I> Semantics<M, I> for Counting {
    fn step(&mut self, m: &mut M, _: Label) {
        m.put(Depth, 1);
    }
}

fn main() {
    let scopes = Scopes::default();
    let _ = Runner::<Widened>::new().fixpoint(SmallStep::new(Counting, &scopes, Label(0)));
}
