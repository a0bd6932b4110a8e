//! From an empty crate to a family of analyses for a language of your own.
//!
//! 0. [An evaluator](_0_evaluator) for the lambda calculus, which is its analyses too.
//! 1. [A machine](_1_machine), for `call/cc`, threads and search.
//! 2. [Analyses](_2_analyses) from that machine, each by a change of one line; and the ways to run.
//! 3. [Parts of your own](_3_parts): a policy, a value domain and a layer.
//! 4. [Transformers](_4_transformers) that work on the whole machine, as garbage collection does.
//!
//! All the code on these pages runs as tests. `cargo run --example direct` runs the evaluator, and
//! `cargo run --example lambda` the machine.

pub mod _0_evaluator;
pub mod _1_machine;
pub mod _2_analyses;
pub mod _3_parts;
pub mod _4_transformers;
