//! `GcT` stands under a cell.

use monadic_aam::prelude::*;

struct Depth;

impl Tag for Depth {
    type Value = u8;
}

fn main() {
    let program = Program::build(|b| b.halt(b.int(1)));
    let _ = Runner::<StateT<Depth, GcT<PerPath>>>::new().analyze(&program);
}
