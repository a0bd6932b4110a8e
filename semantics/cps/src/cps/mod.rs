//! The CPS language.

pub mod builder;
pub mod forms;
mod print;
pub mod program;
pub mod syntax;
