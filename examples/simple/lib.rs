//! SIMPLE as a crate, for its command in `main.rs`, its tests and the `search` benchmark.

mod check;
pub mod language;
pub mod tool;
