//! The CPS language.

pub mod builder;
pub mod program;
pub mod syntax;
