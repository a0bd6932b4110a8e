//! The abstract machine that every language shares: its effects, its environments and stores, and
//! the [`Transformer`] trait. It knows no language, and no particular transformer or policy.
//!
//! An author uses it through `aam-analyses`.

mod aam;
mod calls;
mod cells;
mod control;
mod direct;
mod direct_control;
mod effects;
mod env;
mod joins;
mod monad;
mod names;
mod resolver;
mod scopes;
mod status;
mod store;
mod syntax;
mod system;
mod terms;
mod transformer;

pub use aam::Aam;
pub use calls::{Arguments, Invocation};
pub use cells::{CellsOf, Env, Machine, Store, Time};
pub use control::{ControlEffects, OnStack};
pub use direct::{Direct, Eval, Evaluate, Exit, NoValue};
pub use direct_control::DirectControl;
pub use effects::{Effects, Language};
pub use env::{FlatEnv, MapEnv, NoEnv, Registers};
pub use joins::Joins;
pub use monad::{
    Controls, DirectMachine, DirectMonad, DirectTransformer, Labels, MachineMonad, Terms,
};
pub use names::{Context, Continuation};
pub use resolver::{Resolver, Unbound};
pub use scopes::{Binding, Scopes};
pub use store::Flags;
pub use syntax::Syntax;
pub use system::{Drives, MachineSystem};
pub use terms::{TermEffects, TermLanguage};
pub use transformer::{
    Event, MachineStack, Optional, Reachable, Roots, Setup, Start, StateView, Transformer, View,
    Waiting, With, Write,
};
