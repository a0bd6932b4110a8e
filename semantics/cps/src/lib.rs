//! Partitioned CPS, and its one step function: [`Cps`], in `step.rs`.
//!
//! The step function is generic over a monad with [`Effects`](aam_machine::Effects) and a value
//! domain, [`Delta`]. The allocation policy is behind the effects.

mod cps;
mod delta;
mod failing;
mod log;
mod spread;
mod state;
mod step;

pub use cps::builder::Builder;
pub use cps::forms::Forms;
pub use cps::program::Program;
pub use cps::syntax::{
    Atom, Block, BuiltinCall, Call, Clause, Kont, Lambda, LitId, Op, Origin, Site, Stmt, Variable,
};
pub use delta::{Args, Callee, Delta, Problem};
pub use log::Log;
pub use state::Cps;
