//! The world outside a program: what is known of code that an analysis cannot see.

mod assumptions;
mod escape;
mod signature;
mod signature_text;

pub use assumptions::{Assumption, Assumptions};
pub use escape::Escaped;
pub use signature::{Place, Presence, Procedure, Signature, Signatures};
pub use signature_text::SignatureError;
