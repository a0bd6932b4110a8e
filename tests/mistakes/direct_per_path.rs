//! A recursive evaluator runs on a stack that has a store for each path.

use monadic_aam::BigStep;
use monadic_aam::prelude::*;

struct Truth;

impl Language for Truth {
    type Val = bool;

    fn trace(&self, _: &bool, _: &mut Tracer) {}
}

impl<M: Direct<bool>> Evaluate<M> for Truth {
    fn eval(&self, _: &mut M, _: Label) -> Eval<bool> {
        Ok(true)
    }
}

fn main() {
    let scopes = Scopes::default();
    let _ = Runner::<PerPath>::new().fixpoint(BigStep::new(&Truth, &scopes, Label(0)));
}
