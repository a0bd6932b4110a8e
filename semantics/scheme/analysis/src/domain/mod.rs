//! The value domains of the CPS language.

mod abstracted;
mod exact;

pub use abstracted::{Abstract, Object, Val};
pub use exact::Exact;
