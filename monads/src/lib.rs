//! Lattices, effects, monad transformers, and the traits of solvers. Nothing here knows a language.
//!
//! A stack such as `StateT<A, NondetT<StateT<B, Id>>>` is a type that describes a monad.
//! [`Running`] is that monad at work: a list of cells, one for each layer, and the successors
//! that the current step has found. [`Collecting`] makes a [`System`] of it, and a [`Solver`] finds
//! the fixed point of that.

mod action;
pub mod budget;
mod collecting;
mod dense;
mod effect;
mod heap;
mod lattice;
mod layer;
mod limit;
mod shortcuts;
mod stack;
mod system;
mod transitions;
mod widening;

pub use action::{Action, bind, get, mplus, mzero, pure, put};
pub use budget::run::{Budget, Stats};
pub use collecting::Collecting;
pub use dense::{Interner, Sparse};
pub use effect::{End, Ends, Monad, MonadPlus, MonadState, Running, Semantics};
pub use frunk::indices::{Here, There};
pub use frunk::{HCons, HNil};
pub use heap::{Addr, Closure, Heap, Label, Scope, Tracer, fetch_each};
pub use lattice::{Flat, IdMap, IdSet, Lattice, Marks, Split};
pub use layer::{
    Flowing, Holds, Keyed, MonadStep, Owned, Register, Request, Shared, StateId, Table, Tagged,
    Turn,
};
pub use limit::{DeadEnd, Growth, Limit, Mistake, Named};
pub use shortcuts::{shortcuts_are_off, without_shortcuts};
pub use stack::{Cell, FlowT, Id, NondetT, Point, Stack, StateT, Tag, place};
pub use system::{Edge, Solver, Step, System, Wake};
pub use transitions::Transitions;
pub use widening::Widening;
