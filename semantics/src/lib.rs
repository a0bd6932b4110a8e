//! Partitioned CPS, and its one step function.

mod cps;
mod machine;

pub use cps::builder::Builder;
pub use cps::program::Program;
pub use cps::syntax::{
    Atom, Block, BuiltinCall, Call, Clause, Kont, Lambda, LitId, Op, Origin, Site, Stmt, Variable,
};
pub use machine::scopes::{Binding, Scopes};
