//! `FlowT` stands under `NondetT`.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<StateT<Env, StateT<Time, NondetT<FlowT<Store, Id>>>>>::new().analyze(&program);
}
