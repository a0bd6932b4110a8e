//! Search, beside `stateright`.

fn main() {}
