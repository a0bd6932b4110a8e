//! `NondetT` stands on `Point`.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ =
        Runner::<NondetT<StateT<Env, StateT<Time, StateT<Store, Point>>>>>::new().analyze(&program);
}
