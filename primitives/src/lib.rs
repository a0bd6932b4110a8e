//! Scheme's primitive procedures. Each has one entry, which gives its parameters, its concrete
//! meaning as a function and its abstract meaning as a [`Rule`].

mod failure;
mod kinds;
mod prim;
mod rule;

pub use failure::{Failure, Fault};
pub use kinds::Kinds;
pub use prim::{Builtin, Literal, Param, Prim, RecordId, RecordType, Signature};
pub use rule::{Arithmetic, Contents, Relation, Rule, Sameness};
