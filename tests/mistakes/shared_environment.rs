//! The environment cannot be shared.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ =
        Runner::<StateT<Time, NondetT<StateT<Env, StateT<Store, Id>>>>>::new().analyze(&program);
}
