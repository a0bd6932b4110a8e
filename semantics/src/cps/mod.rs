//! The CPS language.

pub mod builder;
mod print;
pub mod program;
pub mod syntax;
