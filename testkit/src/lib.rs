//! Property tests for the author of a lattice, a layer, a transformer or a language. Each is a method
//! of [`Kit`].

mod computation;
mod contract;
mod kit;
mod lattice;
mod laws;
mod numeric;
mod probe;
mod soundness;
mod stack;
mod transformer;

pub use computation::Computation;
pub use kit::{Counterexample, Kit};
pub use laws::Place;
pub use probe::{Probe, ProbeValue};
/// The crate whose strategies make the inputs.
pub use proptest;
pub use soundness::{Covers, Trial, every_direct_stack, every_stack};
pub use stack::StackLaws;
