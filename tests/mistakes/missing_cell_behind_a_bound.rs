//! The semantics asks for a cell that the stack lacks, behind the bound `Solves`.

use monadic_aam::prelude::*;
use monadic_aam::{SmallStep, Solves};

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

fn run<'p, I>(_: impl Solves<SmallStep<'p, Counting>, I>) {}

fn main() {
    run(Runner::<Widened>::new());
}
