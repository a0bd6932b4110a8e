//! Property tests for the author of a lattice, a layer or a language. Each is a method of [`Kit`].

mod contract;
mod kit;
mod lattice;
mod soundness;
mod stack;

pub use kit::{Counterexample, Kit};
/// The crate whose strategies make the inputs.
pub use proptest;
pub use soundness::{Covers, Trial, every_stack};
pub use stack::{Place, StackLaws};
