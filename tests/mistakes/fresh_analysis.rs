//! The concrete policy is given to an analysis.

use monadic_aam::prelude::*;

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<Widened, Fresh>::new().analyze(&program);
}
