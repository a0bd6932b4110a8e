//! The semantics asks for a cell of its own, which no stack that is chosen at run time has.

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
    let runner = <Runner>::new().choose(Choice::default());
    let _ = runner.fixpoint(SmallStep::new(Counting, &scopes, Label(0)));
}
