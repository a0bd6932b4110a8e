//! A shared cell holds a number, which has no join.

use monadic_aam::prelude::*;

struct Depth;

impl Tag for Depth {
    type Value = u8;
}

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<StateT<Env, StateT<Time, NondetT<StateT<Store, StateT<Depth, Id>>>>>>::new()
        .analyze(&program);
}
