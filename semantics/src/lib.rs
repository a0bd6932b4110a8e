//! Partitioned CPS, and its one step function: [`Cps`], in `step.rs`.
//!
//! The step function is generic over a monad with [`Effects`] and a value domain, [`Delta`]. The
//! allocation policy, [`Aam`], is behind the effects. `Effects`, `Aam` and [`Scopes`] speak only
//! of labels and addresses, so they serve any other language too.

mod cps;
mod delta;
mod failing;
mod log;
mod machine;
mod spread;
mod state;
mod step;
mod syntax;

pub use cps::builder::Builder;
pub use cps::forms::Forms;
pub use cps::program::Program;
pub use cps::syntax::{
    Atom, Block, BuiltinCall, Call, Clause, Kont, Lambda, LitId, Op, Origin, Site, Stmt, Variable,
};
pub use delta::{Args, Callee, Delta, Problem};
pub use log::Log;
pub use machine::aam::Aam;
pub use machine::effects::{Effects, Language};
pub use machine::scopes::{Binding, Scopes};
pub use state::Cps;
pub use syntax::Syntax;
