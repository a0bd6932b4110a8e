//! Scheme's primitive procedures. Each has one entry, which gives its parameters, its concrete
//! meaning as a function and its abstract meaning as a [`Rule`].

mod arguments;
mod describe;
mod equal;
mod failure;
mod hash;
mod kinds;
mod literal;
mod port;
mod prim;
mod print;
mod quote;
mod refusal;
mod rule;
mod runtime;
mod store;
mod table;
mod value;
mod world;

pub use describe::describe_arity;
pub use failure::{Failure, Fault};
pub use kinds::Kinds;
pub use port::Port;
pub use prim::{Builtin, Literal, Param, Prim, RecordId, RecordType, Signature};
pub use rule::{Arithmetic, Contents, Relation, Rule, Sameness};
pub use runtime::Runtime;
pub use store::MAX_OBJECT_BYTES;
pub use value::{Array, Value};
pub use world::{Transcript, World};
