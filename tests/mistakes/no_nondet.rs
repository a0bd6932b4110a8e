//! Nothing says how to fork.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<StateT<Env, StateT<Time, StateT<Store, Id>>>>::new().analyze(&program);
}
