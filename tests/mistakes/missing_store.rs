//! A machine needs a store.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<StateT<Env, StateT<Time, NondetT<Id>>>>::new().analyze(&program);
}
