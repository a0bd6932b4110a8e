//! The `aam` command.
fn main() {}
