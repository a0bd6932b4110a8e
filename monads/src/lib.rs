//! Lattices, effects, monad transformers and fixpoint engines. Nothing here knows a language.
//!
//! A stack such as `StateT<A, NondetT<StateT<B, Id>>>` is a type that describes a monad.
//! [`Running`] is that monad at work: a list of cells, one for each layer, and the successors
//! that the current step has found. An [`Engine`] iterates a step to its fixed point.

mod action;
pub mod budget;
mod dense;
mod effect;
mod engine;
mod heap;
mod lattice;
mod layer;
mod limit;
mod stack;

pub use action::{Action, bind, get, mplus, mzero, pure, put};
pub use budget::{Budget, Stats};
pub use dense::{Interner, Sparse};
pub use effect::{End, Monad, MonadPlus, MonadState, Running, Semantics};
pub use engine::{Ends, Engine, Space, State, System, only_successor};
pub use frunk::indices::{Here, There};
pub use frunk::{HCons, HNil};
pub use heap::{Addr, Closure, Heap, Label, Scope, Tracer, fetch_each};
pub use lattice::{Flat, IdMap, IdSet, Lattice, Marks, Split};
pub use layer::{
    Flowing, Holds, Keyed, MonadStep, Owned, Register, Shared, StateId, Table, Tagged, Turn,
};
pub use limit::{Limit, Mistake, Named};
pub use stack::{Cell, FlowT, Id, NondetT, Point, Stack, StateT, Tag, place};
