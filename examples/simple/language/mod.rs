//! SIMPLE: its syntax, and its step function.

mod code;
mod execute;
mod expression;
mod lexer;
mod number;
mod parser;
mod statement;
mod step;
mod thread;

pub use code::{Code, Error, Op};
pub use number::{Domain, Number, Operator};
pub use step::{Cells, Memory, Output, Simple};
pub use thread::{Thread, Threads};
