//! The value domains of the CPS language.

mod abstracted;
mod exact;

pub use abstracted::{Abstract, Thing, Val};
pub use exact::Exact;
