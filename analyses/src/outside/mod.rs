//! The world outside a program: what is known of code that an analysis cannot see.

mod signature;
mod signature_text;

pub use signature::{Place, Presence, Procedure, Signature, Signatures};
pub use signature_text::SignatureError;
