//! Lattices, effects, monad transformers and fixpoint engines. Nothing here knows a language.

mod heap;

pub use heap::{Addr, Closure, Heap, Label, Scope, Tracer};
