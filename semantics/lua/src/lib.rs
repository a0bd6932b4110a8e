//! Lua 5.4, as one recursive evaluator that is both its interpreter and its call-graph analyses.
//!
//! It is written on `aam-analyses` alone, as anyone's language would be. `docs/lua.md` describes the
//! command, and has a map of the source. Start reading at `eval/mod.rs`.

mod call_graph;
mod chains;
mod command;
mod contexts;
mod eval;
mod library;
mod read;
mod run;
mod syntax;
mod value;
mod world;

pub use command::main;
