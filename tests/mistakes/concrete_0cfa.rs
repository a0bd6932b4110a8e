//! An abstract policy is given to the interpreter.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<Concrete, ZeroCfa>::new().analyze(&program);
}
